using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Plm.Dsl.Data;

/// <summary>Reads the sheets of an .xlsx file as tables.</summary>
internal sealed class Workbook(string file, ReadOnlyMemory<byte> content, Func<string, bool> isKnown)
{
    private const int LargestUnzipped = 1000 << 20;
    private const int MostCells = 50_000_000;

    private readonly byte[] bytes = content.ToArray();
    private double cells;

    /// <summary>The sheet with this name. Without one, each visible sheet that has a name of the model or a number.</summary>
    public List<Table> Read(string? wanted, Location? wantedAt)
    {
        try
        {
            using var zip = new ZipArchive(Bytes());
            if (zip.Entries.Sum(entry => (double)entry.Length) > LargestUnzipped)
                throw Rule.TooLarge.Fail(new(file, 1, 1), $"Unzipped, the workbook is larger than {LargestUnzipped >> 20} MB.");
            var book =
                FailedFormulas.Part(zip, "workbook.xml")
                ?? throw Unreadable("This is a zip file, but not an .xlsx workbook. Save the table as .xlsx or CSV.");
            return ReadSheets(new(zip, book), wanted, wantedAt);
        }
        catch (Exception error) when (error is not (ModelException or OutOfMemoryException))
        {
            // The library meets damage with exceptions of many kinds.
            throw Unreadable("The workbook is damaged. Open it in a spreadsheet and save it again.");
        }
    }

    private static object?[] CellsOf(IExcelDataReader reader)
    {
        var count = reader.FieldCount;
        while (count > 0 && reader.GetValue(count - 1) is null)
            count--;
        var row = new object?[count];
        for (var column = 0; column < count; column++)
        {
            row[column] = reader.GetValue(column) is double number
                ? new SheetNumber(number, reader.GetNumberFormatString(column))
                : reader.GetValue(column);
        }

        return row;
    }

    private ModelException Unreadable(string message) => Rule.UnreadableData.Fail(new(file, 1, 1), message);

    private MemoryStream Bytes() => new(bytes, writable: false);

    private List<Table> ReadSheets(FailedFormulas failures, string? wanted, Location? wantedAt)
    {
        // The library asks for Windows-1252 even where it has no use for it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using var reader = ExcelReaderFactory.CreateOpenXmlReader(Bytes());
        var (names, sheets) = (new List<string>(), new List<SheetTable>());
        do
        {
            names.Add(reader.Name);
            var isRead = wanted is null ? reader.VisibleState is null or "visible" : TableLayout.IsLike(reader.Name, wanted);
            if (isRead && ReadSheet(reader, failures) is { } sheet)
                sheets.Add(sheet);
        } while (reader.NextResult());

        if (wanted is not null && !names.Exists(name => TableLayout.IsLike(name, wanted)))
        {
            throw Rule.BadColumns.Fail(
                wantedAt ?? new(file, 1, 1),
                $"{file} has no sheet {Text.Code(wanted)}. Its sheets are {Text.List(names.Select(Text.Code), most: 12)}."
            );
        }

        if (sheets.Count == 0)
        {
            throw Unreadable(
                $"{(wanted is null ? "The workbook" : $"The sheet {Text.Code(wanted)}")} is empty. It needs a row of headings."
            );
        }

        return sheets.FindAll(sheet => !sheet.IsProse) is [_, ..] tables ? [.. tables] : [sheets[0]];
    }

    private SheetTable? ReadSheet(IExcelDataReader reader, FailedFormulas failures)
    {
        var (name, merged) = (reader.ResultsCount == 1 ? null : reader.Name, reader.MergeCells ?? []);
        var (place, height, width) = (name is null ? file : $"{file}[{name}]", reader.RowCount, Math.Max(1, reader.FieldCount));
        Count(place, (double)height * width);
        foreach (var range in merged)
            Count(place, Math.Max(0.0, Math.Min(range.ToRow + 1, height) - range.FromRow) * width);
        var rows = new List<object?[]>();
        while (rows.Count < height && reader.Read())
            rows.Add(CellsOf(reader));
        foreach (var (row, column, text) in failures.In(reader.Name))
        {
            Count(place, Math.Max(0.0, row - rows.Count) + column);
            rows.AddRange(Enumerable.Repeat<object?[]>([], Math.Max(0, row + 1 - rows.Count)));
            var known = rows[row];
            Array.Resize(ref known, Math.Max(known.Length, column + 1));
            (known[column], rows[row]) = (text, known);
        }

        return SheetTable.Of(place, name, rows, merged, isKnown);
    }

    /// <summary>A file of a few bytes can have a cell in the millionth row of the last column.</summary>
    private void Count(string place, double more)
    {
        if ((cells += more) > MostCells)
        {
            throw Rule.TooLarge.Fail(
                new(place, 1, 1),
                $"The sheets that are read may span {Text.Count(MostCells, "cell")}. Delete stray cells, or name one `sheet` in the `data` statement."
            );
        }
    }
}
