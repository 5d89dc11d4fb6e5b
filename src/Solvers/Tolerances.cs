namespace Plm.Solvers;

/// <summary>
/// Tolerances on unscaled numbers. Each is relative to the sum of the absolute terms that made the number, so none
/// depends on units. Those that apply after scaling are in <see cref="Simplex.SimplexTolerances"/>.
/// </summary>
internal static class Tolerances
{
    /// <summary>A sum of the user's numbers this small is zero: <c>0.1 + 0.2 - 0.3</c>.</summary>
    public const double Rounding = 2e-15;

    /// <summary>A value at a computed point this small is zero: a denominator at its pole.</summary>
    public const double Vanishing = 1e-11;

    /// <summary>Two derived coefficients this close are equal. Far above rounding, far below a mistyped digit.</summary>
    public const double Proportional = 1e-11;

    /// <summary>What the check of results puts down to rounding: in a reduced cost, a bound, a ray or a proof of infeasibility.</summary>
    public const double FewRoundings = 1e-14;

    /// <summary>The most by which a checked point may miss a constraint.</summary>
    public const double Feasibility = 1e-9;

    /// <summary>The relative gap to which the simplex, hospital and allocation methods close.</summary>
    public const double ExactGap = 1e-9;

    /// <summary>The bounds that linear programs give a search cannot tell apart objectives this close.</summary>
    public const double Resolution = 1e-9;

    public static double Snap(double value, double magnitude, double tolerance) =>
        Math.Abs(value) <= tolerance * magnitude && double.IsFinite(value) ? 0 : value;

    public static double Add(double a, double b, double tolerance = Rounding) => Snap(a + b, Math.Abs(a), tolerance);
}
