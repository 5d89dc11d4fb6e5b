using Plm.Solvers.Allocations;
using Plm.Solvers.Checking;
using Plm.Solvers.FixedCharges;
using Plm.Solvers.Hospital;
using Plm.Solvers.Methods;
using Plm.Solvers.RatioSums;
using Plm.Solvers.Results;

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
    private readonly FixedChargeShape? charges;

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
        charges = isUncharged
            ? new(analysis.Problem.Objective.Linear.Times((int)analysis.Problem.Sense), [])
            : analysis.Shape as FixedChargeShape;
        if (charges is not null)
            Methods.AddRange(FixedChargeMethods);

        // The published methods go from vertex to vertex, so the objective must be defined at each.
        if (
            analysis is { Shape: PseudolinearShape or RatioSumShape, Region.Guards.Count: 0 }
            && BudgetBox.Fits(analysis.Region.Polyhedron)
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

    /// <summary>The method must be one of <see cref="Methods"/>.</summary>
    public SolveResult Solve(SolveMethod method, SolveContext context)
    {
        try
        {
            var quick =
                method == SolveMethod.Simplex && analysis.Shape is PseudolinearShape shape && !analysis.Region.Polyhedron.HasCrossedLimits
                    ? WorkingRows.Solve(analysis, shape, context)
                    : null;
            return quick is not null && Check(quick) is { Status: SolveStatus.Optimal } result ? result : Check(Run(method, context));
        }
        catch (Exception error) when (error is FindingException or ArithmeticException)
        {
            // A program on the side, such as one that looks for a point where no denominator is zero, did not finish. Or numbers overflowed.
            return new(SolveStatus.Stopped, context.Budget.Interruption);
        }

        SolveResult Check(Claim claim) => new ResultChecker(analysis, claim, context.Gap).Check();
    }

    private Claim Run(SolveMethod method, SolveContext context) =>
        (method, analysis.Shape) switch
        {
            _ when analysis.Region.Polyhedron.HasCrossedLimits => new(SolveStatus.Infeasible, analysis.Region),
            (SolveMethod.KrukWolkowicz or SolveMethod.Mathis, _) => VertexSearch.Run(analysis, method, context),
            (SolveMethod.Hospital, _) when hospital is { Box.IsEmpty: false } => new HospitalSolver(analysis, hospital, context).Solve(),
            _ when charges is not null && FixedChargeMethods.Contains(method) => new FixedChargeSolver(analysis, charges, context).Solve(
                method
            ),
            (_, AllocationShape shape) => new AllocationSolver(analysis, shape, context).Solve(method),
            (_, RatioSumShape shape) => new RatioSumSolver(analysis, shape, context).Solve(),
            _ => new PseudolinearSolver(analysis, (PseudolinearShape)analysis.Shape!, context).Solve(method, context.StartingBasis),
        };
}
