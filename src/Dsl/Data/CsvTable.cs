using System.Text;
using Sylvan.Data.Csv;

namespace Plm.Dsl.Data;

/// <summary>A table whose cells are separated by commas, semicolons, tabs or bars. Rows are numbered as a spreadsheet shows them.</summary>
internal sealed class CsvTable : Table
{
    private const int LongestRow = 1 << 26;

    private readonly string text;
    private readonly int skipped;
    private readonly char separator;
    private readonly Action checkpoint;
    private CsvDataReader? reader;

    public CsvTable(string file, string text, Func<string, bool> isKnown, Action checkpoint)
        : base(file)
    {
        this.checkpoint = checkpoint;

        // The reader knows \n and \r\n, and must not start on an empty line.
        if (text.AsSpan().Count('\r') != text.AsSpan().Count("\r\n"))
            text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        var body = text.TrimStart('\r', '\n', ' ');
        (this.text, skipped) = (body, text.AsSpan(0, text.Length - body.Length).Count('\n'));
        Header? best = null;
        ModelException? failure = null;
        foreach (var candidate in ",;\t|".Where(candidate => candidate == ',' || text.Contains(candidate, StringComparison.Ordinal)))
        {
            var tight = Tightened(body, candidate);
            if (
                FirstRows(tight, candidate, ref failure) is [_, ..] rows
                && Header.Find(rows, isKnown) is var found
                && IsBetter(found, best)
            )
            {
                (best, separator, this.text) = (found, candidate, tight);
            }
        }

        Header = best ?? throw failure ?? Rule.UnreadableData.Fail(new(file, 1, 1), "The file is empty. It needs a row of headings.");
        Headings = Header.Row.Cells;
    }

    public override char? Separator => separator;

    public override string[] Headings { get; }

    public override Header Header { get; }

    private CsvDataReader Reader => reader ?? throw new InvalidOperationException("The table is not on a row.");

    public override IEnumerable<int> Rows()
    {
        var needed = Array.FindLastIndex(Headings, heading => heading != "") + 1;
        foreach (var row in Records(text, separator))
        {
            if (row <= Header.Row.Number)
                continue;
            var count = Reader.RowFieldCount;
            if (count < needed || !IsEmptyFrom(Headings.Length))
            {
                throw Rule.BadColumns.Fail(
                    Locate(row, Math.Min(count, Headings.Length)),
                    $"This row has {Text.Count(count, "cell")}, but there are {Text.Count(Headings.Length, "heading")}."
                        + (
                            count > needed ? $" A cell that holds `{separator}` must be in double quotes."
                            : count == 1 ? " If it is a note, delete it or move it above the headings."
                            : ""
                        )
                );
            }

            yield return row;
        }
    }

    /// <summary>Some programs write <c>="007"</c>, so that a spreadsheet keeps the zeros.</summary>
    public override ReadOnlySpan<char> Cell(int column) =>
        Trimmed(Reader.GetFieldSpan(column)) is var cell && cell is ['=', '"', .. var inner, '"'] && !inner.Contains('"') ? inner : cell;

    public override Location LocateHeading(int column) => Locate(Header.Row.Number, column);

    /// <summary>The right separator shows the most names, or else the most cells.</summary>
    private static bool IsBetter(Header found, Header? best) =>
        best is null || (found.Known, found.Row.Width, -found.Row.Number).CompareTo((best.Known, best.Row.Width, -best.Row.Number)) > 0;

    /// <summary>Drops the spaces before an opening quote and after a closing one, which the reader would take for part of the cell.</summary>
    private string Tightened(string text, char separator)
    {
        if (!text.Contains(" \"", StringComparison.Ordinal) && !text.Contains("\" ", StringComparison.Ordinal))
            return text;
        var (tight, isAtStart) = (new StringBuilder(text.Length), true);
        for (var at = 0; at < text.Length; at++)
        {
            if (isAtStart)
                checkpoint();
            var rest = isAtStart ? text.AsSpan(at).TrimStart(' ') : [];
            if (rest is ['"', ..])
            {
                var length = QuotedLength(rest);
                tight.Append(rest[..length]);
                (at, isAtStart) = (text.Length - rest[length..].TrimStart(' ').Length - 1, false);
                continue;
            }

            tight.Append(text[at]);
            isAtStart = text[at] == separator || text[at] == '\n';
        }

        return tight.ToString();

        // A cell that is not closed runs to the end, where the reader reports it.
        static int QuotedLength(ReadOnlySpan<char> cell)
        {
            var end = 0;
            do end += cell[(end + 1)..].IndexOf('"') is >= 0 and var inner ? inner + 2 : cell.Length - end;
            while (end < cell.Length && cell[end] == '"');
            return end;
        }
    }

    /// <summary>With the wrong separator a quote may seem out of place. With the right one, reading the rows reports it.</summary>
    private List<TextRow> FirstRows(string body, char candidate, ref ModelException? failure)
    {
        var rows = new List<TextRow>();
        try
        {
            foreach (var row in Records(body, candidate))
            {
                var cells = new string[Reader.RowFieldCount];
                for (var column = 0; column < cells.Length; column++)
                    cells[column] = Cell(column).ToString();
                rows.Add(new(row, cells));
                if (rows.Count == Header.RowsSearched)
                    break;
            }
        }
        catch (ModelException refusal)
        {
            failure ??= refusal;
        }

        return rows;
    }

    private IEnumerable<int> Records(string body, char delimiter)
    {
        if (body == "")
            yield break;
        var row = 0;
        var options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = delimiter,

            // A member may start with #, so no row is a comment.
            Comment = '\0',
            MaxBufferSize = LongestRow,
        };
        using var opened = Guarded(() => CsvDataReader.Create(new StringReader(body), options), skipped + 1);
        reader = opened;
        for (Func<bool> next = opened.Read; Guarded(next, skipped + row + 1);)
        {
            checkpoint();
            row++;
            if (!IsEmptyFrom(0))
                yield return skipped + row;
        }
    }

    private T Guarded<T>(Func<T> read, int row)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is CsvFormatException or CsvRecordTooLargeException or FormatException)
        {
            throw Rule.UnreadableData.Fail(
                Locate(row, 0),
                error is CsvRecordTooLargeException
                    ? $"This row is longer than {Text.Count(LongestRow, "character")}."
                    : "A quote in this row is not closed, or text follows its closing quote. Write a quote inside a cell twice."
            );
        }
    }

    private bool IsEmptyFrom(int first)
    {
        for (var column = first; column < Reader.RowFieldCount; column++)
        {
            if (!Cell(column).IsEmpty)
                return false;
        }

        return true;
    }
}
