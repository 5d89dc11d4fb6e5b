using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// The record of a search over a <see cref="Model.Lifting"/>. Every bound is the least value, over the box, of the cost less multiples of
/// rows. A charged column z and its indicator y are either both zero, or y is one and z is within its bounds. A bound takes the better of
/// those two for each such pair, so it needs no big M and no tolerance on y. With a divisor D, the cost N gives way to <c>N - λ·D</c> at a
/// level λ that the search chooses, and whose least value shows how far below λ the ratio can be.
/// </summary>
internal sealed partial class RelaxationProof : SearchProof
{
    /// <summary>As a share of a step: how far past a value that the cost can take its ceiling lies.</summary>
    private const double Headroom = 1e-3;

    private readonly Combination sum;
    private readonly LinearForm cost;

    /// <summary>The whole columns that are not indicators.</summary>
    private readonly int[] wholeColumns;

    /// <summary>The distance between the values that the cost can take, or zero.</summary>
    private readonly double step;

    /// <summary>Holds the divisor at every point that is still of interest.</summary>
    private Interval divisors = new(0, double.PositiveInfinity);
    private double unit = 1;
    private RelaxationProof? successor;

    private RelaxationProof(Statement statement, Lifting lifting, double[] lower, double[] upper)
        : base(statement, lower, upper)
    {
        (Lifting, sum, cost, Slack) = (lifting, new(lifting.Count), lifting.WholeCost, new double[lifting.Count]);
        (wholeColumns, Cost) = (statement.Problem.Whole, cost);
        step = lifting.Divisor is null ? WholeForms.StepOf(cost, lifting.IsWhole) : 0;
        Conditions = Array.ConvertAll(lifting.Conditions, Cut (form) => new Admitted(this, form, Root));
        if (lifting.Divisor?.RangeOver(lower, upper) is var (least, greatest))
            divisors = new(Math.Max(0, least), greatest);
        Aim(lifting.Offset, 1);
    }

    public Lifting Lifting { get; }

    /// <summary>For each column, the room that a narrowed bound keeps for rounding error.</summary>
    public double[] Slack { get; }

    /// <summary>What a relaxation minimises. With a divisor it is <c>λ + (N - λ·D)/unit</c>, which is near the ratio where D is near the unit.</summary>
    public LinearForm Cost { get; private set; }

    public double Level { get; private set; }

    /// <summary>Whether the lifting adds nothing to the problem, and no part can lead out of the model.</summary>
    public bool CanRestart =>
        Lifting is { Region.Guards: [], Conditions: [] }
        && Lifting.Count == Statement.Problem.VariableCount
        && Array.TrueForAll(wholeColumns, j => double.IsFinite(RootBox.Upper[j] - RootBox.Lower[j]));

    /// <summary>The lifting's conditions.</summary>
    public Cut[] Conditions { get; }

    public static RelaxationProof Of(Statement statement)
    {
        var lifting = Lifting.Of(statement.Problem, statement.Region, statement.Sum);
        var (polyhedron, indicators) = (lifting.Polyhedron, lifting.Charged.Length);
        double[] upper = [.. polyhedron.Upper.Zip(lifting.End, Math.Min), .. Dense.Filled(indicators, 1)];
        var proof = new RelaxationProof(statement, lifting, [.. polyhedron.Lower, .. new double[indicators]], upper);
        proof.Propagate();
        return proof;
    }

    /// <summary>A new record, of the smaller problem that the part's box leaves. Null unless that is linear or one ratio, with whole variables.</summary>
    public RelaxationProof? Restart()
    {
        if (
            !CanRestart
            || Statement.Within([.. Lower], [.. Upper]) is not { IsDiscrete: true, Region.Polyhedron.HasCrossedLimits: false } smaller
        )
        {
            return null;
        }

        var next = Of(smaller);
        if (Focus != Root)
            return next;
        next.GiveUp(Closed);
        next.RaiseAll(Least);
        return successor = next;
    }

    /// <summary>A column's reduced cost in the last bound.</summary>
    public double RateOf(int column) => sum.RateOf(column);

    /// <summary>Takes over the bound that the last restart from the root has reached.</summary>
    public void Resume() => RaiseAll(successor?.Least ?? Floor.None);

    /// <summary>Sets the level, and the unit if that is positive. Without a divisor there are neither.</summary>
    public void Aim(double level, double usualDivisor = 0)
    {
        if (Lifting.Divisor is not { } divisor || !double.IsFinite(level) || (level == Level && !(usualDivisor > 0)))
            return;
        (Level, unit) = (level, usualDivisor is > 0 and < double.MaxValue ? usualDivisor : unit);
        Cost = cost.Plus(Lifting.Offset - level, divisor).Times(1 / unit).Plus(level, LinearForm.One, tolerance: 0);
    }

