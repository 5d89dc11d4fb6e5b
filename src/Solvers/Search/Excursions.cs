using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>
/// Looks for whole points in parts set aside from the tree. A dive rounds one column at a time and solves again. A neighbourhood fixes the
/// columns on which the relaxation agrees with the best point (Danna, Rothberg and Le Pape), or which it leaves whole (Berthold), and
/// is searched depth first. They take turns with the tree by counts of work, so a run repeats exactly.
/// </summary>
internal sealed class Excursions(
    RelaxationProof proof,
    Tree tree,
    Relaxation relaxation,
    IReadOnlyList<TermHandler> terms,
    PointReader points,
    Func<TreeNode, (TreeNode Near, TreeNode Far)?> visit,
    Func<long, bool> solveSmaller,
    Func<long> treeWork
)
{
    /// <summary>Their share of the tree's work. It is more while there is no point, and after each success.</summary>
    private const double Share = 0.1;
    private const double ShareWithoutPoint = 0.5;

    /// <summary>In pivots: what one excursion may take, besides as much as the root took.</summary>
    private const int LeastAllowance = 1000;

    /// <summary>A neighbourhood must fix this share of the open columns.</summary>
    private const double LeastFixed = 0.3;

    private const int MostOpenings = 3;
    private const int ManyColumns = 1500;
    private const int FirstCore = 60;

    private readonly int[] whole = [.. Enumerable.Range(0, proof.Lifting.Count).Where(j => proof.Lifting.IsWhole[j])];
    private readonly SeededRandom random = new(5);
    private double[] latest = [];
    private long solves;
    private long allowance = LeastAllowance;
    private double credit;
    private int turns;
    private int core = FirstCore;
    private int openings;

    private enum Rounding
    {
        Up,
        Nearest,
        TowardsBest,
        Random,
    }

    /// <summary>Whether a neighbourhood repays a program of its own.</summary>
    private bool IsLarge => whole.Length >= ManyColumns && proof.CanRestart && !tree.IsOnTheSide;

    private long Work => treeWork() + (2 * solves);

    /// <summary>Hears of each point of the tree. The root's first is dived from, so that its cuts have a cutoff to aim at.</summary>
    public void Notice(double[] point, Relaxation.State state, int depth)
    {
        if (proof.Focus.IsAside)
            return;
        (var isFirst, latest) = (latest.Length == 0, point);
        if (!isFirst || depth > 0 || tree.Best.Point is not null)
            return;
        Round(point);
        proof.Enter(proof.Root);
        Dive(point, state, Rounding.Up);
    }

    /// <summary>At the root, once its cuts are done. Returns whether it has found a better point.</summary>
    public bool Open(double[] point, Relaxation.State state)
    {
        if (openings++ >= MostOpenings)
            return false;
        var before = tree.Best.Cost;
        allowance = openings == 1 ? LeastAllowance + (Work / 2) : allowance;
        if (openings == 1)
        {
            Dive(point, state, Rounding.Up);
            Dive(point, state, tree.Best.Point is null ? Rounding.Nearest : Rounding.TowardsBest);
            Search(point, state, best: null);
        }

        if (IsLarge && openings == 1)
            SearchCore(state);
        if (tree.Best.Point is { } best)
            Search(point, state, best);
        return tree.Best.Cost < before;
    }

    /// <summary>Takes the root's state, and the work that the tree has done since the last turn.</summary>
    public void TakeTurn(Relaxation.State state, long effort)
    {
        credit += effort * (tree.Best.Point is null ? ShareWithoutPoint : Share);
        if (credit < allowance / 2)
            return;
        var (before, work) = (tree.Best.Cost, Work);
        proof.Enter(proof.Root);
        if (++turns % 3 == 1 && IsLarge && 2 * core < whole.Length)
        {
            SearchCore(state);
        }
        else if (turns % 3 != 0)
        {
            Search(latest, state, tree.Best.Point);
        }
        else
        {
            relaxation.Restore(state);
            if (Step([]) is { } point)
                Dive(point, relaxation.Save(), tree.Best.Point is null || turns % 2 == 0 ? Rounding.Random : Rounding.TowardsBest);
        }

        credit -= tree.Best.Cost < before ? 0 : Math.Max(allowance / 4, Work - work);
    }

    private void Dive(double[]? point, Relaxation.State state, Rounding rounding)
    {
        var (home, end, best) = (proof.Focus, Work + allowance, tree.Best.Point);
        relaxation.Restore(state);
        while (point is not null && Work < end && !tree.Budget.IsSpent)
        {
            var open = terms.SelectMany(term => term.Propose(point)).Where(branch => proof.Lifting.IsWhole[branch.Column]);
            if (open.Select(Choice).ToList() is not [_, ..] choices)
                break;
            var ((column, at, _, _), isUp, _) = choices.MinBy(choice => choice.Distance);
            var (parent, (below, above)) = (proof.Focus, proof.SidesOf(column, at));
            if ((point = Step(isUp ? above : below)) is not null)
                continue;
            proof.Enter(parent);
            point = Step(isUp ? below : above);
        }

        if (point is not null && Work >= end)
            Round(point);
        proof.Enter(home);
        relaxation.Restore(state);

        (Branch Branch, bool IsUp, double Distance) Choice(Branch branch)
        {
            var isUp = rounding switch
            {
                Rounding.Up => true,
                Rounding.TowardsBest when proof.Lifting.WholeValueAt(branch.Column, best!) is { } value => value > branch.At,
                Rounding.Random => random.NextDouble() < branch.Down,
                _ => branch.Up < branch.Down,
            };
            return (branch, isUp, (isUp ? branch.Up : branch.Down) + (rounding == Rounding.Random ? random.NextDouble() / 2 : 0));
        }
    }

    /// <summary>
    /// Rounds the columns without solving in between, the most nearly whole first. Propagation repairs the rows on the way, and a column
    /// that it refuses goes the other way.
    /// </summary>
    private void Round(double[] point)
    {
        var byDoubt = whole.ToLookup(j => Math.Abs(point[j] - Math.Round(point[j])) > PointReader.NearlyWhole);

        // An indicator is one wherever its column is positive at all.
        double Target(int j) => j < proof.Lifting.ColumnCount ? Math.Round(point[j]) : Math.Ceiling(point[j] - PointReader.NearlyWhole);
        if (!Fixes(byDoubt[false].SelectMany(j => At(j, Target(j)))))
            return;
        foreach (var j in byDoubt[true].OrderBy(j => Math.Abs(point[j] - Target(j))).Where(j => proof.Lower[j] < proof.Upper[j]))
        {
            var (parent, value) = (proof.Focus, Target(j));
            if (Fixes(At(j, value)))
                continue;
            proof.Enter(parent);
            if (tree.Budget.IsSpent || !Fixes(At(j, value + Math.Sign(point[j] - value))))
                return;
        }

        if (proof.OnlyPoint() is { } only)
            tree.Best.Offer(only);
        else
            Step([]);

        Change[] At(int j, double value) =>
            [new(new(j), IsUpper: false, Math.Min(value, proof.Upper[j])), new(new(j), IsUpper: true, Math.Max(value, proof.Lower[j]))];

        bool Fixes(IEnumerable<Change> changes)
        {
            proof.Enter(proof.Aside(changes));
            return proof.Follow();
        }
    }

    /// <summary>Enters a smaller box, and returns its relaxation's point if that may still lead to a better one.</summary>
    private double[]? Step(Change[] changes)
    {
        proof.Enter(proof.Aside(changes));
        foreach (var term in terms)
            term.Propagate();
        solves++;
        var ceiling = proof.CeilingFor(tree.Best.Cutoff);
        if (tree.IsDone || relaxation.Load().Solve(ceiling) != SimplexOutcome.Optimal || relaxation.Value >= ceiling)
            return null;
        var point = relaxation.Point();
        points.Offer(relaxation.Engine);
        return point;
    }

    /// <summary>The proof must be at its root.</summary>
    private void Search(double[] point, Relaxation.State state, double[]? best)
    {
        var (changes, open, kept) = (new List<Change>(), 0, 0);
        foreach (var j in whole.Where(j => proof.Lower[j] < proof.Upper[j]))
        {
            var (low, high) = (Math.Floor(point[j] + PointReader.NearlyWhole), Math.Ceiling(point[j] - PointReader.NearlyWhole));
            if (best is not null && proof.Lifting.WholeValueAt(j, best) is { } value)
                (low, high) = (Math.Min(low, value), Math.Max(high, value));
            if (low > proof.Lower[j])
                changes.Add(new(new(j), IsUpper: false, low));
            if (high < proof.Upper[j])
                changes.Add(new(new(j), IsUpper: true, high));
            (open, kept) = (open + 1, kept + (low == high ? 1 : 0));
        }

        if (kept >= LeastFixed * open && kept < open)
            Search(changes, state);
    }

    /// <summary>Of many columns, most have reduced costs that no good point pays. All but the cheapest are fixed where the relaxation has them.</summary>
    private void SearchCore(Relaxation.State state)
    {
        relaxation.Restore(state);
        var (point, changes) = (Step([]), new List<Change>());
        if (point is not null)
        {
            proof.Bound(relaxation.EvidenceOf(SimplexOutcome.Optimal));
            var open = whole
                .Where(j => proof.Lower[j] < proof.Upper[j] && double.IsInteger(point[j]))
                .OrderBy(j => Math.Abs(proof.RateOf(j)));
            changes.AddRange(
                open.Skip(core)
                    .SelectMany(j => new Change[] { new(new(j), IsUpper: false, point[j]), new(new(j), IsUpper: true, point[j]) })
            );
        }

        proof.Enter(proof.Root);
        if (changes.Count > 2 * core)
            Search(changes, state);
        core += core / 2;
    }

    private void Search(List<Change> changes, Relaxation.State state)
    {
        var (nodes, end) = (new Stack<TreeNode>([new(proof.Aside(changes), state, Depth: 1)]), Work + allowance);
        proof.Enter(nodes.Peek().Part);
        if (!proof.Follow() || (IsLarge && solveSmaller(3 * allowance)))
            nodes.Clear();
        while (nodes.TryPop(out var node) && Work < end && !tree.Budget.IsSpent)
        {
            if (visit(node) is not var (near, far))
                continue;
            nodes.Push(far);
            nodes.Push(near);
        }

        proof.Enter(proof.Root);
        relaxation.Restore(state);
    }
}
