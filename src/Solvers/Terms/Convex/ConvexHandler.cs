using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Convex;

/// <summary>Falling convex terms on the search tree. Each is a column that <see cref="Supports"/> hold up where the relaxation's point needs it.</summary>
internal sealed class ConvexHandler(RelaxationProof proof, Tree tree) : TermHandler
{
    /// <summary>As a share of the gap: all the terms together may be underrated by this much.</summary>
    private const double Harmless = 0.1;

    /// <summary>A tangent that is steeper than the last by more than this would swamp the other rows.</summary>
    private const double Steeper = 1000;

    private const int MostHalvings = 60;

    private readonly Bend[] bends = proof.Lifting.Bends;

    /// <summary>For each term, the least value of its form at which it has been supported.</summary>
    private readonly double[] leftmost = new double[proof.Lifting.Bends.Length];

    public static TermHandler? Of(RelaxationProof proof, Tree tree) =>
        proof.Lifting.Bends.Length == 0 ? null : new ConvexHandler(proof, tree);

    /// <summary>A first support for each term, near its form's least value, where that gives an ordinary one.</summary>
    public override IEnumerable<FurtherRow> Rows()
    {
        var (lower, upper) = (proof.Lower.ToArray(), proof.Upper.ToArray());
        foreach (var (k, bend) in bends.Index())
        {
            var (least, greatest) = bend.Term.Form.RangeOver(lower, upper);
            var usual = Math.Clamp(1, least, greatest);
            if (proof.Support(bend, leftmost[k] = Within(bend, least, usual)) is { } cut)
                yield return new(LinearRow.AtMost(cut.Form, 0), cut);
        }
    }

    public override bool Stem(Relaxation relaxation, double[] ray)
    {
        var falling = Enumerable.Range(0, bends.Length).Where(k => bends[k].Term.Form.SnappedAlong(ray) < 0);
        List<Cut> cuts = [.. falling.Select(k => SupportAt(k, double.NegativeInfinity)).OfType<Cut>()];
        relaxation.Replace(cuts, keepsIdle: true);
        return cuts.Count > 0;
    }

    public override IEnumerable<Cut> Refine(double[] point)
    {
        var size = bends.Sum(bend => point[bend.Value]);
        var slack =
            Harmless * (double.IsFinite(tree.Best.Cutoff) ? tree.Best.Cost - tree.Best.Cutoff : tree.Context.Gap * size) / bends.Length;
        foreach (var (k, bend) in bends.Index())
        {
            var at = bend.Term.Form.At(point);
            if (
                Deepest(k, at, point) is { } cut
                && cut.Form.At(point) > Math.Max(slack, Tolerances.Vanishing * cut.Form.MagnitudeAt(point))
            )
            {
                yield return cut;
            }
        }
    }

    /// <summary>The value nearest to a wanted one at which the term is not far steeper than at a known one.</summary>
    private static double Within(Bend bend, double wanted, double known)
    {
        var most = -Steeper * bend.Term.At(known).U;
        wanted = Math.Max(wanted, known - (Steeper * Math.Max(1, Math.Abs(known))));
        for (var count = 0; count < MostHalvings && bend.Term.At(wanted) is var jet && !(jet.Value >= 0 && -jet.U <= most); count++)
            wanted = (wanted + known) / 2;
        return wanted;
    }

    /// <summary>
    /// The support is deepest where the point's small steps, taken at the tangent's rate, and its large ones, each counted as reaching
    /// the place of touching, add up to that place.
    /// </summary>
    private Cut? Deepest(int term, double at, double[] point)
    {
        var (form, isWhole) = (bends[term].Term.Form, proof.Lifting.IsWhole);
        var (steps, least, small, large) = (new List<(double Size, double Count)>(), at, 0.0, 0.0);
        for (var k = 0; k < form.Count; k++)
        {
            var (j, size) = (form.Columns[k], Math.Abs(form.Coefficients[k]));
            var count = form.Coefficients[k] > 0 ? point[j] - proof.Lower[j] : proof.Upper[j] - point[j];
            if (!(count > 0))
                continue;
            steps.Add((isWhole[j] ? size : 0, count));
            (least, small, large) = (least - (size * count), small + (isWhole[j] ? 0 : size * count), large + (isWhole[j] ? count : 0));
        }

        foreach (var (size, count) in double.IsFinite(least) ? steps.Where(step => step.Size > 0).Order().ToList() : [])
        {
            if (large < 1 && small / (1 - large) <= size)
                return SupportAt(term, least + (small / (1 - large)));
            (small, large) = (small + (size * count), large - count);
        }

        return SupportAt(term, at);
    }

    private Cut? SupportAt(int term, double at)
    {
        if (at < leftmost[term])
            leftmost[term] = at = Within(bends[term], at, leftmost[term]);
        return proof.Support(bends[term], at);
    }
}
