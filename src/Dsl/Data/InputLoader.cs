using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Reads a model's files, then any further files, then the settings.</summary>
internal sealed class InputLoader(InputSink sink)
{
    private readonly List<TableReader> tables = [];
    private readonly HashSet<string> knownHeadings = new(
        sink.Model.Symbols.Values.Where(TableLayout.CanHaveColumn)
            .Select(symbol => symbol.Name)
            .Concat(sink.Model.Data.SelectMany(statement => statement.Mappings).Select(mapping => mapping.Heading.Trim()))
            .Where(heading => heading != "")
            .Select(Composition.Decomposed),
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>The last part of a path, whichever system wrote it.</summary>
    public static string FileName(string path) => path[(path.LastIndexOfAny(['/', '\\']) + 1)..];

    public void Load(ModelInput input)
    {
        var folder = input.Path[..^FileName(input.Path).Length];
        var further = input.Data.Where(file => !sink.Model.Source.DataFiles.Contains(file.Name)).ToList();
        var replacements = new HashSet<DataFile>(ReferenceEqualityComparer.Instance);
        foreach (var statement in sink.Model.Data)
        {
            var own = input.Data.FirstOrDefault(file => file.Name == statement.File);
            var replacement = further.Find(file => FileName(file.Name) == FileName(statement.File))
                ?? (own is null ? further.Find(file => Stem(file.Name) == Stem(statement.File)) : null);
            if (replacement is not null)
                replacements.Add(replacement);
            if ((replacement ?? own) is { } file)
            {
                sink.Attempt(() =>
                    Open(replacement?.Name ?? (Path.IsPathRooted(file.Name) ? file.Name : folder + file.Name), file, statement)
                );
            }
            else
            {
                sink.Diagnostics.Add(
                    Rule.UnreadableData.At(
                        sink.Model.Source.Locate(statement.At),
                        $"The file {Text.Code(statement.File)} was not found. Its path starts from the model's folder."
                    )
                );
            }
        }

        foreach (var file in further.Where(file => !replacements.Contains(file)))
            sink.Attempt(() => Open(file.Name, file, null));
        var subsets = tables.SelectMany(table => table.Subsets).ToHashSet();
        foreach (var table in tables)
            sink.Attempt(() => table.Shape.Explain(() => table.ReadNamedColumns(subsets)));
        if (sink.Diagnostics.ErrorCount > 0)
            return;
        var named = sink.Data.Columns.Select(column => column.Parameter).ToHashSet();
        foreach (var table in tables)
        {
            sink.Attempt(() =>
            {
                table.Shape.Explain(() => table.ReadMemberColumns(named));
                table.Finish();
            });
        }

        new SettingReader(sink).Read(input.Settings);
    }

    private static string Stem(string path) => Path.GetFileNameWithoutExtension(FileName(path));

    private static bool StartsAsJson(ReadOnlySpan<char> text) =>
        (text.TrimStart() is ['[', .. var rows] ? rows : text).TrimStart() is ['{', ..];

    private static bool Fits(ColumnMapping mapping, Table table) =>
        mapping.Across is null
            ? Array.Exists(table.Headings, heading => TableLayout.IsLike(heading, mapping.Heading))
            : TableLayout.IsLike(table.Name, mapping.Target.Name);

    private bool IsKnown(string heading) => knownHeadings.Contains(Composition.Decomposed(heading));

    /// <summary>A further file has no statement.</summary>
    private void Open(string name, DataFile file, DataStatement? statement)
    {
        sink.Checkpoint();
        var rank = statement is null ? Rank.FurtherFile : Rank.ModelFile;
        string[] mapped = [.. statement?.Mappings.Select(mapping => mapping.Heading) ?? []];
        var whole = TablesOf(name, file, statement, rank);
        var found = whole.SelectMany(table => ResultPart.Split(table, sink, mapped, IsKnown)).ToList();
        if (found.Count == 0)
            found = whole;
        WarnOfIdleResult([.. found.OfType<ResultPart>()], rank);
        foreach (var table in found)
        {
            // Of a file's several tables, a mapping is for those that it fits. If it fits none, they say so.
            var mappings = statement is null
                ? MappingsThatFit(table)
                : Array.FindAll(statement.Mappings, mapping => Fits(mapping, table) || !found.Exists(other => Fits(mapping, other)));
            new TableShape(table, sink).Explain(() => tables.Add(new(table, mappings, statement?.DecimalMark, rank, sink)));
        }
    }

    /// <summary>A model seldom needs all of a result, so only the whole file can be idle.</summary>
    private void WarnOfIdleResult(List<ResultPart> parts, Rank rank)
    {
        var known = parts.SelectMany(part => part.Headings).Where(IsKnown);
        if (parts.Count == 0 || known.Any(heading => rank == Rank.ModelFile || sink.SymbolCalled(heading) is not SetSymbol))
            return;
        sink.Diagnostics.Add(
            Rule.IgnoredData.At(
                parts[0].LocateHeading(0),
                "The values of this result are not used: no parameter is named after one of its variables or columns."
            )
        );
    }

    /// <summary>The content decides the format, since files get renamed.</summary>
    private List<Table> TablesOf(string name, DataFile file, DataStatement? statement, Rank rank)
    {
        if (file.Content.Span is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return new Workbook(name, file.Content, IsKnown, sink.Checkpoint).Read(
                statement?.Sheet,
                statement is null ? null : sink.Model.Source.Locate(statement.At)
            );
        }

        if (file.Content.Span is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw Rule.UnreadableData.Fail(
                new(name, 1, 1),
                "This workbook is an old .xls, or has a password. Save it as .xlsx without one."
            );
        }

        var text = TextDecoder.Decode(file.Content.Span);
        sink.Checkpoint();
        if (text.Contains('\0', StringComparison.Ordinal) || file.Content.Span is [0x1F, 0x8B, ..])
            throw Rule.UnreadableData.Fail(new(name, 1, 1), "This is neither text nor a workbook. Save the table as CSV, JSON or .xlsx.");
        if (TextDecoder.Doubt(name, file.Content.Span, sink.Checkpoint) is { } doubt)
            sink.Diagnostics.Add(doubt);
        if (!name.EndsWith(".json", StringComparison.OrdinalIgnoreCase) && !StartsAsJson(text))
            return [new CsvTable(name, text, IsKnown, sink.Checkpoint)];
        return JsonTablesOf(new(name, text, sink.Checkpoint), statement?.DecimalMark, rank);
    }

    private List<Table> JsonTablesOf(JsonFile json, char? decimalMark, Rank rank)
    {
        var found = new List<Table>();
        if (json.Root.IsArray)
        {
            found.Add(new JsonTable(json.Root, sink.Checkpoint));
        }
        else if (json.Root.IsObject)
        {
            new JsonObjectReader(json, decimalMark, rank, sink).Read(found.Add);
        }
        else
        {
            throw Rule.UnreadableData.Fail(
                json.Root.Location,
                "A JSON file must hold an array of rows, or an object whose names are the model's."
            );
        }

        return found;
    }

    /// <summary>A further file is likely to have the headings of the model's own.</summary>
    private ColumnMapping[] MappingsThatFit(Table table) =>
        sink.Model.Data.Select(statement => Array.FindAll(statement.Mappings, mapping => mapping.Across is null && Fits(mapping, table)))
            .MaxBy(fitting => fitting.Length)
        ?? [];
}
