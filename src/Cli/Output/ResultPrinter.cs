namespace Plm.Cli.Output;

/// <summary>A result, for a person.</summary>
internal static class ResultPrinter
{
    private const int RowsShown = 40;

    public static void Print(Solution solution, TextWriter output)
    {
        output.WriteLine();
        output.WriteLine($"  status     {Text.Spelling(solution.Status)}. {solution.Message}");
        if (solution.Objective is { } objective)
            output.WriteLine($"  {(solution.Status == SolveStatus.NotAttained ? "limit" : "objective"),-9}  {Text.Number(objective, 12)}");
        if (solution is { Bound: { } bound, Gap: > 0 and var gap })
            output.WriteLine($"  bound      {Text.Number(bound, 12)} (gap {Text.Number(gap, 2)})");
        else if (solution is { Objective: null, Bound: { } alone })
            output.WriteLine($"  bound      {Text.Number(alone, 12)}");
        foreach (var (k, line) in ConflictSummary.Lines(solution.Conflict, RowsShown).Index())
            output.WriteLine($"  {(k == 0 ? "conflict" : ""),-9}  {line}");
        var nodes = solution.Nodes == 0 ? "" : $"{Text.Count(solution.Nodes, "node")}, ";
        output.WriteLine(
            $"  work       {nodes}{Text.Count(solution.Pivots, "pivot")}; {solution.BuildTime.TotalSeconds:0.000} s to build and check, {solution.SolveTime.TotalSeconds:0.000} s to solve"
        );
        Print(
            "variable",
            output,
            ("value", solution.Outcome.Variables),
            ("reduced cost", solution.Outcome.ReducedCosts),
            ("ray", solution.Outcome.Ray)
        );
        Print(
            "constraint",
            output,
            ("dual", solution.Outcome.Duals),
            ("may fall by", solution.Outcome.AllowedDecrease),
            ("may rise by", solution.Outcome.AllowedIncrease)
        );
    }

    /// <summary>A long table first leaves out the rows that are zero in its first column, and on the ray.</summary>
    private static void Print(string subject, TextWriter output, params (string Heading, NamedValues Values)[] offered)
    {
        if (Array.FindAll(offered, column => column.Values.Count > 0) is not [var (_, values), ..] columns)
            return;
        var shown = Enumerable
            .Range(0, values.Count)
            .Where(k =>
                values.Count <= RowsShown || values.Vector[k] != 0 || (columns[^1].Heading == "ray" && columns[^1].Values.Vector[k] != 0)
            )
            .ToList();
        var zeros = values.Count - shown.Count;
        List<string[]> rows =
        [
            [subject, .. columns.Select(column => column.Heading)],
        ];
        foreach (var k in shown.Take(RowsShown))
            rows.Add([Text.Printable(values.Names[k]), .. columns.Select(column => Cell(column.Values.Vector[k]))]);
        output.WriteLine();
        PrintAligned(rows, output);
        if (values.Count - (rows.Count - 1) is > 0 and var hidden)
        {
            output.WriteLine(
                $"  ... and {hidden:N0} more{(zeros == 0 ? "" : zeros == hidden ? ", all zero" : $", of which {zeros:N0} are zero")}. --output FILE writes them all."
            );
        }
    }

    /// <summary>A whole number keeps all its digits.</summary>
    private static string Cell(double value) => Text.Number(value, double.IsInteger(value) && Math.Abs(value) < 1e15 ? 15 : 10);

    /// <summary>Names to the left, and numbers to the right.</summary>
    private static void PrintAligned(List<string[]> rows, TextWriter output)
    {
        var widths = new int[rows[0].Length];
        foreach (var row in rows)
        {
            for (var column = 0; column < row.Length; column++)
                widths[column] = Math.Max(widths[column], row[column].Length);
        }

        foreach (var row in rows)
        {
            output.Write($"  {row[0].PadRight(widths[0])}");
            for (var column = 1; column < row.Length; column++)
                output.Write(row[column].PadLeft(widths[column] + 3));
            output.WriteLine();
        }
    }
}