    /// <summary>A relaxation whose value is above this shows that no point beats the cutoff.</summary>
    public double CeilingFor(double cutoff) =>
        step > 0 && double.IsFinite(cutoff)
            ? Math.Min(cutoff, cost.Constant + (step * (Math.Ceiling((cutoff - cost.Constant) / step) - 1 + Headroom)))
            : cutoff;

    /// <summary>Takes the multipliers that show the divisor's least value, or for an upper bound its negative's. The part must be the root.</summary>
    public void LimitDivisor(bool isUpper, Evidence evidence, double cutoff)
    {
        sum.Clear().Add(isUpper ? -1 : 1, Lifting.Divisor!);
        if (Combine(evidence, cutoff) is var floor && Focus == Root)
        {
            divisors = isUpper
                ? new(divisors.Low, Math.Min(divisors.High, -floor.Safe))
                : new(Math.Max(divisors.Low, floor.Safe), divisors.High);
        }
    }

    /// <summary>Takes a proof of the least value, or for an upper bound of its negative, that a ratio or its denominator has in the part.</summary>
    public void Limit(Column column, bool isUpper, LevelProof proof)
    {
        if (ProductOf(column) is not { } product || column == product.Numerator)
            return;
        var ratio = column == product.Value ? product.Ratio : Ratio.Of(product.Ratio.Denominator);
        var (polyhedron, count) = (Statement.Region.Polyhedron, Statement.Problem.VariableCount);
        polyhedron = Statement.IsDiscrete ? polyhedron with { Lower = Box.Lower[..count], Upper = Box.Upper[..count] } : polyhedron;
        var floor = proof.Least(polyhedron, isUpper ? ratio.Times(-1) : ratio, sum);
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

    /// <summary>
    /// Bounds the part, and takes from its box whatever would alone lose all that the bound has to spare below the cutoff. Returns the
    /// least value of <see cref="Cost"/> that the evidence shows.
    /// </summary>
    public double Bound(Evidence evidence, double cutoff = double.PositiveInfinity)
    {
        AddCost(1, sum.Clear());
        var floor = Combine(evidence, cutoff);
        Raise(Lifting.Divisor is null ? OnGrid(floor) : OfRatio(floor));
        var (ceiling, origin) = Lifting.Divisor is null ? (CeilingFor(cutoff), 0) : (cutoff <= Level ? 0 : double.PositiveInfinity, Level);
        var spare = ceiling - floor.Value + (Tolerances.FewRoundings * floor.Terms);
        if (floor.Safe < ceiling && double.IsFinite(spare) && NarrowByRates(spare))
            GiveUp(cutoff);
        return origin + floor.Safe;
    }

    /// <summary>The user's variables, if the box leaves each only one value.</summary>
    public double[]? OnlyPoint() =>
        Statement.Problem.VariableCount is var count && Lower[..count].SequenceEqual(Upper[..count]) ? Lower[..count].ToArray() : null;

    /// <summary>A part of one point needs no multipliers.</summary>
    public void BoundOnlyPoint()
    {
        if (OnlyPoint() is not { } point)
            return;
        var value = (int)Statement.Problem.Sense * new Tape(Statement.Problem.Objective).At(point);
        if (double.IsFinite(value) && Feasibility.Holds(Statement.Problem, Statement.Region, point))
            Raise(new(value, Math.Abs(value)));
        else if (!Feasibility.Holds(Statement.Problem, Statement.Region, point))
            Drop();
    }

    /// <summary>Drops the part if it has no point below the cutoff, or none where a guard is positive. Returns whether that was shown.</summary>
    public bool Refute(Evidence evidence, double cutoff = double.PositiveInfinity, LinearForm? guard = null)
    {
        sum.Clear().Add(-1, guard ?? LinearForm.Zero);
        var floor = Combine(evidence, cutoff);
        var isRefuted = guard is null ? floor.IsPositive : floor.Lenient >= 0 && MustBePositive(guard);
        if (isRefuted)
            Drop();
        return isRefuted;
    }

    /// <summary>The changes that make the two sides of a split. An indicator is split into zero and one.</summary>
    public (Change[] Below, Change[] Above) SidesOf(Column column, double at) =>
        column >= Lifting.ColumnCount ? (Lowered(column, 0), Raised(column, 1))
        : Lifting.IsWhole[column] ? (Lowered(column, Math.Floor(at)), Raised(column, Math.Floor(at) + 1))
        : (Lowered(column, at), Raised(column, at));

    public (Part Below, Part Above) Split(Column column, double at)
    {
        var (below, above) = SidesOf(column, at);
        var pieces = (Piece(below), Piece(above));
        Drop();
        return pieces;
    }

    private static Change[] Raised(Column column, double value) => [new(column, IsUpper: false, value)];

    private Change[] Lowered(Column column, double value) =>
        column >= Lifting.ColumnCount
            ? [new(column, IsUpper: true, 0), new(Lifting.ChargedBy(column), IsUpper: true, 0)]
            : [new(column, IsUpper: true, value)];

    private bool MustBePositive(LinearForm form) =>
        form == Lifting.Divisor
        || (
            form is { Columns: [var z], Coefficients: [> 0], Constant: 0 }
            && z < Lifting.ColumnCount
            && Lifting.HasIndicator[z]
            && Lower[Lifting.IndicatorOf(z)] == 1
        )
        || Statement.Region.IsGuard(form);

    /// <summary>Adds a multiple of the cost, without the level.</summary>
    private void AddCost(double factor, Combination total)
    {
        total.Add(factor / unit, cost);
        if (Lifting.Divisor is { } divisor)
            total.Add(factor * (Lifting.Offset - Level) / unit, divisor);
    }

    /// <summary>The next value that the cost can take.</summary>
    private Floor OnGrid(Floor floor)
    {
        if (step == 0)
            return floor;
        var steps = Math.Ceiling(((floor.Value - cost.Constant - (Tolerances.Resolution * floor.Terms)) / step) - (Headroom / 2));
        return Floor.Max(floor, floor with { Value = cost.Constant + (step * steps) });
    }

    /// <summary>A shortfall counts most where the divisor is least, and an excess least where it is greatest.</summary>
    private Floor OfRatio(Floor excess) =>
        (excess.Safe < 0 ? divisors.Low : divisors.High) is > 0 and var divisor
            ? Floor.Of(Level + (excess.Safe * unit / divisor), Math.Abs(Level) + excess.Terms)
            : Floor.None;

    /// <summary>Returns whether it has narrowed the box.</summary>
    private bool NarrowByRates(double spare)
    {
        var before = Narrowings;
        foreach (var j in Lifting.Charged)
        {
            var y = Lifting.IndicatorOf(j);
            if (Lower[y] == Upper[y] || IfPaid(j, Box).Value is var paid && !(Math.Abs(paid) >= spare))
                continue;
            foreach (var change in paid < 0 ? Raised(y, 1) : Lowered(y, 0))
                Narrow(change);
        }

        foreach (var product in Lifting.Products)
        {
            NarrowByRate(product.Value, spare);
            NarrowByRate(product.Denominator, spare);
        }

        var (lower, upper) = Box;
        foreach (var j in wholeColumns)
        {
            if (Math.Abs(sum.RateOf(j)) * (upper[j] - lower[j]) > spare && !Lifting.HasIndicator[j])
                NarrowByRate(new(j), spare);
        }

        return Narrowings > before;
    }

    /// <summary>Products come in the order of their columns.</summary>
    private Product? ProductOf(Column column) =>
        Lifting.Products.AsSpan().BinarySearch(new Owner(column)) is >= 0 and var place ? Lifting.Products[place] : null;

    private void NarrowWithSlack(Column column, bool isUpper, double value) =>
        Narrow(Rounded(new(column, isUpper, isUpper ? value + Math.Abs(Slack[column]) : value - Math.Abs(Slack[column]))));

    private void NarrowByRate(Column column, double spare)
    {
        if (sum.RateOf(column) is var rate && Math.Abs(rate) > Tolerances.Vanishing * sum.TermsOf(column))
            NarrowWithSlack(column, isUpper: rate > 0, sum.WorstValueOf(column, Lower[column], Upper[column]) + (spare / rate));
    }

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
            case Admitted cut when y < 0 && cut.Owner == this && Holds(cut.Scope):
                sum.Add(-y, cut.Form);
                break;
            case BelowCutoff when y < 0 && double.IsFinite(cutoff) && (Lifting.Divisor is null || cutoff <= Level):
                AddCost(-y, sum);
                sum.AddConstant(y, Lifting.Divisor is null ? cutoff : 0);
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
        var (total, terms, count, isPair) = (sum.Constant, sum.Constant.Terms, Lifting.ColumnCount, Lifting.HasIndicator);
        foreach (var variable in sum.Variables)
        {
            // A pair counts once, at its column if that has a term.
            var j = variable < count ? variable : Lifting.ChargedBy(variable);
            if (variable >= count && sum.TermsOf(j) != 0)
                continue;
            var term = isPair[j] ? IfPaid(j, box) : sum.FloorOf(j, box.Lower[j], box.Upper[j]);
            if (
                isPair[j]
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

    private readonly struct Owner(Column column) : IComparable<Product>, IComparable<Bend>
    {
        public int CompareTo(Bend? other) => column.Index.CompareTo(other!.Value.Index);

        public int CompareTo(Product? other) =>
            column < other!.Value ? -1
            : column > other.Numerator ? 1
            : 0;
    }
}
