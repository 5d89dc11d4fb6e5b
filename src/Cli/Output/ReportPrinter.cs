namespace Plm.Cli.Output;

/// <summary>A verdict and its diagnostics, for a person.</summary>
internal static class ReportPrinter
{
    private const int WidestExcerpt = 100;

    public static void Print(string name, CheckReport report, Terminal terminal)
    {
        Print(report.Diagnostics, terminal);
        var errors = report.Diagnostics.Count(diagnostic => diagnostic.Severity == Severity.Error);
        if (errors == 0)
            terminal.Output.WriteLine($"{name} ({Text.Spelling(report.Class)}): {Text.Spelling(report.Verdict)}. {report.Reason}");
        else if (report.Diagnostics.Any(diagnostic => diagnostic.Message == report.Reason))
            terminal.Output.WriteLine($"{name} ({Text.Spelling(report.Class)}): {Text.Spelling(report.Verdict)}.");
        else
            terminal.Output.WriteLine($"{Text.Count(errors, "error")}.");
    }

    public static void Print(IEnumerable<Diagnostic> diagnostics, Terminal terminal)
    {
        terminal.Output.Flush();
        foreach (var diagnostic in diagnostics)
        {
            terminal.Error.WriteLine(diagnostic);
            var number = diagnostic.Line.ToString(null, null);
            var margin = new string(' ', number.Length);
            if (diagnostic.SourceLine.Length > 0)
            {
                var (excerpt, marks) = Excerpt(diagnostic);
                terminal.Error.WriteLine($" {number} | {excerpt}");
                terminal.Error.WriteLine($" {margin} | {marks}");
            }

            terminal.Error.WriteLine($" {margin} = see {diagnostic.HelpLink}, or run `plm explain {diagnostic.Code}`");
        }
    }

    /// <summary>The part of the line round the mistake, and the carets under it.</summary>
    private static (string Excerpt, string Marks) Excerpt(Diagnostic diagnostic)
    {
        var line = diagnostic.SourceLine.Replace('\t', ' ');
        var at = Math.Clamp(diagnostic.Column - 1, 0, line.Length);
        var start = at > WidestExcerpt - 20 ? at - (WidestExcerpt / 2) : 0;
        var end = Math.Min(line.Length, start + WidestExcerpt);
        var before = (start > 0 ? "..." : "") + Text.Printable(line[start..at]);
        return (
            before + Text.Printable(line[at..end]) + (end < line.Length ? "..." : ""),
            new string(' ', before.Length) + new string('^', Math.Max(1, Math.Min(diagnostic.Length, end - at)))
        );
    }
}
