using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.RatioSums;

/// <summary>The best point so far. Each new best is climbed from, and may turn out to lie on the way to a limit that no point reaches.</summary>
internal sealed class Incumbent
{
    /// <summary>How far a point where a denominator is zero is moved towards one where it is not.</summary>
    private const double Nudge = 1e-8;

    /// <summary>Relative to the objective's terms: values this close are equal.</summary>
    private const double Tie = 1e-13;

    /// <summary>Relative to its terms: from a smaller denominator, rounding error would spoil a limit.</summary>
    private const double WellInside = 1e-3;

    private readonly Region region;
    private readonly RatioSumShape goal;
    private readonly Image images;
    private readonly LocalClimb climb;
    private readonly Func<double, double, bool> improve;
    private readonly double[] inside;
    private double value = double.NegativeInfinity;

    /// <summary>No guard may be zero at the point inside. The function is told each new best value and the size of its terms.</summary>
    public Incumbent(
        Region region,
        RatioSumShape goal,
        SimplexEngine engine,
        double[] inside,
        Budget budget,
        Func<double, double, bool> improve
    )
    {
        (this.region, this.goal, images, this.inside, this.improve, Point) = (
            region,
            goal,
            new(goal, region.Guards),
            inside,
            improve,
            inside
        );
        climb = new(engine, images, Array.ConvertAll(images.OfPoint(inside), guard => Nudge * guard), budget);
    }

    public double[] Point { get; private set; }

    /// <summary>A limit that beats the point, and the way to it from a start.</summary>
    public (double[] Start, Approach Approach, double Value)? Limit { get; private set; }

    /// <summary>Whether a point would be the best, if only it met the rows.</summary>
    public bool IsLostToRounding(double[] point) =>
        images.Value(images.OfPoint(point)) > value && !Feasibility.Holds(region.Polyhedron, point);

    /// <summary>Takes any point of the polyhedron. One on the boundary of the model is entered from the given side.</summary>
    public void Offer(double[] point, bool alwaysClimbs = false, double[]? side = null)
    {
        side = side is null ? inside : Entered(Dense.Between(point, side, 0.5), inside);
        var isBetter = KeepPoint(Entered(point, side));
        OfferBoundary(side, point);
        if (!(isBetter || alwaysClimbs) || !IsDefined(point = Entered(point, side)))
            return;
        var (peak, parts, drift) = climb.From(point);
        KeepPoint(Clamped(peak));
        foreach (var (vertex, others) in region.Guards.Count == 0 ? [] : parts)
            OfferBoundary(Clamped(others), vertex);
        if (drift is var (start, direction))
        {
            var ray = Dense.Moved(new double[direction.Length], 1 / Dense.MaxAbs(direction), direction);
            OfferRay(Clamped(IsDefined(start) ? start : Dense.Moved(start, 1, ray)), ray);
        }
    }

    public void OfferRay(double[] start, double[] ray)
    {
        if (Feasibility.IsRay(region.Polyhedron, ray))
            KeepLimit(start, new(ray));
    }

    private void OfferBoundary(double[] start, double[] end)
    {
        if (
            !IsDefined(end)
            && region.Guards.All(guard => guard.At(start) > WellInside * guard.MagnitudeAt(start))
            && Feasibility.Holds(region.Polyhedron, end)
        )
        {
            KeepLimit(start, Approach.Between(start, end));
        }
    }

    private double[] Entered(double[] point, double[] target) => IsDefined(point) ? point : Dense.Between(point, target, Nudge);

    private bool IsDefined(double[] point) => region.Guards.All(guard => guard.SnappedAt(point) > 0);

    private double[] Clamped(double[] point) => Dense.Clamp(point, region.Polyhedron.Lower, region.Polyhedron.Upper);

    /// <summary>A point wins a tie with a limit.</summary>
    private bool KeepPoint(double[] point)
    {
        var (here, size) = (images.Value(images.OfPoint(point)), images.Magnitude(point));
        if (!IsDefined(point) || !(here > value + (Tie * size)) || !Feasibility.Holds(region.Polyhedron, point))
            return false;
        (Point, value) = (point, here);
        Limit = Limit?.Value > here + (Tie * size) ? Limit : null;
        improve(here, size);
        return true;
    }

    private void KeepLimit(double[] start, Approach approach)
    {
        if (!IsDefined(start) || Way.LimitOf(goal, start, approach) is var limit && !double.IsFinite(limit))
            return;
        KeepPoint(start);
        var size = images.Magnitude(start);
        if (limit <= (Limit?.Value ?? value) + (Tie * size) || !Feasibility.Holds(region.Polyhedron, start))
            return;
        Limit = (start, approach, limit);
        improve(limit, size);
    }
}
