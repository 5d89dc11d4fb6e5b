using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>A model with its numbers, before anything is known about it. Results are checked against this.</summary>
internal sealed record Problem(
    ModelClass Class,
    Sense Sense,
    Formula Objective,
    double[] Lower,
    double[] Upper,
    IReadOnlyList<Constraint> Constraints
)
{
    public int VariableCount => Lower.Length;
}

/// <summary><c>Lower ≤ Body / Denominator ≤ Upper</c>, or the same without a denominator.</summary>
internal sealed record Constraint(LinearForm Body, double Lower, double Upper, Denominator? Denominator = null);

/// <summary>An affine denominator, and the <see cref="Node.Origin"/> of its ratio.</summary>
internal sealed record Denominator(LinearForm Form, int Origin);

/// <summary>The value is the factor that turns the objective into one to minimise.</summary>
internal enum Sense
{
    Minimize = 1,
    Maximize = -1,
}
