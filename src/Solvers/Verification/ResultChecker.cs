using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// Gives a claim its status. It works out the point's value, the bound and any limit for itself, from the statement and the evidence.
/// A claim whose evidence fails is cut down to what does hold.
/// </summary>
internal sealed class ResultChecker(Statement statement, Claim claim, double gap = SolveContext.DefaultGap)
{
    /// <summary>Smaller numbers are so near underflow that they have lost their digits.</summary>
    private const double Underflow = 1e-290;

    /// <summary>Relative to its terms: a bound this small has cancelled, so that no relative gap can be asked of it.</summary>
    private const double Cancelled = 1e-5;

    /// <summary>Absolute: terms that only far limits have made large excuse no more than this, since the ordinary ones may be lost beside them.</summary>
    private const double FarNoise = 1e-6;

    private readonly Problem problem = statement.Problem;
    private readonly Polyhedron polyhedron = statement.Region.Polyhedron;
    private readonly Tape tape = new(statement.Problem.Objective);
    private readonly int sense = (int)statement.Problem.Sense;

    public SolveResult Check()
    {
        if (claim is { Status: SolveStatus.Infeasible, Within: { } inner })
        {
            var isEmpty = claim.Search is { Least.Value: double.PositiveInfinity } search
                ? search.Statement == inner
                : Conflict.Of(inner, claim) is not null;
            return isEmpty && inner.HasPointsOf(statement)
                ? new(SolveStatus.Infeasible, Caveat.NoWholePoint)
                : new(SolveStatus.Stopped, Caveat.RoundingError);
        }

        if (claim.Status == SolveStatus.Infeasible)
        {
            return Conflict.Of(statement, claim) is { } conflict
                ? new(SolveStatus.Infeasible, claim.Vanishing is null ? Caveat.None : Caveat.UndefinedEverywhere) { Conflict = conflict }
                : new(SolveStatus.Stopped, Caveat.RoundingError);
        }

        var caveat = claim is { Status: SolveStatus.Stopped or SolveStatus.Feasible, Caveat: not Caveat.None }
            ? claim.Caveat
            : Caveat.RoundingError;
        if (claim.Point is not { } point || !Feasibility.Holds(problem, statement.Region, point))
            return new(SolveStatus.Stopped, caveat) { Bound = BoundWithoutPoint() };
        var value = tape.At(point) + 0.0;
        if (!double.IsFinite(value))
            return new(SolveStatus.Stopped, tape.HasOverflowed ? Caveat.Overflow : caveat);
        var feasible = new SolveResult(SolveStatus.Feasible, caveat)
        {
            Objective = value,
            Point = point,
            Culprit = claim.Culprit,
        };
        if (claim.Status is SolveStatus.Unbounded or SolveStatus.NotAttained)
            return Approached(feasible, point, value);

        var tangent = claim.Multipliers is { } multipliers ? new Tangent(statement, tape, point, multipliers) : null;
        var (bound, isClosed) = statement.Shape switch
        {
            PseudolinearShape shape when claim.Level is { } proof => ByLevel(shape, proof, point, value),
            ConvexShape when tangent is not null => ByTangent(tangent, value, point),
            _ => BySearch(value, point),
        };
        if (claim.Status != SolveStatus.Optimal || !isClosed)
            return feasible with { Bound = bound };
        var rates = tangent?.Rates(mayBeRough: claim.Caveat == Caveat.RoughDuals);
        return feasible with
        {
            Status = SolveStatus.Optimal,
            Caveat = rates is not null && claim.Caveat == Caveat.RoughDuals ? claim.Caveat : Caveat.None,
            Bound = bound,
            Duals = rates?.Duals,
            ReducedCosts = rates?.ReducedCosts,
            Ranges = rates is null ? null : claim.Ranges,
            Basis = claim.Basis,
        };
    }

    /// <summary>A search for a whole point can know much before it has one.</summary>
    private double? BoundWithoutPoint() =>
        statement.IsDiscrete
        && claim.Search is { } search
        && search.Statement.Covers(statement)
        && search.Statement.BoundOn(statement, search.Least, null).Value is var least
        && double.IsFinite(least)
            ? (sense * least) + 0.0
            : null;

    private SolveResult Approached(SolveResult feasible, double[] point, double value)
    {
        if (claim.Approach is not { } approach || Way.LimitOf(statement, point, approach) is not var (limit, level))
            return feasible;
        var result = feasible with { Status = claim.Status, Caveat = approach.Caveat, Ray = approach.Direction };
        if (claim.Status == SolveStatus.Unbounded)
            return sense * limit == double.NegativeInfinity ? result with { Objective = null } : feasible;
        if (!double.IsFinite(limit) || sense * limit > (sense * value) + (Tolerances.ExactGap * Math.Abs(limit)))
            return feasible;
        var (bound, isClosed) = statement.Shape switch
        {
            // A monotone curve is nowhere better than where its ratio falls for ever.
            PseudolinearShape when level == double.NegativeInfinity => (limit, true),
            PseudolinearShape shape when claim.Level is { } proof => (
                limit,
                IsInfimum(shape.Minimized(problem.Sense), proof, level, approach)
            ),
            ConvexShape shape when claim.Multipliers is { } multipliers => ByTangent(
                new(statement, new(shape.Beyond(problem, approach)!), point, multipliers),
                limit,
                point
            ),
            _ => BySearch(limit, point),
        };
        return isClosed ? result with { Objective = limit + 0.0, Bound = bound + 0.0 } : feasible;
    }

