using System.Text.RegularExpressions;
using Sylvan.Data.Csv;

namespace Plm.Dsl.Data;

/// <summary>A table whose cells are separated by commas, semicolons, tabs or bars. Rows are numbered as a spreadsheet shows them.</summary>
internal sealed partial class CsvTable : Table
{
    private const int LongestRow = 1 << 26;

    private readonly string text;
    private readonly char separator;
    private readonly int headerRow;
    private CsvDataReader? reader;
    private bool? hasDecimalPoints;

    public CsvTable(string file, string text)
        : base(file)
    {
        // The reader knows \n and \r\n.
        this.text =
            text.AsSpan().Count('\r') == text.AsSpan().Count("\r\n")
                ? text
                : text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        separator = SeparatorOf(this.text);
        using var records = Records().GetEnumerator();
        if (!records.MoveNext())
            throw Rule.UnreadableData.Fail(new(file, 1, 1), "The file is empty. Its first row must hold the columns' headings.");
        headerRow = records.Current;
        Headings = [.. Enumerable.Range(0, Reader.RowFieldCount).Select(Reader.GetString)];
    }

    public override string[] Headings { get; }

    private CsvDataReader Reader => reader ?? throw new InvalidOperationException("The table is not on a row.");

    public override IEnumerable<int> Rows()
    {
        var needed = Array.FindLastIndex(Headings, heading => !string.IsNullOrWhiteSpace(heading)) + 1;
        foreach (var row in Records().Skip(1))
        {
            var count = Reader.RowFieldCount;
            if (count < needed || (count > Headings.Length && !IsEmptyFrom(Headings.Length)))
            {
                throw Rule.BadColumns.Fail(
                    Locate(row, Math.Min(count, Headings.Length)),
                    $"This row has {Text.Count(count, "cell")}, but there are {Text.Count(Headings.Length, "heading")}."
                        + (count > Headings.Length ? $" A cell that holds `{separator}` must be in double quotes." : "")
                );
            }

            yield return row;
        }
    }

    public override ReadOnlySpan<char> Cell(int column) => Reader.GetFieldSpan(column).Trim();

    /// <summary>Where semicolons separate cells, a point often separates thousands. Another cell may show that it does not.</summary>
    public override bool IsAmbiguous(ReadOnlySpan<char> number) =>
        separator == ';' && Thousands().IsMatch(number) && !(hasDecimalPoints ??= DecimalPoint().IsMatch(text));

    public override Location Locate(int row, int column) => new(File, row, column + 1);

    public override Location LocateHeading(int column) => Locate(headerRow, column);

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}\.[0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"(^|;)[ ""]*[-+]?(0?\.[0-9]+|[0-9]{4,}\.[0-9]+|[0-9]+\.([0-9]{1,2}|[0-9]{4,}))[ ""]*(;|\r?$)", RegexOptions.Multiline)]
    private static partial Regex DecimalPoint();

    /// <summary>The candidate that the first line has most of, outside quotes.</summary>
    private static char SeparatorOf(string text)
    {
        const string Candidates = ",;\t|";
        var (counts, quoted) = (new int[Candidates.Length], false);
        foreach (var c in text.AsSpan().TrimStart("\r\n "))
        {
            quoted ^= c == '"';
            if (!quoted && c == '\n')
                break;
            if (!quoted && Candidates.IndexOf(c, StringComparison.Ordinal) is >= 0 and var candidate)
                counts[candidate]++;
        }

        return Candidates[Array.IndexOf(counts, counts.Max())];
    }

    private IEnumerable<int> Records()
    {
        var (start, row) = (text.AsSpan().IndexOfAnyExcept("\r\n "), 0);
        if (start < 0)
            yield break;
        var skipped = text.AsSpan(0, start).Count('\n');
        var options = new CsvDataReaderOptions
        {
            HasHeaders = false,
            Delimiter = separator,
            MaxBufferSize = LongestRow,
        };
        using var opened = Guarded(() => CsvDataReader.Create(new StringReader(text[start..]), options), skipped + 1);
        reader = opened;
        for (Func<bool> next = opened.Read; Guarded(next, skipped + row + 1);)
        {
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
