using System.IO.Compression;
using System.Security;

namespace Plm.Tests.Support;

/// <summary>Writes workbooks as raw XML, so that a test can store what any program might.</summary>
internal static class Xlsx
{
    private const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    private const string Package = "http://schemas.openxmlformats.org/package/2006";
    private const string Spreadsheet = "application/vnd.openxmlformats-officedocument.spreadsheetml";

    /// <summary>
    /// A cell's attributes and content. Style 1 is <c>000</c>, 2 a date, 3 a percentage, 4 <c>h:mm</c>, 5 a date and time, 6 <c>[h]:mm</c>,
    /// and 7 <c>0 "days"</c>.
    /// </summary>
    public sealed record Raw(string Attributes, string Content);

    /// <summary>A cell is a string, a number, a <see cref="Raw"/> or null.</summary>
    public sealed record Sheet(string Name, params object?[][] Rows)
    {
        public string State { get; init; } = "visible";

        public string[] Merged { get; init; } = [];

        public int FirstRow { get; init; } = 1;
    }

    public static byte[] Of(params Sheet[] sheets) => Zipped(Parts(sheets));

    /// <summary>The parts by their paths, laid out as Excel does it, with text in shared strings.</summary>
    public static Dictionary<string, string> Parts(params Sheet[] sheets)
    {
        var (parts, texts) = (new Dictionary<string, string>(), new OrderedDictionary<string, int>());
        List<(string Id, string Kind, string Path)> links =
        [
            ("styles", "styles", "styles.xml"),
            ("texts", "sharedStrings", "sharedStrings.xml"),
        ];
        foreach (var (k, sheet) in sheets.Index())
        {
            var rows = sheet.Rows.Select((cells, row) => Row(cells, sheet.FirstRow + row, texts));
            var merged = sheet.Merged.Select(range => $"<mergeCell ref='{range}'/>");
            links.Add(($"s{k}", "worksheet", $"worksheets/part{k}.xml"));
            parts[$"xl/{links[^1].Path}"] =
                $"<worksheet xmlns='{Main}'><sheetData>{string.Concat(rows)}</sheetData>"
                + $"<mergeCells>{string.Concat(merged)}</mergeCells></worksheet>";
        }

        var listed = sheets.Select((sheet, k) => $"<sheet name='{sheet.Name}' sheetId='{k + 1}' state='{sheet.State}' r:id='s{k}'/>");
        var items = texts.Keys.Select(text => $"<si><t xml:space='preserve'>{SecurityElement.Escape(text)}</t></si>");
        parts["xl/workbook.xml"] = $"<workbook xmlns='{Main}' xmlns:r='{Relations}'><sheets>{string.Concat(listed)}</sheets></workbook>";
        parts["xl/sharedStrings.xml"] = $"<sst xmlns='{Main}'>{string.Concat(items)}</sst>";
        parts["xl/styles.xml"] =
            $"<styleSheet xmlns='{Main}'><numFmts><numFmt numFmtId='164' formatCode='000'/><numFmt numFmtId='165' formatCode='[h]:mm'/>"
            + "<numFmt numFmtId='166' formatCode='0 \"days\"'/></numFmts><cellXfs>"
            + string.Concat(new[] { 0, 164, 14, 9, 20, 22, 165, 166 }.Select(format => $"<xf numFmtId='{format}' applyNumberFormat='1'/>"))
            + "</cellXfs></styleSheet>";
        parts["_rels/.rels"] = Links([("book", "officeDocument", "xl/workbook.xml")]);
        parts["xl/_rels/workbook.xml.rels"] = Links(links);
        parts["[Content_Types].xml"] =
            $"<Types xmlns='{Package}/content-types'>"
            + "<Default Extension='rels' ContentType='application/vnd.openxmlformats-package.relationships+xml'/>"
            + string.Concat(
                links
                    .Append(("", "sheet.main", "workbook.xml"))
                    .Select(link => $"<Override PartName='/xl/{link.Item3}' ContentType='{Spreadsheet}.{link.Item2}+xml'/>")
            )
            + "</Types>";
        return parts;
    }

    /// <summary>The parts with some text replaced, in their paths too. It must be there.</summary>
    public static Dictionary<string, string> With(this Dictionary<string, string> parts, string old, string replacement)
    {
        Assert.Contains(parts, part => (part.Key + part.Value).Contains(old, StringComparison.Ordinal));
        return parts.ToDictionary(
            part => part.Key.Replace(old, replacement, StringComparison.Ordinal),
            part => part.Value.Replace(old, replacement, StringComparison.Ordinal)
        );
    }

    public static Dictionary<string, string> AsStrict(this Dictionary<string, string> parts) =>
        parts
            .With(Main, "http://purl.oclc.org/ooxml/spreadsheetml/main")
            .With(Relations, "http://purl.oclc.org/ooxml/officeDocument/relationships");

    public static byte[] Zipped(this IEnumerable<KeyValuePair<string, string>> parts)
    {
        var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (path, xml) in parts)
            {
                using var part = new StreamWriter(zip.CreateEntry(path).Open());
                part.Write(xml);
            }
        }

        return bytes.ToArray();
    }

    private static string Links(IEnumerable<(string Id, string Kind, string Path)> links) =>
        $"<Relationships xmlns='{Package}/relationships'>"
        + string.Concat(links.Select(link => $"<Relationship Id='{link.Id}' Type='{Relations}/{link.Kind}' Target='{link.Path}'/>"))
        + "</Relationships>";

    private static string Row(object?[] cells, int row, OrderedDictionary<string, int> texts) =>
        $"<row r='{row}'>"
        + string.Concat(cells.Select((cell, column) => cell is null ? "" : Cell($"{ColumnName(column)}{row}", cell, texts)))
        + "</row>";

    private static string ColumnName(int column) => (column < 26 ? "" : ColumnName((column / 26) - 1)) + (char)('A' + (column % 26));

    private static string Cell(string name, object cell, OrderedDictionary<string, int> texts) =>
        cell switch
        {
            Raw raw => $"<c r='{name}' {raw.Attributes}>{raw.Content}</c>",
            string text => $"<c r='{name}' t='s'><v>{(texts.TryAdd(text, 0) ? texts.Count - 1 : texts.IndexOf(text))}</v></c>",
            _ => FormattableString.Invariant($"<c r='{name}'><v>{cell}</v></c>"),
        };
}
