using Plm.Runtime.Solving;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Tests.Support;

/// <summary>A built problem as text, with every number exact, so that two problems can be compared and a difference read.</summary>
internal static class ProblemText
{
    public static string Of(BuiltModel model) =>
        string.Join(
            '\n',
            [
                $"{model.Problem.Sense} {Objective(model)}",
                .. model.Variables.Select(
                    (name, j) =>
                        $"{Run.Number(model.Problem.Lower[j])} <= {name} <= {Run.Number(model.Problem.Upper[j])}"
                        + (Array.BinarySearch(model.Problem.Whole, j) >= 0 ? ", whole" : "")
                ),
                .. Rows(model),
            ]
        );

    public static string Objective(BuiltModel model) => Of(model.Problem.Objective, model);

    public static IEnumerable<string> Rows(BuiltModel model) =>
        model.Problem.Constraints.Select(
            (row, i) =>
                $"{model.Constraints[i]}: "
                + (double.IsNegativeInfinity(row.Lower) ? "" : $"{Run.Number(row.Lower)} <= ")
                + (
                    row.Denominator is null
                        ? Of(new Formula(row.Body, row.Terms), model)
                        : $"({Of(row.Body, model)}) / ({Of(row.Denominator.Form, model)})"
                )
                + (double.IsPositiveInfinity(row.Upper) ? "" : $" <= {Run.Number(row.Upper)}")
        );

    private static string Of(Formula formula, BuiltModel model) =>
        string.Join(
            " + ",
            formula
                .Terms.Select(term =>
                    $"{Run.Number(term.Weight)} {term.Node.Operation}({string.Join(", ", term.Node.Arguments.Select(argument => Of(argument, model)))})"
                )
                .Prepend(Of(formula.Linear, model))
                .Where(part => part != "0" || formula.IsAffine)
        );

    private static string Of(LinearForm form, BuiltModel model) =>
        string.Join(
            " + ",
            form.Columns.Select((j, k) => $"{Run.Number(form.Coefficients[k])} {model.Variables[j]}")
                .Concat(form.Constant != 0 || form.Count == 0 ? [Run.Number(form.Constant + 0.0)] : [])
        );
}
