using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Ratios;

/// <summary>Finds the range of each ratio and denominator over the whole polyhedron, which make the first box, and tries each extreme as a point.</summary>
internal sealed class RatioRanges
{
    /// <summary>A term's own extreme may lie where another has no value, so a way also starts this share further inside.</summary>
    private const double StepInside = 1e-3;

    private readonly RelaxationProof proof;
    private readonly Tree tree;
    private readonly SumShape shape;
    private readonly SimplexEngine engine;
    private double[] inside = [];

    public RatioRanges(RelaxationProof proof, Tree tree)
    {
        var statement = proof.Statement;
        (this.proof, this.tree, shape) = (proof, tree, statement.Sum);
        engine = new(statement.Region.Polyhedron, tree.Budget, shape.Ratios[0].Ratio.Denominator);
        engine.Listener = new PivotReporter(engine, statement.Problem, statement.Region, tree.Context);
    }

    /// <summary>Only once <see cref="Find"/> has found a point.</summary>
    public RatioPoints Points => field ??= new(tree, engine, inside);

    /// <summary>The multipliers that show the least value of the linear term.</summary>
    public Evidence OfLinearTerm { get; private set; } = new([], []);

    /// <summary>The first ratio that has no least value in the relaxation of a problem with whole numbers.</summary>
    public int? PoleCulprit { get; private set; }

    /// <summary>Looks for a ratio's least value in the part. Returns whether it has one. A pole that the sum follows ends the search.</summary>
    public bool LimitInPart(Product product)
    {
        var (count, polyhedron) = (proof.Statement.Problem.VariableCount, proof.Statement.Region.Polyhedron);
        var local = new SimplexEngine(
            polyhedron with
            {
                Lower = proof.Lower[..count].ToArray(),
                Upper = proof.Upper[..count].ToArray(),
            },
            tree.Budget,
            engine.Scaling
        );
        var least = RatioSimplex.Minimize(local, product.Ratio);
        Limit(product.Value, isUpper: false, least);
        if (
            least is { Pole: { } pole, Point: { } start }
            && Feasibility.Holds(proof.Statement.Problem, proof.Statement.Region, start)
            && WholeSteps.Endless(proof.Statement, start, Approach.Between(start, pole)) is { Status: SolveStatus.Unbounded } claim
        )
        {
            tree.End(claim);
        }

        return double.IsFinite(proof.Lower[product.Value]);
    }

    /// <summary>Returns the claim that ends the solve, if there is no point, or if a term has no limit on its improving side.</summary>
    public Claim? Find()
    {
        var (start, ending) = Opening.Of(tree, engine, engine.SettleVertex(engine.FindVertex()));
        if (start is null)
            return ending;
        inside = start;
        Points.Offer(inside, alwaysClimbs: true);
        if (FindLeastValues() is { } endless)
            return endless;
        foreach (var (term, r, s, _) in proof.Lifting.Products.TakeWhile(_ => !tree.Budget.IsSpent))
        {
            Limit(r, isUpper: true, Extreme(term.Ratio.Times(-1)));
            Limit(s, isUpper: false, Extreme(Ratio.Of(term.Ratio.Denominator)));
            Limit(s, isUpper: true, Extreme(Ratio.Of(term.Ratio.Denominator.Times(-1))));
        }

        proof.Bound(OfLinearTerm);
        var isBounded = proof.Lifting.Products.All(product => double.IsFinite(proof.Lower[product.Value]));
        return (isBounded || proof.Statement.IsDiscrete) && !tree.Budget.IsSpent ? null : tree.Conclude(tree.Budget.Interruption);
    }

