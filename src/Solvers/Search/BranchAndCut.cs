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

    private const int MostHalvings = 10_000;

    /// <summary>A search restarts with at most this share of its columns, unless they were few or it has had many nodes.</summary>
    private const double WorthARestart = 0.6;
    private const int FewColumns = 50;
    private const int YoungTree = 3000;

    /// <summary>What an open part takes beside its basis, and for each change to its box or entry of its cuts.</summary>
    private const long BytesOfNode = 300;
    private const long BytesOfEntry = 16;

    private readonly RelaxationProof proof;
    private readonly Tree tree;
    private readonly List<TermHandler> terms;
    private readonly Relaxation relaxation;
    private readonly PointReader points;
    private readonly Brancher brancher;
    private readonly CutPool pool;
    private readonly WaysOut ways;
    private readonly Excursions? excursions;
    private readonly IEnumerable<TermKind> kinds;

    /// <summary>The work that was done before this search began.</summary>
    private readonly (long Pivots, long Nodes) earlier;

    /// <summary>The changes and the entries of cuts that parts below the root have left to their pieces, and the number of those parts.</summary>
    private (long Entries, long Splits) kept;
    private long solves;
    private int halvings;

    /// <summary>The root's last relaxation, and the cutoff that its box was last narrowed for.</summary>
    private (Relaxation.State State, double Cutoff)? root;

    private BranchAndCut(RelaxationProof proof, Tree tree, List<TermHandler> terms, IEnumerable<TermKind> kinds)
    {
        (this.kinds, earlier) = (kinds, (tree.Context.Pivots, tree.Context.Nodes));
        (this.proof, this.tree, this.terms, relaxation, points) = (proof, tree, terms, new(proof, terms, tree.Budget), new(tree));
        (brancher, pool) = (new(proof, relaxation, tree.Best), new(relaxation.Engine.Scaling.ColumnUnit));
        ways = new(proof, tree, relaxation, terms, points);
        excursions = proof.Statement.IsDiscrete
            ? new(proof, tree, relaxation, terms, points, Visit, work => SolveSmaller(work) is not null, () => Work)
            : null;
        points.Watch(relaxation.Engine, proof.Lifting.Region);
    }

    private long Programs => solves + brancher.Trials;

    /// <summary>In pivots. Starting a program takes about as long as two.</summary>
    private long Work => (2 * Programs) + tree.Context.Pivots - earlier.Pivots;

    public static Claim Solve(Statement statement, SolveContext context, IEnumerable<TermKind> kinds)
    {
        var proof = RelaxationProof.Of(statement);
        return Solve(proof, new(proof, context, context.Gap, Tolerances.Resolution), kinds);
    }

    private static Claim Solve(RelaxationProof proof, Tree tree, IEnumerable<TermKind> kinds)
    {
        var terms = kinds.Select(kind => kind(proof, tree)).OfType<TermHandler>().ToList();
        var ending = terms.Select(term => term.Prepare()).FirstOrDefault(claim => claim is not null);
        ending ??= tree.IsDone ? tree.Conclude(tree.Budget.Interruption) : new BranchAndCut(proof, tree, terms, kinds).Run();
        return terms.Aggregate(ending, (claim, term) => term.Finish(claim));
    }

    private Claim Run()
    {
        var engine = relaxation.Engine;
        if (
            excursions is null
            && tree.Best.Point is null
            && Opening.Of(tree, engine, engine.Settle(relaxation.Load().Solve())).Ending is { } ending
        )
        {
            return ending;
        }

        engine.KeepsPoints = false;
        return tree.Run(Explore, () =>
            BytesOfNode + engine.VariableCount + engine.RowCount + (BytesOfEntry * kept.Entries / Math.Max(1, kept.Splits))
        );
    }

    private void Explore(TreeNode first)
    {
        var (programs, work, cutoff) = (Programs, Work, tree.Best.Cutoff);
        var reach = double.IsFinite(cutoff - first.Part.Least) ? double.Lerp(first.Part.Least, cutoff, Plunge) : double.PositiveInfinity;
        for (var node = first; Visit(node) is var (near, far); node = near)
        {
            tree.Add(far);
            if (!(near.Part.Least < Math.Min(reach, tree.Best.Cutoff)) || Programs > programs + LongestPlunge || tree.Budget.IsSpent)
            {
                tree.Add(near);
                break;
            }
        }

        // The terms have had their turns at the root.
        var effort = first.Depth == 0 ? 0 : Work - work;
        terms.ForEach(term => term.Improve(effort));
        if (excursions is null || root is not var (state, narrowedFor) || !tree.HasWork)
            return;
        excursions.TakeTurn(state, effort);
        if (tree.Best.Cutoff < narrowedFor)
            NarrowRoot(state);
        if (first.Depth == 0 || tree.Best.Cutoff < cutoff)
            RestartIfSmaller();
    }

    /// <summary>Once most columns are fixed for good, a young tree is worth less than a smaller program.</summary>
    private void RestartIfSmaller()
    {
        if (tree.Context.Nodes > earlier.Nodes + YoungTree || proof.Lifting.Count < FewColumns)
            return;
        proof.Enter(proof.Root);
        if (SolveSmaller(work: null) is not { } caveat)
            return;
        proof.Resume();
        tree.End(tree.Conclude(caveat));
    }

    /// <summary>Searches the part without its fixed columns, if they are many. Returns why that search ended, or null if there was none.</summary>
    private Caveat? SolveSmaller(long? work)
    {
        var (count, view) = (proof.Lifting.Count, tree.Best.View);
        if (
            Enumerable.Range(0, count).Count(j => proof.Lower[j] < proof.Upper[j]) > WorthARestart * count
            || proof.Restart() is not { } next
        )
        {
            return null;
        }

        tree.Best.View = next.Statement.Restriction;
        var caveat = Solve(next, tree.For(next, work), kinds).Caveat;
        tree.Best.View = view;
        return caveat;
    }

    /// <summary>What the root's multipliers rule out below a better cutoff is ruled out everywhere.</summary>
    private void NarrowRoot(Relaxation.State state)
    {
        root = (state, tree.Best.Cutoff);
        proof.Enter(proof.Root);
        relaxation.Restore(state);
        terms.ForEach(term => term.Propagate());
        if (relaxation.Load().Solve() != SimplexOutcome.Optimal)
            return;
        proof.Bound(relaxation.EvidenceOf(SimplexOutcome.Optimal), tree.Best.Cutoff);
        terms.ForEach(term => term.Propagate());
    }

    /// <summary>Returns the part's pieces, or null if it is closed or put back.</summary>
    private (TreeNode Near, TreeNode Far)? Visit(TreeNode node)
    {
        proof.Enter(node.Part);
        tree.Context.Nodes += node.Part.IsAside ? 0 : 1;
        var (cuts, changes) = (new CutRounds(pool, terms, relaxation, tree, node.Depth), proof.Narrowings);
        for (var (round, isExact) = (0, false); tree.IsWorthExploring(node.Part); round++)
        {
            // Bound the part.
            terms.ForEach(term => term.Propagate());
            if (!tree.IsWorthExploring(node.Part))
                break;
            if (round == 0 && node.Start is not null)
                relaxation.Restore(node.Start);
            var (narrowings, outcome) = (proof.Narrowings, tree.Budget.IsSpent ? SimplexOutcome.Stopped : Bound(isExact));
            var mayRepeat = round < MostRounds * (node.Depth == 0 ? 3 : 1);
            if (outcome == SimplexOutcome.Unbounded && excursions is not null)
            {
                var ray = relaxation.Engine.Ray();
                if (mayRepeat && terms.Exists(term => term.Stem(relaxation, ray)))
                    continue;
                if (ways.FollowRay(ray) is [_] split)
                    return brancher.Split(node, split, relaxation.Save(), double.NegativeInfinity);
                break;
            }

            if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.AboveCeiling))
                return Leave(node, outcome);
            if (round == 0 && node.Descent is not null)
                brancher.Learn(node.Descent, relaxation.Value);
            if (node.Depth == 0)
                tree.Announce(node.Part.Least);
            if (!tree.IsWorthExploring(node.Part))
                break;

            // Try its point as an answer. One that is lost to rounding calls for an exact solve.
            var (point, value, state, cutoff) = (relaxation.Point(), relaxation.Value, relaxation.Save(), tree.Best.Cutoff);
            var isLost = !points.Offer(relaxation.Engine);
            terms.ForEach(term => term.Notice(relaxation, point));
            excursions?.Notice(point, state, node.Depth);
            relaxation.Restore(state);
            if (!tree.IsWorthExploring(node.Part))
                break;

            // Make the relaxation stronger, or else split the part.
            var isSound = mayRepeat && (isExact || !isLost);
            if (isSound && ((node.Depth == 0 && Tighten(point)) || (proof.Lifting.Divisor is not null && tree.Best.Cutoff < cutoff)))
                continue;
            List<Branch> branches = [.. terms.SelectMany(term => term.Propose(point))];
            if (isSound && cuts.Round(point, value, isLastResort: branches.Count == 0))
                continue;
            if (isSound && node.Depth == 0 && branches.Count > 0 && excursions?.Open(point, state) is true)
            {
                cuts.Resume();
                continue;
            }

            // A split is of no use where the box has since been narrowed past the point.
            var proposed = branches.Count;
            branches.RemoveAll(branch =>
                proof.Lifting.IsWhole[branch.Column] && !(proof.Lower[branch.Column] < branch.At && branch.At < proof.Upper[branch.Column])
            );
            if (mayRepeat && branches.Count == 0 && proposed > 0)
                continue;
            var isStale = isExact ? branches.Count == 0 && proof.Narrowings > narrowings : branches.Count == 0 || isLost;
            isExact = true;
            if (mayRepeat && isStale)
                continue;
            branches = branches.Count > 0 ? branches : ways.LeaveZero(point);
            if (mayRepeat && branches.Count == 0 && excursions is not null && tree.Best.Cutoff < cutoff)
                continue;
            if (branches.Count == 0)
                break;
            state = cuts.End(state);
            kept = node.Depth == 0 ? kept : (kept.Entries + cuts.Entries + proof.Narrowings - changes, kept.Splits + 1);
            root = node.Depth == 0 ? (state, tree.Best.Cutoff) : root;
            return brancher.Split(node, branches, state, value);
        }

        return GiveUp(node);
    }

    private bool Tighten(double[] point) => terms.Exists(term => term.Tighten(relaxation, point));

    /// <summary>Solves the relaxation. Unless asked, it settles that only if the multipliers do not prove its value as they are.</summary>
    private SimplexOutcome Bound(bool isExact)
    {
        solves++;
        var (best, least) = (tree.Best, double.NaN);
        var outcome = relaxation.Load().Solve(isExact ? double.PositiveInfinity : proof.CeilingFor(best.Cutoff));
        if (isExact || !Proves(outcome))
            Proves(outcome = relaxation.Engine.Settle(outcome == SimplexOutcome.AboveCeiling ? relaxation.Solve() : outcome));
        return outcome;

        bool Proves(SimplexOutcome found)
        {
            if (found is not (SimplexOutcome.Optimal or SimplexOutcome.AboveCeiling))
                return found == SimplexOutcome.Infeasible ? proof.Refute(relaxation.EvidenceOf(found)) : found != SimplexOutcome.Unbounded;
            least = proof.Bound(relaxation.EvidenceOf(found), best.Cutoff);
            if (found == SimplexOutcome.AboveCeiling)
                return !tree.IsWorthExploring(proof.Focus);
            var value = relaxation.Value;
            var gap = double.IsFinite(best.Cutoff) ? best.Cost - Math.Min(value, best.Cutoff) : Math.Abs(value);
            return Math.Max(least, proof.Focus.Least) >= Math.Min(best.Cutoff, value - (NearEnough * gap));
        }
    }

    /// <summary>A program that rounding has defeated gets one more try, from another basis.</summary>
    private (TreeNode, TreeNode)? Leave(TreeNode node, SimplexOutcome outcome)
    {
        if (outcome != SimplexOutcome.Stopped && (node.Start is null || node.Part.IsAside))
            return GiveUp(node);
        tree.Add(outcome == SimplexOutcome.Stopped ? node : node with { Start = null });
        return null;
    }

    /// <summary>Closes the part. If rounding has kept it from its bound, it is halved blindly instead, down to single points if need be.</summary>
    private (TreeNode, TreeNode)? GiveUp(TreeNode node)
    {
        var mayHalve = excursions is not null && tree.IsWorthExploring(node.Part) && !node.Part.IsAside && halvings++ < MostHalvings;
        if (mayHalve && proof.OnlyPoint() is { } only)
        {
            tree.Best.Offer(only);
            proof.BoundOnlyPoint();
        }

        var open = Enumerable
            .Range(0, mayHalve ? proof.Lifting.Count : 0)
            .Where(j => proof.Lifting.IsWhole[j] && proof.RangeOf(new(j)).Width is > 0 and < MostHalvings);
        if (tree.IsWorthExploring(node.Part) && open.Take(1).ToList() is [var column])
        {
            return brancher.Split(
                node,
                [new(new(column), Math.Floor((proof.Lower[column] + proof.Upper[column]) / 2) + 0.5, 1, 1)],
                relaxation.Save(),
                double.NaN
            );
        }

        proof.Close(node.Part);
        return null;
    }
}
