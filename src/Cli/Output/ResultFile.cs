using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Plm.Dsl.Data;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Plm.Cli.Output;

/// <summary>The file of <c>solve --output</c>, in the format that its name ends in.</summary>
internal sealed class ResultFile
{
    private const int RowsOfSheet = 1_048_575;
    private const int LongestCell = 32_767;

    private static readonly SearchValues<char> FormulaSigns = SearchValues.Create("=+-@＝＋－＠");
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly string path;
    private readonly Action<ResultTables, Stream> write;

    public ResultFile(string path, IReadOnlySet<string> inputs)
    {
        write = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CSV" => (tables, file) => WriteCsv(tables.Flat(), file),
            ".JSON" => (tables, file) => WriteJson(tables.All, file),
            ".XLSX" => (tables, file) => WriteWorkbookAsync(tables.All, file).GetAwaiter().GetResult(),
            _ => throw Usage.Wrong($"--output needs a name that ends in .csv, .json or .xlsx, not {Text.Code(path)}."),
        };
        WholeFile.RequireWritable("--output", this.path = path, inputs);
    }

    public void Write(ResultTables tables) => WholeFile.Write(path, file => write(tables, file));

    /// <summary>Excel needs a byte-order mark to read UTF-8, and simple readers trip on one. So it is there only if some text needs it.</summary>
    private static void WriteCsv(ResultTable table, Stream file)
    {
        var rows = table.Rows.Prepend(table.Headings);
        var needsMark = rows.Any(row => Array.Exists(row, cell => cell is string text && !Ascii.IsValid(text)));
        using var csv = new StreamWriter(file, new UTF8Encoding(needsMark), leaveOpen: true) { NewLine = "\n" };
        foreach (var row in rows)
            csv.WriteLine(string.Join(',', row.Select(cell => cell is double number ? Text.Exact(number) : CsvText(cell as string ?? ""))));
    }

    private static string CsvText(string text)
    {
        if (
            text.AsSpan().ContainsAny(FormulaSigns)
            && !double.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out _)
        )
        {
            text = ResultFormat.Guarded(text);
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static void WriteJson(ResultTable[] tables, Stream file)
    {
        using var json = new Utf8JsonWriter(file, JsonLines.Options with { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        foreach (var table in tables)
        {
            json.WriteStartArray(table.Name);
            foreach (var row in table.Rows)
            {
                json.WriteStartObject();
                foreach (var (heading, cell) in table.Headings.Zip(row))
                {
                    if (cell is double number && double.IsFinite(number))
                        json.WriteNumber(heading, number);
                    else
                        json.WriteString(heading, cell as string);
                }

                json.WriteEndObject();
                if (json.BytesPending > 1 << 16)
                    json.Flush();
            }

            json.WriteEndArray();
        }

        json.WriteEndObject();
        json.Flush();
        file.WriteByte((byte)'\n');
    }

    /// <summary>Text is stored as text, so it cannot be a formula. A table too long for one sheet goes on in the next.</summary>
    private static async Task WriteWorkbookAsync(ResultTable[] tables, Stream file)
    {
        await using var book = await Spreadsheet.CreateNewAsync(file);
        var bold = book.AddStyle(new Style { Font = { Bold = true } });
        foreach (var table in tables)
        {
            var (options, written) = (new WorksheetOptions { FrozenRows = 1 }, 0);
            var sample = table.Rows.Take(200).Prepend(table.Headings).ToList();
            for (var column = 0; column < table.Headings.Length; column++)
                options.Column(column + 1).Width = Math.Clamp(sample.Max(row => (row[column] as string)?.Length ?? 12) + 2, 8, 60);
            await StartSheetAsync(table.Name);
            foreach (var row in table.Rows)
            {
                if (written > 0 && written % RowsOfSheet == 0)
                    await StartSheetAsync($"{table.Name} {(written / RowsOfSheet) + 1}");
                await book.AddRowAsync(Array.ConvertAll(row, SheetCell));
                written++;
            }

            async Task StartSheetAsync(string name)
            {
                await book.StartWorksheetAsync(name, options);
                await book.AddHeaderRowAsync(table.Headings, bold);
            }
        }

        await book.FinishAsync();
    }

    /// <summary>XML has no way to hold most control characters.</summary>
    private static DataCell SheetCell(object? cell) =>
        cell switch
        {
            double number when double.IsFinite(number) => new(number),
            string text => new(
                Text.Shorten(text.Any(c => char.IsControl(c) && c is not ('\n' or '\t')) ? Text.Printable(text) : text, LongestCell)
            ),
            _ => default,
        };
}
