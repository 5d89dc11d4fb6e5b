using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Terms.Charges;
using Plm.Solvers.Terms.Ratios;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.BranchAndBound;

internal static class BranchAndBoundMethod
{
    public static Method With(params TermKind[] kinds) =>
        new(
            SolveMethod.BranchAndBound,
            "whole numbers, a sum of ratios that is not pseudolinear, or the class fixed_charge",
            analysis =>
                analysis is { Statement.IsDiscrete: true, Shape: not null }
                    ? (context, _) => SolveDiscrete(analysis.Statement, context, kinds)
                : analysis.Shape is SumShape || ChargedProgram.IsOfClass(analysis)
                    ? (context, _) => Slice.Solve(analysis.Statement, context.Budget, part => BranchAndCut.Solve(part, context, kinds))
                : null,
            IsGeneral: true,
            TakesDiscrete: true
        );

    /// <summary>What the relaxation says of the model needs a whole point to stand on, or else a conflict of its own.</summary>
    private static Claim SolveDiscrete(Statement statement, SolveContext context, TermKind[] kinds)
    {
        if (statement.Shape is null)
            return FirstPoint.Of(statement, context).Ending ?? new(SolveStatus.Stopped);
        var inner = statement.Rounded();
        var claim = inner.Region.Polyhedron.HasCrossedLimits ? new(SolveStatus.Infeasible) : BranchAndCut.Solve(inner, context, kinds);
        if (claim.Status == SolveStatus.Infeasible)
        {
            return FirstPoint.Of(statement, context).Ending is { Status: SolveStatus.Infeasible } plain
                ? plain
                : claim with
                {
                    Within = inner,
                };
        }

        var isEndless = claim.Status == SolveStatus.Unbounded || claim.Caveat is Caveat.NeedsBound or Caveat.NeedsClearance;
        if (!isEndless || (claim.Point is { } known && Feasibility.Holds(inner.Problem, inner.Region, known) && claim.Approach is null))
            return claim;
        if (claim is { Point: { } start, Approach: { } way } && Feasibility.Holds(inner.Problem, inner.Region, start))
            return WholeSteps.Endless(inner, start, way);
        var level = statement.WithoutObjective().Rounded();
        var any = BranchAndCut.Solve(level, context.Aside(context.Budget), kinds);
        return any.Status == SolveStatus.Infeasible ? any with { Within = level }
            : any.Point is not { } point ? new(SolveStatus.Stopped) { Caveat = any.Caveat }
            : claim.Approach is { } approach ? WholeSteps.Endless(inner, point, approach)
            : claim with { Point = point };
    }
}
