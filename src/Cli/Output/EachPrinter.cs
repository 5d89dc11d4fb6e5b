namespace Plm.Cli.Output;

/// <summary>The solves of <c>--each</c>, for a person: one line for each member, as it ends.</summary>
internal sealed class EachPrinter(string name, string parameter, List<string> members, Terminal terminal)
{
    private readonly int width = Math.Min(40, members.Append(parameter).Max(member => member.Length));
    private readonly HashSet<Diagnostic> shown = [];
    private bool hasHeadings;

    public void Print(string member, CheckReport report, Solution? solution)
    {
        ReportPrinter.Print(report.Diagnostics.Where(shown.Add), terminal);
        if (!hasHeadings)
        {
            terminal.Output.WriteLine($"{name}: solving for {Text.Count(members.Count, "member")}.");
            terminal.Output.WriteLine();
            Row(parameter, "status", "objective", "pivots");
            hasHeadings = true;
        }

        Row(
            member,
            solution is null ? "refused" : Text.Spelling(solution.Status),
            solution?.Objective is { } value ? Text.Number(value, 10) : "-",
            $"{solution?.Pivots ?? 0}"
        );
        terminal.Output.Flush();
    }

    private void Row(string member, string status, string objective, string pivots) =>
        terminal.Output.WriteLine($"  {Text.Printable(member).PadRight(width)}  {status,-12}  {objective,16}  {pivots,7}");
}
