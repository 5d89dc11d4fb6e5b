using System.Globalization;

namespace Plm.Dsl.Data;

/// <summary>A number in a sheet, with the format that shows it.</summary>
internal sealed record SheetNumber(double Value, string Format)
{
    /// <summary>A code such as <c>007</c> is often stored as 7, with a format that adds the zeros.</summary>
    public override string ToString() =>
        Format is { Length: < 40 } and ['0', ..]
        && !Format.AsSpan().ContainsAnyExcept("0.")
        && Value.ToString(Format, CultureInfo.InvariantCulture) is var shown
        && LabelSet.AsNumber(shown) == Value
            ? shown
            : Text.Exact(Value);
}

/// <summary>
/// A cell that holds an error, or a formula that was never calculated. Read as empty, it would take its parameter's default.
/// </summary>
internal sealed record SheetFailure(string Shown)
{
    public override string ToString() => Shown;
}

/// <summary>The corners of merged cells. Rows and columns count from 0.</summary>
internal sealed record CellRange((int Row, int Column) From, (int Row, int Column) To);

/// <summary>One sheet of a workbook.</summary>
internal sealed class SheetTable : Table
{
    private readonly string? sheetName;
    private readonly List<object?[]> rows;
    private readonly Action checkpoint;
    private object?[] current = [];

    private SheetTable(string file, string? sheetName, List<object?[]> rows, Header header, Action checkpoint)
        : base(file)
    {
        (this.sheetName, this.rows, Header, this.checkpoint) = (sheetName, rows, header, checkpoint);
        Headings = Header.Row.Cells;
    }

    public override string Name => sheetName ?? base.Name;

    public override string[] Headings { get; }

    public override Header Header { get; }

    /// <summary>Whether it has neither a name of the model nor a number, as a sheet of notes does.</summary>
    public bool IsProse => Header.Known == 0 && !rows.Exists(row => Array.Exists(row, cell => cell is SheetNumber));

    /// <summary>Null if the sheet is empty.</summary>
    public static SheetTable? Of(
        string file,
        string? sheetName,
        List<object?[]> rows,
        List<CellRange> merged,
        Func<string, bool> isKnown,
        Action checkpoint
    )
    {
        var first = rows.Index()
            .Where(row => !IsEmpty(row.Item))
            .Take(Header.RowsSearched)
            .Select(row => new TextRow(row.Index + 1, Array.ConvertAll(row.Item, cell => TextOf(cell).ToString())))
            .ToList();
        if (first.Count == 0)
            return null;
        var table = new SheetTable(file, sheetName, rows, Header.Find(first, isKnown), checkpoint);
        foreach (var range in merged.Where(range => range.From.Row >= table.Header.Row.Number && range.From.Row < rows.Count))
            table.Unmerge(range);
        return table;
    }

    public override IEnumerable<int> Rows()
    {
        for (var row = Header.Row.Number; row < rows.Count; row++)
        {
            checkpoint();
            current = rows[row];
            if (!IsEmpty(current.AsSpan(0, Math.Min(current.Length, Headings.Length))))
                yield return row + 1;
        }
    }

    public override ReadOnlySpan<char> Cell(int column) => TextOf(current.ElementAtOrDefault(column));

    public override double? StoredNumber(int column) =>
        current.ElementAtOrDefault(column) is SheetNumber { Value: var value } && double.IsFinite(value) ? value : null;

    public override bool HasFailed(int column) => current.ElementAtOrDefault(column) is SheetFailure || base.HasFailed(column);

    public override Location LocateHeading(int column) => Locate(Header.Row.Number, column);

    private static bool IsEmpty(ReadOnlySpan<object?> cells)
    {
        foreach (var cell in cells)
        {
            if (cell is SheetNumber || !TextOf(cell).IsEmpty)
                return false;
        }

        return true;
    }

    private static ReadOnlySpan<char> TextOf(object? cell) => Trimmed(cell?.ToString());

    /// <summary>Only the first cell of a merged range stores its value, but it stands for them all.</summary>
    private void Unmerge(CellRange range)
    {
        var (value, end) = (rows[range.From.Row].ElementAtOrDefault(range.From.Column), Math.Min(range.To.Column + 1, Headings.Length));
        for (var row = range.From.Row; row <= Math.Min(range.To.Row, rows.Count - 1) && range.From.Column < end; row++)
        {
            checkpoint();
            var cells = rows[row];
            if (IsEmpty(cells))
                continue;
            Array.Resize(ref cells, Math.Max(cells.Length, end));
            Array.Fill(rows[row] = cells, value, range.From.Column, end - range.From.Column);
        }
    }
}
