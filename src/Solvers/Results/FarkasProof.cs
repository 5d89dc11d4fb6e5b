namespace Plm.Solvers.Results;

/// <summary>
/// Multipliers <c>y</c> that combine the rows into <c>r·x = y·(A·x)</c>. The rows' limits keep the right side at or above some
/// value, and the bounds keep the left at or below another. <see cref="Shortfall"/> is the first less the second: if it is
/// positive no point is feasible, and if it is zero every limit that was used holds exactly at every feasible point.
/// </summary>
internal sealed record FarkasProof(double Shortfall, List<Limit> Limits)
{
    /// <summary>Relative to its terms: a combined coefficient this small has cancelled.</summary>
    private const double Cancelled = 1e-9;

    /// <summary>Relative to its terms: a shortfall this small is zero.</summary>
    private const double Tight = Tolerances.Vanishing / 10;

    /// <summary>The better of the proofs that the multipliers and their negatives give, or null if both need an infinite limit.</summary>
    public static FarkasProof? Of(Polyhedron polyhedron, double[] multipliers) =>
        new[] { Of(polyhedron, multipliers, 1), Of(polyhedron, multipliers, -1) }
            .Where(proof => proof is not null)
            .MaxBy(proof => proof!.Shortfall);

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

    private static FarkasProof? Of(Polyhedron polyhedron, double[] multipliers, int sign)
    {
        var (combined, magnitudes) = (new double[polyhedron.VariableCount], new double[polyhedron.VariableCount]);
        var (limits, shortfall, magnitude) = (new List<Limit>(), 0.0, 0.0);
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            var y = sign * multipliers[i];
            if (y == 0 || !Use(new(IsRow: true, i, IsUpper: y < 0), y, y < 0 ? polyhedron.RowUpper[i] : polyhedron.RowLower[i]))
                continue;
            polyhedron.Rows.AddLineTo(i, combined, y);
            polyhedron.Rows.AddMagnitudesTo(i, magnitudes, y);
        }

        for (var j = 0; j < combined.Length; j++)
        {
            var (r, bound) = (combined[j], combined[j] > 0 ? polyhedron.Upper[j] : polyhedron.Lower[j]);
            var hasCancelled = Math.Abs(r) <= (double.IsFinite(bound) ? Tolerances.Vanishing : Cancelled) * magnitudes[j];
            if (!hasCancelled && !Use(new(IsRow: false, j, IsUpper: r > 0), -r, bound))
                return null;
        }

        return limits.Count == 0 ? null : new(Tolerances.Snap(shortfall, magnitude, Tight), limits);

        bool Use(Limit limit, double factor, double value)
        {
            if (!double.IsFinite(value))
                return false;
            limits.Add(limit);
            (shortfall, magnitude) = (shortfall + (factor * value), magnitude + Math.Abs(factor * value));
            return true;
        }
    }
}

/// <summary>One side of a row's limits or of a variable's bounds.</summary>
internal readonly record struct Limit(bool IsRow, int Index, bool IsUpper);
