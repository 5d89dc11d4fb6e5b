using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Ratios;

/// <summary>
/// Climbs to a local maximum by simplicial decomposition. The point is a mixture of a few vertices and rays. Weight moves from the
/// worst to the best until they tie, which needs only their images, and then a linear program on the gradient brings the next.
/// </summary>
/// <param name="engine">Holds the polyhedron.</param>
/// <param name="images">The objective, to maximise.</param>
/// <param name="floors">The image below which no guard may go.</param>
/// <param name="budget">Ends the climb where it is.</param>
internal sealed class LocalClimb(SimplexEngine engine, Image images, double[] floors, Budget budget)
{
    private const int MostPrograms = 30;
    private const int MostShifts = 200;

    /// <summary>In the simplex's units: how far a ray is followed.</summary>
    private const double Far = 1e8;

    /// <summary>Relative to the objective's terms: a slope this small is level.</summary>
    private const double Level = 1e-11;

    /// <summary>The peak, each vertex of its mixture with the mixture of the others and, if rays lead to it, its part within the vertices' hull and the sum of those rays.</summary>
    public (double[] Point, IEnumerable<(double[] Vertex, double[] Others)> Parts, (double[] Start, double[] Direction)? Drift) From(
        double[] start
    )
    {
        List<Atom> atoms = [new(start, images.OfPoint(start), IsRay: false) { Weight = 1 }];
        var (image, level) = (images.OfPoint(start), Level * images.Magnitude(start));
        for (var round = 0; round < MostPrograms && !budget.IsSpent; round++)
        {
            var outcome = engine.Minimize(images.Gradient(image, start.Length).Times(-1));
            if (outcome == SimplexOutcome.Optimal && !Feasibility.Holds(engine.Polyhedron, engine.Point()))
                outcome = engine.Settle(outcome);
            if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
                break;
            var (next, before) = (outcome == SimplexOutcome.Optimal ? engine.Point() : engine.Ray(), images.Value(image));
            atoms.Add(
                outcome == SimplexOutcome.Optimal
                    ? new(next, images.OfPoint(next), IsRay: false)
                    : new(next, images.OfDirection(next), IsRay: true)
            );
            for (var shifts = 0; shifts < MostShifts && !budget.IsSpent && Shift(atoms, image, level);)
                shifts++;
            atoms.RemoveAll(atom => atom.Weight == 0);
            if (!(images.Value(image) > before + (level / 1000)))
                break;
        }

        var (hull, rays) = (Mixture(atoms, start.Length, ofRays: false), Mixture(atoms, start.Length, ofRays: true));
        var parts = atoms
            .Where(_ => atoms.Count > 1)
            .Select(atom => (atom.Vector, Mixture(atoms.FindAll(other => !ReferenceEquals(other, atom)), start.Length, ofRays: false)));
        return atoms.Exists(atom => atom.IsRay) ? (Dense.Moved(hull, 1, rays), [], (hull, rays)) : (hull, parts, null);
    }

    private static double[] Mixture(List<Atom> atoms, int length, bool ofRays)
    {
        // The heaviest comes first, so that a trace of a far vertex does not cost the others their digits.
        var (sum, parts) = (new double[length], atoms.Where(atom => atom.IsRay == ofRays).OrderByDescending(atom => atom.Weight).ToList());
        if (!ofRays)
            parts[0].Vector.CopyTo(sum, 0);

        // Differences keep a value on which all the vertices agree exact.
        var total = ofRays ? 1 : parts.Sum(atom => atom.Weight);
        foreach (var atom in parts)
            Dense.AddScaled(sum, atom.Weight / total, ofRays ? atom.Vector : Dense.Difference(atom.Vector, parts[0].Vector));
        return sum;
    }

    private bool Shift(List<Atom> atoms, double[] image, double level)
    {
        var (best, worst) = (
            atoms.Where(atom => !atom.IsRay).MaxBy(Rate)!,
            atoms.Where(atom => !atom.IsRay && atom.Weight > 0).MinBy(Rate)!
        );
        var moved = Rate(best) - Rate(worst) > level ? Move(image, Dense.Difference(best.Image, worst.Image), worst.Weight) : 0;
        (best.Weight, worst.Weight) = ReferenceEquals(best, worst)
            ? (best.Weight, best.Weight)
            : (best.Weight + moved, worst.Weight - moved);
        foreach (var ray in atoms.Where(atom => atom.IsRay))
        {
            var reach = Far / ray.Vector.Select((rate, j) => Math.Abs(rate) / engine.Scaling.ColumnUnit[j]).Max();
            var change =
                Rate(ray) > 0
                    ? Move(image, ray.Image, reach - ray.Weight)
                    : -Move(image, Array.ConvertAll(ray.Image, rate => -rate), ray.Weight);
            (ray.Weight, moved) = (ray.Weight + change, moved + (Math.Abs(change) > Level * ray.Weight ? 1 : 0));
        }

        return moved > 0;

        double Rate(Atom atom) => images.Slope(image, atom.Image);
    }

    private double Move(double[] image, double[] step, double furthest)
    {
        for (var k = images.FirstGuard; k < image.Length; k++)
            furthest = step[k] < 0 ? Math.Min(furthest, (image[k] - floors[k]) / -step[k]) : furthest;
        var length = furthest > 0 && images.Slope(image, step) > 0 ? images.Peak(image, step, furthest) : 0;
        Dense.AddScaled(image, length, step);
        return length;
    }

    private sealed record Atom(double[] Vector, double[] Image, bool IsRay)
    {
        public double Weight { get; set; }
    }
}
