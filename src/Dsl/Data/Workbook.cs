using System.Globalization;
using System.IO.Compression;
using System.IO.Packaging;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Cell = DocumentFormat.OpenXml.Spreadsheet.Cell;
using Location = Plm.Runtime.Reporting.Location;
using Text = Plm.Runtime.Reporting.Text;

namespace Plm.Dsl.Data;

/// <summary>Reads the sheets of an .xlsx file as tables. Nothing else leads to the library, which is large and slow to load.</summary>
internal sealed class Workbook(string file, ReadOnlyMemory<byte> content, Func<string, bool> isKnown, Action checkpoint)
{
    private const int LargestUnzipped = 1000 << 20;
    private const int MostCells = 50_000_000;

    private double cells;

    /// <summary>The sheet with this name. Without one, each visible sheet that has a name of the model or a number.</summary>
    public List<Table> Read(string? wanted, Location? wantedAt)
    {
        try
        {
            using var zip = new ZipArchive(new MemoryStream(content.ToArray()));
            if (zip.Entries.Sum(entry => (double)entry.Length) > LargestUnzipped)
                throw Rule.TooLarge.Fail(new(file, 1, 1), $"Unzipped, the workbook is larger than {LargestUnzipped >> 20} MB.");
            using var document = Open(
                WorkbookPackage.Of(zip, checkpoint)
                    ?? throw Unreadable("This is a zip file, but not an .xlsx workbook. Save the table as .xlsx or CSV.")
            );
            return ReadSheets(document.WorkbookPart ?? throw new InvalidDataException(), wanted, wantedAt);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Unreadable("The workbook is damaged. Open it in a spreadsheet and save it again.");
        }
    }

    /// <summary>The library meets damage with exceptions of many kinds.</summary>
    private static bool IsDamage(Exception error) => error is not (ModelException or OutOfMemoryException or OperationCanceledException);

    /// <summary>Given a stream and not a package, the library may copy it to a temporary file.</summary>
    private static SpreadsheetDocument Open(MemoryStream zip) =>
        SpreadsheetDocument.Open(Package.Open(zip, FileMode.Open, FileAccess.Read));

    /// <summary>Rows and columns count from 0.</summary>
    private static (int Row, int Column) PlaceOf(ReadOnlySpan<char> name)
    {
        var column = 0;
        for (; char.IsAsciiLetter(name[0]); name = name[1..])
            column = checked((26 * column) + char.ToUpperInvariant(name[0]) - 'A' + 1);
        return (int.Parse(name, provider: CultureInfo.InvariantCulture) - 1, column - 1);
    }

    private ModelException Unreadable(string message) => Rule.UnreadableData.Fail(new(file, 1, 1), message);

    private List<Table> ReadSheets(WorkbookPart book, string? wanted, Location? wantedAt)
    {
        List<Sheet> listed = [.. book.Workbook?.Sheets?.Elements<Sheet>() ?? []];
        var names = listed.ConvertAll(sheet => sheet.Name?.Value ?? "");
        if (wanted is not null && !names.Exists(name => TableLayout.IsLike(name, wanted)))
        {
            throw Rule.BadColumns.Fail(
                wantedAt ?? new(file, 1, 1),
                $"{file} has no sheet {Text.Code(wanted)}. Its sheets are {Text.List(names.Select(Text.Code), most: 12)}."
            );
        }

        var (values, sheets) = (new SheetCells(book, checkpoint), new List<SheetTable>());
        foreach (var (sheet, name) in listed.Zip(names))
        {
            var isRead = wanted is null ? sheet.State?.InnerText is null or "visible" : TableLayout.IsLike(name, wanted);
            if (
                isRead
                && book.GetPartById(sheet.Id?.Value ?? "") is WorksheetPart part
                && ReadSheet(part, listed.Count == 1 ? null : name, values) is { } table
            )
            {
                sheets.Add(table);
            }
        }

        if (sheets.Count == 0)
        {
            throw Unreadable(
                $"{(wanted is null ? "The workbook" : $"The sheet {Text.Code(wanted)}")} is empty. It needs a row of headings."
            );
        }

        return sheets.FindAll(sheet => !sheet.IsProse) is [_, ..] tables ? [.. tables] : [sheets[0]];
    }

    private SheetTable? ReadSheet(WorksheetPart part, string? name, SheetCells values)
    {
        var (place, earlier) = (name is null ? file : $"{file}[{name}]", cells);
        var (rows, merged, row, width) = (new List<object?[]>(), new List<CellRange>(), -1, 1);
        foreach (var element in SheetCells.Elements(part, checkpoint, typeof(Row), typeof(MergeCell)))
        {
            if (element is Row stored)
            {
                row = checked((int?)stored.RowIndex?.Value - 1) ?? row + 1;
                ReadRow(stored);
            }
            else if (((MergeCell)element).Reference?.Value?.Split(':') is [var first, var last])
            {
                merged.Add(new(PlaceOf(first), PlaceOf(last)));
                Count(place, cells + (Math.Max(0.0, Math.Min(merged[^1].To.Row + 1, rows.Count) - merged[^1].From.Row) * width));
            }
        }

        return SheetTable.Of(place, name, rows, merged, isKnown, checkpoint);

        // A row or a cell that does not give its place follows the one before.
        void ReadRow(Row stored)
        {
            var (line, column) = (new List<object?>(rows.ElementAtOrDefault(row) ?? []), -1);
            foreach (var cell in stored.Elements<Cell>())
            {
                (row, column) =
                    cell.CellReference?.Value is { } reference && PlaceOf(reference) is var given
                        ? (stored.RowIndex is null ? given.Row : row, given.Column)
                        : (row, column + 1);
                if (values.ValueOf(cell) is not { } value)
                    continue;
                width = Math.Max(width, column + 1);
                Count(place, earlier + (Math.Max(rows.Count, row + 1.0) * width));
                while (line.Count <= column)
                    line.Add(null);
                line[column] = value;
            }

            while (line.Count > 0 && rows.Count <= row)
                rows.Add([]);
            if (line.Count > 0)
                rows[row] = [.. line];
        }
    }

    /// <summary>A file of a few bytes can have a cell in the millionth row of the last column.</summary>
    private void Count(string place, double total)
    {
        if ((cells = total) > MostCells)
        {
            throw Rule.TooLarge.Fail(
                new(place, 1, 1),
                $"The sheets that are read may span {Text.Count(MostCells, "cell")}. Delete stray cells, or name one `sheet` in the `data` statement."
            );
        }
    }
}
