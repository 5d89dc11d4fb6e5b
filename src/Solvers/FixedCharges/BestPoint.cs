using Plm.Solvers.Checking;
using Plm.Solvers.Simplex;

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

    /// <summary>A small value that is the difference of large ones has lost digits, and a refinement of the solve brings them back.</summary>
    public void Offer(SimplexEngine engine)
    {
        if (IsSettled(engine))
            return;
        engine.Basis.ComputeBasicValues(refines: true);
        if (!IsSettled(engine))
            Rough ??= [.. values];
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
            (Point, Cost) = ([.. values], cost);
            improve(-cost, magnitude);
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
