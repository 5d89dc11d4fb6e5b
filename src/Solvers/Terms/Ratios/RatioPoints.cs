using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Ratios;

/// <summary>Climbs from each new best point, which may turn out to lie on the way to a limit that no point reaches.</summary>
internal sealed class RatioPoints
{
    /// <summary>How far a point where a denominator is zero is moved towards one where it is not.</summary>
    private const double Nudge = 1e-8;

    /// <summary>Relative to its terms: from a smaller denominator, rounding error would spoil a limit.</summary>
    private const double WellInside = 1e-3;

    private readonly Statement statement;
    private readonly SimplexEngine engine;
    private readonly Region region;
    private readonly Incumbent best;
    private readonly LocalClimb climb;
    private readonly double[] inside;

    /// <summary>The best cost after the last climb.</summary>
    private double climbed = double.PositiveInfinity;

    /// <summary>The engine holds the polyhedron, and no guard may be zero at the point inside.</summary>
    public RatioPoints(Tree tree, SimplexEngine engine, double[] inside)
    {
        (statement, this.engine, region, best, this.inside) = (tree.Statement, engine, tree.Statement.Region, tree.Best, inside);
        var images = new Image(tree.Statement.Sum, region.Guards);
        climb = new(engine, images, Array.ConvertAll(images.OfPoint(inside), guard => Nudge * guard), tree.Budget);
    }

    /// <summary>Takes any point of the polyhedron. One on the boundary of the model is entered from the given side.</summary>
    public void Offer(double[] point, bool alwaysClimbs = false, double[]? side = null)
    {
        if (statement.IsDiscrete)
        {
            // A point that is not whole can still show a ray.
            if (alwaysClimbs && region.IsDefinedAt(point))
                Climb(point);
            ClimbFromBest();
            return;
        }

        side = side is null ? inside : Entered(Dense.Between(point, side, 0.5), inside);
        OfferBoundary(side, point);
        if (!region.IsDefinedAt(point = Entered(point, side)))
            return;
        best.Offer(point);
        if (alwaysClimbs || best.PointCost < climbed)
            Climb(alwaysClimbs ? point : best.Point!);
    }

    /// <summary>The continuous variables climb while the whole ones stay.</summary>
    private void ClimbFromBest()
    {
        var (problem, start) = (statement.Problem, best.Point);
        if (start is null || !(best.PointCost < climbed) || problem.Whole.Length == start.Length)
            return;
        Array.ForEach(problem.Whole, j => engine.SetBounds(new(j), start[j], start[j]));
        Climb(start);
        Array.ForEach(problem.Whole, j => engine.SetBounds(new(j), problem.Lower[j], problem.Upper[j]));
    }

    private void Climb(double[] point)
    {
        var (peak, parts, drift) = climb.From(point);
        best.Offer(Clamped(peak));
        foreach (var (vertex, others) in region.Guards.Count == 0 ? [] : parts)
            OfferBoundary(Clamped(others), vertex);
        if (drift is var (start, direction))
        {
            var ray = Dense.Moved(new double[direction.Length], 1 / Dense.MaxAbs(direction), direction);
            best.OfferLimit(Clamped(region.IsDefinedAt(start) ? start : Dense.Moved(start, 1, ray)), new(ray));
        }

        climbed = best.PointCost;
    }

    private void OfferBoundary(double[] start, double[] end)
    {
        if (!region.IsDefinedAt(end) && region.Guards.All(guard => guard.At(start) > WellInside * guard.MagnitudeAt(start)))
            best.OfferLimit(start, Approach.Between(start, end));
    }

    private double[] Entered(double[] point, double[] target) => region.IsDefinedAt(point) ? point : Dense.Between(point, target, Nudge);

    private double[] Clamped(double[] point) => Dense.Clamp(point, region.Polyhedron.Lower, region.Polyhedron.Upper);
}
