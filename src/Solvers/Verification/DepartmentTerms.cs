using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>A department's value, <c>P·s + (Q + U/s)·M + K/s</c>, in its two forms s and M.</summary>
internal readonly record struct DepartmentValue(double P, double Q, double U, double K)
{
    public bool IsLinear => U == 0 && K == 0;

    public double At(double s, double m) => (P * s) + (Q * m) + (IsLinear ? 0 : ((U * m) + K) / s);

    /// <summary>The partial derivative in M. Its sign says whether the greatest or the least M is best.</summary>
    public double RateInM(double s) => U == 0 ? Q : Q + (U / s);

    public double RateInS(double s, double m) => IsLinear ? P : P - (((U * m) + K) / (s * s));
}

/// <summary>A department before sorting.</summary>
/// <param name="Denominator">s, with a coefficient, which may be zero, for each of the department's variables.</param>
/// <param name="Numerator">M's coefficients, for the same variables.</param>
/// <param name="NumeratorConstant">M's constant.</param>
/// <param name="Weight">The budget that a unit of s takes.</param>
/// <param name="Value">What s and M are worth.</param>
internal sealed record DepartmentTerms(
    LinearForm Denominator,
    double[] Numerator,
    double NumeratorConstant,
    double Weight,
    DepartmentValue Value
)
{
    /// <summary>What the forms' constants add to the linear term.</summary>
    public double Offset => (Value.P * Denominator.Constant) + (Value.Q * NumeratorConstant);
}
