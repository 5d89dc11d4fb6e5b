using Spectre.Console;
using Text = Plm.Runtime.Reporting.Text;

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
        if (solution.Conflict.Count > 0)
            output.WriteLine($"  conflict   {Text.Printable(Text.List(solution.Conflict, most: RowsShown))}");
        output.WriteLine($"  work       {Text.Count(solution.Pivots, "pivot")}; {solution.BuildTime.TotalSeconds:0.000} s to build and check, {solution.SolveTime.TotalSeconds:0.000} s to solve");
        Print("variable", "value", solution.Variables, output);
        Print("variable", "ray", solution.Ray, output);
        Print("constraint", "dual", solution.Duals, output);
    }

    /// <summary>A long table leaves out its zeros first.</summary>
    private static void Print(string subject, string heading, IReadOnlyDictionary<string, double> values, TextWriter output)
    {
        if (values.Count == 0)
            return;
        var zeros = values.Count > RowsShown ? values.Values.Count(value => value == 0) : 0;
        var table = new Table().NoBorder().AddColumn(subject, column => column.PadRight(2)).AddColumn(heading, column => column.RightAligned().PadRight(0));
        foreach (var (name, value) in values.Where(cell => zeros == 0 || cell.Value != 0).Take(RowsShown))
            table.AddRow(new Spectre.Console.Text(Text.Printable(name)), new Spectre.Console.Text(Text.Number(value, 10)));
        var rendered = new StringWriter();
        var console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(rendered), Ansi = AnsiSupport.No, ColorSystem = ColorSystemSupport.NoColors, Enrichment = new() { UseDefaultEnrichers = false } });
        console.Profile.Width = 200;
        console.Write(table);
        output.WriteLine();
        foreach (var line in rendered.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries))
            output.WriteLine($"  {line.TrimEnd()}");
        if (values.Count - table.Rows.Count is > 0 and var hidden)
            output.WriteLine($"  ... and {hidden:N0} more{(zeros == 0 ? "" : zeros == hidden ? ", all zero" : $", of which {zeros:N0} are zero")}. --json prints them all.");
    }
}
