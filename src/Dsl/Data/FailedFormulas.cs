using System.Globalization;
using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Plm.Dsl.Data;

/// <summary>
/// Finds the cells of a workbook that hold an error, or a formula that was never calculated. The library reads them as empty or as zero, and
/// an empty cell would take its parameter's default.
/// </summary>
internal sealed class FailedFormulas
{
    /// <summary>The text that stands in a formula's place.</summary>
    public const string NotCalculated = "#NOT CALCULATED";

    private static readonly string[] Errors = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

    private readonly Dictionary<string, ZipArchiveEntry?> sheets = [];
    private readonly bool areAllStale;

    public FailedFormulas(ZipArchive zip, ZipArchiveEntry book)
    {
        var targets = Elements(Part(zip, $"{book.Name}.rels") ?? throw new InvalidDataException())["Relationship"]
            .ToDictionary(link => Attribute(link, "Id"), link => Attribute(link, "Target"));
        var elements = Elements(book);
        foreach (var sheet in elements["sheet"])
            sheets[Attribute(sheet, "name")] = Part(zip, targets[Attribute(sheet, "id")].TrimStart('/'));

        // A program that writes formulas without calculating them asks whoever opens the file to do it.
        areAllStale = elements["calcPr"].Any(settings => Attribute(settings, "fullCalcOnLoad") is "1" or "true");
    }

    public static bool IsFailure(string cell) => cell == NotCalculated || Errors.Contains(cell);

    public static ZipArchiveEntry? Part(ZipArchive zip, string path) =>
        zip.Entries.FirstOrDefault(entry =>
            $"/{entry.FullName.Replace('\\', '/')}".EndsWith($"/{path}", StringComparison.OrdinalIgnoreCase)
        );

    /// <summary>Rows and columns count from 0.</summary>
    public IEnumerable<(int Row, int Column, string Text)> In(string sheet)
    {
        using var xml = Open(sheets[sheet] ?? throw new InvalidDataException());
        var (row, column, type, hasFormula, value, inValue) = (-1, -1, "", false, (string?)null, false);
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "row") when xml.Depth == 2:
                    (row, column) = (
                        xml.GetAttribute("r") is { } number ? int.Parse(number, CultureInfo.InvariantCulture) - 1 : row + 1,
                        -1
                    );
                    break;
                case (XmlNodeType.Element, "c"):
                    column = xml.GetAttribute("r") is { } name ? ColumnOf(name) : column + 1;
                    (type, hasFormula, value) = (xml.GetAttribute("t") ?? "", false, null);
                    break;
                case (XmlNodeType.Element, var part):
                    (hasFormula, inValue) = (hasFormula || part == "f", part == "v");
                    break;
                case (XmlNodeType.Text, _) when inValue:
                    value = xml.Value;
                    break;
                case (XmlNodeType.EndElement, "c") when type == "e":
                    yield return (row, column, value is ['#', ..] ? value : "#VALUE!");
                    break;
                case (XmlNodeType.EndElement, "c")
                    when hasFormula && (areAllStale || (value is null && type is not ("str" or "inlineStr"))):
                    yield return (row, column, NotCalculated);
                    break;
            }
        }
    }

    private static int ColumnOf(string cell) =>
        cell.TakeWhile(char.IsAsciiLetterUpper).Aggregate(0, (column, letter) => (26 * column) + letter - 'A' + 1) - 1;

    private static XmlReader Open(ZipArchiveEntry part) => XmlReader.Create(part.Open(), new() { CloseInput = true });

    private static ILookup<string, XElement> Elements(ZipArchiveEntry part)
    {
        using var xml = Open(part);
        return XDocument.Load(xml).Descendants().ToLookup(element => element.Name.LocalName);
    }

    private static string Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value ?? "";
}
