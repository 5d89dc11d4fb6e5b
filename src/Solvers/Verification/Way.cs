using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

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
        if (!isOpen || (statement.IsDiscrete && !StaysInModel(statement, start, approach)))
            return null;
        var leaves = end is null || region.Guards.Any(guard => guard.SnappedAt(end) <= 0);
        switch (statement.Shape)
        {
            case PseudolinearShape shape:
                var level = LevelOf(shape.Minimized(sense), region, start, approach);
                return !double.IsNaN(level) && (leaves || shape.IsUndefinedAt(sense, level))
                    ? (shape.LimitAt(sense, level, start), level)
                    : null;
            case SumShape { Divisor: not null } shape:
                return ((int)sense * shape.LimitOn(start, approach), double.NaN);
            case SumShape shape when leaves && (end is null || shape.Ratios.All(term => IsClearOrPole(term.Ratio.Denominator))):
                return ((int)sense * shape.LimitOn(start, approach), double.NaN);
            case ConvexShape shape when end is null && shape.Beyond(statement.Problem, approach) is { } rest:
                return approach.Outlook(rest.Linear) is not 0 and var rate ? (rate * double.PositiveInfinity, double.NaN)
                    : rest.Terms.Length < statement.Problem.Objective.Terms.Length ? (new Tape(rest).At(start), double.NaN)
                    : null;
            default:
                return null;
        }

        bool IsClearOrPole(LinearForm denominator) => denominator.SnappedAt(end) > 0 || IsPole(denominator, region, end);
    }

    /// <summary>
    /// A ray must take whole steps, and the way to a pole none. What is used is the same all along, so one point on it speaks for the rest.
    /// </summary>
    private static bool StaysInModel(Statement statement, double[] start, Approach approach) =>
        Array.TrueForAll(statement.Problem.Whole, j =>
            approach.End is null ? double.IsInteger(approach.Direction[j]) : approach.Direction[j] == 0
        ) && Feasibility.MeetsCounts(statement.Problem, Dense.Moved(start, approach.End is null ? 1 : 0.5, approach.Direction));

    /// <summary>NaN if the ratio does not fall on the way, or if its denominator is known to keep clear of zero and seems not to.</summary>
    private static double LevelOf(Ratio ratio, Region region, double[] start, Approach approach)
    {
        var (top, bottom) = (approach.Outlook(ratio.Numerator), approach.Outlook(ratio.Denominator));
        return bottom > 0 ? (top / bottom <= ratio.At(start) + (Tolerances.ExactGap * Math.Abs(top / bottom)) ? top / bottom : double.NaN)
            : top < 0 && (approach.End is null || IsPole(ratio.Denominator, region, approach.End)) ? double.NegativeInfinity
            : double.NaN;
    }

    /// <summary>For a denominator that seems to be zero. One that equations have rewritten is no guard, and must be exactly zero with one.</summary>
    private static bool IsPole(LinearForm denominator, Region region, double[] end) =>
        region.IsGuard(denominator) || (denominator.TallyAt(end).Value <= 0 && region.Guards.Any(guard => guard.SnappedAt(end) <= 0));
}
