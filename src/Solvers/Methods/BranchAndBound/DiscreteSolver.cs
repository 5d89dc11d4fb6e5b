using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.BranchAndBound;

/// <summary>Runs the search over whole numbers, and settles what it leaves open about a model with no point, or with no best one.</summary>
internal sealed class DiscreteSolver(Statement statement, SolveContext context, TermKind[] kinds)
{
    /// <summary>A search on the side may make this many pivots, besides as many as have been made.</summary>
    private const int SparePivots = 5000;

    /// <summary>As a share of the gap: how near to its limit a point far along a ray must come.</summary>
    private const double NearLimit = 0.05;

    public Claim Solve()
    {
        if (statement.Shape is null)
            return FirstPoint.Of(statement, context).Ending ?? new(SolveStatus.Stopped);
        if (WithinFarBounds() is { } near)
            return near;
        var inner = statement.Rounded();
        var claim = Search(inner, context);
        return claim switch
        {
            { Status: SolveStatus.Infeasible } => FirstPoint.Of(statement, context).Ending is { Status: SolveStatus.Infeasible } plain
                ? plain
                : claim with
                {
                    Within = inner,
                },
            { Status: SolveStatus.NotAttained } => Attained(inner, claim) ?? claim,
            { Status: SolveStatus.Unbounded } or { Caveat: Caveat.NeedsBound or Caveat.NeedsClearance } => FromWholePoint(inner, claim),
            _ => claim,
        };
    }

    private Claim Search(Statement rounded, SolveContext limits) =>
        rounded.Region.Polyhedron.HasCrossedLimits ? new(SolveStatus.Infeasible) : BranchAndCut.Solve(rounded, limits, kinds);

    /// <summary>
    /// One ratio would lead its relaxations out to far bounds, where the ordinary numbers are lost. So it is solved without them first,
    /// and a ray is followed until it comes within the gap. Null unless that gives an answer within the bounds.
    /// </summary>
    private Claim? WithinFarBounds()
    {
        if (statement.Shape is PseudolinearShape { Curve: not null } || statement.WithoutFarBounds() is not { } open)
            return null;

        // Points beyond the bounds only weaken a relaxation, unless the denominator can turn negative there.
        var inner = open.Rounded();
        if (inner.Sum.Divisor is not { } divisor || divisor.Linear.RangeOver(inner.Problem.Lower, inner.Problem.Upper).Least < 0)
            return null;
        var claim = Search(inner, context);
        claim = claim.Status == SolveStatus.NotAttained ? Attained(inner, claim) ?? FarAlong(inner, claim) : claim;
        var isOver = claim.Status is SolveStatus.Optimal or SolveStatus.NotAttained || context.Budget.IsSpent;
        return
            isOver && (claim.Point is null ? context.Budget.IsSpent : Feasibility.Holds(statement.Problem, statement.Region, claim.Point))
            ? claim
            : null;
    }

    private Claim FarAlong(Statement inner, Claim claim)
    {
        if (claim is not { Point: { } start, Approach: { End: null } ray } || Way.LimitOf(inner, start, ray) is not var (limit, _))
            return claim with { Status = SolveStatus.Feasible };
        if (Feasibility.IsRay(statement.Region.Polyhedron, ray.Direction))
            return claim;
        var (tape, point) = (new Tape(inner.Problem.Objective), start);
        for (
            var steps = 1.0;
            double.IsFinite(steps) && Math.Abs(tape.At(point) - limit) > NearLimit * context.Gap * Math.Abs(limit);
            steps *= 2
        )
        {
            point = Dense.Moved(start, steps, ray.Direction);
        }

        return claim with
        {
            Status = SolveStatus.Optimal,
            Point = point,
            Approach = null,
        };
    }

    /// <summary>A point that ties with a ray's limit is no better, so the search has passed it over. A short search for one follows.</summary>
    private Claim? Attained(Statement inner, Claim claim)
    {
        if (
            inner.Sum is not { Terms: [], Divisor: { Costs: [], Linear: var bottom }, Linear: var top }
            || claim.Approach is not { End: null, Direction: var ray }
        )
        {
            return null;
        }

        var excess = top.Times(bottom.Along(ray)).Plus(-top.Along(ray), bottom, Tolerances.FewRoundings);
        var (problem, (polyhedron, rows, guards)) = (inner.Problem, inner.Region);
        var ties = new Statement(
            problem with
            {
                Constraints = [.. problem.Constraints, new(excess, double.NegativeInfinity, 0)],
            },
            new(polyhedron.With(LinearRow.AtMost(excess, 0)), [.. rows, new(problem.Constraints.Count, null)], guards),
            null
        );
        var found = Search(ties.WithoutObjective().Rounded(), context.Aside(context.Budget.ForPivots(SparePivots + context.Pivots)));
        return found.Point is { } point && Feasibility.Holds(problem, inner.Region, point)
            ? claim with
            {
                Status = SolveStatus.Optimal,
                Point = point,
                Approach = null,
            }
            : null;
    }

    /// <summary>What the relaxation says of an objective without a bound needs a whole point to stand on.</summary>
    private Claim FromWholePoint(Statement inner, Claim claim)
    {
        if (claim.Point is not { } start || !Feasibility.Holds(inner.Problem, inner.Region, start))
        {
            var level = statement.WithoutObjective().Rounded();
            var any = Search(level, context.Aside(context.Budget));
            if (any.Point is null)
            {
                return any.Status == SolveStatus.Infeasible
                    ? any with
                    {
                        Within = level,
                    }
                    : new(SolveStatus.Stopped) { Caveat = any.Caveat };
            }

            start = any.Point;
        }

        claim = claim.Approach is { } approach ? WholeSteps.Endless(inner, start, approach) : claim with { Point = start };

        // The user's objective may be a curve of that ratio, which levels off.
        return claim.Approach is { } way && Way.LimitOf(statement, start, way) is var (limit, _) && double.IsFinite(limit)
            ? claim with
            {
                Status = SolveStatus.NotAttained,
            }
            : claim;
    }
}
