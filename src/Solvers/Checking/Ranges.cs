using Plm.Solvers.Methods;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Checking;

/// <summary>Answers how far forms range over a polyhedron: by the bounds where those are enough, else by linear programs.</summary>
internal sealed class Ranges(Polyhedron polyhedron, Budget budget)
{
    /// <summary>A few signs that the bounds show take no time, and are given even after the time is up.</summary>
    private const int SignsForEachPoll = 16;

    private int signsAsked;
    private SimplexEngine? engine;
    private Combination? work;

    public Polyhedron Polyhedron => polyhedron;

    public Budget Budget => budget;

    /// <summary>Whether a linear program has shown that no point is feasible. Every question then has a vacuous answer.</summary>
    public bool IsKnownEmpty { get; private set; } = polyhedron.HasCrossedLimits;

    /// <summary>The sign that a denominator keeps, or null and the reason why it has none.</summary>
    public DenominatorSign? SignOf(Denominator denominator, out Finding? failure)
    {
        if (++signsAsked % SignsForEachPoll == 0)
            budget.Poll();
        failure = null;
        var form = denominator.Form;
        var (least, greatest) = form.RangeOver(polyhedron.Lower, polyhedron.Upper);
        if (least >= 0 != greatest <= 0)
            return least >= 0 ? new(1, least, ByBounds: true) : new(-1, -greatest, ByBounds: true);
        if (Least(Ratio.Of(form)) is not { } low)
            return new(1, 0, ByBounds: false);
        if (low.Value > 0)
            return new(1, low.Value, ByBounds: false);
        var high = Least(Ratio.Of(form.Times(-1))) ?? throw new FindingException(new Unfinished(RanOutOfTime: false));
        if (low.Value >= 0 != high.Value >= 0)
            return low.Value >= 0 ? new(1, 0, ByBounds: false) : new(-1, high.Value, ByBounds: false);
        failure =
            low.Value == 0
                ? new ZeroDenominator(denominator.Origin)
                : new SignChange(denominator.Origin, form, low.PointBelowZero(form), high.PointBelowZero(form.Times(-1)));
        return null;
    }

    /// <summary>The least and greatest value, or null if the polyhedron is empty.</summary>
    public Interval? Of(Ratio ratio) => Least(ratio) is { } low && Least(ratio.Times(-1)) is { } high ? new(low.Value, -high.Value) : null;

    /// <summary>Where a ratio is least, or null if the polyhedron is empty.</summary>
    public Extreme? Least(Ratio ratio)
    {
        if (IsKnownEmpty)
            return null;
        budget.Poll();
        var optimum = RatioSimplex.Minimize(engine ??= new(polyhedron, budget, ratio.Guide), ratio);
        IsKnownEmpty = optimum.Ending is RatioEnding.Infeasible or RatioEnding.Undefined;
        if (optimum.Ending is RatioEnding.Stopped or RatioEnding.Stuck)
            throw new FindingException(new Unfinished(optimum.Ending == RatioEnding.Stopped));
        return IsKnownEmpty
            ? null
            : new(ValueOf(optimum, ratio), optimum.Point!, optimum.Ending == RatioEnding.Optimal ? null : optimum.Direction);
    }

    /// <summary>The multipliers give a form's least value without the rounding of a point that may lie at far limits.</summary>
    private double ValueOf(RatioOptimum optimum, Ratio ratio)
    {
        var floor = ratio.IsAffine ? optimum.Proof?.Least(polyhedron, ratio, work ??= new(polyhedron.VariableCount)) : null;
        return floor is { Value: > double.NegativeInfinity } known
            ? Tolerances.Snap(known.Value, known.Terms, Tolerances.Vanishing)
            : optimum.Value;
    }
}

/// <summary>A denominator's sign, and the nearest that it is known to come to zero.</summary>
internal sealed record DenominatorSign(int Sign, double Clearance, bool ByBounds)
{
    public bool MayVanish => Clearance == 0;
}

/// <summary>A least value, with the point that has it or the point and direction that approach it.</summary>
internal sealed record Extreme(double Value, double[] Point, double[]? Ray)
{
    /// <summary>A feasible point where the affine form that was minimised is negative.</summary>
    public double[] PointBelowZero(LinearForm form)
    {
        if (Ray is null || form.SnappedAt(Point) < 0)
            return Point;
        var step = ((2 * form.At(Point)) + Math.Max(1, Math.Abs(form.Constant))) / -form.Along(Ray);
        return Dense.Moved(Point, step, Ray);
    }
}
