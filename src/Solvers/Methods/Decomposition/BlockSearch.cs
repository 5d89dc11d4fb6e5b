using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>
/// Finds the least value of one block at given prices: a linear cost plus one ratio. At a fixed size of the denominator that is a linear
/// program, whose multipliers make a <see cref="Knot"/>. The search adds a knot where the bound between two is lowest, until that is near
/// the best point. Far from the best, a knapsack with the block's rows priced as they last were is enough.
/// </summary>
internal sealed class BlockSearch(Block block, Budget budget)
{
    private const int MostKnots = 60;

    /// <summary>A new knot keeps this share of its stretch on each side.</summary>
    private const double SmallestShare = 0.02;

    private readonly Knapsack knapsack = new(block);
    private readonly LevelProgram? program = block.Polyhedron.RowCount > 0 ? new(block, budget) : null;
    private readonly double[] rates = new double[block.Columns.Length];
    private double[] trial = new double[block.Polyhedron.RowCount > 0 ? block.Columns.Length : 0];
    private Interval reach = block.Sizes;
    private Knot best = new(double.NaN, double.NaN, [], 0);

    /// <summary>The priced cost of each variable, which the caller sets.</summary>
    public double[] Cost { get; } = new double[block.Columns.Length];

    public List<Knot> Knots { get; } = [];

    public double[] Point { get; private set; } = new double[block.Columns.Length];

    /// <summary>That of the point. It is infinite if the search found none.</summary>
    public double Value { get; private set; }

    public double Bound { get; private set; }

    /// <summary>The multipliers that show how far the block's rows let its denominator go each way. Null if they have no point.</summary>
    public (double[] Lower, double[] Upper)? FindReach()
    {
        if (program is null)
            return ([], []);
        if (program.Extreme(isUpper: false) is not var (low, lower) || program.Extreme(isUpper: true) is not var (high, upper))
            return null;
        reach = new(low, Math.Max(low, high));
        var noise = Tolerances.Vanishing * high;
        return low > block.Sizes.High + noise || high < block.Sizes.Low - noise ? null : (lower, upper);
    }

    public void Run(Interval range, double tolerance)
    {
        Knots.Clear();
        Value = double.PositiveInfinity;
        var start = Math.Clamp(double.IsNaN(best.Size) ? (range.Low + range.High) / 2 : best.Size, range.Low, range.High);
        start =
            start - range.Low < Tolerances.Vanishing * start ? range.Low
            : range.High - start < Tolerances.Vanishing * start ? range.High
            : start;
        Insert(0, start, mustBeExact: true, tolerance);
        if (start < range.High)
            Insert(1, range.High, mustBeExact: false, tolerance);
        if (start > range.Low)
            Insert(0, range.Low, mustBeExact: false, tolerance);
        for (var count = 0; ; count++)
        {
            (var stretch, Bound, var size) = Lowest();
            var noise = Tolerances.FewRoundings * (Math.Abs(Value) + Math.Abs(best.Price));
            if (Bound >= Value - Math.Max(tolerance, noise) || count == MostKnots || Knots.Count == 1)
                break;
            var (left, right) = (Knots[stretch].Size, Knots[stretch + 1].Size);
            size = Math.Clamp(size, left + (SmallestShare * (right - left)), right - (SmallestShare * (right - left)));
            if (!(size > left && size < right))
                break;
            Insert(stretch + 1, size, mustBeExact: false, tolerance);
        }

        if (program is null && double.IsFinite(Value))
            WritePoint(range);
    }

    private (int Stretch, double Bound, double Size) Lowest()
    {
        var lowest = (Stretch: 0, Bound: Knots.Count == 1 ? Knots[0].Value : double.PositiveInfinity, Size: 0.0);
        for (var k = 0; k + 1 < Knots.Count; k++)
        {
            if (Knot.Lowest(Knots[k], Knots[k + 1]) is var (value, size) && value < lowest.Bound)
                lowest = (k, value, size);
        }

        return lowest;
    }

    private void Insert(int place, double size, bool mustBeExact, double tolerance)
    {
        var knot = mustBeExact && program is not null ? Solve(size) : Estimate(size);
        if (program is null && knot.Value < Value)
            (best, Value) = (knot, knot.Value);
        else if (program is not null && !mustBeExact && knot.Value < Value - (tolerance / 2))
            knot = Solve(size);
        Knots.Insert(place, knot);
    }

    /// <summary>The knapsack's knot, which is exact if the block has no rows.</summary>
    private Knot Estimate(double size)
    {
        var multipliers =
            best.Multipliers.Length == 0 ? [] : Dense.Moved(new double[best.Multipliers.Length], size / best.Size, best.Multipliers);
        var constant = SetRates(size, multipliers);
        return KnotAt(size, knapsack.PriceAt(size, rates, best.Price), multipliers, constant);
    }

    private Knot Solve(double size)
    {
        SetRates(size, []);
        if (program!.Solve(Math.Clamp(size, reach.Low, reach.High), rates, trial) is not var (price, multipliers))
            return Estimate(size);
        var knot = KnotAt(size, price, multipliers, SetRates(size, multipliers));
        if (ValueAt(trial) is var value && value < Value)
            (best, Value, Point, trial) = (knot, value, trial, Point);
        return knot;
    }

    private Knot KnotAt(double size, double price, double[] multipliers, double constant) =>
        new(size, price, multipliers, constant - (price * block.Denominator.Constant) + knapsack.Least(rates, price));

    /// <summary>Makes the rates those of <c>s·c + N</c>, less multiples of the rows. Returns its constant.</summary>
    private double SetRates(double size, double[] multipliers)
    {
        var constant = block.Numerator.Constant;
        block.Numerator.Coefficients.CopyTo(rates, 0);
        Dense.AddScaled(rates, size, Cost);
        for (var i = 0; i < multipliers.Length; i++)
        {
            if (multipliers[i] is not 0 and var y && Combination.LimitOf(block.Polyhedron, i, y) is { } limit)
            {
                block.Polyhedron.Rows.AddLineTo(i, rates, -y);
                constant += y * limit;
            }
        }

        return constant;
    }

    private double ValueAt(double[] point) => Dense.Dot(Cost, point) + (Top(point) / Bottom(point));

    private double Top(double[] point) => Dense.Dot(block.Numerator.Coefficients, point) + block.Numerator.Constant;

    private double Bottom(double[] point) => Dense.Dot(block.Denominator.Coefficients, point) + block.Denominator.Constant;

    /// <summary>Fills the knapsack, and moves its marginal variable to the best place. Along that edge the value is <c>A·s + B/s + C</c>.</summary>
    private void WritePoint(Interval range)
    {
        SetRates(best.Size, []);
        if (knapsack.Fill(best.Size, rates, best.Price, Point) is not (>= 0 and var j))
            return;
        var (rate, size, lower, upper) = (
            block.Denominator.Coefficients[j],
            best.Size,
            block.Polyhedron.Lower[j],
            block.Polyhedron.Upper[j]
        );
        var (a, b) = (Cost[j] / rate, Top(Point) - (size * block.Numerator.Coefficients[j] / rate));
        var target =
            a > 0 && b > 0 ? Math.Sqrt(b / a)
            : a * size * size > b ? range.Low
            : range.High;
        Point[j] = Math.Clamp(Point[j] + ((Math.Clamp(target, range.Low, range.High) - size) / rate), lower, upper);
        (Value, best) = (ValueAt(Point), best with { Size = Bottom(Point) });
    }
}
