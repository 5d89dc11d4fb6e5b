using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>The feasible set: a polyhedron, less the points where a guard is zero.</summary>
/// <param name="Polyhedron">The constraints, with ratios multiplied through.</param>
/// <param name="Rows">For each row, the constraint that it came from.</param>
/// <param name="Guards">The denominators that may touch zero, signed so that they are never negative.</param>
internal sealed record Region(Polyhedron Polyhedron, IReadOnlyList<RowSource> Rows, IReadOnlyList<LinearForm> Guards)
{
    /// <summary>Only more questions than this repay an index of the guards.</summary>
    private const int FewQuestions = 16;

    private int asked;
    private GuardIndex? index;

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

    /// <summary>Whether no denominator is zero at a point.</summary>
    public bool IsDefinedAt(double[] point)
    {
        for (int k = 0, count = Guards.Count; k < count; k++)
        {
            if (!(Guards[k].SnappedAt(point) > 0))
                return false;
        }

        return true;
    }

    /// <summary>Whether a form is one of the denominators that may touch zero, in any units. The objective's come last.</summary>
    public bool IsGuard(LinearForm form)
    {
        if (++asked <= FewQuestions)
            return Enumerable.Range(1, Guards.Count).Any(k => form.ProportionTo(Guards[^k]) > 0);

        // A copy of this record may have other guards.
        var known =
            index is { } kept && ReferenceEquals(kept.Guards, Guards) ? kept : index = new(Guards, Guards.Reverse().ToLookup(KeyOf));
        return known.ByColumns[KeyOf(form)].Any(guard => form.ProportionTo(guard) > 0);

        static (int, int, int) KeyOf(LinearForm form) => form.IsConstant ? default : (form.Count, form.Columns[0], form.Columns[^1]);
    }

    private sealed record GuardIndex(IReadOnlyList<LinearForm> Guards, ILookup<(int, int, int), LinearForm> ByColumns);
}

/// <summary>A row's constraint and, for a ratio, the positive denominator that it was multiplied by.</summary>
internal readonly record struct RowSource(int Constraint, LinearForm? Multiplier);
