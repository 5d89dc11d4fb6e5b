using System.IO.Compression;
using System.Security;

namespace Plm.Tests.Support;

/// <summary>Writes workbooks as raw XML, so that a test can store what any program might.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    /// <summary>A cell's attributes and content. Style 1 is the format <c>000</c>, 2 a date and 3 a percentage.</summary>
    public sealed record Raw(string Attributes, string Content);

    /// <summary>A cell is a string, a number, a <see cref="Raw"/> or null.</summary>
    public sealed record Sheet(string Name, params object?[][] Rows)
    {
        public string State { get; init; } = "visible";

        public string[] Merged { get; init; } = [];

        public int FirstRow { get; init; } = 1;
    }

    public static byte[] Of(params Sheet[] sheets) => Of("", sheets);

    public static byte[] Of(string calculation, params Sheet[] sheets)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            var listed = sheets.Select((sheet, k) => $"<sheet name='{sheet.Name}' sheetId='{k + 1}' state='{sheet.State}' r:id='s{k}'/>");
            var links = sheets.Select((_, k) => $"<Relationship Id='s{k}' Type='{Relations}/worksheet' Target='worksheets/part{k}.xml'/>");
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{string.Concat(listed)}</sheets>{calculation}</workbook>"
            );
            Add(
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{string.Concat(links)}</Relationships>"
            );
            Add(
                "xl/styles.xml",
                $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='000'/></numFmts><cellXfs>"
                    + string.Concat(new[] { 0, 164, 14, 9 }.Select(format => $"<xf numFmtId='{format}' applyNumberFormat='1'/>"))
                    + "</cellXfs></styleSheet>"
            );
            foreach (var (k, sheet) in sheets.Index())
            {
                var rows = sheet.Rows.Select((cells, row) => Row(cells, sheet.FirstRow + row));
                var merged = sheet.Merged.Select(range => $"<mergeCell ref='{range}'/>");
                Add(
                    $"xl/worksheets/part{k}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows)}</sheetData><mergeCells>{string.Concat(merged)}</mergeCells></worksheet>"
                );
            }

            void Add(string name, string xml)
            {
                using var part = new StreamWriter(zip.CreateEntry(name).Open());
                part.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string Row(object?[] cells, int row) =>
        $"<row r='{row}'>{string.Concat(cells.Select((cell, column) => cell is null ? "" : Cell($"{ColumnName(column)}{row}", cell)))}</row>";

    private static string ColumnName(int column) => (column < 26 ? "" : ColumnName((column / 26) - 1)) + (char)('A' + (column % 26));

    private static string Cell(string name, object cell) =>
        cell switch
        {
            Raw raw => $"<c r='{name}' {raw.Attributes}>{raw.Content}</c>",
            string text => $"<c r='{name}' t='inlineStr'><is><t xml:space='preserve'>{SecurityElement.Escape(text)}</t></is></c>",
            _ => FormattableString.Invariant($"<c r='{name}'><v>{cell}</v></c>"),
        };
}
