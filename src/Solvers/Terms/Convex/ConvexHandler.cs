using Plm.Solvers.Lp;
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

    /// <summary>With more variables a descent from a vertex takes longer than the root does.</summary>
    private const int MostForDescent = 2000;

    private readonly Bend[] bends = proof.Lifting.Bends;

    /// <summary>For each term, the least value of its form at which it has been supported.</summary>
    private readonly double[] leftmost = new double[proof.Lifting.Bends.Length];

    private double[]? optimum;

    public static TermHandler? Of(RelaxationProof proof, Tree tree) =>
        proof.Lifting.Bends.Length == 0 ? null : new ConvexHandler(proof, tree);

    /// <summary>The continuous optimum shows how small the terms will be, and whether they fall along a ray.</summary>
    public override Claim? Prepare()
    {
        var (statement, side) = (proof.Statement, tree.Context.Aside(tree.Budget));
        if (statement.Problem.VariableCount > MostForDescent || tree.IsDone || FirstPoint.Of(statement, side).Point is not { } start)
            return null;
        var cost = new SmoothCost(statement.Sum.Linear, Array.ConvertAll(bends, bend => bend.Term.Form), 1, (k, form, _) =>
            bends[k].Term.At(form)
        );
        var found = new ActiveSet(statement, cost, start, side).From(start);
        if (found?.Ray is { } ray)
            tree.Best.OfferRay(ray);
        optimum = found is { Ray: null } ? found.Point : null;
        return null;
    }

    /// <summary>A first support for each term sets its unit. It touches where the term is of the size that matters, or else near its least form.</summary>
    public override IEnumerable<FurtherRow> Rows()
    {
        var (lower, upper) = (proof.Lower.ToArray(), proof.Upper.ToArray());
        var size = optimum is null
            ? 0
            : proof.Statement.Sum.Linear.MagnitudeAlong(optimum) + bends.Sum(bend => bend.Term.At(bend.Term.Form.At(optimum)).Value);
        foreach (var (k, bend) in bends.Index())
        {
            var (least, greatest) = bend.Term.Form.RangeOver(lower, upper);
            leftmost[k] = Within(bend, least, Math.Clamp(1, least, greatest));
            var (at, beyond) = (leftmost[k], size > 0 ? bend.Term.Form.At(optimum) : leftmost[k]);
            for (var count = 0; count < MostHalvings && beyond > at; count++)
            {
                (at, beyond) =
                    bend.Term.At((at + beyond) / 2).Value > Steeper * size ? ((at + beyond) / 2, beyond) : (at, (at + beyond) / 2);
            }

            if (proof.Support(bend, leftmost[k] = at, []) is { } cut)
                yield return new(LinearRow.AtMost(cut.Form, 0), cut);
        }
    }

    public override bool Stem(Relaxation relaxation, double[] ray)
    {
        var falling = Enumerable.Range(0, bends.Length).Where(k => bends[k].Term.Form.SnappedAlong(ray) < 0);
        List<Cut> cuts = [.. falling.Select(k => SupportAt(k, double.NegativeInfinity, [])).OfType<Cut>()];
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
            var amount =
                isWhole[j] ? 1
                : form.Coefficients[k] > 0 && proof.Lower[j] == 0 ? Supports.AmountOf(j, proof.Lifting, point)
                : 0;
            if (amount > 0)
                steps.Add((size * amount, count / amount));
            (least, small, large) = (
                least - (size * count),
                small + (amount > 0 ? 0 : size * count),
                large + (amount > 0 ? count / amount : 0)
            );
        }

        foreach (var (size, count) in double.IsFinite(least) ? steps.Order().ToList() : [])
        {
            if (large < 1 && small / (1 - large) <= size)
                return SupportAt(term, least + (small / (1 - large)), point);
            (small, large) = (small + (size * count), large - count);
        }

        return SupportAt(term, at, point);
    }

    private Cut? SupportAt(int term, double at, double[] point)
    {
        if (at < leftmost[term])
            leftmost[term] = at = Within(bends[term], at, leftmost[term]);
        return proof.Support(bends[term], at, point);
    }
}
