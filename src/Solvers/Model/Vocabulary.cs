namespace Plm;

/// <summary>The class that a model's header promises.</summary>
public enum ModelClass
{
    /// <summary>The objective is pseudolinear on the feasible set.</summary>
    Pseudolinear,

    /// <summary>An affine term plus ratios of affine terms.</summary>
    RatioSum,

    /// <summary>An affine cost plus fixed charges or concave piecewise-linear costs.</summary>
    FixedCharge,

    /// <summary>Resources shared among tasks with diminishing returns.</summary>
    Allocation,
}

/// <summary>Whether a model keeps the promise of its header.</summary>
public enum Verdict
{
    /// <summary>Neither a proof nor a counterexample was found, or the model has errors.</summary>
    Unproven,

    /// <summary>A theorem applies, or the model has the shape of the class that it declares.</summary>
    Proven,

    /// <summary>The shape is right. The rest depends on data that comes later, and is checked at each solve.</summary>
    Conditional,

    /// <summary>A counterexample shows that the model breaks its promise.</summary>
    Refuted,
}

/// <summary>What a result claims. Each claim is checked against the original problem first.</summary>
public enum SolveStatus
{
    /// <summary>A limit, or numerical trouble, came before any checked point.</summary>
    Stopped,

    /// <summary>A checked point, and a proof that nothing beats it by more than the gap.</summary>
    Optimal,

    /// <summary>A checked point without that proof.</summary>
    Feasible,

    /// <summary>No point meets the constraints.</summary>
    Infeasible,

    /// <summary>The objective improves without limit along the ray.</summary>
    Unbounded,

    /// <summary>The objective approaches a limit along the ray, and no point reaches it.</summary>
    NotAttained,
}

/// <summary>A solution method.</summary>
public enum SolveMethod
{
    /// <summary>The best method for the model.</summary>
    Auto,

    /// <summary>The revised simplex, for any objective that is proven pseudolinear.</summary>
    Simplex,

    /// <summary>Kruk and Wolkowicz's pseudolinear simplex, for one constraint and a box.</summary>
    KrukWolkowicz,

    /// <summary>Mathis and Mathis's repeated sort, for one constraint and a box.</summary>
    Mathis,

    /// <summary>Ujvári's test of the neighbouring vertices, for any objective that is proven pseudolinear.</summary>
    Ujvari,

    /// <summary>The convex simplex, which prices on the gradient, for any objective that is proven pseudolinear.</summary>
    ConvexSimplex,

    /// <summary>The exact method for ratios over separate variables that share one budget, as a hospital's departments do.</summary>
    Hospital,

    /// <summary>Branch and bound, for any sum of ratios. For fixed charges, a search for good points runs beside it.</summary>
    BranchAndBound,

    /// <summary>Walker's heuristic for fixed charges, which forces one variable at a time and goes on from where that leads.</summary>
    Swift1,

    /// <summary>The same, with a return to the best vertex after each trial that fails.</summary>
    Swift2,

    /// <summary>The same, forcing two variables at a time.</summary>
    Swift3,

    /// <summary>Washburn's manifold suboptimisation, for allocation.</summary>
    Manifold,

    /// <summary>Washburn's extended simplex, for allocation.</summary>
    ExtendedSimplex,

    /// <summary>The active-set method, for an allocation with any linear constraints.</summary>
    ActiveSet,

    /// <summary>Prices the constraints that tie ratios over separate variables together, and solves each ratio's part alone.</summary>
    Decomposition,
}
