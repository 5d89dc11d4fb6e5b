namespace Plm.Solvers.Verification;

/// <summary>What a part of a search has decided about a charge.</summary>
internal enum Decision : byte
{
    Free,
    Closed,
    Paid,
}

/// <summary>Multipliers of a <see cref="ChargeForm"/>'s rows, and last, of some cuts that a <see cref="ChargeProof"/> has admitted.</summary>
internal readonly record struct ChargeMultipliers(double[] Values, IReadOnlyList<LinearForm> Cuts);

/// <summary>
/// Why a cut holds: either <c>Whole ≤ 0</c> or <c>Whole ≥ 1</c>, and in each case the cut is at most a sum of things that are at most zero.
/// </summary>
/// <param name="Rows">Multipliers that sum some rows into one that is at most zero.</param>
/// <param name="Whole">A form in the indicators, with whole coefficients.</param>
/// <param name="Below">How much of that sum and of <c>Whole</c> to take in the first case. An infinite amount holds its indicators at zero.</param>
/// <param name="Above">How much of that sum and of <c>1 - Whole</c> to take in the second.</param>
internal sealed record Disjunction(
    IReadOnlyList<(int Row, double Multiplier)> Rows,
    LinearForm Whole,
    (double OfRows, double OfWhole) Below,
    (double OfRows, double OfWhole) Above
);

/// <summary>
/// The record of a search over which charges to pay. A charged column z and its indicator y are either both zero, or y is one and z is
/// within its bounds. Each bound takes the better of those two for every pair, so it needs no big M and no tolerance on y.
/// </summary>
internal sealed class ChargeProof : SearchProof
{
    private readonly HashSet<LinearForm> cuts = [];
    private readonly Combination sum;
    private readonly double[] upper;

    /// <summary>For each column, its place among the charged ones, or -1.</summary>
    private readonly int[] places;
    private readonly Decision[] undecided;

    public ChargeProof(Statement statement)
        : base(statement)
    {
        Form = ChargeForm.Of(statement);
        (sum, upper, undecided) = (
            new(2 * Form.ColumnCount),
            [.. Form.Polyhedron.Upper.Zip(Form.End, Math.Min)],
            new Decision[Form.Charged.Length]
        );
        places = [.. Enumerable.Repeat(-1, Form.ColumnCount)];
        foreach (var (k, j) in Form.Charged.Index())
            places[j] = k;
        Root = Open(new Choices(new Decision[undecided.Length], double.NegativeInfinity));
        Propagate();
    }

    public ChargeForm Form { get; }

    public Part Root { get; }

    /// <summary>Bounds on the columns, which some best point keeps. One may be infinite.</summary>
    public ReadOnlySpan<double> Upper => upper;

    public static ReadOnlySpan<Decision> DecisionsOf(Part part) => ((Choices)part).Decisions;

    public void Propagate() => ImpliedBounds.Tighten(Form.Polyhedron, [.. Form.Polyhedron.Lower], upper, raisesLower: false);

    /// <summary>Lowers a column's bound to a value, if the multipliers show that no point that beats the cutoff has more.</summary>
    public bool Limit(int column, double value, double[] multipliers, double cutoff)
    {
        sum.Clear().SubtractRows(Form.Polyhedron, multipliers).Add(-1, column);
        var weight = double.IsFinite(cutoff) && multipliers.Length > Form.Polyhedron.RowCount ? Math.Max(0, -multipliers[^1]) : 0;
        AddCost(weight);
        sum.AddConstant(-weight, weight > 0 ? cutoff : 0);
        if (!(value >= Math.Max(0, -FloorOver(undecided).Value) && value < upper[column]))
            return false;
        upper[column] = value;
        GiveUp(weight > 0 ? cutoff : double.PositiveInfinity);
        return true;
    }

    /// <summary>The cut with a constant that makes it at most zero at every point, or null if there is none.</summary>
    public LinearForm? Admit(LinearForm cut, Disjunction reason)
    {
        var whole = reason.Whole;
        if (!double.IsInteger(whole.Constant) || !whole.Coefficients.All(double.IsInteger) || whole.Columns.Any(j => !IsIndicator(j)))
            return null;
        var holdsAtZero = double.IsPositiveInfinity(reason.Below.OfWhole) && whole.Constant == 0 && whole.Coefficients.All(a => a > 0);
        if (holdsAtZero)
            Decide(Decision.Closed);
        var below = Least(reason.Below.OfRows, holdsAtZero ? 0 : reason.Below.OfWhole, whole);
        Decide(Decision.Free);
        var least = Floor.Min(below, Least(reason.Above.OfRows, reason.Above.OfWhole, whole.Times(-1).WithConstant(1 - whole.Constant)));
        if (!double.IsFinite(least.Value))
            return null;
        cut = cut.WithConstant(Tolerances.Snap(least.Value, least.Terms, Tolerances.FewRoundings));
        cuts.Add(cut);
        return cut;

        void Decide(Decision decision)
        {
            foreach (var j in whole.Columns)
                undecided[places[j - Form.ColumnCount]] = decision;
        }

        Floor Least(double ofRows, double ofCase, LinearForm inCase)
        {
            sum.Clear().Add(-1, cut.WithConstant(0)).Add(Math.Max(0, ofCase), inCase);
            foreach (var (row, multiplier) in reason.Rows)
                sum.SubtractRow(Form.Polyhedron, row, ofRows * multiplier);
            return FloorOver(undecided);
        }
    }

