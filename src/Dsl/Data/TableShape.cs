namespace Plm.Dsl.Data;

/// <summary>
/// Recognises a table that is transposed or has two rows of headings. Either could be a plain table with odd members or a title, so this is
/// asked only once the table has failed, or has given no values.
/// </summary>
internal sealed class TableShape(Table table, InputSink sink)
{
    private const string OneRow =
        "Keep one row, with a heading for each set and parameter. Members that head groups of columns go down a column of their own.";

    /// <summary>Runs a reader of the table. Where the layout explains a refusal, the message says so.</summary>
    public void Explain(Action read)
    {
        try
        {
            read();
        }
        catch (ModelException refusal) when (table.Header is { } header && refusal.Report.Diagnostics is [var error])
        {
            var isInHeadings = error.File != table.File || error.Line == header.Row.Number;
            if (isInHeadings && error.Code == Rule.BadColumns.Code && (Transposed(header) ?? Stacked(header)) is { } layout)
                throw Rule.BadColumns.Fail(layout.Place, layout.Message);
            if (isInHeadings || error.Line != Below(header)?.Number || !MayBeHeadings(header))
                throw;
            throw Rule.All.First(rule => rule.Code == error.Code)
                .Fail(new(error.File, error.Line, error.Column), $"{error.Message} If the table has two rows of headings, keep only one.");
        }
    }

    /// <summary>For a table that gave no values. It is an error only if nothing else gives the array that it was meant to.</summary>
    public Diagnostic? OfIdleTable() =>
        table.Header is { } header && (Transposed(header) ?? Stacked(header)) is { Parameters.Count: > 0 } layout
            ? (layout.Parameters.Exists(IsLost) ? Rule.BadColumns : Rule.IgnoredData).At(layout.Place, layout.Message)
            : null;

    /// <summary>Two columns for the same cells may each belong to a group that the row above names.</summary>
    public void RefuseGroups()
    {
        if (table.Header is { } header && Stacked(header) is { } layout)
            throw Rule.BadColumns.Fail(layout.Place, layout.Message);
    }

    private static TextRow? Below(Header header) => header.FirstRows.Find(row => row.Number == header.Row.Number + 1);

    /// <summary>The row under the headings starts with a gap or a set's name, or has only text where a later row has numbers.</summary>
    private bool MayBeHeadings(Header header) =>
        Below(header) is { } below
        && header.FirstRows.Exists(row => row.Number > below.Number && Header.HasNumber(row))
        && (below.Cells[0] == "" || sink.SymbolCalled(below.Cells[0]) is SetSymbol || !Header.HasNumber(below));

    private bool IsLost(ArraySymbol parameter) =>
        parameter.Axes.Length > 0 && !sink.Data.Columns.Exists(column => column.Parameter == parameter.Name);

    private List<ArraySymbol> ParametersIn(IEnumerable<string> cells) =>
        [.. cells.Select(sink.SymbolCalled).OfType<ArraySymbol>().Where(array => array.Kind == ArrayKind.Input).Distinct()];

    private Finding? Transposed(Header header)
    {
        var rows = header.FirstRows.FindAll(row => row.Width > 1);
        var first = rows.Select(row => Array.FindIndex(row.Cells, cell => cell != "")).DefaultIfEmpty().Min();
        var named = rows.FindAll(row => row.Cells[(first + 1)..].Any(Header.IsNumber) && ParametersIn([row.Cells[first]]).Count > 0);
        var parameters = ParametersIn(named.Select(row => row.Cells[first]));
        if (parameters.Count == 0 || (parameters.Count == 1 && rows.Count > 4) || ParametersIn(header.Row.Cells.Skip(first + 1)).Count > 0)
            return null;
        return new(
            table.Locate(named[0].Number, first),
            $"This table is transposed: it has a row for {Text.List(parameters.Select(parameter => Text.Code(parameter.Name)))}, "
                + "where Plm reads a column. Turn it so that the names of sets and parameters are in its first row.",
            parameters
        );
    }

    private Finding? Stacked(Header header)
    {
        var (own, above, below) = (header.Row, header.FirstRows.Find(row => row.Number == header.Row.Number - 1), Below(header));
        var repeats = own.Cells.Where(cell => cell != "").Distinct().Count() < own.Width;
        var other =
            above is not null && above.Cells.Skip(1).Any(cell => cell != "") && (repeats || ParametersIn(above.Cells.Skip(1)).Count > 0)
                ? above
            : MayBeHeadings(header) && (own.Cells[0] == "" || below!.Cells[0] == "" || repeats || below.Width > own.Width) ? below
            : null;
        if (other is null)
            return null;
        var top = Math.Min(own.Number, other.Number);
        return new(
            table.Locate(top, 0),
            $"This table has two rows of headings, {top} and {top + 1}. {OneRow}",
            ParametersIn(other.Cells)
        );
    }

    /// <summary>A layout, and the parameters that it hides.</summary>
    private sealed record Finding(Location Place, string Message, List<ArraySymbol> Parameters);
}
