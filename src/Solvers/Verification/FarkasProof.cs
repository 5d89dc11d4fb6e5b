namespace Plm.Solvers.Verification;

/// <summary>
/// Multipliers that combine the rows into one whose least value over the bounds is <see cref="Shortfall"/>, though it is at most zero at
/// every feasible point. If that is positive no point is feasible, and if it is zero every limit that was used holds exactly at each.
/// </summary>
internal sealed record FarkasProof(double Shortfall, List<Limit> Limits)
{
    /// <summary>The better of the proofs that the multipliers and their negatives give, or null if both need an infinite limit.</summary>
    public static FarkasProof? Of(Polyhedron polyhedron, double[] multipliers) =>
        new[] { multipliers, Array.ConvertAll(multipliers, y => -y) }
            .Select(signed => Of(polyhedron, signed, LinearForm.Zero))
            .Where(proof => proof is { Limits.Count: > 0 })
            .MaxBy(proof => proof!.Shortfall);

    /// <summary>The same for a cost: its least value, and the limits that hold it there.</summary>
    public static FarkasProof? Of(Polyhedron polyhedron, double[] multipliers, LinearForm cost)
    {
        var sum = new Combination(polyhedron.VariableCount).Add(1, cost).SubtractRows(polyhedron, multipliers);
        var floor = sum.Over(polyhedron.Lower, polyhedron.Upper);
        if (floor == Floor.None)
            return null;
        var limits = new List<Limit>();
        for (var i = 0; i < Math.Min(polyhedron.RowCount, multipliers.Length); i++)
        {
            if (multipliers[i] != 0 && Combination.LimitOf(polyhedron, i, multipliers[i]) is not null)
                limits.Add(new(IsRow: true, i, IsUpper: multipliers[i] < 0));
        }

        foreach (var j in sum.Variables)
        {
            if (Math.Abs(sum.RateOf(j)) > Tolerances.FewRoundings * sum.TermsOf(j))
                limits.Add(new(IsRow: false, j, IsUpper: sum.RateOf(j) < 0));
        }

        return new(floor.IsPositive || floor.Lenient < 0 ? floor.Value : 0, limits);
    }

    public Polyhedron Tighten(Polyhedron polyhedron)
    {
        var tight = new Polyhedron(
            [.. polyhedron.Lower],
            [.. polyhedron.Upper],
            polyhedron.Rows,
            [.. polyhedron.RowLower],
            [.. polyhedron.RowUpper]
        );
        foreach (var (isRow, index, isUpper) in Limits)
        {
            var (lower, upper) = isRow ? (tight.RowLower, tight.RowUpper) : (tight.Lower, tight.Upper);
            lower[index] = upper[index] = isUpper ? upper[index] : lower[index];
        }

        return tight;
    }
}
