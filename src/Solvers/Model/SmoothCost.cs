using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>A function of two numbers u and v at one place, with its first and second derivatives. The value is NaN outside its domain.</summary>
internal readonly record struct Jet(double Value, double U, double UU, double V = 0, double UV = 0, double VV = 0)
{
    /// <summary>The Hessian times a direction.</summary>
    public (double U, double V) Bent((double U, double V) rate) => ((UU * rate.U) + (UV * rate.V), (UV * rate.U) + (VV * rate.V));
}

/// <summary>An affine cost plus terms, each a smooth function of one affine form or of two.</summary>
/// <param name="Linear">The affine cost.</param>
/// <param name="Forms">Those of the first term, then those of the second, and so on.</param>
/// <param name="Width">How many forms each term has.</param>
/// <param name="Term">Takes a term's number and the values of its forms.</param>
internal sealed record SmoothCost(LinearForm Linear, LinearForm[] Forms, int Width, Func<int, double, double, Jet> Term)
{
    public int TermCount => Forms.Length / Width;

    public static SmoothCost OfRatios(SumShape shape) =>
        new(
            shape.Linear,
            [.. shape.Ratios.SelectMany(term => new[] { term.Ratio.Numerator, term.Ratio.Denominator })],
            2,
            static (_, top, bottom) =>
            {
                var inverse = bottom > 0 ? 1 / bottom : double.NaN;
                var ratio = top * inverse;
                return new(ratio, inverse, 0, -ratio * inverse, -inverse * inverse, 2 * ratio * inverse * inverse);
            }
        );
}
