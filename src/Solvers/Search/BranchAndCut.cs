using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>
/// Minimises a sum of terms of any kinds. A part of the search is bounded by its linear relaxation, whose point is also tried as an answer.
/// While that leaves a gap, the terms narrow the box or cut the point off. When that no longer pays, the part is split.
/// </summary>
internal sealed class BranchAndCut
{
    /// <summary>A piece is explored at once, from the basis at hand, while its bound is within this share of the gap.</summary>
    private const double Plunge = 0.3;

    /// <summary>In programs. A plunge must end in time for the searches for points to get their turn.</summary>
    private const int LongestPlunge = 40;

    /// <summary>As a share of the gap: a proven bound this near the relaxation's value is not worth settling.</summary>
    private const double NearEnough = 0.01;

    /// <summary>No part's relaxation is solved more often, whatever goes on changing.</summary>
    private const int MostRounds = 100;

    /// <summary>What an open part takes beside its basis, and for the changes to each ratio's box.</summary>
    private const long BytesOfNode = 300;
    private const long BytesOfRatio = 64;

    private readonly RelaxationProof proof;
    private readonly Tree tree;
    private readonly List<TermHandler> terms;
    private readonly Relaxation relaxation;
    private readonly PointReader points;
    private readonly Brancher brancher;
    private readonly CutRounds cuts;
    private long solves;

    private BranchAndCut(RelaxationProof proof, Tree tree, List<TermHandler> terms)
    {
        (this.proof, this.tree, this.terms, relaxation, points) = (proof, tree, terms, new(proof, terms, tree.Budget), new(tree));
        (brancher, cuts) = (
            new(proof, relaxation, tree.Best),
            new(new(terms, relaxation.Engine.Scaling.ColumnUnit), relaxation, tree.Best)
        );
        points.Watch(relaxation.Engine, proof.Lifting.Region);
    }

    private long Programs => solves + brancher.Trials;

    public static Claim Solve(Statement statement, SolveContext context, IEnumerable<TermKind> kinds)
    {
        var proof = RelaxationProof.Of(statement);
        var tree = new Tree(proof, context, context.Gap, Tolerances.Resolution);
        var terms = kinds.Select(kind => kind(proof, tree)).OfType<TermHandler>().ToList();
        var ending = terms.Select(term => term.Prepare()).FirstOrDefault(claim => claim is not null);
        ending ??= tree.IsDone ? tree.Conclude(tree.Budget.Interruption) : new BranchAndCut(proof, tree, terms).Run();
        return terms.Aggregate(ending, (claim, term) => term.Finish(claim));
    }

    private Claim Run()
    {
        var engine = relaxation.Engine;
        if (tree.Best.Point is null && Opening.Of(tree, engine, engine.Settle(relaxation.Load().Solve())).Ending is { } ending)
            return ending;
        engine.KeepsPoints = false;
        return tree.Run(
            Explore,
            () => BytesOfNode + engine.VariableCount + engine.RowCount + (BytesOfRatio * proof.Lifting.Products.Length)
        );
    }

    private void Explore(TreeNode first)
    {
        var (programs, pivots, cutoff) = (Programs, tree.Context.Pivots, tree.Best.Cutoff);
        var reach = double.IsFinite(cutoff) ? double.Lerp(first.Part.Least, cutoff, Plunge) : double.PositiveInfinity;
        for (var node = first; Visit(node) is var (near, far); node = near)
        {
            tree.Add(far);
            if (!(near.Part.Least < Math.Min(reach, tree.Best.Cutoff)) || Programs > programs + LongestPlunge || tree.Budget.IsSpent)
            {
                tree.Add(near);
                break;
            }
        }

        // Starting a program takes about as long as two pivots. The terms have had their turns at the root.
        var effort = first.Depth == 0 ? 0 : (2 * (Programs - programs)) + tree.Context.Pivots - pivots;
        terms.ForEach(term => term.Improve(effort));
    }

    /// <summary>Returns the part's pieces, or null if it is closed or put back.</summary>
    private (TreeNode Near, TreeNode Far)? Visit(TreeNode node)
    {
        proof.Enter(node.Part);
        if (node.Start is not null)
            relaxation.Restore(node.Start);
        cuts.Begin(node.Depth);
        for (var (round, isExact) = (0, false); tree.IsWorthExploring(node.Part); round++)
        {
            // Bound the part.
            terms.ForEach(term => term.Propagate());
            var (narrowings, outcome) = (proof.Narrowings, tree.Budget.IsSpent ? SimplexOutcome.Stopped : Bound(isExact));
            if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.AboveCeiling))
                return Leave(node, outcome);
            if (round == 0 && node.Descent is not null)
                brancher.Learn(node.Descent, relaxation.Value);
            if (node.Depth == 0)
                tree.Announce(node.Part.Least);
            if (!tree.IsWorthExploring(node.Part))
                break;

