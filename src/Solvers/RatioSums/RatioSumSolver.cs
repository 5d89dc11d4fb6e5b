using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.RatioSums;

/// <summary>Solves a sum of ratios over any polyhedron: finds a point, finds the range of each term, and hands those to the search.</summary>
internal sealed class RatioSumSolver
{
    /// <summary>A term's own extreme may lie where another has no value, so a way also starts this share further inside.</summary>
    private const double StepInside = 1e-3;

    private readonly Problem problem;
    private readonly RatioSumProof proof;
    private readonly Region region;
    private readonly SolveContext context;
    private readonly RatioSumShape goal;
    private readonly SimplexEngine engine;
    private readonly BestFirstSearch<BoxSearch.Node> search;
    private readonly Incumbent incumbent;
    private readonly double[] inside;

    /// <summary>The engine and the region must have the proof's polyhedron, and no guard may be zero at the point inside.</summary>
    private RatioSumSolver(RatioSumProof proof, Region region, SimplexEngine engine, double[] inside, SolveContext context)
    {
        (this.proof, this.region, this.engine, this.inside, this.context) = (proof, region, engine, inside, context);
        (problem, goal, search) = (proof.Statement.Problem, proof.Goal, new(proof, context, context.Gap, Tolerances.Resolution));
        incumbent = new(region, goal, engine, inside, context.Budget, search.Improve);
    }

    public static Claim Solve(Analysis analysis, SolveContext context)
    {
        var (region, shape) = (analysis.Region, (RatioSumShape)analysis.Shape!);
        var engine = Watched(region, shape, analysis.Problem, context);
        var outcome = engine.SettleVertex(engine.FindVertex());
        if (outcome != SimplexOutcome.Optimal)
        {
            return outcome == SimplexOutcome.Infeasible
                ? new(SolveStatus.Infeasible) { Farkas = engine.InfeasibilityProof() }
                : new(SolveStatus.Stopped) { Caveat = context.Budget.Interruption };
        }

        var (inside, obstacle) = new Domain(region.Guards, engine.Scaling, context.Budget).Enter(region.Polyhedron, engine.Point());
        if (inside is null)
            return Domain.Undefined(region.Polyhedron, obstacle!, context.Budget);
        var claim =
            shape.IsScaleFree && region.Polyhedron.HoldsOrigin
                ? OnSlice(analysis, shape, inside, context)
                : new RatioSumSolver(new(analysis.Statement), region, engine, inside, context).Run();
        engine.Listener = null;
        return claim is { Status: SolveStatus.Optimal, Point: { } point }
            ? claim with
            {
                Multipliers = OnlyIfRates(Multipliers.At(point, analysis.Problem, engine)),
            }
            : claim;

        // On a cone the optimum jumps when a linear limit moves at all.
        double[]? OnlyIfRates(double[]? multipliers) =>
            shape.IsScaleFree
            && region.Polyhedron.HoldsOrigin
            && multipliers?.Where((y, i) => y != 0 && region.Rows[i].Multiplier is null).Any() is true
                ? null
                : multipliers;
    }

    private static SimplexEngine Watched(Region region, RatioSumShape shape, Problem problem, SolveContext context)
    {
        var engine = new SimplexEngine(region.Polyhedron, context.Budget, shape.Ratios[0].Denominator);
        engine.Listener = new PivotReporter(engine, problem, region, context);
        return engine;
    }

    /// <summary>
    /// A sum that does not depend on scale is 0/0 at the origin, and takes every one of its values near there. Fixing a mixture of its
    /// denominators picks a scale, and the answer is shrunk to fit any limits that do not pass through the origin.
    /// </summary>
    private static Claim OnSlice(Analysis analysis, RatioSumShape shape, double[] inside, SolveContext context)
    {
        var (whole, proof) = (
            analysis.Region,
            new RatioSumProof(analysis.Statement, [.. shape.Ratios.Select(ratio => 1 / ratio.Denominator.At(inside))])
        );
        var slice = new Region(
            proof.Polyhedron,
            [.. whole.Rows, new(analysis.Problem.Constraints.Count, null)],
            [.. whole.Guards.Where(guard => guard.Constant == 0)]
        );
        var start = Shrunk(inside, 1.0 / shape.Ratios.Count);
        var claim = new RatioSumSolver(proof, slice, Watched(slice, shape, analysis.Problem, context), start, context).Run();
        if (claim.Point is null || whole.Polyhedron.IsCone)
            return claim;

        // A ray keeps the denominators as they are, so the way to its own direction is the way to a pole.
        var (point, end) = (Shrunk(claim.Point, Room(claim.Point)), claim.Approach?.End ?? claim.Approach?.Direction);
        return claim with { Point = point, Approach = end is null ? null : Approach.Between(point, Shrunk(end, Room(end))) };

        double Room(double[] direction) => Math.Min(1, whole.Polyhedron.Reach(direction) / 2);

        static double[] Shrunk(double[] point, double factor) => Array.ConvertAll(point, value => factor * value);
    }

