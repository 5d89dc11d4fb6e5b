using Plm.Solvers.Checking;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.Methods;

/// <summary>Finds points at which no denominator is zero. A point where one is lies outside the model.</summary>
internal sealed class Domain(IReadOnlyList<LinearForm> guards, Scaling units, Budget budget)
{
    /// <summary>In the simplex's units: a guard that a program can raise by no more than this owes that to the tolerances.</summary>
    private const double Slight = 1e-8;

    /// <summary>The claim that a denominator is zero wherever the constraints hold: its greatest value is zero.</summary>
    public static Claim Undefined(Region region, LinearForm guard, Budget budget)
    {
        var (search, cost) = (new SimplexEngine(region.Polyhedron, budget, guard), guard.Times(-1));
        var isZero = search.Minimize(cost) == SimplexOutcome.Optimal && guard.SnappedAt(search.Point()) <= 0;
        return new(SolveStatus.Infeasible, region)
        {
            Caveat = Caveat.UndefinedEverywhere,
            Certificate = isZero ? new(search.Point(), search.Duals(), cost) : null,
            Units = search.Scaling,
        };
    }

    public LinearForm? VanishingAt(double[] point) => guards.FirstOrDefault(guard => guard.SnappedAt(point) <= 0);

    /// <summary>
    /// Averages a point of the polyhedron with points at which its vanishing guards are positive. No guard is negative anywhere,
    /// so one that is positive stays so. Returns the guard instead if it is zero on the whole polyhedron.
    /// </summary>
    public (double[]? Point, LinearForm? Obstacle) Enter(Polyhedron polyhedron, double[] point)
    {
        var ranges = new Ranges(polyhedron, budget);
        foreach (var guard in guards)
        {
            if (guard.SnappedAt(point) > 0)
                continue;
            if (
                ranges.Least(Ratio.Of(guard.Times(-1))) is not { } far
                || (far.Ray is null && -far.Value <= Slight * guard.MagnitudeAlong(units.ColumnUnit))
            )
            {
                return (null, guard);
            }

            var target = far.Ray is null ? far.Point : Dense.Moved(far.Point, 1, far.Ray);
            point = Dense.Between(point, target, 0.5);
        }

        return (point, null);
    }
}
