using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Quotient;

/// <summary>
/// One ratio N/D on the search tree. Every relaxation minimises <c>N - λ·D</c>, with λ at the cutoff, so there is no outer loop, and cuts
/// and bounds stay valid as λ falls. Only the root first finds its own least ratio, by Dinkelbach's steps.
/// </summary>
internal sealed class QuotientHandler(RelaxationProof proof, Tree tree) : TermHandler
{
    /// <summary>Relative: the level stays this far below a vertex's or a ray's own ratio, so that rounding cannot make either gain.</summary>
    private const double Below = 1e-11;

    /// <summary>Relative: the root's level has settled once it moves by less.</summary>
    private const double Settled = 1e-9;

    private const int MostSteps = 30;

    private readonly LinearForm numerator = proof.Lifting.WholeCost;
    private readonly LinearForm divisor = proof.Lifting.Divisor!;

    /// <summary>The level while there is no cutoff to take, and the least ratio of any ray that has been met in the part.</summary>
    private double level = proof.Level;
    private double ofRays = double.PositiveInfinity;
    private (SearchProof.Part Part, double[] Ray)? endless;
    private int steps;
    private double rangeCutoff = double.NaN;

    private bool IsSettled => steps >= MostSteps;

    public static TermHandler? Of(RelaxationProof proof, Tree tree) =>
        proof.Lifting.Divisor is null ? null : new QuotientHandler(proof, tree);

    public override void Propagate()
    {
        var cutoff = tree.Best.Cutoff;
        (ofRays, endless) = endless?.Part == proof.Focus ? (ofRays, endless) : (double.PositiveInfinity, null);
        var isOwn = !double.IsFinite(cutoff) || (!IsSettled && proof.Focus == proof.Root);
        proof.Aim(Math.Min(Math.Min(cutoff, ofRays), isOwn ? level : cutoff));
    }

    public override bool Stem(Relaxation relaxation, double[] ray)
    {
        var (top, bottom) = (numerator.TallyAlong(ray).Significant, divisor.TallyAlong(ray).Significant);
        if (!(bottom > 0) || !(Lowered(top / bottom) < ofRays))
            return false;
        (ofRays, endless) = (Lowered(top / bottom), (proof.Focus, ray));
        tree.Best.OfferRay(ray[..proof.Statement.Problem.VariableCount]);
        return true;
    }

    public override bool Tighten(Relaxation relaxation, double[] point)
    {
        if (!IsSettled)
        {
            var size = divisor.SnappedAt(point);
            var next = size > 0 ? Math.Min(ofRays, Lowered(numerator.At(point) / size)) : level;
            (level, steps) = (next, Math.Abs(next - level) <= Settled * Math.Abs(next) ? MostSteps : steps + 1);
            proof.Aim(level, size);
            InBulk(relaxation.Engine, relaxation.Load().Fit());
            return true;
        }

        if (rangeCutoff == tree.Best.Cutoff)
            return false;
        FindRange(relaxation, rangeCutoff = tree.Best.Cutoff);
        return true;
    }

    /// <summary>A ray that has not given a limit may use more than the conditions allow, or need a start that has paid for what it uses.</summary>
    public override IEnumerable<Branch> Propose(double[] point)
    {
        if (endless is not var (_, ray) || !(ofRays < tree.Best.Cutoff))
            return [];
        var count = proof.Statement.Problem.VariableCount;
        tree.Best.OfferRay(
            ray[..count],
            start: [.. point[..count].Select((value, j) => proof.Lifting.IsWhole[j] ? Math.Round(value) : value)]
        );
        var undecided = proof
            .Lifting.Charged.Where(z => ray[z] > 0)
            .Select(z => proof.Lifting.IndicatorOf(z))
            .Where(y => proof.Lower[y] < proof.Upper[y]);
        return ofRays < tree.Best.Cutoff ? undecided.Select(y => new Branch(y, 0.5, 0.5, 0.5)).Take(1) : [];
    }

    /// <summary>New costs send many columns to their other bounds, which the primal simplex would do one pivot at a time.</summary>
    private static void InBulk(SimplexEngine engine, LinearForm cost)
    {
        if (engine.Polyhedron.IsBoxed)
            engine.MinimizeInBox(cost);
    }

    private double Lowered(double ratio) => proof.Lifting.Offset + ratio - (Below * Math.Abs(ratio));

    /// <summary>The divisor's range, among the points that beat the cutoff, turns a bound on <c>N - λ·D</c> into one on the ratio.</summary>
    private void FindRange(Relaxation relaxation, double cutoff)
    {
        var home = relaxation.Save();
        if (double.IsFinite(cutoff))
            relaxation.Load().HoldBelow(cutoff);
        foreach (var isUpper in new[] { false, true })
        {
            relaxation.Load().Fit();
            InBulk(relaxation.Engine, divisor.Times(isUpper ? -1 : 1));
            if (relaxation.Engine.MinimizeExactly(divisor.Times(isUpper ? -1 : 1)) == SimplexOutcome.Optimal)
                proof.LimitDivisor(isUpper, relaxation.EvidenceOf(SimplexOutcome.Optimal), cutoff);
        }

        relaxation.Restore(home);
    }
}
