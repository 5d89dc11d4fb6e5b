using Plm.Solvers.Allocations;
using Plm.Solvers.Checking;
using Plm.Solvers.FixedCharges;
using Plm.Solvers.Hospital;
using Plm.Solvers.Methods;
using Plm.Solvers.RatioSums;
using Plm.Solvers.Results;
using Plm.Solvers.Verification;

namespace Plm.Solvers;

/// <summary>Finds the methods that fit a problem that has passed its check, runs one, and has the result checked.</summary>
internal sealed class Optimizer
{
    private static readonly SolveMethod[] FixedChargeMethods =
    [
        SolveMethod.BranchAndBound,
        SolveMethod.Swift1,
        SolveMethod.Swift2,
        SolveMethod.Swift3,
    ];

    private readonly Analysis analysis;
    private readonly HospitalStructure? hospital;
    private readonly bool hasCharges;

    public Optimizer(Analysis analysis)
    {
        this.analysis = analysis;
        if (analysis.Shape is PseudolinearShape)
            Methods.AddRange([SolveMethod.Simplex, SolveMethod.Ujvari, SolveMethod.ConvexSimplex]);
        if (analysis.Shape is RatioSumShape)
        {
            Methods.AddRange(
                (hospital = HospitalStructure.Recognize(analysis)) is null
                    ? [SolveMethod.BranchAndBound]
                    : [SolveMethod.Hospital, SolveMethod.BranchAndBound]
            );
        }

        if (analysis.Shape is AllocationShape)
            Methods.AddRange([SolveMethod.ExtendedSimplex, SolveMethod.Manifold]);

        // Data can leave a fixed-charge model without any charge, and its methods must still fit.
        var isUncharged = analysis is { Shape: not null, Problem: { Class: ModelClass.FixedCharge, Objective.IsAffine: true } };
        if (hasCharges = isUncharged || analysis.Shape is FixedChargeShape)
            Methods.AddRange(FixedChargeMethods);

        // The published methods go from vertex to vertex, so the objective must be defined at each.
        if (
            analysis is { Shape: PseudolinearShape or RatioSumShape, Region.Guards.Count: 0 }
            && analysis.Region.Polyhedron.IsBoxWithOneRow
            && analysis.Problem.Constraints.Count == 1
        )
        {
            Methods.AddRange([SolveMethod.KrukWolkowicz, SolveMethod.Mathis]);
        }
    }

    /// <summary>The methods that can solve the problem. <see cref="SolveMethod.Auto"/> takes the first.</summary>
    public List<SolveMethod> Methods { get; } = [];

    /// <summary>The time limit of a solve that is given no limit, if it has one.</summary>
    public TimeSpan? DefaultLimit => analysis.Shape is FixedChargeShape ? FixedChargeSolver.DefaultLimit : null;

    /// <summary>
    /// The method must be one of <see cref="Methods"/>. Where rounding spoils the claim of a method that relies on structure or on an
    /// earlier basis, the general method of the class starts afresh.
    /// </summary>
    public SolveResult Solve(SolveMethod method, SolveContext context)
    {
        var isWarm = method == SolveMethod.Simplex && context.StartingBasis is not null && !analysis.Region.Polyhedron.HasCrossedLimits;
        if (
            isWarm
            && Checked(() => WorkingRows.Solve(analysis, (PseudolinearShape)analysis.Shape!, context), context)
                is { Status: SolveStatus.Optimal } quick
        )
        {
            return quick;
        }

        var result = Checked(() => Run(method, context, context.StartingBasis), context);
        var general =
            analysis.Shape is PseudolinearShape ? SolveMethod.Simplex
            : analysis.Shape is RatioSumShape ? SolveMethod.BranchAndBound
            : method;
        if (result.Caveat != Caveat.RoundingError || (method == general && !isWarm))
            return result;
        var second = Checked(() => Run(general, context, null), context);
        var isWorse =
            second.Status is SolveStatus.Feasible or SolveStatus.Stopped
            && result.Objective is { } first
            && !((int)analysis.Problem.Sense * (second.Objective - first) <= 0);
        return isWorse ? result : second;
    }

    private SolveResult Checked(Func<Claim?> method, SolveContext context)
    {
        try
        {
            return new ResultChecker(analysis.Statement, method() ?? new(SolveStatus.Stopped), context.Gap).Check();
        }
        catch (Exception error) when (error is FindingException or OverdueException or ArithmeticException)
        {
            // A program on the side, such as one that looks for a point where no denominator is zero, did not finish. Or numbers overflowed.
            return new(SolveStatus.Stopped, context.Budget.Interruption);
        }
    }

    /// <summary>What one method claims, before any check.</summary>
    public Claim Run(SolveMethod method, SolveContext context, byte[]? start) =>
        (method, analysis.Shape) switch
        {
            _ when analysis.Region.Polyhedron.HasCrossedLimits => new(SolveStatus.Infeasible),
            (SolveMethod.KrukWolkowicz or SolveMethod.Mathis, _) => VertexSearch.Run(analysis, method, context),
            (SolveMethod.Hospital, _) when hospital is { Box.IsEmpty: false } => HospitalSolver.Solve(analysis, hospital, context),
            _ when hasCharges && FixedChargeMethods.Contains(method) => new FixedChargeSolver(analysis, context).Solve(method),
            (_, AllocationShape shape) => new AllocationSolver(analysis, shape, context).Solve(method),
            (_, RatioSumShape) => RatioSumSolver.Solve(analysis, context),
            _ => new PseudolinearSolver(analysis, (PseudolinearShape)analysis.Shape!, context).Solve(method, start),
        };
}
