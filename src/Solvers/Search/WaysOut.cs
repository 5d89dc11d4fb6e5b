using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>Follows a relaxation out of the model: along a ray, or to a point where a denominator is zero. It gives any splits that must decide.</summary>
internal sealed class WaysOut(RelaxationProof proof, Tree tree, Relaxation relaxation, IReadOnlyList<TermHandler> terms, PointReader points)
{
    /// <summary>The relaxation falls for ever. So does the model, once the ray starts at a whole point and pays for all that it uses.</summary>
    public List<Branch> FollowRay(double[] ray)
    {
        var (point, start, count) = (relaxation.Point(), points.PointOf(relaxation.Engine), proof.Statement.Problem.VariableCount);
        var further = Dense.Moved(point, 1, ray);
        var opening = terms
            .SelectMany(term => term.ProposeWayIn(point, further))
            .Where(branch => branch.Column >= proof.Lifting.ColumnCount);
        if (terms.SelectMany(term => term.Propose(point)).Concat(opening).Take(1).ToList() is [_] branches)
            return branches;

        // A denominator may be zero at the start, and at no other point of the ray.
        start ??= WholeSteps.Along(ray[..count], proof.Statement.Problem) is { } steps ? Dense.Moved(point[..count], 1, steps) : null;
        if (
            start is not null
            && Dense.MaxAbs(ray.AsSpan(0, count)) > 0
            && Feasibility.Holds(proof.Statement.Problem, proof.Statement.Region, start)
        )
        {
            tree.End(WholeSteps.Endless(proof.Statement, start, new(ray[..count])));
        }

        return [];
    }

    /// <summary>
    /// The relaxation's point pays in full for every term, and yet has not closed the part. If a denominator is zero there, the part has
    /// no point of the model, or the way in is free, or it costs something that a split must decide.
    /// </summary>
    public List<Branch> LeaveZero(double[] point)
    {
        var (engine, lifting, statement) = (relaxation.Engine, proof.Lifting, proof.Statement);
        List<LinearForm> guards = [.. statement.Region.Guards];
        if (lifting.Divisor is { } divisor)
        {
            // An indicator that improves the ratio counts only where its column is positive.
            var paid = divisor.Columns.Where(y => y >= lifting.ColumnCount && proof.Lower[y] == 1);
            guards.AddRange(paid.Select(y => LinearForm.Variable(lifting.ChargedBy(y))).Append(divisor));
        }

        var (inside, defined, count) = (point, new DefinedPoints(guards, engine.Scaling, tree.Budget), statement.Problem.VariableCount);
        foreach (var guard in guards.Where(guard => guard.SnappedAt(inside) <= 0).TakeWhile(_ => !tree.Budget.IsSpent))
        {
            relaxation.Load().Fit();
            var outcome = engine.MinimizeExactly(guard.Times(-1));
            if (DefinedPoints.Furthest(engine, outcome) is not { } target || proof.Refute(relaxation.EvidenceOf(outcome), guard: guard))
                return [];
            inside = defined.Towards(inside, target, guard, engine.Polyhedron);
        }

        if (inside != point)
            OfferWayIn(point, inside[..count]);
        return tree.IsWorthExploring(proof.Focus) ? [.. terms.SelectMany(term => term.ProposeWayIn(point, inside))] : [];
    }

    private void OfferWayIn(double[] point, double[] inside)
    {
        var (statement, lifting, end) = (proof.Statement, proof.Lifting, point[..inside.Length]);
        foreach (var j in statement.Problem.Whole.Where(j => Math.Abs(inside[j] - end[j]) <= PointReader.NearlyWhole))
            inside[j] = end[j] = Math.Round(end[j]);
        tree.Best.OfferLimit(inside, Approach.Between(inside, end));
        if (!statement.IsDiscrete || !Feasibility.Holds(statement.Problem, statement.Region, inside))
            return;
        tree.Best.Offer(inside);
        if (WholeSteps.Endless(statement, inside, Approach.Between(inside, end)) is { Status: SolveStatus.Unbounded } claim)
            tree.End(claim);
        if (lifting.Divisor?.SnappedAt(point) is not (> 0 and var size))
            return;
        var limit = (int)statement.Problem.Sense * (lifting.Offset + (lifting.WholeCost.At(point) / size));
        if (DefinedPoints.StepIn(statement.Problem, statement.Region, end, inside, limit) is var (near, _))
            tree.Best.Offer(near);
    }
}
