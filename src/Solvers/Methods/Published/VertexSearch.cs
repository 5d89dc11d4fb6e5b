using Plm.Solvers.Checking;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Published;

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

    public static IEnumerable<Method> Methods =>
        from name in new[] { SolveMethod.KrukWolkowicz, SolveMethod.Mathis }
        select new Method(
            name,
            "exactly one constraint, finite bounds on every variable, and denominators that keep clear of zero",
            analysis => Fits(analysis) ? (context, _) => Run(analysis, name, context) : null
        );

    /// <summary>The methods go from vertex to vertex, so the objective must be defined at each.</summary>
    private static bool Fits(Analysis analysis) =>
        analysis
            is
        {
            Shape: PseudolinearShape or SumShape { HasOnlyRatios: true, Terms.Count: > 0 },
            Problem.Constraints.Count: 1,
            Region: { Guards.Count: 0, Polyhedron.IsBoxWithOneRow: true },
        };

    private static Claim Run(Analysis analysis, SolveMethod method, SolveContext context)
    {
        var (problem, polyhedron) = (analysis.Problem, analysis.Region.Polyhedron);
        var near = OneRowForm.Of(polyhedron) is { } folded ? polyhedron with { Lower = folded.Lower, Upper = folded.Upper } : polyhedron;
        var box = new BudgetBox(near);
        if (box.IsEmpty)
            return new(SolveStatus.Infeasible) { Farkas = [1] };
        IVertexMethod walk = method == SolveMethod.Mathis ? new Mathis(box, problem, near) : new KrukWolkowicz(box, problem);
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

        // On a pseudolinear objective only rounding can make them repeat, and the simplex then takes over.
        if (caveat == Caveat.Repeated && analysis.Shape is PseudolinearShape)
            caveat = Caveat.RoundingError;
        if (caveat != Caveat.LocalOptimum || analysis.Shape is not PseudolinearShape shape)
            return new(SolveStatus.Feasible) { Point = best, Caveat = caveat };

        // The methods stop at a multiplier that is small, which proves nothing where a step is long. One row takes the simplex few pivots.
        var ratio = shape.Minimized(problem.Sense);
        var proof = RatioSimplex.Minimize(new SimplexEngine(polyhedron, context.Budget, ratio.Guide), ratio).Proof;
        return new(proof is null ? SolveStatus.Feasible : SolveStatus.Optimal)
        {
            Point = walk.Point[..^1],
            Caveat = context.Budget.Interruption,
            Level = proof,
            Multipliers = [walk.Multiplier],
        };
    }

    private static ulong Fingerprint(IVertexMethod walk, BudgetBox box)
    {
        var hash = SeededRandom.Mix((ulong)(box.Count + 2L + walk.Inactive));
        for (var j = 0; j < box.Count; j++)
            hash ^= j != walk.Inactive && walk.Point[j] == box.Upper[j] ? SeededRandom.Mix((ulong)j + 1) : 0;
        return hash;
    }
}