            // Try its point as an answer. One that is lost to rounding calls for an exact solve.
            var (point, value, state) = (relaxation.Point(), relaxation.Value, relaxation.Save());
            var isLost = !points.Offer(relaxation.Engine);
            terms.ForEach(term => term.Notice(relaxation, point));
            relaxation.Restore(state);
            if (!tree.IsWorthExploring(node.Part))
                break;

            // Make the relaxation stronger, or else split the part.
            var mayRepeat = round < MostRounds;
            if (mayRepeat && (isExact || !isLost) && ((node.Depth == 0 && Tighten(point)) || cuts.Round(point, value)))
                continue;
            List<Branch> branches = [.. terms.SelectMany(term => term.Propose(point))];
            var isStale = isExact ? branches.Count == 0 && proof.Narrowings > narrowings : branches.Count == 0 || isLost;
            isExact = true;
            if (mayRepeat && isStale)
                continue;
            branches = branches.Count > 0 ? branches : LeaveZero(point);
            if (branches.Count == 0)
                break;
            return brancher.Split(node, branches, cuts.End(state), value);
        }

        proof.Close(node.Part);
        return null;
    }

    private bool Tighten(double[] point) => terms.Exists(term => term.Tighten(relaxation, point));

    /// <summary>Solves the relaxation. Unless asked, it settles that only if the multipliers do not prove its value as they are.</summary>
    private SimplexOutcome Bound(bool isExact)
    {
        solves++;
        var best = tree.Best;
        var outcome = relaxation.Load().Solve(isExact ? double.PositiveInfinity : best.Cutoff);
        if (isExact || !Proves(outcome))
            Proves(outcome = relaxation.Engine.Settle(outcome == SimplexOutcome.AboveCeiling ? relaxation.Solve() : outcome));
        return outcome;

        bool Proves(SimplexOutcome found)
        {
            if (found is not (SimplexOutcome.Optimal or SimplexOutcome.AboveCeiling))
                return found != SimplexOutcome.Infeasible || proof.Refute(relaxation.EvidenceOf(found));
            proof.Bound(relaxation.EvidenceOf(found), best.Cutoff);
            if (found == SimplexOutcome.AboveCeiling)
                return !tree.IsWorthExploring(proof.Focus);
            var value = relaxation.Value;
            var gap = double.IsFinite(best.Cutoff) ? best.Cost - Math.Min(value, best.Cutoff) : Math.Abs(value);
            return proof.Focus.Least >= Math.Min(best.Cutoff, value - (NearEnough * gap));
        }
    }

    /// <summary>A program that rounding has defeated gets one more try, from another basis.</summary>
    private (TreeNode, TreeNode)? Leave(TreeNode node, SimplexOutcome outcome)
    {
        if (outcome == SimplexOutcome.Stopped || node.Start is not null)
            tree.Add(outcome == SimplexOutcome.Stopped ? node : node with { Start = null });
        else
            proof.Close(node.Part);
        return null;
    }

    /// <summary>
    /// The relaxation's point pays in full for every term, and yet has not closed the part. If a denominator is zero there, the part has
    /// no point of the model, or the way in is free, or it costs something that a split must decide.
    /// </summary>
    private List<Branch> LeaveZero(double[] point)
    {
        var (engine, guards, count) = (relaxation.Engine, proof.Statement.Region.Guards, proof.Statement.Problem.VariableCount);
        var (inside, defined) = (point, new DefinedPoints(guards, engine.Scaling, tree.Budget));
        foreach (var guard in guards.Where(guard => guard.SnappedAt(inside) <= 0).TakeWhile(_ => !tree.Budget.IsSpent))
        {
            relaxation.Load().Fit();
            var outcome = engine.MinimizeExactly(guard.Times(-1));
            if (DefinedPoints.Furthest(engine, outcome) is not { } target || proof.Refute(relaxation.EvidenceOf(outcome), guard: guard))
                return [];
            inside = defined.Towards(inside, target, guard, engine.Polyhedron);
        }

        if (inside != point)
            tree.Best.OfferLimit(inside[..count], Approach.Between(inside[..count], point[..count]));
        return tree.IsWorthExploring(proof.Focus) ? [.. terms.SelectMany(term => term.ProposeWayIn(point, inside))] : [];
    }
}
