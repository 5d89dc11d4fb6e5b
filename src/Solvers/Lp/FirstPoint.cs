using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Lp;

/// <summary>Phase one, for a method that only needs somewhere to start.</summary>
internal static class FirstPoint
{
    /// <summary>A point of the model, or else the claim that ends the solve. A cost steers the way to a good vertex.</summary>
    public static (double[]? Point, Claim? Ending) Of(Statement statement, SolveContext context, LinearForm? steer = null)
    {
        var (region, budget) = (statement.Region, context.Budget);
        var engine = new SimplexEngine(region.Polyhedron, budget);
        engine.Listener = new PivotReporter(engine, statement.Problem, region, context);
        var outcome = engine.SettleVertex(engine.FindVertex(steer ?? LinearForm.Zero, LinearForm.Zero, 0));
        if (outcome == SimplexOutcome.Infeasible)
            return (null, new(SolveStatus.Infeasible) { Farkas = engine.InfeasibilityProof() });
        if (outcome != SimplexOutcome.Optimal)
            return (null, new(SolveStatus.Stopped) { Caveat = budget.Interruption });
        var (inside, obstacle) = new DefinedPoints(region.Guards, engine.Scaling, budget).Enter(region.Polyhedron, engine.Point());
        return (inside, inside is null ? DefinedPoints.Undefined(region.Polyhedron, obstacle!, budget) : null);
    }
}
