using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>The linear program of a block that has rows of its own, with one more row that holds the denominator at a level.</summary>
internal sealed class LevelProgram
{
    private readonly Block block;
    private readonly SimplexEngine engine;
    private readonly Row level;

    public LevelProgram(Block block, Budget budget)
    {
        var (own, bottom) = (block.Polyhedron, LinearForm.FromDense(block.Denominator.Coefficients, block.Denominator.Constant));
        var (lower, upper) = (new double[own.RowCount], new double[own.RowCount]);

        // With two limits on every row, the dual simplex can start from any basis. Those that are added are out of reach.
        for (var i = 0; i < own.RowCount; i++)
        {
            var (least, greatest) = own.Rows.Form(i).RangeOver(own.Lower, own.Upper);
            var margin = greatest > least ? greatest - least : 1;
            (lower[i], upper[i]) = (
                Math.Max(own.RowLower[i], Math.Min(least, own.RowUpper[i]) - margin),
                Math.Min(own.RowUpper[i], Math.Max(greatest, own.RowLower[i]) + margin)
            );
        }

        var polyhedron = (own with { RowLower = lower, RowUpper = upper }).With(new LinearRow(bottom, block.Sizes.Low, block.Sizes.High));
        (this.block, level) = (block, new(own.RowCount));
        engine = new(polyhedron, budget, Scaling.Of(polyhedron).Around(own.Upper)) { KeepsPoints = false };
    }

    /// <summary>The least size of the denominator or the greatest, and the multipliers that show it. Null if the rows have no point.</summary>
    public (double Size, double[] Multipliers)? Extreme(bool isUpper)
    {
        engine.SetLimits(level, double.NegativeInfinity, double.PositiveInfinity);
        return engine.MinimizeInBox(block.Denominator.Times(isUpper ? -1 : 1)) == SimplexOutcome.Optimal
            ? (block.Denominator.At(engine.Point()), engine.Duals()[..^1])
            : null;
    }

    /// <summary>Writes the cheapest point at a size. Returns the multipliers of the level and of the rows, or null if it fails.</summary>
    public (double Price, double[] Multipliers)? Solve(double size, double[] cost, double[] point)
    {
        engine.SetLimits(level, size - block.Denominator.Constant, size - block.Denominator.Constant);
        if (engine.MinimizeInBox(new(block.Denominator.Columns, cost, 0)) != SimplexOutcome.Optimal)
            return null;
        engine.CopyPointTo(point, clamp: true);
        var duals = engine.Duals();
        return (duals[^1], duals[..^1]);
    }
}
