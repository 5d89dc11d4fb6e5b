using Plm.Solvers.Results;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods;

/// <summary>
/// The order of work in branch and bound: the best value, and the open parts in order of bound. Every bound comes from the proof.
/// It maximises. Events are in the user's sense.
/// </summary>
/// <typeparam name="TNode">A part of the feasible set, with whatever the search keeps beside it.</typeparam>
/// <param name="proof">The record of the search.</param>
/// <param name="context">The solve.</param>
/// <param name="gap">The relative gap to close.</param>
/// <param name="noise">Relative to the objective's terms: values closer than this cannot be told apart.</param>
internal sealed class BestFirstSearch<TNode>(SearchProof proof, SolveContext context, double gap, double noise)
    where TNode : ISearchNode
{
    private const long MostBytes = 1L << 30;

    /// <summary>Parts are given up a little short of the gap, so that rounding cannot take the result past it.</summary>
    private const double Safety = 0.9;

    /// <summary>Terms this many times the value count for no more.</summary>
    private const double MostCancelling = 500;

    /// <summary>A bound is reported when it has closed this share of the gap.</summary>
    private const double WorthReporting = 0.02;

    private readonly PriorityQueue<TNode, double> open = new();
    private readonly int sign = -(int)proof.Statement.Problem.Sense;
    private double reported = double.PositiveInfinity;

    public double Best { get; private set; } = double.NegativeInfinity;

    /// <summary>A part whose bound is no higher than this need not be searched.</summary>
    public double Cutoff { get; private set; } = double.NegativeInfinity;

    private double Bound => Math.Max(Best, open.TryPeek(out _, out var highest) ? -Math.Min(proof.Closed, highest) : -proof.Closed);

    /// <summary>Takes the value of a feasible point, and the sum of its absolute terms. Returns whether it is the best so far.</summary>
    public bool Improve(double value, double magnitude)
    {
        if (!(value > Best))
            return false;
        (Best, Cutoff) = (value, value + Math.Max(Safety * gap * Math.Abs(value), Resolution(value, magnitude)));
        context.Incumbent(sign * value);
        return true;
    }

    public bool IsWorthExploring(SearchProof.Part part) => -part.Least > Cutoff;

    public void Add(TNode node)
    {
        if (IsWorthExploring(node.Part))
            open.Enqueue(node, node.Part.Least);
        else
            proof.Close(node.Part);
    }

    /// <summary>Explores the part with the highest bound until none is left. Exploring adds a part's pieces, or closes it.</summary>
    public Claim Run(Action<TNode> explore, long bytesOfNode, Func<double[]?> best)
    {
        var caveat = Caveat.None;
        while (caveat == Caveat.None && open.TryPeek(out var node, out _) && IsWorthExploring(node.Part))
        {
            caveat =
                context.Budget.IsSpent ? context.Budget.Caveat
                : open.Count * bytesOfNode > MostBytes ? Caveat.MemoryLimit
                : Caveat.None;
            if (caveat != Caveat.None)
                break;
            explore(open.Dequeue());
            Report(Bound, WorthReporting);
        }

        return Conclude(caveat, best());
    }

    /// <summary>What the search has shown so far. The caveat says why it goes no further.</summary>
    public Claim Conclude(Caveat caveat, double[]? point)
    {
        var bound = Math.Max(Best, -proof.Least.Value);
        Report(bound, 0);
        return new(caveat == Caveat.None || bound <= Cutoff ? SolveStatus.Optimal : SolveStatus.Feasible)
        {
            Point = point,
            Caveat = caveat,
            Search = proof,
        };
    }

    /// <summary>Reports a bound on the whole problem that was found before the search has any parts.</summary>
    public void Announce(double bound) => Report(Math.Max(bound, Best), WorthReporting);

    /// <summary>Only a value that has cancelled needs more than the relative gap. Far terms must not close a search on an ordinary one.</summary>
    private double Resolution(double value, double magnitude) =>
        Safety
        * noise
        * (Math.Abs(value) <= Tolerances.Resolution * magnitude ? magnitude : Math.Min(magnitude, MostCancelling * Math.Abs(value)));

    private void Report(double bound, double share)
    {
        if (double.IsFinite(bound) && (double.IsInfinity(reported) || reported - bound > share * (bound - Best)))
            context.Bound(sign * (reported = bound));
    }
}

internal interface ISearchNode
{
    SearchProof.Part Part { get; }
}
