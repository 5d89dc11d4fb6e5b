using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>A split of a column's range, and how far it moves the relaxation's point on each side, in any unit that suits the column.</summary>
internal readonly record struct Branch(Column Column, double At, double Down, double Up)
{
    /// <summary>It pays through the cuts that it allows, which no trial shows, so it goes before any that is not urgent.</summary>
    public bool IsUrgent { get; init; }
}

/// <summary>How a part was cut from its parent, whose relaxation had that value.</summary>
internal sealed record Descent(Branch Branch, bool IsUp, double ParentValue);

/// <summary>
/// Chooses among splits by reliability branching (Achterberg, Koch and Martin). A split scores the product of the rises in the bound on its
/// two sides. Those are estimated from its column's record, or found by solving both sides while that record is too short.
/// </summary>
internal sealed class Brancher(RelaxationProof proof, Relaxation relaxation, Incumbent best)
{
    /// <summary>A column is tried out this many times before its record is trusted.</summary>
    private const int Reliable = 2;

    /// <summary>Trials end after this many in a row that find no better split.</summary>
    private const int LookAhead = 4;

    /// <summary>Relative to the mean gain: a side counts for at least this, so that the other still decides the product.</summary>
    private const double LeastGain = 1e-6;

    /// <summary>A gain is divided by no smaller distance, which would swamp the record.</summary>
    private const double LeastDistance = 1e-3;

    private readonly Gains[] down = new Gains[proof.Lifting.Count];
    private readonly Gains[] up = new Gains[proof.Lifting.Count];
    private Gains anyDown;
    private Gains anyUp;

    /// <summary>The number of linear programs solved in trials.</summary>
    public long Trials { get; private set; }

    public void Learn(Descent descent, double value)
    {
        var ((column, _, below, above), isUp, before) = descent;
        if (!double.IsFinite(before))
            return;
        var rate = Math.Max(0, value - before) / Math.Max(LeastDistance, isUp ? above : below);
        (isUp ? up : down)[column].Add(rate);
        (isUp ? ref anyUp : ref anyDown).Add(rate);
    }

    /// <summary>Splits the part, whose relaxation has this state and value, and returns its pieces, the more promising first.</summary>
    public (TreeNode Near, TreeNode Far) Split(TreeNode node, List<Branch> branches, Relaxation.State state, double value)
    {
        branches = branches.FindAll(one => one.IsUrgent) is [_, ..] urgent ? urgent : branches;
        var (branch, ifDown, ifUp) = branches is [var only] ? (only, null, null) : Choose(branches, state, value);
        var (below, above) = proof.Split(branch.Column, branch.At);
        var (first, second) = (Child(below, isUp: false, ifDown), Child(above, isUp: true, ifUp));
        return below.Least < above.Least || (below.Least == above.Least && branch.Down < branch.Up) ? (first, second) : (second, first);

        TreeNode Child(SearchProof.Part piece, bool isUp, Trial? trial)
        {
            if (trial is not null)
            {
                proof.Enter(piece);
                if (double.IsFinite(trial.Value))
                    proof.Bound(trial.Evidence);
                else
                    proof.Refute(trial.Evidence);
            }

            return new(piece, state, trial is null ? new(branch, isUp, value) : null, node.Depth + 1);
        }
    }

    private (Branch Branch, Trial? Down, Trial? Up) Choose(List<Branch> branches, Relaxation.State state, double value)
    {
        var (choice, record, failures) = ((branches[0], (Trial?)null, (Trial?)null), double.NegativeInfinity, 0);
        foreach (var (branch, estimate) in branches.Select(branch => (branch, Score: Estimate(branch))).OrderByDescending(one => one.Score))
        {
            var (below, above, score) = ((Trial?)null, (Trial?)null, estimate);
            if (Math.Min(down[branch.Column].Count, up[branch.Column].Count) < Reliable)
            {
                (below, above) = (Try(new(branch, IsUp: false, value), state), Try(new(branch, IsUp: true, value), state));
                var (ifDown, ifUp) = (below?.Value ?? value, above?.Value ?? value);
                score =
                    Math.Max(ifDown, ifUp) >= proof.CeilingFor(best.Cutoff) ? double.PositiveInfinity : Score(ifDown - value, ifUp - value);
            }

            if (score > record)
                (choice, record, failures) = ((branch, below, above), score, 0);
            else if (++failures == LookAhead)
                break;
            if (double.IsPositiveInfinity(record))
                break;
        }

        return choice;
    }

    private Trial? Try(Descent descent, Relaxation.State state)
    {
        Trials++;
        relaxation.Restore(state);
        relaxation.Load();
        var (below, above) = proof.SidesOf(descent.Branch.Column, descent.Branch.At);
        foreach (var (column, isUpper, bound) in descent.IsUp ? above : below)
            (isUpper ? relaxation.Upper : relaxation.Lower)[column] = bound;
        var outcome = relaxation.Solve(proof.CeilingFor(best.Cutoff));
        if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.AboveCeiling))
            return outcome == SimplexOutcome.Infeasible ? new(double.PositiveInfinity, relaxation.EvidenceOf(outcome)) : null;
        Learn(descent, relaxation.Value);
        return new(relaxation.Value, relaxation.EvidenceOf(outcome));
    }

    private double Estimate(Branch branch) =>
        Score(down[branch.Column].Mean(anyDown) * branch.Down, up[branch.Column].Mean(anyUp) * branch.Up);

    private double Score(double below, double above)
    {
        var least = LeastGain * Math.Max(anyDown.Mean(default), anyUp.Mean(default));
        return Math.Max(below, least) * Math.Max(above, least);
    }

    /// <summary>One side's relaxation, solved before the split. One that is infeasible has an infinite value.</summary>
    private sealed record Trial(double Value, Evidence Evidence);

    /// <summary>The rises of the bound, for each unit of distance, that one side of a column has brought.</summary>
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
