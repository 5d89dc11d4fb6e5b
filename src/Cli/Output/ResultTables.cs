using Plm.Dsl.Data;

namespace Plm.Cli.Output;

/// <summary>One solve for <c>--output</c>, with the cells of its variables and constraints. A member that was refused has no solution.</summary>
internal sealed record SavedSolve(string? Member, CheckReport Report, Solution? Solution, BlockNames Variables, BlockNames Constraints)
{
    public bool HasPoint => Solution?.Status is SolveStatus.Optimal or SolveStatus.Feasible;

    public string Status => Solution is null ? "refused" : Text.Spelling(Solution.Status);
}

/// <summary>A cell is a string, a double, or null if it is empty.</summary>
internal sealed record ResultTable(string Name, string[] Headings, IEnumerable<object?[]> Rows);

/// <summary>Results as tables with one column for each index. With <c>--each</c>, the first column of each is the member.</summary>
internal sealed class ResultTables(string? parameter, List<SavedSolve> solves)
{
    public ResultTable[] All =>
        [
            Summary(),
            Cells(
                "variable",
                solve => solve.Variables,
                [("value", outcome => outcome.Variables), ("reduced_cost", outcome => outcome.ReducedCosts)]
            ),
            Cells(
                "constraint",
                solve => solve.Constraints,
                [
                    ("dual", outcome => outcome.Duals),
                    ("allowed_decrease", outcome => outcome.AllowedDecrease),
                    ("allowed_increase", outcome => outcome.AllowedIncrease),
                ]
            ),
        ];

    /// <summary>The one table of a CSV file. With <c>--each</c> every row has its solve's status and objective, and every member has a row.</summary>
    public ResultTable Flat()
    {
        (string, Func<Outcome, NamedValues>)[] columns = [("value", outcome => outcome.Variables)];
        var values = Cells("variable", solve => solve.Variables, columns);
        if (parameter is null)
            return values;
        var indices = IndicesOf(solve => solve.Variables);
        return new(
            values.Name,
            [values.Headings[0], "status", "objective", .. values.Headings[1..]],
            solves.SelectMany(solve =>
                RowsOf(solve, solve.Variables, indices, columns)
                    .DefaultIfEmpty(new object?[values.Headings.Length])
                    .Select(object?[] (row) => [solve.Member, solve.Status, solve.Solution?.Objective, .. row[1..]])
            )
        );
    }

    /// <summary>A set that is an index twice has a second column.</summary>
    private static IEnumerable<(string Set, int Repeat)> IndicesOf(Block block) =>
        block.Domain.Axes.Select((axis, k) => (axis.Name, block.Domain.Axes[..k].Count(earlier => earlier.Name == axis.Name)));

    private List<(string Set, int Repeat)> IndicesOf(Func<SavedSolve, BlockNames> names) =>
        [.. solves.SelectMany(solve => names(solve).Blocks).SelectMany(IndicesOf).Distinct()];

    private ResultTable Summary() =>
        new(
            "summary",
            [.. OwnHeadings([]), .. ResultFormat.Summary],
            solves.Select(
                object?[] (solve) =>
                    [
                        .. MemberOf(solve),
                        solve.Status,
                        solve.Solution?.Objective,
                        solve.Solution?.Bound,
                        solve.Solution?.Gap,
                        solve.Solution is { Method: var method } ? Text.Spelling(method) : null,
                        (double?)solve.Solution?.Pivots,
                        solve.Solution?.Message
                            ?? solve.Report.Diagnostics.FirstOrDefault(found => found.Severity == Severity.Error)?.Message,
                    ]
            )
        );

    private ResultTable Cells(string subject, Func<SavedSolve, BlockNames> names, (string Heading, Func<Outcome, NamedValues> Of)[] columns)
    {
        var indices = IndicesOf(names);
        var headings = OwnHeadings(indices.Select(index => index.Repeat == 0 ? index.Set : $"{index.Set}_{index.Repeat + 1}"));
        headings.Insert(parameter is null ? 0 : 1, subject);
        return new(
            subject + "s",
            [.. headings, .. columns.Select(column => column.Heading)],
            solves.SelectMany(solve => RowsOf(solve, names(solve), indices, columns))
        );
    }

    private IEnumerable<object?[]> RowsOf(
        SavedSolve solve,
        BlockNames names,
        List<(string Set, int Repeat)> indices,
        (string Heading, Func<Outcome, NamedValues> Of)[] columns
    )
    {
        if (solve is not { HasPoint: true, Solution.Outcome: var outcome } || columns[0].Of(outcome).Count == 0)
            yield break;
        var vectors = Array.ConvertAll(columns, column => column.Of(outcome).Vector);
        foreach (var block in names.Blocks)
        {
            var own = IndicesOf(block).ToList();
            var axes = indices.ConvertAll(own.IndexOf);
            for (var cell = 0; cell < block.Domain.Count; cell++)
            {
                var (labels, at) = (block.Domain.Labels(cell), block.First + cell);
                yield return
                [
                    .. MemberOf(solve),
                    block.Name,
                    .. axes.Select(axis => axis < 0 ? null : labels[axis]),
                    .. vectors.Select(vector => at < vector.Length && double.IsFinite(vector[at]) ? vector[at] + 0.0 : (object?)null),
                ];
            }
        }
    }

    private object?[] MemberOf(SavedSolve solve) => parameter is null ? [] : [solve.Member];

    /// <summary>The model's names as headings. One that is taken gets an underscore.</summary>
    private List<string> OwnHeadings(IEnumerable<string> sets)
    {
        var taken = ResultFormat.FixedHeadings.ToHashSet();
        return [.. (parameter is null ? sets : sets.Prepend(parameter)).Select(Free)];

        string Free(string name) => taken.Add(name) ? name : Free(name + "_");
    }
}
