using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// The record of a search over a <see cref="Model.Lifting"/>. Every bound is the least value, over the box, of the cost less multiples of
/// rows. A charged column z and its indicator y are either both zero, or y is one and z is within its bounds. A bound takes the better of
/// those two for each such pair, so it needs no big M and no tolerance on y.
/// </summary>
internal sealed class RelaxationProof : SearchProof
{
    private readonly Combination sum;
    private readonly LinearForm cost;

    private RelaxationProof(Statement statement, Lifting lifting, double[] lower, double[] upper)
        : base(statement, lower, upper) =>
        (Lifting, sum, cost, Slack) = (lifting, new(lifting.Count), lifting.WholeCost, new double[lifting.Count]);

    public Lifting Lifting { get; }

    /// <summary>For each column, the room that a narrowed bound keeps for rounding error.</summary>
    public double[] Slack { get; }

    public static RelaxationProof Of(Statement statement)
    {
        var lifting = Lifting.Of(statement.Problem, statement.Region, statement.Sum);
        var (polyhedron, indicators) = (lifting.Polyhedron, lifting.Charged.Length);
        double[] upper = [.. polyhedron.Upper.Zip(lifting.End, Math.Min), .. Dense.Filled(indicators, 1)];
        var proof = new RelaxationProof(statement, lifting, [.. polyhedron.Lower, .. new double[indicators]], upper);
        proof.Propagate();
        return proof;
    }

    /// <summary>Takes the bounds that the rows imply. A charged column keeps zero as its lower bound.</summary>
    public void Propagate()
    {
        var (lower, upper) = (Lower.ToArray(), Upper.ToArray());
        ImpliedBounds.Tighten(Lifting.Polyhedron, lower, upper);
        for (var j = 0; j < Lifting.ColumnCount; j++)
        {
            Narrow(new(new(j), IsUpper: true, upper[j]));
            if (Lifting.Charge[j] == 0)
                Narrow(new(new(j), IsUpper: false, lower[j]));
        }
    }

    /// <summary>Takes a proof of the least value, or for an upper bound of its negative, that a ratio or its denominator has anywhere.</summary>
    public void Limit(Column column, bool isUpper, LevelProof proof)
    {
        if (ProductOf(column) is not { } product || column == product.Numerator)
            return;
        var ratio = column == product.Value ? product.Ratio : Ratio.Of(product.Ratio.Denominator);
        var floor = proof.Least(Statement.Region.Polyhedron, isUpper ? ratio.Times(-1) : ratio, sum);
        var least = floor.Lenient >= 0 && !floor.IsPositive ? 0 : floor.Value;
        Narrow(new(column, isUpper, isUpper ? -least : least));
    }

    /// <summary>The same for any column within the part. A denominator that cannot be positive leaves no point.</summary>
    public void Limit(Column column, bool isUpper, Evidence evidence, double cutoff)
    {
        sum.Clear().Add(isUpper ? -1 : 1, column);
        var floor = Combine(evidence, cutoff);
        if (isUpper && floor.Lenient >= 0 && ProductOf(column)?.Denominator == column)
            Drop();
        else
            NarrowWithSlack(column, isUpper, isUpper ? -floor.Safe : floor.Safe);
    }

    /// <summary>Bounds the part, and takes from its box whatever would alone lose all that the bound has to spare below the cutoff.</summary>
    public void Bound(Evidence evidence, double cutoff = double.PositiveInfinity)
    {
        sum.Clear().Add(1, cost);
        var floor = Combine(evidence, cutoff);
        Raise(floor);
        var spare = cutoff - floor.Value + (Tolerances.FewRoundings * floor.Terms);
        if (!(Focus.Least < cutoff && double.IsFinite(spare)))
            return;
        foreach (var j in Lifting.Charged)
        {
            var y = Lifting.IndicatorOf(j);
            if (Lower[y] == Upper[y] || IfPaid(j, Box).Value is var paid && !(Math.Abs(paid) >= spare))
                continue;
            foreach (var change in paid < 0 ? Raised(y, 1) : Lowered(y, 0))
                Narrow(change);
            GiveUp(Math.Max(cutoff, floor.Safe + Math.Abs(paid)));
        }

        foreach (var product in Lifting.Products)
        {
            if (NarrowByRate(product.Value, spare) | NarrowByRate(product.Denominator, spare))
                GiveUp(cutoff);
        }
    }

