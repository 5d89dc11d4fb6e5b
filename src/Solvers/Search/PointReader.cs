using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>
/// Reads the user's point from an engine whose first columns are the user's variables. A term may jump at zero, as a charge does, so a
/// point counts only if it still meets the constraints once its rounding errors are put at zero.
/// </summary>
internal sealed class PointReader(Tree tree)
{
    /// <summary>In the simplex's units: a value this near a bound, or zero, is taken to be there.</summary>
    public const double Slight = 1e-9;

    /// <summary>A whole variable this near a whole number is rounded, and the point is then checked as it is.</summary>
    public const double NearlyWhole = 1e-6;

    private readonly Problem problem = tree.Statement.Problem;
    private readonly Polyhedron polyhedron = tree.Statement.Region.Polyhedron;
    private readonly double[] values = new double[tree.Statement.Problem.VariableCount];

    public Incumbent Best => tree.Best;

    /// <summary>Has the engine's pivots reported, with the objective at the points that this reads. The region names the engine's rows.</summary>
    public PivotReporter Watch(SimplexEngine engine, Region region)
    {
        var reporter = new PivotReporter(engine, Best.View?.Problem ?? problem, region, tree.Context)
        {
            Evaluate = Read,
            Restriction = Best.View,
        };
        engine.Listener = reporter;
        return reporter;

        double Read(SimplexEngine source, double[] point)
        {
            var objective = ObjectiveAt(source);
            values.CopyTo(point, 0);
            return objective;
        }
    }

    public double ObjectiveAt(SimplexEngine engine) => tree.Statement.Reported(CostAt(engine, Slight));

    /// <summary>The engine's point, if it is one of the model.</summary>
    public double[]? PointOf(SimplexEngine engine) =>
        double.IsFinite(CostAt(engine, Slight)) && Feasibility.Holds(problem, tree.Statement.Region, values) ? [.. values] : null;

    /// <summary>
    /// A small value that is the difference of large ones has lost digits, and a refinement of the solve brings them back. Returns false
    /// if the point would be the best, and misses a row even so.
    /// </summary>
    public bool Offer(SimplexEngine engine)
    {
        if (
            Array.Exists(problem.Whole, j => engine.ValueOf(new(j)) is var value && Math.Abs(value - Math.Round(value)) > NearlyWhole)
            || IsSettled(engine)
        )
        {
            return true;
        }

        engine.RefinePoint();
        if (IsSettled(engine))
            return true;
        Best.Rough ??= Best.View?.Expanded(values) ?? [.. values];
        return false;
    }

    /// <summary>Whether the point is kept, is no better or is outside the model. A slight value may be real, so it is also tried as it is.</summary>
    private bool IsSettled(SimplexEngine engine)
    {
        foreach (var slight in (ReadOnlySpan<double>)[Slight, SimplexTolerances.Residual, 0])
        {
            var cost = CostAt(engine, slight);
            if (cost >= Best.PointCost - (Tolerances.Vanishing * (Math.Abs(cost) + problem.Objective.Linear.MagnitudeAt(values))))
                return true;
            if (
                MeetsRows(engine.Scaling)
                && (!tree.Statement.Region.IsDefinedAt(values) || !Feasibility.MeetsCounts(problem, values) || Best.Offer([.. values]))
            )
            {
                return true;
            }
        }

        return false;
    }

    private double CostAt(SimplexEngine engine, double slight)
    {
        for (var j = 0; j < values.Length; j++)
        {
            var (value, near) = (engine.ValueOf(new(j)), slight * engine.Scaling.ColumnUnit[j]);
            values[j] =
                value <= problem.Lower[j] + near ? problem.Lower[j]
                : value >= problem.Upper[j] - near ? problem.Upper[j]
                : Math.Abs(value) <= near ? 0
                : value;
        }

        foreach (var j in problem.Whole)
        {
            values[j] =
                engine.ValueOf(new(j)) is var value && Math.Abs(value - Math.Round(value)) <= NearlyWhole
                    ? Math.Clamp(Math.Round(value), problem.Lower[j], problem.Upper[j]) + 0.0
                    : value;
        }

        return Best.CostAt(values);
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
            if (magnitude == 0 || excess > (Tolerances.Vanishing * magnitude) + (SimplexTolerances.Residual * units.RowUnit[i]))
                return false;
        }

        return true;
    }
}
