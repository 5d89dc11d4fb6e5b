using System.CommandLine;
using System.Text.RegularExpressions;

namespace Plm.Cli;

/// <summary><c>plm explain</c>: the manual's entry for a diagnostic, from a copy inside the assembly.</summary>
internal sealed partial class ExplainCommand
{
    private readonly Terminal terminal;
    private readonly Argument<string?> code = new("CODE")
    {
        Description = "A code such as PLM2001. Without one, all are listed.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public ExplainCommand(Terminal terminal) =>
        (this.terminal, Command) = (terminal, new("explain", "Explain an error or a warning, with an example and its fix.") { code });

    public Command Command { get; }

    public ExitCode Run(ParseResult parsed)
    {
        var lines = parsed.GetValue(code) is { } wanted ? Plain(EntryOf(wanted)) : Rule.All.Select(rule => $"{rule.Code}  {rule.Title}");
        foreach (var line in lines)
            terminal.Output.WriteLine(line);
        return ExitCode.Success;
    }

    private static string EntryOf(string wanted)
    {
        var code = wanted.ToUpperInvariant() is ['P', 'L', 'M', ..] whole ? whole : $"PLM{wanted}";
        using var manual = new StreamReader(typeof(ExplainCommand).Assembly.GetManifestResourceStream("diagnostics.md")!);
        var entries = manual.ReadToEnd().ReplaceLineEndings("\n").Split("\n## ");
        return Array.Find(entries, entry => entry.Split('\n')[0] == code)
            ?? throw Usage.Wrong($"There is no code {Text.Code(wanted)}. `plm explain` lists them.");
    }

    /// <summary>Markdown as a terminal shows it best: examples are indented, and a link becomes its text and its page.</summary>
    private static IEnumerable<string> Plain(string entry)
    {
        var isExample = false;
        foreach (var line in entry.TrimEnd().Split('\n'))
        {
            if (line.StartsWith("```", StringComparison.Ordinal))
                isExample = !isExample;
            else if (isExample)
                yield return $"    {line}".TrimEnd();
            else
                yield return Link().Replace(line.Replace("**", "", StringComparison.Ordinal), Spelt);
        }

        static string Spelt(Match link) =>
            link.Groups["page"].Value is ['#', ..]
                ? link.Groups["text"].Value
                : $"{link.Groups["text"]} ({Rule.ManualBase}{link.Groups["page"]})";
    }

    [GeneratedRegex(@"\[(?<text>[^\[\]]+)\]\((?<page>[^()\s]+)\)")]
    private static partial Regex Link();
}
