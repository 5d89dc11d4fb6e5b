namespace Plm.Dsl.Data;

/// <summary>The row that holds a table's headings, the number of them that the model knows, and the rows above it.</summary>
internal sealed record Header(TextRow Row, int Known, TextRow[] Above)
{
    public const int RowsSearched = 50;

    /// <summary>
    /// Takes the first row that has names of the model, unless a wider one has more. A row of data must not pass for the header, so one
    /// with a single name and a number has to be wider than all above it. If no row has a name, rows of one cell are titles.
    /// </summary>
    /// <param name="rows">The first rows that are not empty, of which there is at least one.</param>
    /// <param name="isKnown">Whether a heading means something to the model.</param>
    public static Header Find(List<TextRow> rows, Func<string, bool> isKnown)
    {
        var (best, mostKnown, widest) = (rows.Find(row => row.Width > 1) ?? rows[0], 0, 0);
        foreach (var row in rows)
        {
            var known = row.Cells.Count(isKnown);
            var isBetter =
                mostKnown > 0
                    ? row.Width > best.Width && known >= (best.Width == 1 ? 1 : mostKnown + 1)
                        || (known > mostKnown && HasNumber(best) && !HasNumber(row))
                    : known > 1 || (known == 1 && (row.Width > widest || !HasNumber(row)));
            if (isBetter)
                (best, mostKnown) = (row, known);
            widest = Math.Max(widest, row.Width);
        }

        return new(best, mostKnown, [.. rows.TakeWhile(row => row.Number < best.Number)]);
    }

    private static bool HasNumber(TextRow row) =>
        Array.Exists(row.Cells, cell => cell != "" && !char.IsLetter(cell[0]) && NumberText.Parse(cell) is not null);
}