    private Claim Run()
    {
        incumbent.Offer(inside, alwaysClimbs: true);

        // The greatest value of each term comes first: those of the ratios, and then the linear term's.
        int? endless = null;
        RatioOptimum? firstEndless = null;
        for (var k = 0; k <= goal.Ratios.Count && !context.Budget.IsSpent; k++)
        {
            var high = Extreme((k < goal.Ratios.Count ? goal.Ratios[k] : Ratio.Of(goal.Linear)).Times(-1), climbs: true);
            if (high.Proof is { } shown && k < goal.Ratios.Count)
                proof.Limit(proof.Root, 2 * k, isHigh: true, shown);
            else if (high.Proof is { } linear)
                proof.LimitLinearTerm(linear);
            if (high.Ending is not (RatioEnding.Unbounded or RatioEnding.Pole))
                continue;
            if (Unbounded(high) is { } claim)
                return claim;
            (endless, firstEndless) = (endless ?? k, firstEndless ?? high);
        }

        if (endless is { } term && !context.Budget.IsSpent)
            return WithoutBound(term, firstEndless!);
        for (var k = 0; k < goal.Ratios.Count && !context.Budget.IsSpent; k++)
        {
            Limit(2 * k, isHigh: false, goal.Ratios[k]);
            Limit((2 * k) + 1, isHigh: false, Ratio.Of(goal.Ratios[k].Denominator));
            Limit((2 * k) + 1, isHigh: true, Ratio.Of(goal.Ratios[k].Denominator.Times(-1)));
        }

        proof.Propagate(proof.Root, double.PositiveInfinity, []);
        return context.Budget.IsSpent || double.IsInfinity(proof.Root.Least)
            ? search.Conclude(context.Budget.Interruption, incumbent.Point)
            : Search();

        void Limit(int entry, bool isHigh, Ratio ratio)
        {
            if (Extreme(ratio, climbs: false).Proof is { } shown)
                proof.Limit(proof.Root, entry, isHigh, shown);
        }
    }

    private RatioOptimum Extreme(Ratio ratio, bool climbs)
    {
        var least = RatioSimplex.Minimize(engine, ratio);
        if (least.Point is { } point)
            incumbent.Offer(point, climbs);
        if (least is { Ending: RatioEnding.NotAttained, Direction: { } ray })
            incumbent.OfferRay(incumbent.Point, ray);
        return least;
    }

    private Claim Search()
    {
        var relaxation = new Relaxation(region.Polyhedron, goal, Scales(), context.Budget);
        relaxation.Engine.Listener = new PivotReporter(relaxation.Engine, problem, region, context);
        search.Add(new(proof.Root, null));
        var boxes = new BoxSearch(proof, relaxation, search, incumbent, context.Budget);
        var claim = search.Run(boxes.Explore, boxes.BytesOfNode, () => incumbent.Point);
        if (claim.Status != SolveStatus.Optimal || incumbent.Limit is not var (start, approach, limit))
            return claim;

        // Where only a constraint's ratio is 0/0, the objective has its limit as a value, and a point nearby comes within the gap.
        var spare = ((1 - Tolerances.ExactGap) * context.Gap * Math.Abs(limit)) - (-proof.Least.Value - limit);
        var isOwn = approach.End is null || goal.Ratios.Any(ratio => ratio.Denominator.SnappedAt(approach.End) <= 0);
        var sliced = problem with { Lower = region.Polyhedron.Lower, Upper = region.Polyhedron.Upper };
        return
            !isOwn
            && Domain.StepIn(sliced, region, approach.End!, start, -(int)problem.Sense * limit) is var (near, loss)
            && loss <= spare / 2
            ? claim with
            {
                Point = near,
            }
            : claim with
            {
                Status = SolveStatus.NotAttained,
                Point = start,
                Approach = approach,
            };
    }

    /// <summary>What is ordinary for each entry of a box: its largest end, unless that is far beyond its values at ordinary points.</summary>
    private Scale[] Scales()
    {
        var (units, best) = (engine.Scaling.ColumnUnit, incumbent.Point);
        var isFar = goal.Ratios.Any(ratio => ratio.Denominator.At(best) > SimplexTolerances.Far * ratio.Denominator.MagnitudeAt(inside));
        double[][] known = isFar ? [inside] : [best, inside];
        var total = goal.MagnitudeAt(known[0]);
        var box = RatioSumProof.RangesOf(proof.Root).ToArray();
        return
        [
            .. goal.Ratios.SelectMany(
                (ratio, k) =>
                    new[]
                    {
                        ScaleOf(
                            box[2 * k],
                            ratio,
                            Math.Max(total, ratio.Numerator.MagnitudeAt(units) / ratio.Denominator.MagnitudeAt(units))
                        ),
                        ScaleOf(box[(2 * k) + 1], Ratio.Of(ratio.Denominator), 0),
                    }
            ),
        ];

        Scale ScaleOf(Interval range, Ratio ratio, double usual)
        {
            var seen = known.Max(point => Math.Abs(ratio.At(point)));
            var far = SimplexTolerances.Far * Math.Max(seen, usual);
            var most = new[] { range.High, range.Low, seen }.Select(Math.Abs).Where(size => size <= far).Max();
            var size =
                most > 0 ? most
                : usual > 0 ? usual
                : 1;
            return new(size, far > 0 ? Math.Min(size, Math.Max(seen, usual)) : size);
        }
    }

    /// <summary>One term grows without limit. This is the claim if the whole sum follows it.</summary>
    private Claim? Unbounded(RatioOptimum high)
    {
        foreach (var start in new[] { inside, incumbent.Point, Dense.Between(high.Point!, inside, StepInside) })
        {
            var approach = high.Pole is { } pole ? Approach.Between(start, pole) : new(high.Direction!);
            if (Way.LimitOf(goal, start, approach) == double.PositiveInfinity)
                return new(SolveStatus.Unbounded) { Point = start, Approach = approach };
        }

        return null;
    }

    /// <summary>The other terms may hold that one back, and nothing is proven.</summary>
    private Claim WithoutBound(int term, RatioOptimum high) =>
        new(SolveStatus.Feasible)
        {
            Point = incumbent.Point,
            Caveat = high.Pole is null ? Caveat.NeedsBound : Caveat.NeedsClearance,
            Culprit = high.Pole is null
                ? Enumerable.Range(0, inside.Length).MaxBy(j => Math.Abs(high.Direction![j]) / engine.Scaling.ColumnUnit[j])
                : goal.Origins[term],
        };
}
