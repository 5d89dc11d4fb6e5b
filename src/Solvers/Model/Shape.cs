namespace Plm.Solvers.Model;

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

/// <summary>The objective, turned into one to minimise, is convex on the feasible set.</summary>
internal abstract record ConvexShape : Shape
{
    /// <summary>
    /// The objective with each term that falls to a limit along a ray replaced by that limit. It is convex too, and nowhere worse than
    /// the objective. Null unless the other terms are constant along the ray.
    /// </summary>
    public abstract Formula? Beyond(Problem problem, Approach ray);

    /// <summary>The same function as a sum, for a search.</summary>
    public abstract SumShape AsSum(Problem problem);
}
