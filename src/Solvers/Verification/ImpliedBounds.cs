namespace Plm.Solvers.Verification;

/// <summary>Each term of a row can take up no more than the others leave at their least. That gives bounds to variables that have none.</summary>
internal static class ImpliedBounds
{
    private const int MostPasses = 10;

    /// <summary>A bound is worth another pass if it loses this share.</summary>
    private const double WorthAPass = 0.02;

    /// <summary>Room that is left over from terms this many times larger may have lost digits.</summary>
    private const double Cancelling = 1000;

    public static (double[] Lower, double[] Upper) Of(Polyhedron polyhedron)
    {
        var bounds = ((double[])[.. polyhedron.Lower], (double[])[.. polyhedron.Upper]);
        Tighten(polyhedron, bounds.Item1, bounds.Item2, raisesLower: true);
        return bounds;
    }

    /// <summary>Narrows bounds that hold already, in place.</summary>
    public static void Tighten(Polyhedron polyhedron, double[] lower, double[] upper, bool raisesLower)
    {
        for (var (pass, changed) = (0, true); pass < MostPasses && changed; pass++)
        {
            changed = false;
            for (var i = 0; i < polyhedron.RowCount; i++)
                changed |= Tighten(i, 1, polyhedron.RowUpper[i]) | Tighten(i, -1, -polyhedron.RowLower[i]);
        }

        bool Tighten(int row, int sign, double limit)
        {
            if (!double.IsFinite(limit))
                return false;
            var columns = polyhedron.Rows.Indices(row);
            var values = polyhedron.Rows.Values(row);

            // The lowest term is kept apart, so that an infinite or far one does not swamp the room of its own variable.
            var (lowest, place, others, magnitude, changed) = (0.0, -1, 0.0, Math.Abs(limit), false);
            for (var k = 0; k < columns.Length; k++)
            {
                var term = LeastTerm(sign * values[k], columns[k]);
                if (term < lowest)
                    (lowest, term, place) = (term, lowest, k);
                (others, magnitude) = (others + term, magnitude + Math.Abs(term));
            }

            for (var k = 0; k < columns.Length && double.IsFinite(others); k++)
            {
                var (a, j) = (sign * values[k], columns[k]);
                var (room, size) =
                    k == place ? (limit - others, magnitude) : (limit - others - lowest + LeastTerm(a, j), magnitude - lowest);
                var bound = (room + (size > Cancelling * Math.Abs(room) ? Tolerances.Rounding * columns.Length * size : 0)) / a;
                if (a > 0 ? !(bound < upper[j]) : !raisesLower || !(bound > lower[j]))
                    continue;
                ref var old = ref (a > 0 ? upper : lower)[j];
                changed |= double.IsInfinity(old) || Math.Abs(old - bound) > WorthAPass * Math.Abs(old);
                old = Math.Max(lower[j], Math.Min(bound, upper[j]));
            }

            return changed;
        }

        double LeastTerm(double coefficient, int column) => coefficient * (coefficient > 0 ? lower[column] : upper[column]);
    }
}
