using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>
/// Narrows a box by pushing columns as far as they go among the relaxation's points that cost no more than a cutoff. An end that some
/// point has already come near is not worth a program. Disposing of it puts the relaxation back as it was.
/// </summary>
internal sealed class Narrowing : IDisposable
{
    /// <summary>As a share of the range: how near that is.</summary>
    private const double Reached = 0.05;

    private readonly RelaxationProof proof;
    private readonly Relaxation relaxation;
    private readonly Relaxation.State home;
    private readonly Dictionary<Column, Interval> seen;
    private readonly Budget budget;
    private readonly double cutoff;

    public Narrowing(
        RelaxationProof proof,
        Relaxation relaxation,
        IEnumerable<Column> columns,
        double[] point,
        double cutoff,
        Budget budget
    )
    {
        (this.proof, this.relaxation, this.cutoff, this.budget, home) = (proof, relaxation, cutoff, budget, relaxation.Save());
        seen = columns.ToDictionary(column => column, column => (Interval)point[column]);
        if (double.IsFinite(cutoff))
            relaxation.Load().HoldBelow(cutoff);
    }

    /// <summary>Whether a program has found no point, or did not finish.</summary>
    public bool IsOver { get; private set; }

    public bool IsReached(Column column, bool upwards) =>
        proof.RangeOf(column) is var (low, high)
        && (upwards ? high - seen[column].High : seen[column].Low - low) <= Reached * (high - low)
        && double.IsFinite(high - low);

    /// <summary>The end keeps the column's slack, and this share of its own value. Returns the share of the range that has gone.</summary>
    public double Push(Column column, bool upwards, double margin = 0)
    {
        var (engine, before, slack) = (relaxation.Engine, proof.RangeOf(column), proof.Slack[column]);
        relaxation.Load().Fit();
        var outcome = budget.IsSpent ? SimplexOutcome.Stopped : engine.Minimize(LinearForm.Variable(column).Times(upwards ? -1 : 1));
        IsOver = outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded);
        if (outcome == SimplexOutcome.Infeasible)
            proof.Refute(relaxation.EvidenceOf(outcome), cutoff);
        if (outcome != SimplexOutcome.Optimal)
            return 0;
        foreach (var (other, range) in seen)
            seen[other] = range.Union(engine.ValueOf(other));
        if (IsReached(column, upwards))
            return 0;
        proof.Slack[column] += margin * Math.Abs(engine.ValueOf(column));
        proof.Limit(column, upwards, relaxation.EvidenceOf(outcome), cutoff);
        if (!IsReached(column, upwards) && engine.Settle(outcome) == SimplexOutcome.Optimal)
            proof.Limit(column, upwards, relaxation.EvidenceOf(outcome), cutoff);
        proof.Slack[column] = slack;
        var after = proof.RangeOf(column);
        return after == before || double.IsInfinity(after.Width) ? 0 : 1 - (after.Width / before.Width);
    }

    public void Dispose() => relaxation.Restore(home);
}
