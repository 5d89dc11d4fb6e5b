using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>An affine numerator over an affine denominator that is nowhere negative on the feasible set.</summary>
internal sealed record Ratio(LinearForm Numerator, LinearForm Denominator)
{
    public bool IsAffine => Denominator.IsConstant;

    /// <summary>The form that gives units to the variables where the constraints do not.</summary>
    public LinearForm Guide => IsAffine ? Numerator : Denominator;

    public static Ratio Of(LinearForm form) => new(form, LinearForm.One);

    public double At(ReadOnlySpan<double> point) => Numerator.At(point) / Denominator.At(point);

    public Ratio Times(double factor) => this with { Numerator = Numerator.Times(factor) };
}
