using Plm.Solvers.Simplex;

namespace Plm.Solvers.Methods;

/// <summary>
/// Minimises one ratio <c>N/D</c> by pricing on <c>N - λ·D</c>, where the level λ is the least ratio reached so far: at a vertex,
/// or as the limit along a ray. The level is optimal once <c>N - λ·D</c> is nowhere negative.
/// </summary>
internal static class RatioSimplex
{
    private const int MostLevels = 500;

    /// <summary>Relative: a level that falls by less than this has settled.</summary>
    private const double Settled = 1e-13;

    /// <summary>A ray of the polyhedron, if one is known, offers its limit as the first level.</summary>
    public static RatioOptimum Minimize(SimplexEngine engine, Ratio ratio, double[]? knownRay = null)
    {
        var (numerator, denominator) = ratio;
        if (ratio.IsAffine)
            return MinimizeAffine(engine, numerator.Times(1 / denominator.Constant));
        var outcome = engine.StartsInBox ? Steer(engine, ratio) : engine.FindVertex(numerator, denominator, FirstLevel(engine, ratio));
        if (outcome != SimplexOutcome.Optimal)
            return Interrupted(outcome, null);
        var start = engine.Point();
        if (denominator.SnappedAt(start) <= 0)
        {
            outcome = engine.Minimize(denominator.Times(-1));
            if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
                return Interrupted(outcome, null);
            start = outcome == SimplexOutcome.Optimal ? engine.Point() : Dense.Moved(engine.Point(), 1, engine.Ray());
        }

        return denominator.SnappedAt(start) > 0 ? Descend(engine, ratio, start, knownRay) : new(RatioEnding.Undefined);
    }

    private static RatioOptimum MinimizeAffine(SimplexEngine engine, LinearForm form) =>
        engine.Minimize(form) switch
        {
            SimplexOutcome.Optimal when engine.Point() is var point => new(RatioEnding.Optimal, form.SnappedAt(point), point),
            SimplexOutcome.Unbounded => new(RatioEnding.Unbounded, double.NegativeInfinity, engine.Point(), engine.Ray()),
            var outcome => Interrupted(outcome, engine.KeptPoint),
        };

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

    private static RatioOptimum Descend(SimplexEngine engine, Ratio ratio, double[] best, double[]? knownRay)
    {
        var (numerator, denominator) = ratio;
        var (level, moving) = (ratio.At(best), true);
        double[]? ray = null;
        if (
            knownRay is not null
            && denominator.SnappedAlong(knownRay) is > 0 and var growth
            && numerator.SnappedAlong(knownRay) / growth < level
        )
        {
            (level, ray, moving) = (numerator.SnappedAlong(knownRay) / growth, knownRay, false);
        }

        for (var round = 0; round < MostLevels; round++)
        {
            var outcome = engine.Minimize(numerator, denominator, level, moving);
            if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
            {
                var isBetter = engine.KeptPoint is { } kept && denominator.SnappedAt(kept) > 0 && ratio.At(kept) < ratio.At(best);
                return Interrupted(outcome == SimplexOutcome.Stopped ? outcome : SimplexOutcome.Stuck, isBetter ? engine.KeptPoint : best);
            }

            var (point, before) = (engine.Point(), level);
            var (top, bottom) = (numerator.SnappedAt(point), denominator.SnappedAt(point));
            if (bottom <= 0 && top < 0)
                return new(RatioEnding.Pole, double.NegativeInfinity, best, Dense.Difference(point, best));
            var noise =
                bottom > 0 ? Settled * (numerator.MagnitudeAt(point) + (Math.Abs(level) * denominator.MagnitudeAt(point))) / bottom : 0;
            if (bottom > 0 && top / bottom <= level + noise)
                (best, level, ray) = (point, Math.Min(level, top / bottom), null);
            if (outcome == SimplexOutcome.Unbounded)
            {
                var direction = engine.Ray();
                var (rise, run) = (numerator.SnappedAlong(direction), denominator.SnappedAlong(direction));
                if (run <= 0 && rise < 0)
                    return new(RatioEnding.Unbounded, double.NegativeInfinity, best, direction);
                if (run > 0 && rise / run < level)
                    (level, ray) = (rise / run, direction);
                else if (!moving)
                    level -= Settled * Math.Abs(level);
            }
            else if (!moving && before - level <= noise)
            {
                // From a point where the ratio is 0/0, every point of the ray has the ray's own ratio.
                if (ray is not null && bottom <= 0 && top == 0)
                    (best, ray) = (Dense.Moved(point, 1, ray), null);
                return ray is null ? new(RatioEnding.Optimal, level, best) : new(RatioEnding.NotAttained, level, best, ray);
            }

            moving = outcome == SimplexOutcome.Unbounded && level < before - noise;
        }

        return new(RatioEnding.Stuck, Point: best);
    }

    private static RatioOptimum Interrupted(SimplexOutcome outcome, double[]? best) =>
        outcome switch
        {
            SimplexOutcome.Infeasible => new(RatioEnding.Infeasible),
            SimplexOutcome.Stopped => new(RatioEnding.Stopped, Point: best),
            _ => new(RatioEnding.Stuck, Point: best),
        };
}

/// <summary>The infimum of a ratio, a feasible point and, unless the point attains it, the direction in which it is approached.</summary>
internal sealed record RatioOptimum(RatioEnding Ending, double Value = double.NaN, double[]? Point = null, double[]? Direction = null);

internal enum RatioEnding
{
    Optimal,
    Infeasible,

    /// <summary>The denominator is zero on the whole polyhedron.</summary>
    Undefined,

    /// <summary>The ratio falls without limit along the ray.</summary>
    Unbounded,

    /// <summary>The ratio falls without limit towards <c>point + direction</c>, where the denominator is zero.</summary>
    Pole,
    NotAttained,
    Stopped,
    Stuck,
}
