using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Results;

namespace Plm.Solvers;

/// <summary>Chooses a method for a problem that has passed its check, runs it, and has the result checked.</summary>
internal static class Optimizer
{
    /// <summary>The methods that can solve the problem. <see cref="SolveMethod.Auto"/> takes the first.</summary>
    public static List<SolveMethod> MethodsFor(Analysis analysis)
    {
        List<SolveMethod> methods = analysis.Shape is PseudolinearShape ? [SolveMethod.Simplex, SolveMethod.Ujvari, SolveMethod.ConvexSimplex] : [];

        // The published methods go from vertex to vertex, so the objective must be defined at each.
        if (analysis is { Shape: not null, Region.Guards.Count: 0 } && BudgetBox.Fits(analysis.Region.Polyhedron) && analysis.Problem.Constraints.Count == 1)
            methods.AddRange([SolveMethod.KrukWolkowicz, SolveMethod.Mathis]);
        return methods;
    }

    /// <summary>The method must be one of <see cref="MethodsFor"/>.</summary>
    public static SolveResult Solve(Analysis analysis, SolveMethod method, SolveContext context)
    {
        try
        {
            return new ResultChecker(analysis, Run(analysis, method, context)).Check();
        }
        catch (FindingException)
        {
            // A program on the side, such as one that looks for a point where no denominator is zero, did not finish.
            return new(SolveStatus.Stopped, context.Budget.IsSpent ? context.Budget.Caveat : Caveat.RoundingError);
        }
    }

    private static Claim Run(Analysis analysis, SolveMethod method, SolveContext context) => method switch
    {
        _ when analysis.Region.Polyhedron.HasCrossedLimits => new(SolveStatus.Infeasible, analysis.Region),
        SolveMethod.KrukWolkowicz or SolveMethod.Mathis => VertexSearch.Run(analysis, method, context),
        _ => new PseudolinearSolver(analysis, (PseudolinearShape)analysis.Shape!, context).Solve(method),
    };
}