    /// <summary>No ratio is below the limit's own level. Where the limit lies along a ray, every point is strictly above it.</summary>
    private bool IsInfimum(Ratio ratio, LevelProof proof, double level, Approach approach)
    {
        if (approach.End is null)
            return (proof with { Level = level }).Excess(polyhedron, ratio).IsPositive;
        return CompareLevels(ratio, proof, approach.End).IsClosed;
    }

    /// <summary>A curve can magnify the rounding of its ratio without limit, so a ratio that is at its least proves the objective's too.</summary>
    private (double? Bound, bool IsClosed) ByLevel(PseudolinearShape shape, LevelProof proof, double[] point, double value)
    {
        var (least, isClosed, isExact) = CompareLevels(
            shape.Minimized(problem.Sense),
            proof,
            point,
            shape.Curve is null ? sense * value : null
        );
        if (isExact || least is not { } level)
            return (isExact ? value : null, isExact);
        var bound = shape.ValueAt(problem.Sense, level);
        return !double.IsFinite(bound) ? (null, false)
            : shape.Curve is null ? (bound, isClosed)
            : Compare(value, new(sense * bound, 0), Underflow);
    }

    /// <summary>
    /// The least level that is proven, and how near a point's own is to it. A point that beats what the multipliers show owes that to the
    /// rows that it misses, and then nothing is proven.
    /// </summary>
    private (double? Least, bool IsClosed, bool IsExact) CompareLevels(Ratio ratio, LevelProof proof, double[] point, double? value = null)
    {
        var (top, bottom, excess) = (
            ratio.Numerator.TallyAt(point),
            ratio.Denominator.TallyAt(point).Value,
            proof.Excess(polyhedron, ratio)
        );
        var (level, least) = (value ?? top.Value / bottom, proof.Least(polyhedron, ratio, excess).Value);
        var (noise, terms) = (Underflow + (10 * Tolerances.FewRoundings * top.Terms / bottom), excess.Terms / bottom);
        var here = proof.Level + (excess.Value / bottom);
        if (!double.IsFinite(least) || !(bottom > 0) || (level < here && !IsNear(level, new(here, terms), noise, gap)))
            return (null, false, false);
        var isExact = IsNear(level, new(least, terms), noise, 0);
        var isClosed = IsNear(level, new(least, terms), noise, gap) && IsNear(level, new(here, terms), noise, gap);
        return (Math.Min(least, level), isClosed, isClosed && isExact);
    }

    private (double? Bound, bool IsClosed) ByTangent(Tangent tangent, double value, double[] point) =>
        Compare(value, tangent.Floor(sense * value), Tolerances.ExactGap * statement.MagnitudeAt(tape, point));

    /// <summary>At a point whose terms are all zero only the bound's own terms give a scale, and those count for at most one.</summary>
    private (double? Bound, bool IsClosed) BySearch(double value, double[] point)
    {
        if (claim.Search is not { } search || !search.Statement.Covers(statement))
            return (null, false);
        var (floor, magnitude) = (search.Statement.BoundOn(statement, search.Least, point), statement.MagnitudeAt(tape, point));
        var noise = magnitude > 0 ? Tolerances.Resolution * magnitude : Tolerances.Rounding * Math.Min(1, floor.Terms);
        var allowed = Math.Max(FarNoise, Math.Max(gap, Tolerances.ExactGap) * Math.Abs(value));
        if (noise <= allowed || !polyhedron.IsFarOut(point))
            return Compare(value, floor, noise);
        return Tolerances.Rounding * magnitude <= allowed ? Compare(value, floor, FarNoise) : (null, false);
    }

    /// <summary>The bound in the user's sense. One that a checked value beats is off by rounding error, or it is wrong.</summary>
    private (double? Bound, bool IsClosed) Compare(double value, Floor floor, double noise)
    {
        if (!double.IsFinite(floor.Value))
            return (null, false);
        var (cost, isClosed) = (sense * value, IsNear(sense * value, floor, noise, gap));
        if (cost < floor.Value)
            return (isClosed ? value : null, isClosed);
        var isNoise = cost - floor.Value <= Underflow + (Tolerances.FewRoundings * Math.Max(Math.Abs(cost), floor.Terms));
        return (isClosed && (isNoise || !IsNear(cost, floor, 0, gap)) ? value : (sense * floor.Value) + 0.0, isClosed);
    }

    /// <summary>The noise comes from the terms at the point. It counts only against a bound that has cancelled in its own terms too.</summary>
    private static bool IsNear(double cost, Floor floor, double noise, double gap) =>
        Math.Abs(cost - floor.Value) is var distance
        && (
            distance <= (Math.Max(gap, Tolerances.ExactGap) * Math.Max(Math.Abs(cost), Math.Abs(floor.Value))) + Underflow
            || (distance <= noise && Math.Abs(floor.Value) <= Cancelled * floor.Terms)
        );
}
