namespace Plm.Solvers.Problems;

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

    /// <summary>Whether a form is one of the denominators that may touch zero, in any units. The objective's come last.</summary>
    public bool IsGuard(LinearForm form) => Guards.Reverse().Any(guard => form.ProportionTo(guard) > 0);
}

/// <summary>A row's constraint and, for a ratio, the positive denominator that it was multiplied by.</summary>
internal readonly record struct RowSource(int Constraint, LinearForm? Multiplier);
