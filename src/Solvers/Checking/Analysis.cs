namespace Plm.Solvers.Checking;

/// <summary>A problem with its verdict and, if that is a proof, what the methods need to know.</summary>
/// <param name="Problem">The problem as given.</param>
/// <param name="Finding">The verdict and its grounds.</param>
/// <param name="Region">The constraints as a polyhedron.</param>
/// <param name="Shape">The objective in the form that a method takes, or null if no method does.</param>
internal sealed record Analysis(Problem Problem, Finding Finding, Region Region, Shape? Shape);

/// <summary>A function that equals the objective on the feasible set.</summary>
internal abstract record Shape;

/// <summary>
/// The objective is <see cref="Curve"/> of one ratio, or the ratio itself, and <see cref="Slope"/> is the sign of the curve's slope.
/// Every objective that is proven pseudolinear has this form, so optimising the ratio optimises the objective.
/// </summary>
internal sealed record PseudolinearShape(Ratio Index, Curve? Curve = null, int Slope = 1) : Shape;

/// <summary>An affine term plus ratios with distinct denominators, and the <see cref="Node.Origin"/> of each.</summary>
internal sealed record RatioSumShape(LinearForm Linear, IReadOnlyList<Ratio> Ratios, int[] Origins) : Shape
{
    public RatioSumShape Times(double factor) => new(Linear.Times(factor), [.. Ratios.Select(ratio => ratio.Times(factor))], Origins);
}
