using Plm.Solvers.Lp.Presolve;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Lp;

/// <summary>
/// Minimises one ratio <c>N/D</c> by pricing on <c>N - λ·D</c>, where the level λ is the least ratio reached so far: at a vertex,
/// or as the limit along a ray. The level is optimal once <c>N - λ·D</c> is nowhere negative.
/// </summary>
internal static class RatioSimplex
{
    private const int MostLevels = 500;

    /// <summary>A level that rounding keeps from being proven is lowered this many times, by eight times more each.</summary>
    private const int MostLoosenings = 7;

    /// <summary>Relative: a level that falls by less than this has settled.</summary>
    private const double Settled = 1e-13;

    /// <summary>For an engine that has solved nothing yet. A presolved program finds the basis that it starts from.</summary>
    public static RatioOptimum MinimizeCold(SimplexEngine engine, Ratio ratio, Budget budget)
    {
        if (Presolver.Reduce(engine.WithoutFarLimits(), ratio, budget) is not { } reduced)
            return Minimize(engine, ratio);
        var smaller = new SimplexEngine(reduced.Polyhedron, budget, reduced.Ratio.Guide);
        smaller.Listener = (engine.Listener as PivotReporter)?.For(smaller, reduced);
        var (rough, whole) = (Minimize(smaller, reduced.Ratio, isRough: true), engine.Polyhedron);
        engine.Restart(reduced.Statuses(smaller.SaveBasis()));
        var ray = rough is { Ending: RatioEnding.NotAttained, Direction: { } way } ? reduced.Values(way, isDirection: true) : null;
        var optimum = Minimize(engine, ratio, ray is not null && Feasibility.IsRay(whole, ray) ? ray : null);
        return optimum is { Point: null, Ending: RatioEnding.Stopped or RatioEnding.Stuck } && rough.Point is { } point
            ? optimum with
            {
                Point = Dense.Clamp(reduced.Values(point, isDirection: false), whole.Lower, whole.Upper),
            }
            : optimum;
    }

    /// <param name="engine">Holds the polyhedron, unchanged.</param>
    /// <param name="ratio">What to minimise.</param>
    /// <param name="knownRay">A ray of the polyhedron, which offers its limit as the first level.</param>
    /// <param name="isRough">If only the basis is wanted, nothing is settled or proven.</param>
    public static RatioOptimum Minimize(SimplexEngine engine, Ratio ratio, double[]? knownRay = null, bool isRough = false)
    {
        var (numerator, denominator) = ratio;
        if (ratio.IsAffine)
            return MinimizeAffine(engine, ratio, isRough);
        var outcome = engine.StartsInBox ? Steer(engine, ratio) : engine.FindVertex(numerator, denominator, FirstLevel(engine, ratio));
        if ((outcome = isRough ? outcome : engine.SettleVertex(outcome)) != SimplexOutcome.Optimal)
            return Interrupted(outcome, null);
        var start = engine.Point();
        if (denominator.SnappedAt(start) <= 0)
        {
            outcome = engine.MinimizeExactly(denominator.Times(-1));
            if (DefinedPoints.Furthest(engine, outcome) is not { } target)
                return Interrupted(outcome, null);
            start = new DefinedPoints([], engine.Scaling, Budget.Unlimited).Towards(start, target, denominator, engine.Polyhedron);
        }

        return denominator.SnappedAt(start) > 0 ? Descend(engine, ratio, start, knownRay, isRough) : new(RatioEnding.Undefined);
    }

    private static RatioOptimum MinimizeAffine(SimplexEngine engine, Ratio ratio, bool isRough)
    {
        var form = ratio.Numerator.Times(1 / ratio.Denominator.Constant);
        var outcome = isRough ? engine.Minimize(form) : engine.MinimizeExactly(form);
        if (outcome == SimplexOutcome.Unbounded)
            return new(RatioEnding.Unbounded, double.NegativeInfinity, engine.Point(), engine.Ray());
        if (outcome != SimplexOutcome.Optimal)
            return Interrupted(outcome, engine.KeptPoint);
        var point = engine.Point();
        return new(RatioEnding.Optimal, form.SnappedAt(point), point)
        {
            Proof = isRough ? null : new(0, Array.ConvertAll(engine.Duals(), y => y * ratio.Denominator.Constant)),
        };
    }

    /// <summary>A guess that steers phase one: the ratio at the present values, which after an earlier solve are near the answer.</summary>
    private static double FirstLevel(SimplexEngine engine, Ratio ratio)
    {
        var point = engine.Point();
        return ratio.Denominator.SnappedAt(point) > 0 ? ratio.At(point) : 0;
    }

    /// <summary>
    /// Phase one with a level that follows the ratio at the dual simplex's own points. Those tend to the optimum as they become feasible,
    /// so the first feasible vertex is nearly the best, and the far slower primal simplex has little left to do.
    /// </summary>
    private static SimplexOutcome Steer(SimplexEngine engine, Ratio ratio)
    {
        var (point, level) = (new double[engine.VariableCount], FirstLevel(engine, ratio));

        // Each change of level disturbs the method, so the stretches between them double.
        for (
            var stretch = 1L;
            stretch < engine.MostPivots && engine.Approach(ratio.Numerator, ratio.Denominator, level, stretch);
            stretch *= 2
        )
        {
            engine.CopyPointTo(point, clamp: false);
            level = ratio.Denominator.SnappedAt(point) > 0 ? ratio.At(point) : level;
        }

        return engine.FindVertex(ratio.Numerator, ratio.Denominator, level);
    }

