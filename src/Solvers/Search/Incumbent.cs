using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>The one store of what a search has reached: its best point and, if that is better still, a limit that no point reaches.</summary>
/// <param name="statement">The problem. Costs are its objective, turned into one to minimise.</param>
/// <param name="context">Hears of each better cost.</param>
/// <param name="gap">The relative gap to close.</param>
/// <param name="noise">Relative to the objective's terms: the search cannot tell closer costs apart.</param>
internal sealed class Incumbent(Statement statement, SolveContext context, double gap, double noise)
{
    /// <summary>Parts are given up a little short of the gap, so that rounding cannot take the result past it.</summary>
    private const double Safety = 0.9;

    /// <summary>Terms this many times the cost count for no more.</summary>
    private const double MostCancelling = 500;

    /// <summary>Relative: costs this close are equal.</summary>
    private const double Tie = 1e-13;

    /// <summary>As a share of the gap: a point that comes this near to a limit stands for it.</summary>
    private const double NearLimit = 0.05;

    private const int MostRays = 20;

    private readonly List<Approach> rays = [];
    private readonly int sense = (int)statement.Problem.Sense;
    private Func<double[]?> point = () => null;

    /// <summary>That of the limit if there is one, and otherwise the point's.</summary>
    public double Cost { get; private set; } = double.PositiveInfinity;

    public double PointCost { get; private set; } = double.PositiveInfinity;

    /// <summary>A part whose bound is no lower than this need not be searched.</summary>
    public double Cutoff { get; private set; } = double.PositiveInfinity;

    /// <summary>While a smaller problem is searched, points come and go in its terms. The best need not lie in it.</summary>
    public Restriction? View { get; set; }

    public double[]? Point =>
        View is null ? point() ?? Rough
        : point() is { } best ? View.Projected(best)
        : null;

    /// <summary>A point that missed a row by too much to end any search, and that may still pass as feasible if there is no other.</summary>
    public double[]? Rough { get; set; }

    public (double[] Start, Approach Approach)? Limit { get; private set; }

    private Tape Objective => field ??= new(statement.Problem.Objective);

    public double CostAt(double[] candidate) => sense * Objective.At(View?.Expanded(candidate) ?? candidate);

    /// <summary>Keeps a point that is better and in the model. Returns false if it is better and is not.</summary>
    public bool Offer(double[] candidate)
    {
        var cost = sense * Objective.At(candidate = View?.Expanded(candidate) ?? candidate);
        if (!(cost + (Tie * Math.Abs(cost)) < PointCost) || !double.IsFinite(statement.Reported(cost)))
            return true;
        if (
            !Feasibility.Holds(statement.Problem, statement.Region, candidate) || !Feasibility.Holds(statement.Region.Polyhedron, candidate)
        )
        {
            return false;
        }

        Take(cost, statement.MagnitudeAt(Objective, candidate), () => candidate);
        foreach (var ray in rays)
            OfferWay(candidate, ray);
        return true;
    }

    /// <summary>
    /// For a method that knows a point's cost and terms without writing the point out. It may be written at once, later, and more than
    /// once. A point wins a tie with a limit.
    /// </summary>
    public void Take(double cost, double magnitude, Func<double[]?> write)
    {
        if (!(cost < PointCost))
            return;
        (PointCost, point, Limit) = (cost, write, Cost < cost - (Tie * magnitude) ? Limit : null);
        Improve(cost, magnitude, write);
    }

    /// <summary>Takes a way that leaves the model, from a point of it.</summary>
    public void OfferLimit(double[] start, Approach approach)
    {
        if (statement.IsDiscrete && approach.End is null)
            OfferRay(approach.Direction);
        else
            OfferWay(start, approach);
    }

    /// <summary>Takes a ray of the polyhedron, to be followed in whole steps from each best point, and from any start that is given.</summary>
    public void OfferRay(double[] direction, double[]? start = null)
    {
        if (View is not null || WholeSteps.Along(direction, statement.Problem) is not { } steps)
            return;
        rays.Add(new(steps));
        rays.RemoveRange(0, Math.Max(0, rays.Count - MostRays));

        // Where the objective does not depend on scale, the step is itself a point with the limit's value.
        Offer(steps);
        foreach (var from in new[] { point(), start }.OfType<double[]>())
            OfferWay(from, new(steps));
    }

    private void OfferWay(double[] start, Approach approach)
    {
        if (
            Way.LimitOf(statement, start, approach) is not var (value, _)
            || !double.IsFinite(value)
            || !statement.Region.IsDefinedAt(start)
            || !Offer(start)
        )
        {
            return;
        }

        var (limit, magnitude) = (sense * value, statement.MagnitudeAt(Objective, start));
        if (limit >= Cost - (Tie * magnitude) || !Feasibility.Holds(statement.Problem, statement.Region, start))
            return;

        // Where only a constraint's ratio is 0/0, the objective has its limit as a value, and a point nearby comes within the gap.
        if (approach.End is { } end && statement.Sum.Ratios.All(term => term.Ratio.Denominator.SnappedAt(end) > 0))
        {
            var step = DefinedPoints.StepIn(statement.Problem, statement.Region, end, start, value);
            if (step is var (near, loss) && Offer(near) && loss <= Math.Max(NearLimit * gap * Math.Abs(limit), Tie * magnitude))
                return;
        }

        Limit = (start, approach);
        Improve(limit, magnitude, null);
    }

    /// <summary>Only a cost that has cancelled needs more than the relative gap. Far terms must not close a search on an ordinary one.</summary>
    private void Improve(double cost, double magnitude, Func<double[]?>? write)
    {
        if (!(cost < Cost))
            return;
        var size = Math.Abs(cost);
        var terms = size <= Tolerances.Resolution * magnitude ? magnitude : Math.Min(magnitude, MostCancelling * size);
        var (margin, value) = (gap * size, statement.Reported(cost));

        // The gap is the user's objective's, which may be a steep curve of the cost.
        while (margin > noise * terms && !(Math.Abs(statement.Reported(cost - (Safety * margin)) - value) <= gap * Math.Abs(value)))
            margin /= 2;
        (Cost, Cutoff) = (cost, cost - (Safety * Math.Max(margin, noise * terms)));
        context.Incumbent(value, write);
    }
}
