using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>An open part, the state of the relaxation that it was cut from, and how it was cut.</summary>
internal sealed record TreeNode(SearchProof.Part Part, Relaxation.State? Start = null, Descent? Descent = null, int Depth = 0);

/// <summary>
/// The order of work in every search: the open part with the least bound comes first. Once the open parts fill their memory, the newest
/// comes first, so that few more are opened. Every bound is the proof's.
/// </summary>
internal sealed class Tree(SearchProof proof, SolveContext context, double gap, double noise)
{
    /// <summary>A bound is reported when it has closed this share of the gap.</summary>
    private const double WorthReporting = 0.02;

    /// <summary>A search over whole numbers also reports after this many nodes and pivots, so that a watcher sees it work.</summary>
    private const int LongestSilence = 4000;

    /// <summary>Beyond twice the memory for open parts: a descent that needs more is taken to be endless.</summary>
    private const long MostBytesOfDescent = 1L << 26;

    private readonly PriorityQueue<TreeNode, double> open = new();

    /// <summary>The parts that are taken newest first, each with the least bound of it and those before it.</summary>
    private readonly Stack<(TreeNode Node, double Least)> deep = new();
    private bool isFull;
    private double reported = double.NegativeInfinity;
    private long reportedAt;

    /// <summary>The count of nodes and pivots at which a search on the side ends.</summary>
    private long lastWork = long.MaxValue;
    private Claim? ending;

    public Statement Statement => proof.Statement;

    public SolveContext Context => context;

    public Budget Budget => context.Budget;

    public Incumbent Best { get; private init; } = new(proof.Statement, context, gap, noise);

    /// <summary>Whether the part that the proof has entered needs no more work, or can have none.</summary>
    public bool IsDone => !IsWorthExploring(proof.Focus) || Budget.IsSpent;

    /// <summary>Whether it only looks for points, in some of the feasible set.</summary>
    public bool IsOnTheSide => lastWork < long.MaxValue;

    /// <summary>Whether some open part is still worth exploring, and the budget allows that.</summary>
    public bool HasWork => HasParts && !Budget.IsSpent;

    private bool HasParts => deep.Count > 0 || (open.TryPeek(out var node, out _) && IsWorthExploring(node.Part));

    private double LeastOfDeep => deep.TryPeek(out var newest) ? newest.Least : double.PositiveInfinity;

    public bool IsWorthExploring(SearchProof.Part part) => part.Least < Best.Cutoff;

    public void Add(TreeNode node)
    {
        if (!IsWorthExploring(node.Part) || node.Part.IsAside)
            proof.Close(node.Part);
        else if (isFull)
            deep.Push((node, Math.Min(node.Part.Least, LeastOfDeep)));
        else
            open.Enqueue(node, node.Part.Least);
    }

    /// <summary>The tree of a smaller problem, which keeps the best point. One that is only given so much work reports no bounds.</summary>
    public Tree For(SearchProof next, long? work = null) =>
        new(next, context, gap, noise)
        {
            Best = Best,
            reported = reported,
            reportedAt = reportedAt,
            lastWork = Math.Min(lastWork, context.Nodes + context.Pivots + work ?? long.MaxValue),
        };

    /// <summary>Ends the search with a claim that no bound matters to.</summary>
    public void End(Claim claim) => ending ??= claim;

    /// <summary>Starts at the root, and goes on until no part is left. Exploring adds a part's pieces, or closes it.</summary>
    public Claim Run(Action<TreeNode> explore, Func<long> bytesOfNode)
    {
        Add(new(proof.Root));
        while (ending is null && HasParts)
        {
            if (Budget.IsSpent || context.Nodes + context.Pivots > lastWork)
                return Conclude(Budget.Caveat);
            if ((open.Count + deep.Count) * bytesOfNode() > (2 * context.MostBytes) + MostBytesOfDescent)
                return Conclude(Caveat.MemoryLimit);
            isFull = open.Count * bytesOfNode() >= context.MostBytes || deep.Count > 0;
            var pivots = context.Pivots;
            explore(deep.TryPop(out var newest) ? newest.Node : open.Dequeue());

            // Whole ranges can be split for ever without a pivot, and a limit on pivots must end that too.
            if (context.Pivots == pivots && Statement.IsDiscrete)
                Budget.CountPivot();
            Announce(Math.Min(Math.Min(proof.Closed, LeastOfDeep), open.TryPeek(out _, out var least) ? least : double.PositiveInfinity));
        }

        return ending ?? Conclude(Caveat.None);
    }

    /// <summary>What the search has shown so far. The caveat says why it goes no further.</summary>
    public Claim Conclude(Caveat caveat)
    {
        var bound = proof.Least.Value;
        Announce(bound, share: 0);
        var claim = new Claim(SolveStatus.Feasible)
        {
            Point = Best.Point,
            Caveat = caveat,
            Search = proof,
        };
        return bound == double.PositiveInfinity && claim.Point is null ? claim with { Status = SolveStatus.Infeasible }
            : caveat != Caveat.None && bound < Best.Cutoff ? claim
            : Best.Limit is var (start, approach) ? claim with { Status = SolveStatus.NotAttained, Point = start, Approach = approach }
            : claim with { Status = SolveStatus.Optimal };
    }

    /// <summary>Reports a bound on the whole problem, if that is news.</summary>
    public void Announce(double bound, double share = WorthReporting)
    {
        bound = IsOnTheSide ? double.NaN : Math.Min(bound, Best.Cost);
        var isDue = Statement.IsDiscrete && context.Nodes + context.Pivots > reportedAt + LongestSilence;
        if (!double.IsFinite(bound) || !(double.IsInfinity(reported) || bound - reported > share * (Best.Cost - bound) || isDue))
            return;
        if (!Statement.Carries(Math.Max(reported, bound), Best.PointCost))
            return;
        (reported, reportedAt) = (Math.Max(reported, bound), context.Nodes + context.Pivots);
        context.Bound(Statement.Reported(reported));
    }
}
