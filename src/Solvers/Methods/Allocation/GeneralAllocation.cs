using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// An allocation with any linear constraints, by the active-set method. It starts from Washburn's answer for the supplies alone, or else
/// from a vertex. The cost is convex, so the multipliers at its minimum are the proof.
/// </summary>
internal sealed class GeneralAllocation(Statement statement, AllocationShape shape, SolveContext context)
{
    private readonly Region region = statement.Region;
    private readonly Budget budget = context.Budget;

    public static Method Method { get; } =
        new(
            SolveMethod.ActiveSet,
            "the class allocation",
            analysis =>
                analysis.Shape is AllocationShape shape
                    ? (context, _) => new GeneralAllocation(analysis.Statement, shape, context).Solve()
                    : null,
            IsGeneral: true
        );

    private Claim Solve()
    {
        var endless = Recession.Of(region.Polyhedron, shape, budget);
        var (ray, isUnbounded) = (endless?.Ray, endless?.IsUnbounded ?? false);
        var cost = shape.CostOf([.. shape.Tasks.Where(task => ray is null || ray.Outlook(task.Form) == 0)]);
        var found = !isUnbounded && Start() is { } start ? new ActiveSet(statement, cost, start, context).From(start) : null;
        var inside = found?.Point;
        if (inside is null || !region.IsDefinedAt(inside))
        {
            (inside, var ending) = FirstPoint.Of(statement, context);
            if (inside is null)
                return ending!;
        }

        if (isUnbounded)
            return new(SolveStatus.Unbounded) { Point = Out(inside, ray!), Approach = ray };
        found ??= new ActiveSet(statement, cost, inside, context).From(inside);
        if (found is null)
            return new(SolveStatus.Feasible) { Point = inside, Caveat = budget.Interruption };
        var point = ray is null ? found.Point : Out(found.Point, ray);
        if (!region.IsDefinedAt(point))
        {
            point = DefinedPoints.StepIn(statement.Problem, region, point, inside, new Tape(statement.Problem.Objective).At(point))?.Point
                ?? inside;
        }

        var claim = new Claim(ray is null ? SolveStatus.Optimal : SolveStatus.NotAttained)
        {
            Point = point,
            Multipliers = found.Multipliers,
            Approach = ray,
        };
        return budget.IsSpent ? claim with { Status = SolveStatus.Feasible, Caveat = budget.Caveat } : claim;
    }

    private double[]? Start() =>
        shape.Network is { } network
            ? new AllocationSolver(network, Region.OfLinearConstraints(network.Problem), context, isStart: true)
                .Solve(SolveMethod.ExtendedSimplex)
                .Point
            : null;

    /// <summary>Far enough along the ray for the tasks that it raises to have ordinary values.</summary>
    private double[] Out(double[] point, Approach ray)
    {
        var raised = shape.Tasks.Where(task => ray.Outlook(task.Form) != 0 && task.Sign * task.Form.At(point) <= 0);
        var distances = raised.Select(task => (task.Sign - task.Form.At(point)) / ray.Outlook(task.Form));
        return Dense.Moved(point, distances.DefaultIfEmpty().Max(), ray.Direction);
    }
}
