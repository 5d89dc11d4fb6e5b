namespace Plm.Solvers.Verification;

/// <summary>Multipliers of the rows that are meant to show that <c>N - Level·D</c> is nowhere negative, so that no ratio is below the level.</summary>
internal sealed record LevelProof(double Level, double[] Multipliers)
{
    /// <summary>The least value of <c>N - Level·D</c> that the multipliers show.</summary>
    public Floor Excess(Polyhedron polyhedron, Ratio ratio, Combination? work = null) =>
        (work?.Clear() ?? new(polyhedron.VariableCount))
            .Add(1, ratio.Numerator)
            .Add(-Level, ratio.Denominator)
            .SubtractRows(polyhedron, Multipliers)
            .Over(polyhedron.Lower, polyhedron.Upper);

    /// <summary>The least ratio that they show. A shortfall counts most where the denominator is least.</summary>
    public Floor Least(Polyhedron polyhedron, Ratio ratio, Combination? work = null) =>
        Least(polyhedron, ratio, Excess(polyhedron, ratio, work));

    public Floor Least(Polyhedron polyhedron, Ratio ratio, Floor excess)
    {
        if (ratio.IsAffine)
            return Floor.Of(Level + (excess.Value / ratio.Denominator.Constant), excess.Terms / ratio.Denominator.Constant);
        if (excess.Lenient >= 0)
            return Floor.Of(Level, Math.Abs(Level));
        var least = ratio.Denominator.RangeOver(polyhedron.Lower, polyhedron.Upper).Least;
        return least > 0 ? Floor.Of(Level + (excess.Lenient / least), Math.Abs(Level)) : Floor.None;
    }
}
