namespace Plm.Solvers.Problems;

/// <summary>A function that equals the objective on the feasible set.</summary>
internal abstract record Shape;

/// <summary>
/// The objective is <see cref="Curve"/> of one ratio, or the ratio itself, and <see cref="Slope"/> is the sign of the curve's slope.
/// Every objective that is proven pseudolinear has this form, so optimising the ratio optimises the objective.
/// </summary>
internal sealed record PseudolinearShape(Ratio Index, Curve? Curve = null, int Slope = 1) : Shape
{
    /// <summary>The ratio that is least where the objective is best.</summary>
    public Ratio Minimized(Sense sense) => Index.Times((int)sense * Slope);

    /// <summary>The objective where that ratio has a level.</summary>
    public double ValueAt(Sense sense, double level) => Curve?.At((int)sense * Slope * level) ?? (int)sense * Slope * level;

    /// <summary>The objective's limit as that ratio tends to a level from a point.</summary>
    public double LimitAt(Sense sense, double level, double[] from) =>
        Curve?.LimitAt((int)sense * Slope * level, Index.At(from)) ?? (int)sense * Slope * level;

    /// <summary>Whether the objective has no value at a level. One that is merely too large for a double does not count.</summary>
    public bool IsUndefinedAt(Sense sense, double level) => Curve?.IsUndefinedAt((int)sense * Slope * level) ?? false;
}

/// <summary>An affine term plus ratios with distinct denominators, and the <see cref="Node.Origin"/> of each.</summary>
internal sealed record RatioSumShape(LinearForm Linear, IReadOnlyList<Ratio> Ratios, int[] Origins) : Shape
{
    /// <summary>Whether the value depends only on a point's direction from the origin.</summary>
    public bool IsScaleFree => Linear.IsConstant && Ratios.All(ratio => ratio is { Numerator.Constant: 0, Denominator.Constant: 0 });

    /// <summary>The sum of the absolute terms.</summary>
    public double MagnitudeAt(double[] point) => Linear.MagnitudeAt(point) + Ratios.Sum(ratio => Math.Abs(ratio.At(point)));

    public RatioSumShape Times(double factor) => new(Linear.Times(factor), [.. Ratios.Select(ratio => ratio.Times(factor))], Origins);
}

/// <summary>The objective, turned into one to minimise: an affine cost plus concave costs of separate quantities.</summary>
internal sealed record FixedChargeShape(LinearForm Linear, IReadOnlyList<ConcaveCost> Costs) : Shape;

/// <summary>The objective, turned into one to minimise, is convex within the bounds.</summary>
internal abstract record ConvexShape : Shape;
