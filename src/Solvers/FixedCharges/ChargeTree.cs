using Plm.Solvers.Methods;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Explores one part of the search: bounds it, and splits it on a charge that the relaxation underpays, into the points that do not
/// use that column and those that pay for it. The choice is by reliability branching (Achterberg, Koch and Martin).
/// </summary>
internal sealed class ChargeTree(
    ChargeProof proof,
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

    /// <summary>As a share of the gap: a proven bound this near the relaxation's value is not worth settling.</summary>
    private const double NearEnough = 0.01;

    private readonly Gains[] closing = new Gains[program.Charged.Length];
    private readonly Gains[] paying = new Gains[program.Charged.Length];
    private readonly List<(int Charge, double Share, double Score)> candidates = [];
    private Gains anyClosing;
    private Gains anyPaying;

    public long BytesOfNode => 200 + program.Charged.Length + (relaxation.Engine.Basis.Count / 2);

    /// <summary>The number of linear programs solved.</summary>
    public long Programs { get; private set; }

    /// <summary>The search maximises, so its bounds are minus costs.</summary>
    private double Cutoff => -search.Cutoff;

    public void Explore(Node first)
    {
        if (first.Start is not null)
            relaxation.Engine.Basis.Restore(first.Start);
        var reach = double.IsFinite(Cutoff) ? double.Lerp(first.Part.Least, Cutoff, Plunge) : double.PositiveInfinity;
        var (end, next) = (Programs + LongestPlunge, Visit(first, reach));
        while (next is not null)
            next = Visit(next, Programs < end ? reach : double.NegativeInfinity);
    }

    /// <summary>Returns the part to explore at once, if any.</summary>
    private Node? Visit(Node node, double reach)
    {
        var part = node.Part;
        Decision[] decisions = [.. ChargeProof.DecisionsOf(part)];
        var outcome = Bound(part, decisions);
        if (outcome != SimplexOutcome.Optimal)
        {
            if (outcome == SimplexOutcome.Stopped || node.Start is not null)
                search.Add(outcome == SimplexOutcome.Stopped ? node : node with { Start = null });
            else
                proof.Close(part);
            return null;
        }

        if (node.Split is var (charge, share, parentCost))
            Record(charge, decisions[charge], share, relaxation.Value - parentCost);
        var underpaid = ListCandidates(decisions, ChargeProof.DecisionsOf(part));
        if (part.Least < Cutoff && underpaid + relaxation.Value < best.Cost && !best.Offer(relaxation.Engine) && candidates.Count == 0)
        {
            if (relaxation.Settle(outcome) == SimplexOutcome.Optimal)
                best.Offer(relaxation.Engine);
            ListCandidates(decisions, ChargeProof.DecisionsOf(part));
        }

        if (part.Least < Cutoff && candidates.Count == 0 && !ChargeProof.DecisionsOf(part).SequenceEqual(decisions))
            return node with { Split = null };
        var (basis, value) = (relaxation.Engine.Basis.Save(), relaxation.Value);
        if (part.Least < Cutoff && candidates.Count == 0)
            LeaveZero(part);
        if (part.Least >= Cutoff || candidates.Count == 0)
        {
            proof.Close(part);
            return null;
        }

        var (chosen, ifClosed, ifPaid) = Choose([.. ChargeProof.DecisionsOf(part)], basis, value);
        var (closed, paid) = proof.Split(part, chosen.Charge);
        ifClosed?.Bound(proof, closed);
        ifPaid?.Bound(proof, paid);
        var (near, far) = closed.Least < paid.Least || (closed.Least == paid.Least && chosen.Share < 0.5) ? (closed, paid) : (paid, closed);
        search.Add(Child(far));
        if (near.Least < Math.Min(reach, Cutoff))
            return Child(near);
        search.Add(Child(near));
        return null;

        Node Child(SearchProof.Part piece) => new(piece, basis, new(chosen.Charge, chosen.Share, value));
    }

    /// <summary>Solves the relaxation, and settles it only if its multipliers do not prove its value as they are.</summary>
    private SimplexOutcome Bound(SearchProof.Part part, Decision[] decisions)
    {
        var outcome = Solve(decisions);
        if (!Prove(outcome))
            Prove(outcome = relaxation.Settle(outcome));
        return outcome;

        bool Prove(SimplexOutcome found)
        {
            if (found != SimplexOutcome.Optimal)
                return found != SimplexOutcome.Infeasible || proof.Refute(part, relaxation.MultipliersOf(found));
            proof.Bound(part, relaxation.MultipliersOf(found), Cutoff);
            var gap = double.IsFinite(Cutoff) ? search.Cutoff - search.Best : Math.Abs(relaxation.Value);
            return part.Least >= Math.Min(Cutoff, relaxation.Value - (NearEnough * gap));
        }
    }

    private SimplexOutcome Solve(Decision[] decisions)
    {
        Programs++;
        return relaxation.Solve(decisions);
    }

    /// <summary>Returns what the point underpays in all.</summary>
    private double ListCandidates(Decision[] solved, ReadOnlySpan<Decision> decisions)
    {
        candidates.Clear();
        var underpaid = 0.0;
        for (var k = 0; k < solved.Length; k++)
        {
            var j = program.Charged[k];
            var value = relaxation.Engine.Basis.ValueOf(j);
            if (solved[k] != Decision.Free)
            {
                underpaid -= solved[k] == Decision.Paid && value <= BestPoint.Slight ? program.Charge[j] : 0;
                continue;
            }

            var share = relaxation.ShareOf(j);
            underpaid += ((value > BestPoint.Slight ? 1 : 0) - share) * program.Charge[j];
            if (decisions[k] == Decision.Free && share < 1 - Whole && (share > Whole || value > SimplexTolerances.Residual))
                candidates.Add((k, share, Score(closing[k].Mean(anyClosing) * share, paying[k].Mean(anyPaying) * (1 - share))));
        }

        return underpaid;
    }

    /// <summary>
    /// The relaxation's point pays in full and yet has not closed the part. If a denominator is zero there, the part has no point of the
    /// model, or the way in is free, or it takes a charge that must then be decided.
    /// </summary>
    private void LeaveZero(SearchProof.Part part)
    {
        var (engine, count) = (relaxation.Engine, proof.Statement.Problem.VariableCount);
        var (start, guards) = (engine.Point(), program.Region.Guards);
        var (inside, domain) = (start, new Domain(guards, engine.Scaling, Budget.Unlimited));
        foreach (var guard in guards.Where(guard => guard.SnappedAt(inside) <= 0))
        {
            var outcome = engine.MinimizeExactly(guard.Times(-1));
            if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
                return;
            if (outcome == SimplexOutcome.Optimal && proof.Refute(part, relaxation.MultipliersOf(outcome), guard))
                return;
            inside = domain.Towards(
                inside,
                outcome == SimplexOutcome.Optimal ? engine.Point() : Dense.Moved(engine.Point(), 1, engine.Ray()),
                guard,
                engine.Polyhedron
            );
        }

        if (inside != start)
            best.StepIn(start[..count], inside[..count], part.Least);
        var decisions = ChargeProof.DecisionsOf(part);
        for (var k = 0; k < decisions.Length && candidates.Count == 0; k++)
        {
            if (decisions[k] == Decision.Free && inside[program.Charged[k]] > 0 && start[program.Charged[k]] <= 0)
                candidates.Add((k, 0, 0));
        }
    }

    /// <summary>The candidate, with the trial of each child if it had one.</summary>
    private ((int Charge, double Share) Chosen, Trial? Closed, Trial? Paid) Choose(Decision[] decisions, byte[] basis, double value)
    {
        candidates.Sort((a, b) => (b.Score, a.Charge).CompareTo((a.Score, b.Charge)));
        var (choice, record, failures) = (
            ((candidates[0].Charge, candidates[0].Share), (Trial?)null, (Trial?)null),
            double.NegativeInfinity,
            0
        );
        foreach (var (k, share, estimate) in candidates)
        {
            var (closed, paid, score) = ((Trial?)null, (Trial?)null, estimate);
            if (Math.Min(closing[k].Count, paying[k].Count) < Reliable && candidates.Count > 1)
            {
                (closed, paid) = (Try(k, share, Decision.Closed), Try(k, share, Decision.Paid));
                var (ifClosed, ifPaid) = (closed?.Cost ?? value, paid?.Cost ?? value);
                score = Math.Max(ifClosed, ifPaid) >= Cutoff ? double.PositiveInfinity : Score(ifClosed - value, ifPaid - value);
            }

            if (score > record)
                (choice, record, failures) = (((k, share), closed, paid), score, 0);
            else if (++failures == LookAhead)
                break;
            if (double.IsPositiveInfinity(record))
                break;
        }

        return choice;

        Trial? Try(int k, double share, Decision decision)
        {
            decisions[k] = decision;
            var outcome = Solve(decisions);
            decisions[k] = Decision.Free;
            var trial = outcome is SimplexOutcome.Optimal or SimplexOutcome.Infeasible
                ? new Trial(
                    outcome == SimplexOutcome.Optimal ? relaxation.Value : double.PositiveInfinity,
                    relaxation.MultipliersOf(outcome)
                )
                : null;
            relaxation.Engine.Basis.Restore(basis);
            if (outcome == SimplexOutcome.Optimal)
                Record(k, decision, share, relaxation.Value - value);
            return trial;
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

    /// <summary>A part, the basis of the one that it was cut from, and how it was cut.</summary>
    internal sealed record Node(SearchProof.Part Part, byte[]? Start = null, Split? Split = null) : ISearchNode;

    internal readonly record struct Split(int Charge, double Share, double ParentCost);

    /// <summary>A child's relaxation, solved before the split. One that is infeasible has an infinite cost.</summary>
    private sealed record Trial(double Cost, ChargeMultipliers Multipliers)
    {
        public void Bound(ChargeProof proof, SearchProof.Part part)
        {
            if (double.IsFinite(Cost))
                proof.Bound(part, Multipliers);
            else
                proof.Refute(part, Multipliers);
        }
    }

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
