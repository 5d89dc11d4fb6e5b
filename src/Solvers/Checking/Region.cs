namespace Plm.Solvers.Checking;

/// <summary>The feasible set: a polyhedron, less the points where a guard is zero.</summary>
/// <param name="Polyhedron">The constraints, with ratios multiplied through.</param>
/// <param name="Rows">For each row, the constraint that it came from.</param>
/// <param name="Guards">The denominators that may touch zero, signed so that they are never negative.</param>
internal sealed record Region(Polyhedron Polyhedron, IReadOnlyList<RowSource> Rows, IReadOnlyList<LinearForm> Guards)
{
    /// <summary>The linear constraints alone.</summary>
    public static Region OfLinearConstraints(Problem problem)
    {
        var (rows, sources) = (new List<LinearRow>(problem.Constraints.Count), new List<RowSource>(problem.Constraints.Count));
        for (var i = 0; i < problem.Constraints.Count; i++)
        {
            if (problem.Constraints[i] is not { Denominator: null } constraint)
                continue;
            rows.Add(new(constraint.Body, constraint.Lower, constraint.Upper));
            sources.Add(new(i, null));
        }

        return new(Polyhedron.Box(problem.Lower, problem.Upper).With(rows), sources, []);
    }

    /// <summary>
    /// Multiplies each ratio constraint through once its denominator's sign is known. Constraints that are done count towards
    /// showing the signs of the others.
    /// </summary>
    public static Region Of(Problem problem, Budget budget)
    {
        var region = OfLinearConstraints(problem);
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

/// <summary>The region of several problems with the same constraints. The first check to finish it leaves it for the others.</summary>
internal sealed class KnownRegion
{
    private volatile Region? region;

    public Region Of(Problem problem, Budget budget) => region ??= Region.Of(problem, budget);
}

/// <summary>A row's constraint and, for a ratio, the positive denominator that it was multiplied by.</summary>
internal readonly record struct RowSource(int Constraint, LinearForm? Multiplier);
