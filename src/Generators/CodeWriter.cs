namespace Plm.Generators;

/// <summary>Lines of C#, indented by their blocks.</summary>
internal sealed class CodeWriter
{
    private const int LongestListLine = 120;

    private readonly List<string> lines = [];
    private int depth;

    /// <summary>The present place, for a line that turns out to be needed there.</summary>
    public (int Line, int Depth) Mark => (lines.Count, depth);

    public void Line(string text) => lines.Add(new string(' ', 4 * depth) + text);

    public void Insert((int Line, int Depth) mark, string text) => lines.Insert(mark.Line, new string(' ', 4 * mark.Depth) + text);

    /// <summary>Whether a name may be in use after the mark.</summary>
    public bool Mentions(string name, (int Line, int Depth) since) =>
        lines.Skip(since.Line).Any(line => line.Contains(name, StringComparison.Ordinal));

    /// <summary>An empty line, except at the start of a block.</summary>
    public void Gap()
    {
        if (lines is [.., var last] && last != "" && !last.EndsWith('{'))
            lines.Add("");
    }

    public void Summary(string xml)
    {
        Gap();
        Line($"/// <summary>{xml}</summary>");
    }

    public void Block(string header, Action body)
    {
        Line(header);
        Line("{");
        depth++;
        body();
        depth--;
        Line("}");
    }

    /// <summary>A collection expression, on several lines if it is long.</summary>
    public void List(string before, IEnumerable<string> items, string after)
    {
        var rows = new List<string> { "" };
        foreach (var item in items)
        {
            if (rows[^1].Length > 0 && rows[^1].Length + item.Length > LongestListLine)
                rows.Add("");
            rows[^1] += $"{item}, ";
        }

        if (rows is [var only])
        {
            Line($"{before} [{only[..Math.Max(0, only.Length - 2)]}]{after}");
            return;
        }

        Line(before);
        Line("[");
        rows.ForEach(row => Line($"    {row.TrimEnd()}"));
        Line($"]{after}");
    }

    public override string ToString() => string.Join('\n', lines) + "\n";
}
