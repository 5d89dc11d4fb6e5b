using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>
/// The rows that tie the blocks together. The search looks for the prices of the working rows. Where there are too many for that, the
/// rest are held at the prices that a local optimum gave them, and a held row becomes a working one when those prove wrong.
/// </summary>
internal sealed class Coupling
{
    /// <summary>At first all the rows work if there are no more than this. Otherwise only the long ones do.</summary>
    private const int FewRows = 30;
    private const int LongRow = 5;
    private const int MostRows = 500;

    /// <summary>Relative to its terms: a held row that is missed by less is met.</summary>
    private const double Met = 1e-9;

    private readonly Polyhedron polyhedron;
    private readonly Separation separation;
    private readonly SumShape shape;
    private readonly List<int> held;

    /// <summary>For each row of the region: its price if it is held, and otherwise zero.</summary>
    private readonly double[] heldPrices;

    /// <summary>For each variable, how far it can move and about how much that changes the cost.</summary>
    private readonly double[] widths;
    private readonly double[] stakes;

    public Coupling(Statement statement, Separation separation)
    {
        (polyhedron, shape, this.separation) = (statement.Region.Polyhedron, statement.Sum, separation);
        (heldPrices, widths, stakes) = (
            new double[polyhedron.RowCount],
            new double[polyhedron.VariableCount],
            new double[polyhedron.VariableCount]
        );
        shape.Linear.AddMagnitudesTo(stakes, 1);
        foreach (var (columns, top, bottom, box, sizes) in separation.Blocks)
        {
            var (size, ratio) = (Math.Sqrt(sizes.Low * sizes.High), top.MagnitudeAt(box.Upper) / bottom.MagnitudeAt(box.Upper));
            for (var k = 0; k < columns.Length; k++)
            {
                var rate = (Math.Abs(top.Coefficients[k]) + (double.IsFinite(ratio) ? ratio * Math.Abs(bottom.Coefficients[k]) : 0)) / size;
                stakes[columns[k]] = (stakes[columns[k]] + rate) * (widths[columns[k]] = box.Upper[k] - box.Lower[k]);
            }
        }

        foreach (var j in separation.Loose)
            stakes[j] = 0;
        CostUnit = stakes.Sum() is > 0 and var total ? total : 1;
        var all = separation.Coupling;
        Rows = [.. all.Length <= FewRows ? all : all.Where(i => LengthOf(i) >= LongRow).OrderByDescending(LengthOf).Take(FewRows)];
        held = [.. all.Except(Rows)];
        Update();
    }

    /// <summary>The working rows, as rows of the region.</summary>
    public List<int> Rows { get; }

    public bool HasHeldRows => held.Count > 0;

    /// <summary>About how much the cost can vary.</summary>
    public double CostUnit { get; }

    /// <summary>For each working row, about how much it can vary, and about how large its price can be.</summary>
    public double[] Units { get; private set; } = [];

    public double[] PriceUnits { get; private set; } = [];

    /// <summary>For each working row, the limits that may get a price.</summary>
    public Interval[] Limits { get; private set; } = [];

    /// <summary>For each variable, its entries in the working rows.</summary>
    public SparseMatrix Columns { get; private set; } = new([0], [], [], 0);

    /// <summary>The affine cost less the held rows at their prices.</summary>
    public double[] Cost { get; private set; } = [];

    public double Constant { get; private set; }

    /// <summary>The prices of all the region's rows, given those that the working ones have among them.</summary>
    public double[] WithHeld(double[] prices)
    {
        double[] all = [.. heldPrices];
        Rows.ForEach(i => all[i] = prices[i]);
        return all;
    }