    /// <summary>For each ratio and denominator: its largest end that is not far beyond its values at ordinary points, and those values. None is zero.</summary>
    public IEnumerable<(Column Column, double Size, double Usual)> Scales()
    {
        var (units, best) = (engine.Scaling.ColumnUnit, tree.Best.Point ?? inside);
        var isFar = shape.Ratios.Any(term =>
            term.Ratio.Denominator.At(best) > SimplexTolerances.Far * term.Ratio.Denominator.MagnitudeAt(inside)
        );
        double[][] known = isFar ? [inside] : [best, inside];
        var total = shape.MagnitudeAt(known[0]);
        foreach (var ((ratio, _), r, s, _) in proof.Lifting.Products)
        {
            yield return ScaleOf(r, ratio, Math.Max(total, ratio.Numerator.MagnitudeAt(units) / ratio.Denominator.MagnitudeAt(units)));
            yield return ScaleOf(s, Ratio.Of(ratio.Denominator), 0);
        }

        (Column, double, double) ScaleOf(Column column, Ratio ratio, double least)
        {
            var seen = known.Max(point => Math.Abs(ratio.At(point)));
            var usual = Math.Max(seen, least) is > 0 and var most ? most : 1;
            var ends = new[] { proof.Lower[column], proof.Upper[column], seen }.Select(Math.Abs);
            var size = ends.Where(end => end > 0 && end <= SimplexTolerances.Far * usual).DefaultIfEmpty(usual).Max();
            return (column, size, Math.Min(size, usual));
        }
    }

    public double[]? MultipliersAt(double[] point)
    {
        engine.Listener = null;
        return Multipliers.At(point, proof.Statement.Problem, engine);
    }

    /// <summary>Those of the ratios come first, and then the linear term's. If one has none, the sum may follow it or hold it back.</summary>
    private Claim? FindLeastValues()
    {
        var (products, unproven) = (proof.Lifting.Products, (Claim?)null);
        for (var k = 0; k <= products.Length && !tree.Budget.IsSpent; k++)
        {
            var product = products.ElementAtOrDefault(k);
            var least = Extreme(product?.Ratio ?? Ratio.Of(shape.Linear), climbs: true);
            if (product is not null)
                Limit(product.Value, isUpper: false, least);
            else
                OfLinearTerm = new(least.Proof?.Multipliers ?? [], []);
            if (least.Ending is not (RatioEnding.Unbounded or RatioEnding.Pole))
                continue;

            // Only the search can tell whether whole points come near a pole.
            if (least.Ending == RatioEnding.Pole && proof.Statement.IsDiscrete)
            {
                PoleCulprit ??= product!.Term.Origin;
                continue;
            }

            if (Unbounded(least) is { } claim)
                return claim;
            unproven ??= least.Pole is null
                ? new(SolveStatus.Feasible) { Caveat = Caveat.NeedsBound, Culprit = FastestOn(least.Direction!) }
                : new(SolveStatus.Feasible) { Caveat = Caveat.NeedsClearance, Culprit = product!.Term.Origin };
        }

        return unproven is null || tree.Budget.IsSpent ? null : unproven with { Point = tree.Best.Point };
    }

    private int FastestOn(double[] ray) => Enumerable.Range(0, ray.Length).MaxBy(j => Math.Abs(ray[j]) / engine.Scaling.ColumnUnit[j]);

    private void Limit(Column column, bool isUpper, RatioOptimum extreme)
    {
        if (extreme.Proof is { } shown)
            proof.Limit(column, isUpper, shown);
    }

    private RatioOptimum Extreme(Ratio ratio, bool climbs = false)
    {
        var least = RatioSimplex.Minimize(engine, ratio);
        if (least.Point is { } point)
            Points.Offer(point, climbs);
        if (least is { Ending: RatioEnding.NotAttained, Direction: { } ray })
            tree.Best.OfferLimit(tree.Best.Point ?? inside, new(ray));
        return least;
    }

    /// <summary>One term falls without limit. This is the claim if the whole sum follows it.</summary>
    private Claim? Unbounded(RatioOptimum least) =>
        (
            from start in new[] { inside, tree.Best.Point ?? inside, Dense.Between(least.Point!, inside, StepInside) }
            let approach = least.Pole is { } pole ? Approach.Between(start, pole) : new(least.Direction!)
            where shape.LimitOn(start, approach) == double.NegativeInfinity
            select new Claim(SolveStatus.Unbounded) { Point = start, Approach = approach }
        ).FirstOrDefault();
}
