using Plm.Solvers.Model;
using Plm.Solvers.Search;
using Plm.Solvers.Terms.Charges;
using Plm.Solvers.Terms.Ratios;

namespace Plm.Solvers.Methods.BranchAndBound;

internal static class BranchAndBoundMethod
{
    public static Method With(params TermKind[] kinds) =>
        new(
            SolveMethod.BranchAndBound,
            "whole numbers, a sum of ratios that is not pseudolinear, or the class fixed_charge",
            analysis =>
                analysis is { Statement.IsDiscrete: true, Shape: not null }
                    ? (context, _) => new DiscreteSolver(analysis.Statement, context, kinds).Solve()
                : analysis.Shape is SumShape || ChargedProgram.IsOfClass(analysis)
                    ? (context, _) => Slice.Solve(analysis.Statement, context.Budget, part => BranchAndCut.Solve(part, context, kinds))
                : null,
            IsGeneral: true,
            TakesDiscrete: true
        );
}
