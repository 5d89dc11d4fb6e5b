namespace Plm.Solvers.Checking;

/// <summary>The region of several problems with the same constraints. The first check to finish it leaves it for the others.</summary>
internal sealed class KnownRegion
{
    private volatile Region? known;

    public Region Of(Problem problem, Budget budget) => known ??= Build(problem, budget);

    /// <summary>
    /// Multiplies each ratio constraint through once its denominator's sign is known. Constraints that are done count towards
    /// showing the signs of the others.
    /// </summary>
    private static Region Build(Problem problem, Budget budget)
    {
        var region = Region.OfLinearConstraints(problem);
        var pending = Enumerable.Range(0, problem.Constraints.Count).Where(i => problem.Constraints[i].Denominator is not null).ToList();
        while (pending.Count > 0)
        {
            var ranges = new Ranges(region.Polyhedron, budget);
            var (rows, sources, guards, left) = (new List<LinearRow>(), region.Rows.ToList(), region.Guards.ToList(), new List<int>());
            Finding? obstacle = null;
            foreach (var i in pending)
            {
                var (constraint, denominator) = (problem.Constraints[i], problem.Constraints[i].Denominator!);
                if (ranges.SignOf(denominator, out var failure) is not { } sign)
                {
                    obstacle ??= failure;
                    left.Add(i);
                    continue;
                }

                var positive = denominator.Form.Times(sign.Sign);
                foreach (var row in MultiplyThrough(constraint.Body.Times(sign.Sign), positive, constraint.Lower, constraint.Upper))
                {
                    rows.Add(row);
                    sources.Add(new(i, positive));
                }

                if (sign.MayVanish)
                    guards.Add(positive);
            }

            if (left.Count == pending.Count)
                throw new FindingException(obstacle!);
            (region, pending) = (new(region.Polyhedron.With(rows), sources, guards), left);
        }

        return region;
    }

    private static IEnumerable<LinearRow> MultiplyThrough(LinearForm numerator, LinearForm denominator, double lower, double upper)
    {
        if (lower == upper && double.IsFinite(lower))
        {
            yield return new(numerator.Plus(-lower, denominator), 0, 0);
            yield break;
        }

        if (lower > double.NegativeInfinity)
        {
            yield return double.IsFinite(lower)
                ? LinearRow.AtLeast(numerator.Plus(-lower, denominator), 0)
                : LinearRow.AtLeast(LinearForm.Zero, 1);
        }

        if (upper < double.PositiveInfinity)
        {
            yield return double.IsFinite(upper)
                ? LinearRow.AtMost(numerator.Plus(-upper, denominator), 0)
                : LinearRow.AtLeast(LinearForm.Zero, 1);
        }
    }
}