    /// <summary>Drops the part if it has no point below the cutoff, or none where a guard is positive. Returns whether that was shown.</summary>
    public bool Refute(Evidence evidence, double cutoff = double.PositiveInfinity, LinearForm? guard = null)
    {
        sum.Clear().Add(-1, guard ?? LinearForm.Zero);
        var floor = Combine(evidence, cutoff);
        var isRefuted = guard is null ? floor.IsPositive : floor.Lenient >= 0 && Statement.Region.IsGuard(guard);
        if (isRefuted)
            Drop();
        return isRefuted;
    }

    /// <summary>The changes that make the two sides of a split. An indicator is split into zero and one.</summary>
    public (Change[] Below, Change[] Above) SidesOf(Column column, double at) =>
        column >= Lifting.ColumnCount ? (Lowered(column, 0), Raised(column, 1)) : (Lowered(column, at), Raised(column, at));

    public (Part Below, Part Above) Split(Column column, double at)
    {
        var (below, above) = SidesOf(column, at);
        var pieces = (Piece(below), Piece(above));
        Drop();
        return pieces;
    }

    /// <summary>The form with a constant that makes it at most zero at every point, or null if there is none.</summary>
    public Cut? Admit(LinearForm form, Disjunction reason)
    {
        var whole = reason.Whole;
        var isWhole = double.IsInteger(whole.Constant) && Array.TrueForAll(whole.Coefficients, double.IsInteger);
        if (!isWhole || (whole.Columns is [var first, ..] && first < Lifting.ColumnCount))
            return null;
        var holdsAtZero =
            double.IsPositiveInfinity(reason.Below.OfWhole) && whole.Constant == 0 && Array.TrueForAll(whole.Coefficients, a => a > 0);
        Start(reason.Below.OfRows, holdsAtZero ? 0 : reason.Below.OfWhole, whole);
        Subtract(reason.Earlier, -1, double.NaN);
        var below = FloorOver(RootBox, closed: holdsAtZero ? whole.Columns : []);
        Start(reason.Above.OfRows, reason.Above.OfWhole, whole.Times(-1).WithConstant(1 - whole.Constant));
        var least = Floor.Min(below, FloorOver(RootBox));
        return double.IsFinite(least.Value)
            ? new Admitted(this, form.WithConstant(Tolerances.Snap(least.Value, least.Terms, Tolerances.FewRoundings)))
            : null;

        void Start(double ofRows, double ofCase, LinearForm inCase)
        {
            sum.Clear().Add(-1, form.WithConstant(0)).Add(Math.Max(0, ofCase), inCase);
            foreach (var (row, multiplier) in reason.Rows)
                sum.SubtractRow(Lifting.Polyhedron, row, ofRows * multiplier);
        }
    }

    private static Change[] Raised(Column column, double value) => [new(column, IsUpper: false, value)];

    private Change[] Lowered(Column column, double value) =>
        column >= Lifting.ColumnCount
            ? [new(column, IsUpper: true, 0), new(Lifting.ChargedBy(column), IsUpper: true, 0)]
            : [new(column, IsUpper: true, value)];

    /// <summary>Products come in the order of their columns.</summary>
    private Product? ProductOf(Column column) =>
        Lifting.Products.AsSpan().BinarySearch(new Owner(column)) is >= 0 and var place ? Lifting.Products[place] : null;

