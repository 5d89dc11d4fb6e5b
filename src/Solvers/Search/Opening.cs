using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>What the first linear program of a search says of the model itself.</summary>
internal static class Opening
{
    /// <summary>
    /// Takes the settled outcome of a program whose first columns are the user's variables. Returns a point of the model, or else the
    /// claim that ends the solve. A cost that falls for ever must be one that differs from the objective by a bounded amount.
    /// </summary>
    public static (double[]? Inside, Claim? Ending) Of(Tree tree, SimplexEngine engine, SimplexOutcome outcome)
    {
        var (region, count, budget) = (tree.Statement.Region, tree.Statement.Problem.VariableCount, tree.Budget);
        if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
        {
            return outcome == SimplexOutcome.Infeasible && FarkasOf(region.Polyhedron, engine, budget) is { } farkas
                ? (null, new(SolveStatus.Infeasible) { Farkas = farkas })
                : (null, new(SolveStatus.Feasible) { Point = engine.KeptPoint?[..count], Caveat = budget.Interruption });
        }

        var point = engine.Point()[..count];
        var (inside, obstacle) = new DefinedPoints(region.Guards, engine.Scaling, budget).Enter(region.Polyhedron, point);
        if (inside is null)
            return (null, DefinedPoints.Undefined(region.Polyhedron, obstacle!, budget));
        if (outcome == SimplexOutcome.Unbounded)
            return (null, new(SolveStatus.Unbounded) { Point = inside, Approach = new(engine.Ray()[..count]) });
        if (inside != point)
            tree.Best.OfferLimit(inside, Approach.Between(inside, point));
        return (inside, null);
    }

    /// <summary>The conflict must be among the user's own constraints and bounds, so a program with others needs a second phase one.</summary>
    private static double[]? FarkasOf(Polyhedron own, SimplexEngine infeasible, Budget budget)
    {
        if (infeasible.Polyhedron == own && infeasible.RowCount == own.RowCount)
        {
            var multipliers = infeasible.InfeasibilityProof();
            if (FarkasProof.Of(own, multipliers) is { Shortfall: > 0 })
                return multipliers;
        }

        var plain = new SimplexEngine(own, budget);
        return plain.SettleVertex(plain.FindVertex()) == SimplexOutcome.Infeasible ? plain.InfeasibilityProof() : null;
    }
}