    public void Bound(Part part, ChargeMultipliers multipliers) => Bound(part, multipliers, double.PositiveInfinity);

    /// <summary>Bounds a part, and decides each charge whose other choice cannot beat the cutoff.</summary>
    public void Bound(Part part, ChargeMultipliers multipliers, double cutoff)
    {
        sum.Clear();
        AddCost(1);
        var (decisions, floor) = (((Choices)part).Decisions, Combine(part, multipliers));
        Raise((Choices)part, floor);
        var spare = cutoff - floor.Value + (Tolerances.FewRoundings * floor.Terms);
        for (var k = 0; k < decisions.Length && part.Least < cutoff && double.IsFinite(spare); k++)
        {
            if (decisions[k] != Decision.Free || IfPaid(Form.Charged[k]).Value is var paid && Math.Abs(paid) < spare)
                continue;
            decisions[k] = paid < 0 ? Decision.Paid : Decision.Closed;
            GiveUp(floor.Value + Math.Abs(paid));
        }
    }

    /// <summary>Drops a part if the multipliers show that it has no point, or none where a guard is positive. Returns whether they do.</summary>
    public bool Refute(Part part, ChargeMultipliers multipliers, LinearForm? guard = null)
    {
        sum.Clear().Add(-1, guard ?? LinearForm.Zero);
        var floor = Combine(part, multipliers);
        if (!(floor.IsPositive || (guard is not null && floor.Lenient >= 0 && Statement.Region.IsGuard(guard))))
            return false;
        Drop((Choices)part);
        return true;
    }

    public (Part Closed, Part Paid) Split(Part part, int charge)
    {
        var (closed, paid) = (Open(new Choices([.. DecisionsOf(part)], part.Least)), Open(new Choices([.. DecisionsOf(part)], part.Least)));
        (closed.Decisions[charge], paid.Decisions[charge]) = (Decision.Closed, Decision.Paid);
        Drop((Choices)part);
        return (closed, paid);
    }

    private bool IsIndicator(int variable) => variable >= Form.ColumnCount && places[variable - Form.ColumnCount] >= 0;

    private void AddCost(double factor)
    {
        sum.Add(factor, Form.Cost);
        foreach (var j in Form.Charged)
            sum.Add(factor * Form.Charge[j], Form.IndicatorOf(j));
    }

    private Floor Combine(Part part, ChargeMultipliers multipliers)
    {
        var (values, first) = (multipliers.Values, multipliers.Values.Length - multipliers.Cuts.Count);
        sum.SubtractRows(Form.Polyhedron, values);
        for (var k = 0; k < multipliers.Cuts.Count && first >= 0; k++)
        {
            if (values[first + k] < 0 && cuts.Contains(multipliers.Cuts[k]))
                sum.Add(-values[first + k], multipliers.Cuts[k]);
        }

        return FloorOver(((Choices)part).Decisions);
    }

    private Floor IfPaid(int column) =>
        sum.FloorOf(column, 0, upper[column]) + new Floor(sum.RateOf(Form.IndicatorOf(column)), sum.TermsOf(Form.IndicatorOf(column)));

    private Floor FloorOver(Decision[] decisions)
    {
        var (total, terms, count, lower) = (sum.Constant, sum.Constant.Terms, Form.ColumnCount, Form.Polyhedron.Lower);
        foreach (var variable in sum.Variables)
        {
            // A pair counts once, at its column if that has a term.
            var j = variable < count ? variable : variable - count;
            if (variable >= count && places[j] < 0)
                return Floor.None;
            if ((variable >= count && sum.TermsOf(j) != 0) || (places[j] >= 0 && decisions[places[j]] == Decision.Closed))
                continue;
            var term = places[j] < 0 ? sum.FloorOf(j, lower[j], upper[j]) : IfPaid(j);
            if (places[j] >= 0 && decisions[places[j]] == Decision.Free && term.Value >= 0)
                continue;
            total.Add(term.Value);
            terms += term.Terms;
        }

        return Floor.Of(total.Value, terms);
    }

    private sealed class Choices(Decision[] decisions, double least) : Known(least)
    {
        public Decision[] Decisions => decisions;
    }
}
