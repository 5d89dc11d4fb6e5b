using Plm.Solvers.Checking;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.RatioSums;

/// <summary>The best point so far. Each new best is climbed from, and may turn out to lie on the way to a limit that no point reaches.</summary>
internal sealed class Incumbent
{
    /// <summary>How far a point where a denominator is zero is moved towards one where it is not.</summary>
    private const double Nudge = 1e-8;

    private readonly Region region;
    private readonly Image images;
    private readonly LocalClimb climb;
    private readonly Func<double, double, bool> improve;
    private readonly double[] inside;
    private double value = double.NegativeInfinity;

    /// <summary>No guard may be zero at the point inside. The function is told each new best value and the size of its terms.</summary>
    public Incumbent(Region region, Image images, SimplexEngine engine, double[] inside, Func<double, double, bool> improve)
    {
        (this.region, this.images, this.inside, this.improve, Point) = (region, images, inside, improve, inside);
        climb = new(engine, images, Array.ConvertAll(images.OfPoint(inside), guard => Nudge * guard));
    }

    public double[] Point { get; private set; }

    /// <summary>If the best value is a limit: the ray from the point.</summary>
    public Approach? Approach { get; private set; }

    /// <summary>Takes any point of the polyhedron. One on the boundary of the model is entered from the given side.</summary>
    public void Offer(double[] point, bool alwaysClimbs = false, double[]? side = null)
    {
        foreach (var target in new[] { side ?? inside, inside })
            point = IsDefined(point) ? point : Dense.Moved(point, Nudge, Dense.Moved(target, -1, point));
        if (!IsDefined(point) || !(Keep(point, null) || alwaysClimbs))
            return;
        var (peak, drift) = climb.From(point);
        Keep(Clamped(peak), null);
        if (drift is var (start, direction))
        {
            var ray = Dense.Moved(new double[direction.Length], 1 / Dense.MaxAbs(direction), direction);
            OfferRay(Clamped(IsDefined(start) ? start : Dense.Moved(start, 1, ray)), ray);
        }
    }

    public void OfferRay(double[] start, double[] ray)
    {
        if (IsDefined(start) && images.LimitAlong(images.OfPoint(start), images.OfDirection(ray)) is var limit && double.IsFinite(limit))
            Keep(start, new(ray, Ends: false, limit));
    }

    private bool IsDefined(double[] point) => region.Guards.All(guard => guard.SnappedAt(point) > 0);

    private double[] Clamped(double[] point) => [.. point.Select((x, j) => Math.Clamp(x, region.Polyhedron.Lower[j], region.Polyhedron.Upper[j]))];

    /// <summary>A point wins a tie with a limit, and a limit must be better than the point that it starts from.</summary>
    private bool Keep(double[] point, Approach? approach)
    {
        var (here, size) = (images.Value(images.OfPoint(point)), images.Magnitude(point));
        var (offered, noise) = (approach?.Limit ?? here, Tolerances.Vanishing / 100 * size);
        var margin = approach is not null || Approach is null ? noise : -noise;
        if (!IsDefined(point) || !(offered > value + margin) || (approach is not null && offered <= here + noise))
            return false;
        (Point, Approach, value) = (point, approach, offered);
        improve(offered, size);
        return true;
    }
}
