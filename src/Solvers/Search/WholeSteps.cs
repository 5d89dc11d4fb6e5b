using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>A ray of rational numbers has a multiple that is whole, so it leads from one whole point to ever more (Meyer).</summary>
internal static class WholeSteps
{
    private const int LargestMultiple = 10_000;

    /// <summary>The least multiple of a direction that moves each whole variable by a whole number, if a small one does.</summary>
    public static double[]? Along(double[] direction, Problem problem)
    {
        var moving = Array.FindAll(problem.Whole, j => direction[j] != 0);
        var least = moving.Select(j => Math.Abs(direction[j])).DefaultIfEmpty(1).Min();
        for (var multiple = 1; multiple <= LargestMultiple; multiple++)
        {
            var factor = multiple / least;
            if (
                !Array.TrueForAll(moving, j =>
                    factor * direction[j] is var step && Math.Abs(step - Math.Round(step)) <= Tolerances.Vanishing * Math.Abs(step)
                )
            )
            {
                continue;
            }

            var steps = Dense.Moved(new double[direction.Length], factor, direction);
            Array.ForEach(moving, j => steps[j] = Math.Round(steps[j]));
            return steps;
        }

        return null;
    }

    /// <summary>The claim for a point of the model and a way on which the relaxation improves for ever.</summary>
    public static Claim Endless(Statement statement, double[] start, Approach approach)
    {
        var way = approach.End is { } end
            ? Approach.Between(start, end)
            : new(Along(approach.Direction, statement.Problem) ?? approach.Direction);
        return Way.LimitOf(statement, start, way)?.Limit * (int)statement.Problem.Sense == double.NegativeInfinity
            ? new(SolveStatus.Unbounded) { Point = start, Approach = way }
            : new(SolveStatus.Feasible) { Point = start, Caveat = Caveat.EndlessRelaxation };
    }
}
