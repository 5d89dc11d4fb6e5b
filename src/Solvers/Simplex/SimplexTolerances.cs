namespace Plm.Solvers.Simplex;

/// <summary>Tolerances of the simplex. They are absolute, and apply after scaling has brought entries, bounds and costs near one.</summary>
internal static class SimplexTolerances
{
    /// <summary>Feasibility and optimality while pivoting. The slack lets the ratio tests choose large pivots.</summary>
    public const double Working = 1e-7;

    /// <summary>Feasibility and optimality of the final basis.</summary>
    public const double Final = 1e-10;

    /// <summary>Smaller entries of a pivot row or column count as zero.</summary>
    public const double Pivot = 1e-9;

    /// <summary>The same, once a ray or a proof of infeasibility has turned out to rest on such an entry.</summary>
    public const double LeastPivot = 1e-14;

    /// <summary>A limit further out than this may stand for infinity. A variable goes there only when nothing nearer stops it.</summary>
    public const double Far = 1 << 20;

    /// <summary>A longer step leaves the updated values too few digits, so they are computed afresh.</summary>
    public const double LongStep = 1 << 30;

    /// <summary>Relative: the pivot from the row and from the column may differ by this before the basis is factorised again.</summary>
    public const double PivotAgreement = 1e-7;

    /// <summary>Relative to the largest value: the residual of a solve that calls for a new factorisation.</summary>
    public const double Residual = 1e-13;

    /// <summary>Relative to its terms: a violation this small is rounding error, and proves no infeasibility.</summary>
    public const double Noise = 1e-11;

    /// <summary>Relative: the size of the random changes to costs or bounds that break ties.</summary>
    public const double Perturbation = 5e-7;
}