    private bool NarrowWithSlack(Column column, bool isUpper, double value) =>
        Narrow(new(column, isUpper, isUpper ? value + Math.Abs(Slack[column]) : value - Math.Abs(Slack[column])));

    private bool NarrowByRate(Column column, double spare) =>
        sum.RateOf(column) is var rate
        && Math.Abs(rate) > Tolerances.Vanishing * sum.TermsOf(column)
        && NarrowWithSlack(column, isUpper: rate > 0, sum.WorstValueOf(column, Lower[column], Upper[column]) + (spare / rate));

    private Floor Combine(Evidence evidence, double cutoff)
    {
        var (multipliers, first) = (evidence.Multipliers, Lifting.Polyhedron.RowCount);
        sum.SubtractRows(Lifting.Polyhedron, multipliers);
        for (var k = 0; k < Math.Min(evidence.Further.Count, multipliers.Length - first); k++)
        {
            if (multipliers[first + k] != 0)
                Subtract(evidence.Further[k], multipliers[first + k], cutoff);
        }

        // A numerator's column may have no bounds, so what rounding leaves on it goes to the user's variables.
        foreach (var product in Lifting.Products)
        {
            var rate = sum.RateOf(product.Numerator);
            sum.Add(rate, product.Ratio.Numerator).Add(-rate, product.Numerator);
        }

        return FloorOver(Box);
    }

    /// <summary>Takes away y times the inequality, if y has the sign that makes that positive.</summary>
    private void Subtract(Inequality? inequality, double y, double cutoff)
    {
        switch (inequality)
        {
            case Admitted cut when y < 0 && cut.Owner == this:
                sum.Add(-y, cut.Form);
                break;
            case BelowCutoff when y < 0 && double.IsFinite(cutoff):
                sum.Add(-y, cost).AddConstant(y, cutoff);
                GiveUp(cutoff);
                break;
            case Plane plane when y > 0 == plane.IsPositive:
                var (_, r, s, n) = Lifting.Products[plane.Product];
                var (rho, sigma) = plane.CornerOf(RangeOf(r), RangeOf(s));
                if (!double.IsFinite(rho) || !double.IsFinite(sigma))
                    break;
                sum.Add(-y, n);
                sum.Add(y * rho, s);
                sum.Add(y * sigma, r);
                sum.AddConstant(-y * rho, sigma);
                break;
        }
    }

    private Floor IfPaid(int column, (double[] Lower, double[] Upper) box) =>
        sum.FloorOf(column, box.Lower[column], box.Upper[column]) + sum.FloorOf(Lifting.IndicatorOf(column), 1, 1);

    private Floor FloorOver((double[] Lower, double[] Upper) box, ReadOnlySpan<int> closed = default)
    {
        var (total, terms, count, charge) = (sum.Constant, sum.Constant.Terms, Lifting.ColumnCount, Lifting.Charge);
        foreach (var variable in sum.Variables)
        {
            // A pair counts once, at its column if that has a term.
            var j = variable < count ? variable : Lifting.ChargedBy(variable);
            if (variable >= count && sum.TermsOf(j) != 0)
                continue;
            var term = charge[j] == 0 ? sum.FloorOf(j, box.Lower[j], box.Upper[j]) : IfPaid(j, box);
            if (
                charge[j] > 0
                && Lifting.IndicatorOf(j) is var y
                && (box.Upper[y] == 0 || (box.Lower[y] == 0 && term.Value >= 0) || closed.Contains(y))
            )
            {
                continue;
            }

            total.Add(term.Value);
            terms += term.Terms;
        }

        return Floor.Of(total.Value, terms);
    }

    private readonly struct Owner(Column column) : IComparable<Product>
    {
        public int CompareTo(Product? other) =>
            column < other!.Value ? -1
            : column > other.Numerator ? 1
            : 0;
    }

    private sealed class Admitted(RelaxationProof owner, LinearForm form) : Cut(form)
    {
        public RelaxationProof Owner => owner;
    }
}
