using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.RatioSums;

/// <summary>Solves a sum of ratios over any polyhedron: finds a point, finds the range of each term, and hands those to the search.</summary>
internal sealed class RatioSumSolver
{
    /// <summary>A term's own extreme may lie where another has no value, so a way also starts this share further inside.</summary>
    private const double StepInside = 1e-3;

    private readonly Analysis analysis;
    private readonly Region region;
    private readonly SolveContext context;
    private readonly RatioSumShape goal;
    private readonly Image images;
    private readonly SimplexEngine engine;
    private readonly BestFirstSearch<BoxSearch.Node> search;
    private readonly int sign;

    public RatioSumSolver(Analysis analysis, RatioSumShape shape, SolveContext context)
    {
        (this.analysis, region, this.context, sign) = (analysis, analysis.Region, context, -(int)analysis.Problem.Sense);
        goal = shape.Times(sign);
        (images, engine) = (new(goal, region.Guards), new(region.Polyhedron, context.Budget, goal.Ratios[0].Denominator));
        engine.Listener = new PivotReporter(engine, analysis.Problem, region, context);
        search = new(context, analysis.Problem.Sense, context.Gap, Tolerances.Resolution);
    }

    public Claim Solve()
    {
        var claim = Run();
        return claim with { Units = claim.Units ?? engine.Scaling };
    }

    private Claim Run()
    {
        var outcome = engine.FindVertex();
        if (outcome != SimplexOutcome.Optimal)
        {
            return outcome == SimplexOutcome.Infeasible
                ? new(SolveStatus.Infeasible, region) { Farkas = engine.InfeasibilityProof() }
                : Interrupted(null);
        }

        var (inside, obstacle) = new Domain(region.Guards, engine.Scaling, context.Budget).Enter(region.Polyhedron, engine.Point());
        if (inside is null)
            return Domain.Undefined(region, obstacle!, context.Budget);
        var incumbent = new Incumbent(region, images, engine, inside, search.Improve);
        incumbent.Offer(inside, alwaysClimbs: true);

        // The greatest value of each term comes first: those of the ratios, and then the linear term's.
        Ratio[] terms = [.. goal.Ratios, Ratio.Of(goal.Linear)];
        var highs = Array.ConvertAll(terms, term => Extreme(term.Times(-1), incumbent, climbs: true));
        if (Array.Exists(highs, high => high.Ending is RatioEnding.Unbounded or RatioEnding.Pole))
            return WithoutBound(highs, inside, incumbent);
        var others = goal
            .Ratios.SelectMany(ratio => new[] { ratio, Ratio.Of(ratio.Denominator), Ratio.Of(ratio.Denominator.Times(-1)) })
            .Select(ratio => Extreme(ratio, incumbent, climbs: false))
            .ToArray();
        if (highs.Concat(others).Any(extreme => double.IsNaN(extreme.Value)))
            return Interrupted(incumbent.Point);
        Interval[] box =
        [
            .. others
                .Chunk(3)
                .SelectMany(
                    (found, k) => new[] { Between(found[0].Value, -highs[k].Value), Between(Math.Max(0, found[1].Value), -found[2].Value) }
                ),
        ];
        return Search(box, -highs[^1].Value, inside, incumbent);

        static Interval Between(double low, double high) => new(Math.Min(low, high), Math.Max(low, high));
    }

    private RatioOptimum Extreme(Ratio ratio, Incumbent incumbent, bool climbs)
    {
        var least = RatioSimplex.Minimize(engine, ratio);
        if (least.Point is { } point)
            incumbent.Offer(point, climbs);
        if (least is { Ending: RatioEnding.NotAttained, Direction: { } ray })
            incumbent.OfferRay(incumbent.Point, ray);
        return least;
    }

    private Claim Search(Interval[] box, double greatestLinear, double[] inside, Incumbent incumbent)
    {
        var image = images.OfPoint(inside);
        double[] sizes =
        [
            .. box.Select(
                (range, entry) =>
                    new[] { range.High, range.Low, entry % 2 == 0 ? image[entry] / image[entry + 1] : image[entry] }
                        .Where(double.IsFinite)
                        .Max(Math.Abs)
                        is > 0
                            and var size
                        ? size
                        : 1
            ),
        ];
        var relaxation = new Relaxation(region.Polyhedron, goal, sizes, context.Budget);
        relaxation.Engine.Listener = new PivotReporter(relaxation.Engine, analysis.Problem, region, context);
        search.Add(new(box, null), greatestLinear + box.Where((_, entry) => entry % 2 == 0).Sum(range => range.High));
        var boxes = new BoxSearch(relaxation, search, incumbent, sizes, greatestLinear);
        var claim = search.Run(boxes.Explore, boxes.BytesOfNode, () => new(SolveStatus.Feasible, region) { Point = incumbent.Point });
        engine.Listener = null;
        return (claim.Status, incumbent.Limit) switch
        {
            (SolveStatus.Optimal, var (start, approach)) => claim with
            {
                Status = SolveStatus.NotAttained,
                Point = start,
                Approach = approach with { Limit = sign * approach.Limit },
                Caveat = approach.Ends ? Caveat.AtPole : Caveat.None,
            },
            (SolveStatus.Optimal, null) => claim with { Certificate = Multipliers.At(incumbent.Point, analysis.Problem, engine) },
            _ => claim,
        };
    }

    /// <summary>One term grows without limit. Either the whole sum follows it, or the other terms may hold it back and nothing is proven.</summary>
    private Claim WithoutBound(RatioOptimum[] highs, double[] inside, Incumbent incumbent)
    {
        foreach (var high in highs.Where(high => high.Ending is RatioEnding.Unbounded or RatioEnding.Pole))
        {
            var (pole, ends) = (Dense.Moved(high.Point!, 1, high.Direction), high.Ending == RatioEnding.Pole);
            foreach (var start in new[] { inside, incumbent.Point, Dense.Between(high.Point!, inside, StepInside) })
            {
                if (
                    (
                        ends
                            ? images.LimitTowards(start, pole)
                            : images.LimitAlong(images.OfPoint(start), images.OfDirection(high.Direction!))
                    ) == double.PositiveInfinity
                )
                {
                    var approach = new Approach(
                        ends ? Dense.Difference(pole, start) : high.Direction!,
                        ends,
                        sign * double.PositiveInfinity
                    );
                    return new(SolveStatus.Unbounded, region)
                    {
                        Point = start,
                        Approach = approach,
                        Caveat = ends ? Caveat.AtPole : Caveat.None,
                    };
                }
            }
        }

        var term = Array.FindIndex(highs, high => high.Ending is RatioEnding.Unbounded or RatioEnding.Pole);
        var fastest = Enumerable.Range(0, inside.Length).MaxBy(j => Math.Abs(highs[term].Direction![j]) / engine.Scaling.ColumnUnit[j]);
        return highs[term].Ending == RatioEnding.Pole
            ? new(SolveStatus.Feasible, region)
            {
                Point = incumbent.Point,
                Caveat = Caveat.NeedsClearance,
                Culprit = goal.Origins[term],
            }
            : new(SolveStatus.Feasible, region)
            {
                Point = incumbent.Point,
                Caveat = Caveat.NeedsBound,
                Culprit = fastest,
            };
    }

    private Claim Interrupted(double[]? point) => new(SolveStatus.Feasible, region) { Point = point, Caveat = context.Budget.Interruption };
}
