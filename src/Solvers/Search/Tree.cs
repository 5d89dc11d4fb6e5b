using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>An open part, the state of the relaxation that it was cut from, and how it was cut.</summary>
internal sealed record TreeNode(SearchProof.Part Part, Relaxation.State? Start = null, Descent? Descent = null, int Depth = 0);

/// <summary>The order of work in every search: the open part with the least bound comes first. Every bound is the proof's.</summary>
internal sealed class Tree(SearchProof proof, SolveContext context, double gap, double noise)
{
    private const long MostBytes = 1L << 30;

    /// <summary>A bound is reported when it has closed this share of the gap.</summary>
    private const double WorthReporting = 0.02;

    private readonly PriorityQueue<TreeNode, double> open = new();
    private double reported = double.NegativeInfinity;

    public Statement Statement => proof.Statement;

    public SolveContext Context => context;

    public Budget Budget => context.Budget;

    public Incumbent Best { get; } = new(proof.Statement, context, gap, noise);

    /// <summary>Whether the part that the proof has entered needs no more work, or can have none.</summary>
    public bool IsDone => !IsWorthExploring(proof.Focus) || Budget.IsSpent;

    /// <summary>Whether some open part is still worth exploring, and the budget allows that.</summary>
    public bool HasWork => open.TryPeek(out var node, out _) && IsWorthExploring(node.Part) && !Budget.IsSpent;

    public bool IsWorthExploring(SearchProof.Part part) => part.Least < Best.Cutoff;

    public void Add(TreeNode node)
    {
        if (IsWorthExploring(node.Part))
            open.Enqueue(node, node.Part.Least);
        else
            proof.Close(node.Part);
    }

    /// <summary>Starts at the root, and goes on until no part is left. Exploring adds a part's pieces, or closes it.</summary>
    public Claim Run(Action<TreeNode> explore, Func<long> bytesOfNode)
    {
        Add(new(proof.Root));
        while (open.TryPeek(out var node, out _) && IsWorthExploring(node.Part))
        {
            if (Budget.IsSpent)
                return Conclude(Budget.Caveat);
            if (open.Count * bytesOfNode() > MostBytes)
                return Conclude(Caveat.MemoryLimit);
            explore(open.Dequeue());
            Announce(open.TryPeek(out _, out var least) ? Math.Min(proof.Closed, least) : proof.Closed);
        }

        return Conclude(Caveat.None);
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
        return caveat != Caveat.None && bound < Best.Cutoff ? claim
            : Best.Limit is var (start, approach) ? claim with { Status = SolveStatus.NotAttained, Point = start, Approach = approach }
            : claim with { Status = SolveStatus.Optimal };
    }

    /// <summary>Reports a bound on the whole problem, if that is news.</summary>
    public void Announce(double bound, double share = WorthReporting)
    {
        bound = Math.Min(bound, Best.Cost);
        if (double.IsFinite(bound) && (double.IsInfinity(reported) || bound - reported > share * (Best.Cost - bound)))
            context.Bound(((int)Statement.Problem.Sense * (reported = bound)) + 0.0);
    }
}
