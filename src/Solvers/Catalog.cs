using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Methods.Allocation;
using Plm.Solvers.Methods.BranchAndBound;
using Plm.Solvers.Methods.Decomposition;
using Plm.Solvers.Methods.Hospital;
using Plm.Solvers.Methods.Pseudolinear;
using Plm.Solvers.Methods.Published;
using Plm.Solvers.Methods.Swift;
using Plm.Solvers.Terms.Charges;
using Plm.Solvers.Terms.Convex;
using Plm.Solvers.Terms.Quotient;
using Plm.Solvers.Terms.Ratios;
using Plm.Solvers.Terms.Whole;

namespace Plm.Solvers;

/// <summary>Every class, kind of term and method, each declared in its own folder. The front ends ask here.</summary>
internal static class Catalog
{
    public static IReadOnlyList<ProblemClass> Classes { get; } =
    [new PseudolinearClass(), new RatioSumClass(), new FixedChargeClass(), new AllocationClass()];

    /// <summary><see cref="SolveMethod.Auto"/> takes the first that fits. Kinds of term are prepared in the order given.</summary>
    public static IReadOnlyList<Method> Methods { get; } =
    [
        .. PseudolinearSolver.Methods,
        HospitalSolver.Method,
        DecompositionSolver.Method,
        .. AllocationSolver.Methods,
        GeneralAllocation.Method,
        BranchAndBoundMethod.With(WholeHandler.Of, QuotientHandler.Of, RatioHandler.Of, ChargeHandler.Of, ConvexHandler.Of),
        .. SwiftMethod.All,
        .. VertexSearch.Methods,
    ];

    public static ProblemClass Of(ModelClass name) => Classes.First(declared => declared.Name == name);

    public static Method Of(SolveMethod name) => Methods.First(method => method.Name == name);
}