    /// <summary>
    /// Pivots with a moving level find the answer. Only a settled program at a fixed level may end the descent (Dinkelbach), since
    /// a reduced cost below any tolerance still counts where the step is long enough.
    /// </summary>
    private static RatioOptimum Descend(SimplexEngine engine, Ratio ratio, double[] best, double[]? knownRay, bool isRough)
    {
        var (numerator, denominator) = ratio;
        var (level, moving, slack, loosenings) = (numerator.SnappedAt(best) / denominator.SnappedAt(best), true, 0.0, 0);
        double[]? ray = null;
        if (knownRay is not null && RatesAlong(ratio, knownRay) is (var gain, > 0 and var growth) && gain / growth < level)
            (level, ray, moving) = (gain / growth, knownRay, false);
        for (var round = 0; round < MostLevels; round++)
        {
            var outcome = engine.Minimize(numerator, denominator, level - slack, moving);
            var isEnded = outcome is SimplexOutcome.Optimal or SimplexOutcome.Unbounded;
            if (!isRough && isEnded && (!moving || !Feasibility.Holds(engine.Polyhedron, engine.Point())))
                outcome = engine.Settle(outcome);
            if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
            {
                var isBetter = engine.KeptPoint is { } kept && denominator.SnappedAt(kept) > 0 && ratio.At(kept) < ratio.At(best);
                return Interrupted(outcome == SimplexOutcome.Stopped ? outcome : SimplexOutcome.Stuck, isBetter ? engine.KeptPoint : best);
            }

            var (point, before) = (engine.Point(), level);
            var (top, bottom) = (numerator.SnappedAt(point), denominator.SnappedAt(point));
            if (bottom <= 0 && top < 0)
                return new(RatioEnding.Pole, double.NegativeInfinity, best, Dense.Difference(point, best)) { Pole = point };
            var terms = bottom > 0 ? (numerator.MagnitudeAt(point) + (Math.Abs(level) * denominator.MagnitudeAt(point))) / bottom : 0;
            var noise = Math.Min(Settled * terms, Tolerances.ExactGap * Math.Abs(level));
            if (bottom > 0 && top / bottom <= level + noise)
                (best, level, ray) = (point, Math.Min(level, top / bottom), null);
            var direction = outcome == SimplexOutcome.Unbounded ? engine.Ray() : null;
            var (rise, run) = direction is null ? (0, 0) : RatesAlong(ratio, direction);
            if (run <= 0 && rise < 0 && (!moving || isRough))
                return new(RatioEnding.Unbounded, double.NegativeInfinity, best, direction);
            if (run > 0 && rise / run < level && (isRough || Feasibility.IsRay(engine.Polyhedron, direction!)))
                (level, ray) = (rise / run, direction);
            var (wasMoving, hasFallen) = (moving, level < before - noise);
            moving = direction is not null && hasFallen;
            if (wasMoving || hasFallen)
            {
                slack = 0;
                continue;
            }

            var proof = isRough || direction is not null ? null : new LevelProof(before - slack, engine.Duals());
            if (direction is null && (proof is null || loosenings >= MostLoosenings || proof.Excess(engine.Polyhedron, ratio).Lenient >= 0))
            {
                // From a point where the ratio is 0/0, every point of the ray has the ray's own ratio.
                if (ray is not null && bottom <= 0 && top == 0)
                    (best, ray) = (Dense.Moved(point, 1, ray), null);
                return new(ray is null ? RatioEnding.Optimal : RatioEnding.NotAttained, level, best, ray) { Proof = proof };
            }

            if (loosenings++ > MostLoosenings)
                break;
            slack = Math.Max(8 * slack, Tolerances.Rounding * (level == 0 ? terms : Math.Abs(level)));
        }

        return new(RatioEnding.Stuck, Point: best);
    }

    private static (double Rise, double Run) RatesAlong(Ratio ratio, double[] ray) =>
        (ratio.Numerator.TallyAlong(ray).Significant, ratio.Denominator.TallyAlong(ray).Significant);

    private static RatioOptimum Interrupted(SimplexOutcome outcome, double[]? best) =>
        outcome switch
        {
            SimplexOutcome.Infeasible => new(RatioEnding.Infeasible),
            SimplexOutcome.Stopped => new(RatioEnding.Stopped, Point: best),
            _ => new(RatioEnding.Stuck, Point: best),
        };
}

/// <summary>The infimum of a ratio, a feasible point and, unless the point attains it, the direction in which it is approached.</summary>
internal sealed record RatioOptimum(RatioEnding Ending, double Value = double.NaN, double[]? Point = null, double[]? Direction = null)
{
    /// <summary>Shows that no ratio is less, if there is a least.</summary>
    public LevelProof? Proof { get; init; }

    /// <summary>The point at which the direction ends, where the denominator is zero.</summary>
    public double[]? Pole { get; init; }
}

internal enum RatioEnding
{
    Optimal,
    Infeasible,

    /// <summary>The denominator is zero on the whole polyhedron.</summary>
    Undefined,

    /// <summary>The ratio falls without limit along the ray.</summary>
    Unbounded,

    /// <summary>The ratio falls without limit towards a pole.</summary>
    Pole,
    NotAttained,
    Stopped,
    Stuck,
}
