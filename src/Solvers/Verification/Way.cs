namespace Plm.Solvers.Verification;

/// <summary>Works out the objective's limit on a way out of the model: along a ray, or towards a point where it has no value.</summary>
internal static class Way
{
    /// <summary>The limit in the user's sense and, for a pseudolinear objective, its ratio's. Null unless the way stays feasible and leaves the model.</summary>
    public static (double Limit, double Level)? LimitOf(Statement statement, double[] start, Approach approach)
    {
        var (region, sense, (direction, end)) = (statement.Region, statement.Problem.Sense, approach);
        var isOpen = end is null
            ? Feasibility.IsRay(region.Polyhedron, direction)
            : Feasibility.Holds(region.Polyhedron, end) && Dense.Difference(end, start).AsSpan().SequenceEqual(direction);
        if (!isOpen)
            return null;
        var leaves = end is null || region.Guards.Any(guard => guard.SnappedAt(end) <= 0);
        switch (statement.Shape)
        {
            case PseudolinearShape shape:
                var level = LevelOf(shape.Minimized(sense), region, start, approach);
                return !double.IsNaN(level) && (leaves || shape.IsUndefinedAt(sense, level))
                    ? (shape.LimitAt(sense, level, start), level)
                    : null;
            case RatioSumShape shape when leaves:
                var hasPoles =
                    end is null
                    || shape.Ratios.All(ratio => ratio.Denominator.SnappedAt(end) > 0 || IsPole(ratio.Denominator, region, end));
                return hasPoles ? (LimitOf(shape, start, approach), double.NaN) : null;
            case FixedChargeShape shape when end is null && shape.Linear.TallyAlong(direction).Significant < 0:
                // The last slope of each concave cost is zero, so they are bounded.
                return ((int)sense * double.NegativeInfinity, double.NaN);
            default:
                return null;
        }
    }

    /// <summary>The limit of a sum of ratios, which may be infinite. A ratio that ends at 0/0 is constant on the way.</summary>
    public static double LimitOf(RatioSumShape shape, double[] start, Approach approach)
    {
        var ((direction, end), growth) = (approach, new Tally());
        var limit = shape.Linear.At(end ?? start);
        growth.Add(end is null ? RateOf(shape.Linear, direction) : 0);
        foreach (var ratio in shape.Ratios)
        {
            var (top, bottom) = end is null
                ? (RateOf(ratio.Numerator, direction), RateOf(ratio.Denominator, direction))
                : (ratio.Numerator.SnappedAt(end), ratio.Denominator.SnappedAt(end));
            var residue = bottom > 0 ? 0 : top / ratio.Denominator.At(start);
            limit += bottom > 0 ? top / bottom : ratio.At(start) - (end is null ? 0 : residue);
            growth.Add(residue);
        }

        // Terms that grow without limit and cancel may leave a trend too slight to be sure of, and then there is no telling.
        return Tolerances.Snap(growth.Value, growth.Terms, Tolerances.Vanishing) is not 0 and var trend ? trend * double.PositiveInfinity
            : growth.Significant == 0 ? limit
            : double.NaN;
    }

    /// <summary>NaN if the ratio does not fall on the way, or if its denominator is known to keep clear of zero and seems not to.</summary>
    private static double LevelOf(Ratio ratio, Region region, double[] start, Approach approach)
    {
        var (top, bottom) = approach.End is { } end
            ? (ratio.Numerator.SnappedAt(end), ratio.Denominator.SnappedAt(end))
            : (RateOf(ratio.Numerator, approach.Direction), RateOf(ratio.Denominator, approach.Direction));
        return bottom > 0 ? (top / bottom <= ratio.At(start) + (Tolerances.ExactGap * Math.Abs(top / bottom)) ? top / bottom : double.NaN)
            : top < 0 && (approach.End is null || IsPole(ratio.Denominator, region, approach.End)) ? double.NegativeInfinity
            : double.NaN;
    }

    /// <summary>For a denominator that seems to be zero. One that equations have rewritten is no guard, and must be exactly zero with one.</summary>
    private static bool IsPole(LinearForm denominator, Region region, double[] end) =>
        region.IsGuard(denominator) || (denominator.TallyAt(end).Value <= 0 && region.Guards.Any(guard => guard.SnappedAt(end) <= 0));

    private static double RateOf(LinearForm form, double[] direction) => form.TallyAlong(direction).Significant;
}
