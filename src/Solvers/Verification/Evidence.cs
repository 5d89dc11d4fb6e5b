using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>Multipliers of a lifting's rows, and then of further rows. One of those that stands for no inequality is passed over.</summary>
internal readonly record struct Evidence(double[] Multipliers, IReadOnlyList<Inequality?> Further);

/// <summary>A row that is not the lifting's own. The record knows for itself where each holds.</summary>
internal abstract class Inequality;

/// <summary>The cost is at most the cutoff, at the points that are still of interest.</summary>
internal sealed class BelowCutoff : Inequality;

/// <summary>At a corner (ρ, σ) of a product's box, <c>(r - ρ)·(s - σ) = n - ρ·s - σ·r + ρ·σ</c> has a known sign (McCormick).</summary>
internal sealed class Plane(int product, bool highValue, bool highDenominator) : Inequality
{
    /// <summary>Its place among the lifting's products.</summary>
    public int Product => product;

    public bool IsPositive => highValue == highDenominator;

    public (double Rho, double Sigma) CornerOf(Interval value, Interval denominator) =>
        (highValue ? value.High : value.Low, highDenominator ? denominator.High : denominator.Low);
}

/// <summary>A form that is at most zero in the part that it was made for. Only the record makes one that it will count.</summary>
internal abstract class Cut(LinearForm form) : Inequality
{
    public LinearForm Form => form;
}

/// <summary>
/// Why a cut holds: either <c>Whole ≤ 0</c> or <c>Whole ≥ 1</c>, and in each case the cut is at most a sum of things that are at most zero.
/// </summary>
/// <param name="Rows">Multipliers that sum some rows into one that is at most zero.</param>
/// <param name="Whole">A form in the whole columns and the indicators, with whole coefficients.</param>
/// <param name="Below">How much of that sum and of <c>Whole</c> to take in the first case. An infinite amount holds its indicators at zero.</param>
/// <param name="Above">How much of that sum and of <c>1 - Whole</c> to take in the second.</param>
/// <param name="Earlier">A cut to take in the first case too, so that a chain of cuts can be proven one link at a time.</param>
internal sealed record Disjunction(
    IReadOnlyList<(int Row, double Multiplier)> Rows,
    LinearForm Whole,
    (double OfRows, double OfWhole) Below,
    (double OfRows, double OfWhole) Above,
    Cut? Earlier = null
)
{
    /// <summary>Rows and cuts that each case takes in amounts of its own.</summary>
    public IReadOnlyList<Share> Shares { get; init; } = [];
}

/// <summary>The multipliers, in the two cases of a <see cref="Disjunction"/>, of an inequality or else of the lifting's row of that number.</summary>
internal readonly record struct Share(int Row, Inequality? Meaning, double Below, double Above);
