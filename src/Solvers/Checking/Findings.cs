using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Checking;

/// <summary>What the checker found, as numbers. The layers above put it into words.</summary>
internal abstract record Finding
{
    public abstract Verdict Verdict { get; }
}

/// <summary>The model keeps its promise.</summary>
internal abstract record Proof : Finding
{
    public override Verdict Verdict => Verdict.Proven;

    /// <summary>Whether the objective has this form only on the set where the constraints' equations hold.</summary>
    public bool UsesEquations { get; init; }
}

/// <summary>No point is feasible, so every promise holds.</summary>
internal sealed record EmptySetProof : Proof;

/// <param name="Form">The objective.</param>
/// <param name="IsLiteral">Whether the objective was written this way, rather than found to equal it.</param>
internal sealed record AffineProof(LinearForm Form, bool IsLiteral) : Proof;

internal sealed record RatioProof(Ratio Ratio, DenominatorSign Sign, bool IsLiteral) : Proof;

/// <summary>The objective is <c>Alpha·s + Beta + Kappa/s</c> with <c>s ≥ 0</c>, and <c>s</c> keeps clear of any turning point.</summary>
/// <param name="S">The denominator.</param>
/// <param name="Alpha">Not zero.</param>
/// <param name="Beta">The constant.</param>
/// <param name="Kappa">Not zero.</param>
/// <param name="Range">The range of s, where <c>Alpha·Kappa > 0</c> makes it matter.</param>
/// <param name="IsLinearPlusRatio">Whether the user wrote Schaible's form, an affine term plus one ratio.</param>
internal sealed record CambiniCarosiProof(LinearForm S, double Alpha, double Beta, double Kappa, Interval? Range, bool IsLinearPlusRatio)
    : Proof;

/// <summary>The objective is a function of one affine form or ratio, with a slope of one sign over that form's range.</summary>
internal sealed record MonotoneProof(Ratio Index, Interval Range, int Slope) : Proof;

/// <summary>The objective is an affine term plus so many terms of a kind, and the clause says what is known of those.</summary>
internal sealed record ShapeProof(int Terms, string Kind, string Clause) : Proof
{
    /// <summary>The ratio constraints that have no value unless some charge is paid, where nothing else asks for that.</summary>
    public IReadOnlyList<int> ForcingRatios { get; init; } = [];
}

/// <summary>The objective is one ratio, with so many concave costs in its two parts.</summary>
internal sealed record ChargedRatioProof(int Costs) : Proof;

internal sealed record AllocationProof(int? Supplies, int Tasks) : Proof;

/// <summary>Three feasible points on a line. The one between lies this share of the way from A to B, and its value is above both ends or below both.</summary>
internal sealed record Counterexample(
    double[] A,
    double[] Between,
    double[] B,
    double Share,
    double ValueAtA,
    double ValueBetween,
    double ValueAtB
);

/// <summary>Which half of pseudolinearity Schaible's conditions give.</summary>
internal enum Half
{
    Neither,
    Pseudoconvex,
    Pseudoconcave,
}

/// <summary>The objective is not in the class that the model declares, and may be in another.</summary>
internal abstract record Misfit(ModelClass? FittingClass) : Finding;

/// <summary>The objective is not pseudolinear, if there is a witness, or else could not be shown to be.</summary>
/// <param name="Witness">The counterexample, if one was found.</param>
/// <param name="Origin">The term to blame.</param>
/// <param name="FittingClass">A class whose shape the objective has.</param>
/// <param name="Half">What still holds.</param>
internal sealed record NotPseudolinear(Counterexample? Witness, int Origin, ModelClass? FittingClass, Half Half) : Misfit(FittingClass)
{
    public override Verdict Verdict => Witness is null ? Verdict.Unproven : Verdict.Refuted;
}

/// <summary>A denominator is negative at one feasible point and positive at another.</summary>
internal sealed record SignChange(int Origin, LinearForm Denominator, double[] Negative, double[] Positive) : Finding
{
    public override Verdict Verdict => Verdict.Refuted;
}

/// <summary>A denominator is zero at every feasible point.</summary>
internal sealed record ZeroDenominator(int Origin) : Finding
{
    public override Verdict Verdict => Verdict.Unproven;
}

/// <summary>A term does not belong in the class that the model declares.</summary>
internal sealed record OutsideClass(int Origin, ModelClass? FittingClass) : Misfit(FittingClass)
{
    public override Verdict Verdict => Verdict.Unproven;
}

/// <summary>A term has the look of a fixed charge or an economy of scale, and is not one.</summary>
/// <param name="Fault">What is wrong.</param>
/// <param name="Origin">The term.</param>
/// <param name="Quantity">What it is a cost of, where the fault lies there.</param>
/// <param name="Value">The charge, or the quantity at the point.</param>
/// <param name="Point">A feasible point where the quantity is negative.</param>
internal sealed record BadCost(CostFault Fault, int Origin, LinearForm Quantity, double Value, double[]? Point) : Finding
{
    public override Verdict Verdict => Verdict.Unproven;
}

internal enum CostFault
{
    NegativeCharge,
    NotConcave,

    /// <summary>The alternatives of a <c>min</c> differ in more than one quantity.</summary>
    NotOneQuantity,

    /// <summary>The argument of <c>used</c> can be negative.</summary>
    NegativeQuantity,

    /// <summary>The quantity of a <c>min</c> has no limit on either side.</summary>
    NoStart,

    /// <summary>A denominator is negative somewhere if its charges are at their worst. The quantity is that least denominator.</summary>
    UnsureDenominator,
}

/// <summary>A term of an allocation has the sign that makes it concave as a cost.</summary>
internal sealed record NotDiminishing(int Origin) : Finding
{
    public override Verdict Verdict => Verdict.Unproven;
}

/// <summary>The time ran out, or a linear program that the check needs was lost to rounding error.</summary>
internal sealed record Unfinished(bool RanOutOfTime) : Finding
{
    public override Verdict Verdict => Verdict.Unproven;
}

/// <summary>Ends a check early with its finding.</summary>
internal sealed class FindingException(Finding finding) : Exception
{
    public Finding Finding { get; } = finding;
}
