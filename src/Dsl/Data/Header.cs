namespace Plm.Dsl.Data;

/// <summary>The row that holds a table's headings, the number of them that the model knows, and the first rows of the file.</summary>
internal sealed record Header(TextRow Row, int Known, List<TextRow> FirstRows)
{
    public const int RowsSearched = 50;

    /// <summary>The first rows, with only their cells that are above the headings or under none.</summary>
    public IEnumerable<TextRow> Margins =>
        FirstRows.Select(row =>
            row.Number < Row.Number
                ? row
                : new(row.Number, [.. row.Cells.Select((cell, column) => column < Row.Cells.Length && Row.Cells[column] != "" ? "" : cell)])
        );

    /// <summary>
    /// Takes the first row that has names of the model, unless a later one looks more like headings. A row of data must not pass for them,
    /// so one with a number has to be wider than all above it, or have several names. If no row has a name, rows of one cell are titles.
    /// </summary>
    /// <param name="rows">The first rows that are not empty, of which there is at least one.</param>
    /// <param name="isKnown">Whether a heading means something to the model.</param>
    public static Header Find(List<TextRow> rows, Func<string, bool> isKnown)
    {
        // The rows of a result start with names, which the model may well share.
        if (ResultFormat.Of(rows[0].Cells) is not null && rows.Skip(1).All(row => HasNumber(row) || !row.Cells.Any(isKnown)))
            return new(rows[0], rows[0].Width, rows);
        var (best, mostKnown, widest) = (rows.Find(row => row.Width > 1) ?? rows[0], 0, 0);
        foreach (var row in rows)
        {
            var known = row.Cells.Count(isKnown);
            var isBetter =
                known > 0
                && (mostKnown, HasNumber(row)) switch
                {
                    (0, true) => known > 1 || row.Width > widest,
                    (0, false) => true,
                    (_, true) => row.Width > best.Width && (known > mostKnown || best.Width == 1),
                    (_, false) => row.Width > widest || (known > mostKnown && (row.Width == best.Width || HasNumber(best))),
                };
            if (isBetter)
                (best, mostKnown) = (row, known);
            widest = Math.Max(widest, row.Width);
        }

        return new(best, mostKnown, rows);
    }

    public static bool HasNumber(TextRow row) => Array.Exists(row.Cells, IsNumber);

    public static bool IsNumber(string cell) => cell != "" && !char.IsLetter(cell[0]) && NumberText.Parse(cell) is not null;
}
