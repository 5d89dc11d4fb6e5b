using System.Globalization;
using System.Text.RegularExpressions;
using DocumentFormat.OpenXml;
using DocumentFormat.OpenXml.Packaging;
using DocumentFormat.OpenXml.Spreadsheet;
using Cell = DocumentFormat.OpenXml.Spreadsheet.Cell;

namespace Plm.Dsl.Data;

/// <summary>Gives a workbook's cells their values, from the texts, formats and settings that its sheets share.</summary>
internal sealed partial class SheetCells
{
    private readonly List<string> texts = [];
    private readonly NumberFormat[] formats;
    private readonly bool countsFrom1904;
    private readonly bool areFormulasStale;

    public SheetCells(WorkbookPart book, Action checkpoint)
    {
        if (book.SharedStringTablePart is { } shared)
            texts.AddRange(Elements(shared, checkpoint, typeof(SharedStringItem)).Cast<RstType>().Select(TextOf));
        var styles = book.WorkbookStylesPart?.Stylesheet;
        var codes = (styles?.NumberingFormats?.Descendants<NumberingFormat>() ?? []).ToLookup(format => format.NumberFormatId?.Value);
        var known = new Dictionary<uint, NumberFormat>();
        formats =
        [
            .. (styles?.CellFormats?.ChildElements ?? default).Select(style =>
                FormatOf(style as CellFormat ?? style.Descendants<CellFormat>().LastOrDefault())
            ),
        ];
        countsFrom1904 = book.Workbook?.WorkbookProperties?.Date1904?.InnerText is "1" or "true";

        // A program that writes formulas without calculating them asks whoever opens the file to do it.
        areFormulasStale = book.Workbook?.CalculationProperties?.FullCalculationOnLoad?.InnerText is "1" or "true";

        NumberFormat FormatOf(CellFormat? style) =>
            (style?.NumberFormatId?.Value ?? 0) is var id && known.TryGetValue(id, out var format)
                ? format
                : known[id] = codes[id].LastOrDefault()?.FormatCode?.Value is { } code ? new(code) : NumberFormat.BuiltIn(id);
    }

    /// <summary>The elements of these types, one at a time, so that a large part is never in memory whole.</summary>
    public static IEnumerable<OpenXmlElement> Elements(OpenXmlPart part, Action checkpoint, params Type[] types)
    {
        using var reader = OpenXmlReader.Create(part);
        while (reader.Read())
        {
            checkpoint();
            if (reader.IsStartElement && Array.IndexOf(types, reader.ElementType) >= 0 && reader.LoadCurrentElement() is { } element)
                yield return element;
        }
    }

    /// <summary>A string, a <see cref="SheetNumber"/>, a <see cref="SheetFailure"/>, or null if the cell is empty.</summary>
    public object? ValueOf(Cell cell)
    {
        var (type, stored) = (cell.DataType?.InnerText, cell.CellValue?.Text ?? "");
        if (cell.CellFormula is not null && type != "e" && (areFormulasStale || (stored == "" && type is not ("str" or "inlineStr"))))
            return new SheetFailure(FormulaFailures.NotCalculated);
        var format = formats.ElementAtOrDefault((int)(cell.StyleIndex?.Value ?? 0)) ?? NumberFormat.General;
        return type switch
        {
            "e" => new SheetFailure(stored is ['#', ..] ? stored : "#VALUE!"),
            _ when cell.InlineString is { } inline => TextOf(inline),
            _ when stored == "" => null,
            "s" => texts[int.Parse(stored, CultureInfo.InvariantCulture)],
            "b" => stored is "1" or "true" ? "TRUE" : "FALSE",
            "d" => format.ReadIso(stored),
            null or "n" when double.TryParse(stored, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) => format.Read(
                number,
                countsFrom1904
            ),
            _ => Unescaped(stored),
        };
    }

    /// <summary>Text may come in runs of several styles. The phonetic guide of Japanese text is no part of it.</summary>
    private static string TextOf(RstType item) =>
        Unescaped(item.Text?.Text + string.Concat(item.Elements<Run>().Select(run => run.Text?.Text)));

    /// <summary>A character that XML cannot hold is written as in <c>_x000D_</c>.</summary>
    private static string Unescaped(string text) =>
        text.Contains("_x", StringComparison.Ordinal)
            ? Escape()
                .Replace(text, escape =>
                    ((char)int.Parse(escape.ValueSpan[2..^1], NumberStyles.HexNumber, CultureInfo.InvariantCulture)).ToString()
                )
            : text;

    [GeneratedRegex("_x[0-9A-Fa-f]{4}_")]
    private static partial Regex Escape();
}
