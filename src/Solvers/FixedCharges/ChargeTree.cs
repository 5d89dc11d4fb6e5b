using Plm.Solvers.Methods;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Explores one part of the search: bounds it, and splits it on a charge that the relaxation underpays, into the points that do not
/// use that column and those that pay for it. The choice is by reliability branching (Achterberg, Koch and Martin).
/// </summary>
internal sealed class ChargeTree(
    ChargedProgram program,
    ChargeRelaxation relaxation,
    BestFirstSearch<ChargeTree.Node> search,
    BestPoint best
)
{
    /// <summary>A charge is tried out this many times before its record is trusted.</summary>
    private const int Reliable = 2;

    /// <summary>Trials end after this many in a row that find no better split.</summary>
    private const int LookAhead = 4;

    /// <summary>A child is explored at once, from the basis at hand, while its bound is within this share of the gap.</summary>
    private const double Plunge = 0.3;

    /// <summary>In programs. A plunge must end in time for the search for points to get its turn.</summary>
    private const int LongestPlunge = 40;

    /// <summary>A share this near to zero or one is not split.</summary>
    private const double Whole = 1e-9;

    /// <summary>Relative to the mean gain: a child counts for at least this, so that its sibling still decides the product.</summary>
    private const double LeastGain = 1e-6;

    /// <summary>A gain is divided by no smaller share, which would swamp the record.</summary>
    private const double LeastShare = 1e-3;

    private readonly Gains[] closing = new Gains[program.Charged.Length];
    private readonly Gains[] paying = new Gains[program.Charged.Length];
    private readonly List<(int Charge, double Share, double Score)> candidates = [];
    private Gains anyClosing;
    private Gains anyPaying;

    public long BytesOfNode => 120 + program.Charged.Length + (relaxation.Engine.Basis.Count / 2);

    /// <summary>The number of linear programs solved.</summary>
    public long Programs { get; private set; }

    /// <summary>The search maximises, so its bounds are minus costs.</summary>
    private double Cutoff => -search.Cutoff;

    public void Explore(Node first, double bound)
    {
        if (first.Start is not null)
            relaxation.Engine.Basis.Restore(first.Start);
        var reach = double.IsFinite(Cutoff) ? double.Lerp(-bound, Cutoff, Plunge) : double.PositiveInfinity;
        var (end, next) = (Programs + LongestPlunge, Visit(first, -bound, reach));
        while (next is var (node, cost))
            next = Visit(node, cost, Programs < end ? reach : double.NegativeInfinity);
    }

    /// <summary>Returns the child to explore at once, if any, with its bound.</summary>
    private (Node Node, double Cost)? Visit(Node node, double cost, double reach)
    {
        var outcome = Solve(node.Decisions);
        if (
            outcome == SimplexOutcome.Stopped
            || (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Infeasible) && node.Start is not null)
        )
        {
            search.Add(outcome == SimplexOutcome.Stopped ? node : node with { Start = null }, -cost);
        }
        else if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Infeasible))
        {
            search.Discard(-cost);
        }

        if (outcome != SimplexOutcome.Optimal)
            return null;
        if (node.Split is var (charge, share, parentCost))
            Record(charge, node.Decisions[charge], share, relaxation.Value - parentCost);
        cost = Math.Max(cost, relaxation.Value);
        if (cost < Cutoff && ListCandidates(node.Decisions) + relaxation.Value < best.Cost)
            best.Offer(relaxation.Engine);
        if (cost >= Cutoff || candidates.Count == 0)
        {
            search.Discard(-cost);
            return null;
        }

        var (basis, value) = (relaxation.Engine.Basis.Save(), relaxation.Value);
        var (chosen, closed, paid) = Choose(node.Decisions, basis, value);
        (closed, paid) = (Math.Max(cost, closed), Math.Max(cost, paid));
        var (near, far) =
            closed < paid || (closed == paid && chosen.Share < 0.5) ? (Decision.Closed, Decision.Paid) : (Decision.Paid, Decision.Closed);
        search.Add(Child(far), -Math.Max(closed, paid));
        if (Math.Min(closed, paid) < Math.Min(reach, Cutoff))
            return (Child(near), Math.Min(closed, paid));
        search.Add(Child(near), -Math.Min(closed, paid));
        return null;

        Node Child(Decision decision)
        {
            var child = new Node([.. node.Decisions], basis, new(chosen.Charge, chosen.Share, value));
            child.Decisions[chosen.Charge] = decision;
            return child;
        }
    }

    private SimplexOutcome Solve(Decision[] decisions)
    {
        Programs++;
        return relaxation.Solve(decisions);
    }

    /// <summary>Also decides each charge whose other choice cannot beat the best point. Returns what the point underpays in all.</summary>
    private double ListCandidates(Decision[] decisions)
    {
        candidates.Clear();
        var underpaid = 0.0;
        for (var k = 0; k < decisions.Length; k++)
        {
            var j = program.Charged[k];
            var value = relaxation.Engine.Basis.ValueOf(j);
            if (decisions[k] != Decision.Free)
            {
                underpaid -= decisions[k] == Decision.Paid && value <= BestPoint.Slight ? program.Charge[j] : 0;
                continue;
            }

            var share = relaxation.ShareOf(j);
            underpaid += ((value > BestPoint.Slight ? 1 : 0) - share) * program.Charge[j];
            if (share < 1 - Whole && (share > Whole || value > SimplexTolerances.Residual))
            {
                candidates.Add((k, share, Score(closing[k].Mean(anyClosing) * share, paying[k].Mean(anyPaying) * (1 - share))));
            }
            else if (
                relaxation.CostOfChanging(j) is var rise
                && (share > 0.5 ? -rise : rise) + relaxation.Value is var other
                && other >= Cutoff
            )
            {
                decisions[k] = share > 0.5 ? Decision.Paid : Decision.Closed;
                search.Discard(-other);
            }
        }

        return underpaid;
    }

    /// <summary>The candidate, with what is known of the bound of each child.</summary>
    private ((int Charge, double Share) Chosen, double Closed, double Paid) Choose(Decision[] decisions, byte[] basis, double value)
    {
        candidates.Sort((a, b) => (b.Score, a.Charge).CompareTo((a.Score, b.Charge)));
        var (choice, record, failures) = (((0, 0.0), value, value), double.NegativeInfinity, 0);
        foreach (var (k, share, estimate) in candidates)
        {
            var (closed, paid, score) = (value, value, estimate);
            if (Math.Min(closing[k].Count, paying[k].Count) < Reliable && candidates.Count > 1)
            {
                (closed, paid) = (Try(k, share, Decision.Closed), Try(k, share, Decision.Paid));
                score = Math.Max(closed, paid) >= Cutoff ? double.PositiveInfinity : Score(closed - value, paid - value);
            }

            if (score > record)
                (choice, record, failures) = (((k, share), closed, paid), score, 0);
            else if (++failures == LookAhead)
                break;
            if (double.IsPositiveInfinity(record))
                break;
        }

        return choice;

        double Try(int k, double share, Decision decision)
        {
            decisions[k] = decision;
            var outcome = Solve(decisions);
            decisions[k] = Decision.Free;
            relaxation.Engine.Basis.Restore(basis);
            if (outcome != SimplexOutcome.Optimal)
                return outcome == SimplexOutcome.Infeasible ? double.PositiveInfinity : value;
            Record(k, decision, share, relaxation.Value - value);
            return relaxation.Value;
        }
    }

    private double Score(double closed, double paid)
    {
        var least = LeastGain * Math.Max(anyClosing.Mean(default), anyPaying.Mean(default));
        return Math.Max(closed, least) * Math.Max(paid, least);
    }

    private void Record(int charge, Decision decision, double share, double gain)
    {
        var rate = Math.Max(0, gain) / Math.Max(LeastShare, decision == Decision.Closed ? share : 1 - share);
        (decision == Decision.Closed ? ref closing[charge] : ref paying[charge]).Add(rate);
        (decision == Decision.Closed ? ref anyClosing : ref anyPaying).Add(rate);
    }

    /// <summary>The decisions, the basis of the part that this was cut from, and how it was cut.</summary>
    internal sealed record Node(Decision[] Decisions, byte[]? Start = null, Split? Split = null);

    internal readonly record struct Split(int Charge, double Share, double ParentCost);

    /// <summary>The rises of the bound, for each unit of share, that one kind of decision has brought.</summary>
    private struct Gains
    {
        private double sum;

        public int Count { get; private set; }

        public void Add(double rate) => (sum, Count) = (sum + rate, Count + 1);

        public readonly double Mean(Gains otherwise) =>
            Count > 0 ? sum / Count
            : otherwise.Count > 0 ? otherwise.sum / otherwise.Count
            : 1;
    }
}
