namespace Plm.Solvers.Verification;

/// <summary>Confirms that a model has no point, and names the constraints and bounds that are to blame.</summary>
internal static class Conflict
{
    /// <summary>Null if the evidence fails. A row in the result is a constraint of the problem.</summary>
    public static List<Limit>? Of(Statement statement, Claim claim) =>
        LimitsOf(statement, claim)
            ?.Select(limit => limit.IsRow ? new(true, statement.Region.Rows[limit.Index].Constraint, false) : limit)
            .Distinct()
            .OrderBy(limit => (!limit.IsRow, limit.Index))
            .ToList();

    private static List<Limit>? LimitsOf(Statement statement, Claim claim)
    {
        var polyhedron = statement.Region.Polyhedron;
        if (Polyhedron.FirstCrossed(polyhedron.Lower, polyhedron.Upper) is >= 0 and var j)
            return [new(false, j, false), new(false, j, true)];
        if (Polyhedron.FirstCrossed(polyhedron.RowLower, polyhedron.RowUpper) is >= 0 and var i)
            return [new(true, i, false)];
        if (claim.Farkas is not { } multipliers)
            return null;
        if (claim.Vanishing is not { } form)
            return FarkasProof.Of(polyhedron, multipliers) is { Shortfall: > 0 } proof ? proof.Limits : null;
        return
            (statement.Region.IsGuard(form) || IsDistanceFromPole(statement, claim.Level, form))
            && FarkasProof.Of(polyhedron, multipliers, form.Times(-1)) is { Shortfall: >= 0 } zero
            ? zero.Limits
            : null;
    }

    /// <summary>Whether the form is <c>N - λ·D</c>, for a least level λ at which the objective has no value, as a logarithm has none at zero.</summary>
    private static bool IsDistanceFromPole(Statement statement, LevelProof? proof, LinearForm form)
    {
        if (statement is not { Shape: PseudolinearShape shape, Problem.Sense: var sense } || proof is null)
            return false;
        var ratio = shape.Minimized(sense);
        var floor = proof.Least(statement.Region.Polyhedron, ratio);
        var level = Tolerances.Snap(floor.Value, floor.Terms, Tolerances.Vanishing);
        return double.IsFinite(level)
            && shape.IsUndefinedAt(sense, level)
            && form.ProportionTo(ratio.Numerator.Plus(-level, ratio.Denominator, Tolerances.Vanishing)) is > 0 or 0;
    }
}
