using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// The endless directions in which no potential falls. If the affine cost falls along one, the model is unbounded. Otherwise the tasks
/// that one can raise for nothing have no value left in the limit, and the others have a best point.
/// </summary>
internal static class Recession
{
    /// <summary>A ray along which the cost falls for ever, or else one that raises every task that any does. Null if there is neither.</summary>
    public static (Approach Ray, bool IsUnbounded)? Of(Polyhedron polyhedron, AllocationShape shape, Budget budget)
    {
        var (lower, upper) = polyhedron.IsBoxed ? (polyhedron.Lower, polyhedron.Upper) : ImpliedBounds.Of(polyhedron);
        if (Polyhedron.Box(lower, upper).IsBoxed)
            return null;
        var (count, cost) = (polyhedron.VariableCount, shape.Linear.WithConstant(0));
        LinearForm[] potentials = [.. shape.Tasks.Select(task => task.Form.WithConstant(0).Times(task.Sign))];
        var cone = new Polyhedron(Cone(lower), Cone(upper), polyhedron.Rows, Cone(polyhedron.RowLower), Cone(polyhedron.RowUpper));
        if (
            !cost.IsConstant
            && Best(cone.With([.. potentials.Select(y => LinearRow.AtLeast(y, 0)), LinearRow.AtLeast(cost, -1)]), cost) is { } down
        )
        {
            return (down, true);
        }

        // Each task has one more variable, which counts its rise up to one.
        var counted = cone.WithVariables(new double[potentials.Length], Dense.Filled(potentials.Length, 1))
            .With([
                .. potentials.Select((y, k) => LinearRow.AtLeast(y.Plus(-1, LinearForm.Variable(count + k)), 0)),
                LinearRow.AtMost(cost, 0),
            ]);
        return Best(counted, new([.. Enumerable.Range(count, potentials.Length)], Dense.Filled(potentials.Length, -1), 0)) is { } up
            ? (up, false)
            : null;

        static double[] Cone(double[] limits) => Array.ConvertAll(limits, limit => double.IsFinite(limit) ? 0 : limit);

        // The least value is a whole number.
        Approach? Best(Polyhedron directions, LinearForm aim)
        {
            var engine = new SimplexEngine(directions, budget, aim);
            if (engine.MinimizeExactly(aim) is not SimplexOutcome.Optimal and var outcome)
                throw new UnfinishedException(outcome == SimplexOutcome.Stopped);
            var direction = engine.Point()[..count];
            return engine.Value < -0.5 ? new(Dense.Moved(new double[count], 1 / Dense.MaxAbs(direction), direction)) : null;
        }
    }
}
