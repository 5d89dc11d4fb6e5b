using Plm.Solvers.Results;

namespace Plm.Solvers.Methods;

/// <summary>
/// The bookkeeping of branch and bound: the best value, the open parts in order of bound, and what has been given up within the gap.
/// It maximises. Events and the final bound are in the user's sense.
/// </summary>
/// <typeparam name="TNode">A part of the feasible set.</typeparam>
/// <param name="context">The solve.</param>
/// <param name="sense">The sense of the user's objective.</param>
/// <param name="gap">The relative gap to close.</param>
/// <param name="noise">Relative to the objective's terms: values closer than this cannot be told apart.</param>
internal sealed class BestFirstSearch<TNode>(SolveContext context, Sense sense, double gap, double noise)
{
    private const long MostBytes = 1L << 30;

    /// <summary>Parts are given up a little short of the gap, so that rounding cannot take the result past it.</summary>
    private const double Safety = 0.9;

    /// <summary>A bound is reported when it has closed this share of the gap.</summary>
    private const double WorthReporting = 0.02;

    private readonly PriorityQueue<TNode, double> open = new();
    private readonly int sign = -(int)sense;
    private double discarded = double.NegativeInfinity;
    private double reported = double.PositiveInfinity;
    private double resolution;

    public double Best { get; private set; } = double.NegativeInfinity;

    /// <summary>A part whose bound is no higher than this need not be searched.</summary>
    public double Cutoff { get; private set; } = double.NegativeInfinity;

    private double Bound => Math.Max(Best, open.TryPeek(out _, out var highest) ? Math.Max(discarded, -highest) : discarded);

    /// <summary>Takes the value of a feasible point, and the sum of its absolute terms. Returns whether it is the best so far.</summary>
    public bool Improve(double value, double magnitude)
    {
        if (!(value > Best))
            return false;
        (Best, resolution) = (value, noise * magnitude);
        Cutoff = value + Math.Max(Safety * gap * Math.Abs(value), resolution);
        context.Incumbent(sign * value);
        return true;
    }

    public void Add(TNode node, double bound)
    {
        if (bound > Cutoff)
            open.Enqueue(node, -bound);
        else
            Discard(bound);
    }

    /// <summary>Gives up a part in which nothing beats the bound.</summary>
    public void Discard(double bound) => discarded = Math.Max(discarded, bound);

    /// <summary>Explores the part with the highest bound until none is left. Exploring adds a part's pieces, or discards it.</summary>
    public Claim Run(Action<TNode, double> explore, long bytesOfNode, Func<Claim> incumbent)
    {
        var caveat = Caveat.None;
        while (caveat == Caveat.None && open.TryPeek(out var node, out var priority) && -priority > Cutoff)
        {
            caveat =
                context.Budget.IsSpent ? context.Budget.Caveat
                : open.Count * bytesOfNode > MostBytes ? Caveat.MemoryLimit
                : Caveat.None;
            if (caveat != Caveat.None)
                break;
            open.Dequeue();
            explore(node, -priority);
            Report(WorthReporting);
        }

        return Conclude(caveat, incumbent);
    }

    /// <summary>What the search has shown so far. The caveat says why it goes no further.</summary>
    public Claim Conclude(Caveat caveat, Func<Claim> incumbent)
    {
        Report(0);
        var isClosed = Bound <= Cutoff;
        return incumbent() with
        {
            Status = isClosed ? SolveStatus.Optimal : SolveStatus.Feasible,
            Caveat =
                isClosed ? Caveat.None
                : caveat == Caveat.None ? Caveat.RoundingError
                : caveat,
            Bound = !double.IsFinite(Bound) ? null : sign * (isClosed && Cutoff == Best + resolution ? Best : Bound),
        };
    }

    /// <summary>Reports a bound on the whole problem that was found before the search has any parts.</summary>
    public void Announce(double bound) => Report(Math.Max(bound, Best), WorthReporting);

    private void Report(double share) => Report(Bound, share);

    private void Report(double bound, double share)
    {
        if (double.IsFinite(bound) && (double.IsInfinity(reported) || reported - bound > share * (bound - Best)))
            context.Bound(sign * (reported = bound));
    }
}
