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

    /// <summary>The variables that must be whole, in ascending order. Their bounds are as the user wrote them, and may be fractions.</summary>
    public int[] Whole { get; init; } = [];

    /// <summary>Whether the feasible set is less than its polyhedron: some variable is whole, or some constraint counts what is used.</summary>
    public bool IsDiscrete => Whole.Length > 0 || Constraints.Any(constraint => constraint.Terms.Length > 0);

    /// <summary>A whole variable's bound of <c>0.29*100</c> allows 29, although that product is a little less in doubles.</summary>
    public Problem WithoutRoundingInWholeBounds()
    {
        return Whole.Length == 0 ? this : this with { Lower = Snapped(Lower), Upper = Snapped(Upper) };

        double[] Snapped(double[] bounds)
        {
            double[] snapped = [.. bounds];
            foreach (
                var j in Whole.Where(j => Math.Abs(bounds[j] - Math.Round(bounds[j])) <= Tolerances.FewRoundings * Math.Abs(bounds[j]))
            )
            {
                snapped[j] = Math.Round(bounds[j]);
            }

            return snapped;
        }
    }
}

/// <summary><c>Lower ≤ Body / Denominator ≤ Upper</c>, or the same without a denominator.</summary>
internal sealed record Constraint(LinearForm Body, double Lower, double Upper, Denominator? Denominator = null)
{
    /// <summary>
    /// Nonlinear terms that add to the body, never with a denominator. Either the weights are positive and there is only an upper limit,
    /// or they are negative and there is only a lower one.
    /// </summary>
    public Term[] Terms { get; init; } = [];
}

/// <summary>An affine denominator, and the <see cref="Node.Origin"/> of its ratio.</summary>
internal sealed record Denominator(LinearForm Form, int Origin);

/// <summary>The value is the factor that turns the objective into one to minimise.</summary>
internal enum Sense
{
    Minimize = 1,
    Maximize = -1,
}