    /// <summary>
    /// Holds the rows at the multipliers of a local optimum. A row whose variables are all at bounds has a range of those. In its middle
    /// each variable strictly prefers its bound, so the blocks go on meeting the row when other prices move a little.
    /// </summary>
    public void Hold(double[] point, double[] multipliers)
    {
        var (rows, reduced) = (polyhedron.Rows, new double[point.Length]);
        shape.Linear.AddTo(reduced, 1);
        foreach (var (top, bottom) in shape.Ratios.Select(term => term.Ratio))
        {
            top.AddTo(reduced, 1 / bottom.At(point));
            bottom.AddTo(reduced, -top.At(point) / Math.Pow(bottom.At(point), 2));
        }

        for (var i = 0; i < multipliers.Length; i++)
            rows.AddLineTo(i, reduced, -multipliers[i]);
        foreach (var i in held)
        {
            var (value, near) = (rows.Dot(i, point), Met * rows.Magnitude(i, point));
            var least = polyhedron.RowUpper[i] - value <= near ? double.NegativeInfinity : -multipliers[i];
            var most = value - polyhedron.RowLower[i] <= near ? double.PositiveInfinity : -multipliers[i];
            for (var k = rows.Start[i]; k < rows.Start[i + 1]; k++)
            {
                var (j, a) = (rows.Index[k], rows.Value[k]);
                var (canRise, canFall) = (
                    separation.Upper[j] - point[j] > Met * widths[j],
                    point[j] - separation.Lower[j] > Met * widths[j]
                );
                most = (a > 0 ? canRise : canFall) ? Math.Min(most, reduced[j] / a) : most;
                least = (a > 0 ? canFall : canRise) ? Math.Max(least, reduced[j] / a) : least;
            }

            var change = least < most && double.IsFinite(most - least) ? (least + most) / 2 : 0;
            rows.AddLineTo(i, reduced, -change);
            heldPrices[i] = Combination.LimitOf(polyhedron, i, multipliers[i] + change) is null ? 0 : multipliers[i] + change;
        }

        Update();
    }

    /// <summary>Puts to work the held rows that a point misses most, or leaves slack at a price. Returns whether any did.</summary>
    public bool Promote(double[] point)
    {
        var chosen = held.Where(i => Miss(i) > Met)
            .OrderByDescending(Miss)
            .Take(Math.Min(10 + (Rows.Count / 4), MostRows - Rows.Count))
            .ToList();
        if (chosen.Count == 0)
            return false;
        chosen.ForEach(i => heldPrices[i] = 0);
        held.RemoveAll(chosen.Contains);
        Rows.AddRange(chosen);
        Update();
        return true;

        double Miss(int i)
        {
            var value = polyhedron.Rows.Dot(i, point);
            var target =
                heldPrices[i] == 0
                    ? Math.Clamp(value, polyhedron.RowLower[i], polyhedron.RowUpper[i])
                    : Combination.LimitOf(polyhedron, i, heldPrices[i])!.Value;
            return Math.Abs(value - target) / (polyhedron.Rows.Magnitude(i, point) + polyhedron.Rows.Magnitude(i, widths));
        }
    }

    /// <summary>A row's limits, without any that it cannot reach or that may stand for infinity.</summary>
    private Interval LimitsOf(int row)
    {
        var ((least, greatest), lower, upper) = (
            polyhedron.Rows.Form(row).RangeOver(separation.Lower, separation.Upper),
            polyhedron.RowLower[row],
            polyhedron.RowUpper[row]
        );
        return new(
            IsOut(-upper, -lower, -least) ? double.NegativeInfinity : lower,
            IsOut(lower, upper, greatest) ? double.PositiveInfinity : upper
        );

        static bool IsOut(double other, double limit, double reach) =>
            other < limit && (double.IsFinite(reach) ? limit > reach : Polyhedron.MayStandForInfinity(other, limit));
    }

    private int LengthOf(int row) => polyhedron.Rows.Indices(row).Length;

    private void Update()
    {
        (Cost, Constant, Columns) = (new double[polyhedron.VariableCount], shape.Linear.Constant, polyhedron.Rows.Only(Rows).Transpose());
        shape.Linear.AddTo(Cost, 1);
        foreach (var i in held.Where(i => heldPrices[i] != 0))
        {
            polyhedron.Rows.AddLineTo(i, Cost, -heldPrices[i]);
            Constant += heldPrices[i] * Combination.LimitOf(polyhedron, i, heldPrices[i])!.Value;
        }

        (Units, PriceUnits, Limits) = (new double[Rows.Count], new double[Rows.Count], [.. Rows.Select(LimitsOf)]);
        for (var k = 0; k < Rows.Count; k++)
        {
            var (range, stake) = (polyhedron.Rows.Magnitude(Rows[k], widths), 0.0);
            foreach (var j in polyhedron.Rows.Indices(Rows[k]))
                stake += stakes[j];
            Units[k] = range > 0 ? range : Math.Max(1, Dense.MaxAbs(polyhedron.Rows.Values(Rows[k])));
            PriceUnits[k] = (stake > 0 ? stake : CostUnit) / Units[k];
        }
    }
}
