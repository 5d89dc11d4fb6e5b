using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers;

/// <summary>Finds the methods that fit a problem that has passed its check, runs one, and has the result checked.</summary>
internal sealed class Optimizer(Analysis analysis)
{
    /// <summary>Finding out whether a method fits can take as long as another's whole solve, so each is asked only when it must be.</summary>
    private readonly Dictionary<SolveMethod, Solver?> solvers = [];

    /// <summary>The methods that can solve the problem. <see cref="SolveMethod.Auto"/> takes the first.</summary>
    public IEnumerable<SolveMethod> Methods => Catalog.Methods.Select(method => method.Name).Where(name => SolverOf(name) is not null);

    /// <summary>The time limit of a solve that is given no limit, if it has one.</summary>
    public TimeSpan? DefaultLimit =>
        analysis.Statement.IsDiscrete ? ProblemClass.LongSearch
        : analysis.Shape is SumShape ? Catalog.Of(analysis.Problem.Class).DefaultLimit
        : null;

    /// <summary>The method must be one of <see cref="Methods"/>.</summary>
    public SolveResult Solve(SolveMethod method, SolveContext context)
    {
        var result = WithFallback(method, context) with { Nodes = context.Nodes };
        result = result.Caveat == Caveat.NoWholePoint ? new WholeConflict(analysis.Statement, context).Explain(result) : result;
        return context.IsWatched ? result with { Jump = LastStep.To(result, analysis.Statement, context) } : result;
    }

    /// <summary>What one method claims, before any check.</summary>
    public Claim Run(SolveMethod method, SolveContext context, byte[]? start) =>
        analysis.Region.Polyhedron.HasCrossedLimits ? new(SolveStatus.Infeasible) : SolverOf(method)!(context, start);

    private Solver? SolverOf(SolveMethod method) =>
        solvers.TryGetValue(method, out var known)
            ? known
            : solvers[method] =
                Catalog.Of(method) is var entry && (entry.TakesDiscrete || !analysis.Statement.IsDiscrete) ? entry.Fit(analysis) : null;

    /// <summary>Where rounding spoils the claim of a method that relies on structure or on an earlier basis, the general method starts afresh.</summary>
    private SolveResult WithFallback(SolveMethod method, SolveContext context)
    {
        var result = Checked(method, context, context.StartingBasis);
        if (result.Caveat != Caveat.RoundingError)
            return result;
        var general = Methods.FirstOrDefault(name => Catalog.Of(name).IsGeneral, method);
        if (method == general && context.StartingBasis is null)
            return result;
        var (second, sense) = (Checked(general, context, null), (int)analysis.Problem.Sense);
        var isWorse =
            second.Status is SolveStatus.Feasible or SolveStatus.Stopped
            && result.Objective is { } first
            && !(sense * (second.Objective - first) <= 0);
        var (better, other) = isWorse ? (result, second) : (second, result);
        return better.Status == SolveStatus.Feasible && other.Bound is { } bound && !(sense * (better.Bound - bound) >= 0)
            ? better with
            {
                Bound = bound,
            }
            : better;
    }

    /// <summary>The same, as the check leaves it.</summary>
    public SolveResult Checked(SolveMethod method, SolveContext context, byte[]? start)
    {
        try
        {
            return new ResultChecker(analysis.Statement, Run(method, context, start), context.Gap).Check();
        }
        catch (Exception error) when (error is UnfinishedException or ArithmeticException)
        {
            // A program on the side, such as one that looks for a point where no denominator is zero, did not finish. Or numbers overflowed.
            return new(SolveStatus.Stopped, context.Budget.Interruption);
        }
    }
}
