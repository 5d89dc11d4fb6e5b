using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// The best point so far, in the user's variables and at the user's cost. Whether a quantity is used is decided from its value, so a
/// point counts only if it still meets the constraints once its rounding errors are put at zero.
/// </summary>
/// <param name="analysis">The problem.</param>
/// <param name="improve">Takes minus a cost and the sum of its absolute terms at each better point.</param>
internal sealed class BestPoint(Analysis analysis, Func<double, double, bool> improve)
{
    /// <summary>In the simplex's units: a value this near a bound, or zero, is taken to be there.</summary>
    public const double Slight = 1e-9;

    /// <summary>In the simplex's units: what a row with any term in it may be off by.</summary>
    private const double Floor = SimplexTolerances.Residual;

    private readonly Problem problem = analysis.Problem;
    private readonly Polyhedron polyhedron = analysis.Region.Polyhedron;
    private readonly Tape tape = new(analysis.Problem.Objective);
    private readonly double[] values = new double[analysis.Problem.VariableCount];
    private double outsideCost = double.PositiveInfinity;

    public double[]? Point { get; private set; }

    /// <summary>A point that missed a row by too much to prove anything, and that may still pass as feasible if there is no other.</summary>
    public double[]? Rough { get; private set; }

    /// <summary>The objective at <see cref="Point"/>, turned into one to minimise.</summary>
    public double Cost { get; private set; } = double.PositiveInfinity;

    /// <summary>The user's objective at the engine's point, whose first columns must be the user's variables.</summary>
    public double ObjectiveAt(SimplexEngine engine) => ObjectiveAt(engine, Slight);

    /// <summary>The same, and the point itself.</summary>
    public double ObjectiveAt(SimplexEngine engine, double[] point)
    {
        var objective = ObjectiveAt(engine);
        values.CopyTo(point, 0);
        return objective;
    }

    /// <summary>Whether some point was passed over that would be the best, if a denominator were not zero there.</summary>
    public bool HasBetterOutside => outsideCost < Cost - (Tolerances.Resolution * Math.Abs(Cost));

    /// <summary>
    /// A small value that is the difference of large ones has lost digits, and a refinement of the solve brings them back. Returns false
    /// if the point would be the best, and misses a row even so.
    /// </summary>
    public bool Offer(SimplexEngine engine)
    {
        if (IsSettled(engine))
            return true;
        engine.Basis.ComputePreciseValues();
        if (IsSettled(engine))
            return true;
        Rough ??= [.. values];
        return false;
    }

    /// <summary>Takes the best point on the way from one that is outside the model, where the cost is at least so much, to one inside.</summary>
    public void StepIn(double[] outside, double[] inside, double least)
    {
        if (Domain.StepIn(problem, analysis.Region, outside, inside, (int)problem.Sense * least) is var (point, _))
            Keep(point, (int)problem.Sense * tape.At(point));
    }

    private void Keep(double[] point, double cost)
    {
        if (!(cost < Cost))
            return;
        (Point, Cost) = (point, cost);
        improve(-cost, Math.Abs(cost) + problem.Objective.Linear.MagnitudeAt(point));
    }

    /// <summary>Whether the point is kept or is no better. A slight value may be a real flow, so the point is also tried as it is.</summary>
    private bool IsSettled(SimplexEngine engine)
    {
        foreach (var slight in (ReadOnlySpan<double>)[Slight, SimplexTolerances.Residual, 0])
        {
            var cost = (int)problem.Sense * ObjectiveAt(engine, slight);
            var magnitude = Math.Abs(cost) + problem.Objective.Linear.MagnitudeAt(values);
            if (cost >= Cost - (Tolerances.Vanishing * magnitude))
                return true;
            if (!double.IsFinite(cost) || !MeetsRows(engine.Scaling))
                continue;
            if (analysis.Region.Guards.Any(guard => guard.SnappedAt(values) <= 0))
                outsideCost = Math.Min(outsideCost, cost);
            else if (Feasibility.Holds(problem, analysis.Region, values))
                Keep([.. values], cost);
            else
                continue;
            return true;
        }

        return false;
    }

    private double ObjectiveAt(SimplexEngine engine, double slight)
    {
        for (var j = 0; j < values.Length; j++)
        {
            var (value, near, lower, upper) = (
                engine.ValueOf(j),
                slight * engine.Scaling.ColumnUnit[j],
                problem.Lower[j],
                problem.Upper[j]
            );
            values[j] =
                value <= lower + near ? lower
                : value >= upper - near ? upper
                : Math.Abs(value) <= near ? 0
                : value;
        }

        return tape.At(values);
    }

    /// <summary>Far stricter than the check of results, because a miss of any size can save a whole charge.</summary>
    private bool MeetsRows(Scaling units)
    {
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            var value = polyhedron.Rows.Dot(i, values);
            if (Math.Max(polyhedron.RowLower[i] - value, value - polyhedron.RowUpper[i]) is not (> 0 and var excess))
                continue;
            var magnitude = polyhedron.Rows.Magnitude(i, values);
            if (magnitude == 0 || excess > (Tolerances.Vanishing * magnitude) + (Floor * units.RowUnit[i]))
                return false;
        }

        return true;
    }
}
