using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Ratios;

/// <summary>
/// A sum that does not depend on scale is 0/0 at the origin, and takes every one of its values near there. Fixing a mixture of its
/// denominators picks a scale, and the answer is shrunk to fit any limits that do not pass through the origin.
/// </summary>
internal static class Slice
{
    /// <summary>Solves the slice if the problem has one, and otherwise the problem itself.</summary>
    public static Claim Solve(Statement statement, Budget budget, Func<Statement, Claim> solve)
    {
        var (region, polyhedron) = (statement.Region, statement.Region.Polyhedron);
        if (statement.Shape is not SumShape { IsScaleFree: true, Ratios: [_, ..] ratios } || !polyhedron.HoldsOrigin)
            return solve(statement);
        var engine = new SimplexEngine(polyhedron, budget, ratios[0].Ratio.Denominator);
        var (inside, obstacle) = new DefinedPoints(region.Guards, engine.Scaling, budget).Enter(
            polyhedron,
            new double[engine.VariableCount]
        );
        if (inside is null)
            return DefinedPoints.Undefined(polyhedron, obstacle!, budget);
        var claim = solve(statement.Sliced([.. ratios.Select(term => 1 / term.Ratio.Denominator.At(inside))]));
        claim = polyhedron.IsCone ? claim : ShrunkInto(polyhedron, claim);

        // On a cone the optimum jumps when a linear limit moves at all, so it has no duals if one binds.
        var multipliers = claim is { Status: SolveStatus.Optimal, Point: { } point }
            ? Multipliers.At(point, statement.Problem, engine)
            : null;
        var hasRates = multipliers?.Where((y, i) => y != 0 && region.Rows[i].Multiplier is null).Any() is false;
        return claim with { Multipliers = hasRates ? multipliers : null };
    }

    /// <summary>A ray keeps the denominators as they are, so the way to its own direction is the way to a pole.</summary>
    private static Claim ShrunkInto(Polyhedron polyhedron, Claim claim)
    {
        if (claim.Point is null)
            return claim;
        var (point, end) = (Shrunk(claim.Point), claim.Approach?.End ?? claim.Approach?.Direction);
        return claim with { Point = point, Approach = end is null ? null : Approach.Between(point, Shrunk(end)) };

        double[] Shrunk(double[] direction) =>
            Dense.Moved(new double[direction.Length], Math.Min(1, polyhedron.Reach(direction) / 2), direction);
    }
}
