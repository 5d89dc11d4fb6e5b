namespace Plm.Solvers.Model;

/// <summary>What is known of an objective before its numbers are: its degree, whether it has a <c>min</c> or <c>max</c> over a set, and its operations.</summary>
internal sealed record Sketch(Degree Degree, bool HasExtremes, List<SketchedCall> Calls);

/// <summary>A nonlinear operation, the degrees of its arguments, and whether the last of those may be negative.</summary>
internal sealed record SketchedCall(Operation Operation, Degree[] Parts, bool LastMayBeNegative);

internal enum Degree
{
    Constant,
    Affine,

    /// <summary>A constant plus one ratio of affine terms.</summary>
    OneRatio,

    /// <summary>An affine term plus ratios of affine terms.</summary>
    Ratios,
    Other,
}
