using Plm.Solvers.Checking;
using Plm.Solvers.Results;

namespace Plm.Solvers.Methods;

/// <summary>A method that moves from vertex to vertex of a <see cref="BudgetBox"/>.</summary>
internal interface IVertexMethod
{
    double[] Point { get; }

    double Objective { get; }

    /// <summary>The variable that is not held at a bound.</summary>
    int Inactive { get; }

    /// <summary>The row's multiplier, for the objective turned into one to minimise.</summary>
    double Multiplier { get; }

    /// <summary>Makes one move, or returns false at a point that meets the Karush-Kuhn-Tucker conditions.</summary>
    bool Step(SolveContext context);
}

/// <summary>
/// Runs a published method to its end. The papers assume a pseudolinear objective. On any other, a step can overshoot a peak and
/// the method can cycle, so this keeps the best point and stops at a repeated vertex or after many steps that set no record.
/// </summary>
internal static class VertexSearch
{
    private const int MostWorseSteps = 100;

    public static Claim Run(Analysis analysis, SolveMethod method, SolveContext context)
    {
        var (problem, region, box) = (analysis.Problem, analysis.Region, new BudgetBox(analysis.Region.Polyhedron));
        if (box.IsEmpty)
            return new(SolveStatus.Infeasible, region) { Farkas = [1] };
        IVertexMethod walk = method == SolveMethod.Mathis ? new Mathis(box, problem, region.Polyhedron) : new KrukWolkowicz(box, problem);
        var (best, record, worse, visited) = (walk.Point[..^1], double.PositiveInfinity, 0, new HashSet<ulong>());
        Caveat caveat;
        while (true)
        {
            var value = double.IsFinite(walk.Objective) ? (int)problem.Sense * walk.Objective : double.PositiveInfinity;
            worse += value > record ? 1 : 0;
            if (value <= record)
            {
                walk.Point.AsSpan(0, best.Length).CopyTo(best);
                record = value;
            }

            caveat =
                !visited.Add(Fingerprint(walk, box)) || worse > MostWorseSteps ? Caveat.Repeated
                : context.Budget.IsSpent ? context.Budget.Caveat
                : walk.Step(context) ? Caveat.None
                : Caveat.LocalOptimum;
            if (caveat != Caveat.None)
                break;
        }

        return caveat == Caveat.LocalOptimum && analysis.Shape is PseudolinearShape
            ? new(SolveStatus.Optimal, region) { Point = walk.Point[..^1], Certificate = new(walk.Point[..^1], [walk.Multiplier]) }
            : new(SolveStatus.Feasible, region) { Point = best, Caveat = caveat };
    }

    private static ulong Fingerprint(IVertexMethod walk, BudgetBox box)
    {
        var hash = SeededRandom.Mix((ulong)(box.Count + 2L + walk.Inactive));
        for (var j = 0; j < box.Count; j++)
            hash ^= j != walk.Inactive && walk.Point[j] == box.Upper[j] ? SeededRandom.Mix((ulong)j + 1) : 0;
        return hash;
    }
}
