namespace Plm.Runtime.Reporting;

/// <summary>A stretch of a model's text.</summary>
internal readonly record struct TextSpan(int Start, int Length)
{
    public int End => Start + Length;

    public TextSpan To(TextSpan last) => new(Start, last.End - Start);
}

/// <summary>A place in a model or a data file, counted from 1.</summary>
internal readonly record struct Location(string File, int Line, int Column, int Length = 0, string SourceLine = "");

/// <summary>A model's text, which turns offsets into lines and columns.</summary>
internal sealed class SourceText(string path, string content)
{
    private const int LongestLine = 2000;

    private readonly Lazy<List<int>> lineStarts = new(() => LineStarts(content));

    public string Path => path;

    public string Content => content;

    public int LineOf(int offset) => lineStarts.Value.BinarySearch(offset) is var found && found >= 0 ? found + 1 : ~found;

    public Location Locate(TextSpan span)
    {
        var line = LineOf(span.Start);
        var start = lineStarts.Value[line - 1];
        var length = content.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and var end ? end : content.Length - start;
        var marked = Math.Max(1, Math.Min(span.Length, start + length - span.Start));
        return new(path, line, span.Start - start + 1, marked, length > LongestLine ? "" : content.Substring(start, length));
    }

    /// <summary>The text of a span on one line and without comments, shortened to fit in a message.</summary>
    public string Excerpt(TextSpan span, int longest = 60)
    {
        var lines = content
            .Substring(span.Start, Math.Min(span.Length, 20 * longest))
            .Split('\n', '\r')
            .Select(line => line.Contains('"', StringComparison.Ordinal) ? line : line.Split('#')[0]);
        return Text.Shorten(
            string.Join(' ', lines.SelectMany(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))),
            longest
        );
    }

    private static List<int> LineStarts(string text)
    {
        List<int> starts = [0];
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.Length || text[i + 1] != '\n')))
                starts.Add(i + 1);
        }

        return starts;
    }
}
