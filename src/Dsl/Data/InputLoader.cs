using System.Text.Json;
using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Reads a model's files, then any further files, then the settings.</summary>
internal sealed class InputLoader(InputSink sink)
{
    private readonly List<TableReader> tables = [];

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
            var replacement = further.Find(file => FileName(file.Name) == FileName(statement.File));
            if (replacement is not null)
                replacements.Add(replacement);
            if ((replacement ?? own) is { } file)
            {
                sink.Attempt(() =>
                    Open(
                        replacement?.Name ?? (Path.IsPathRooted(file.Name) ? file.Name : folder + file.Name),
                        file,
                        statement.Mappings,
                        Rank.ModelFile
                    )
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
            sink.Attempt(() => Open(file.Name, file, null, Rank.FurtherFile));
        var subsets = tables.SelectMany(table => table.Subsets).ToHashSet();
        foreach (var table in tables)
            sink.Attempt(() => table.ReadNamedColumns(subsets));
        if (sink.Diagnostics.ErrorCount > 0)
            return;
        var named = sink.Data.Columns.Select(column => column.Parameter).ToHashSet();
        foreach (var table in tables)
            sink.Attempt(() => table.ReadMemberColumns(named));
        new SettingReader(sink).Read(input.Settings);
    }

    private void Open(string name, DataFile file, ColumnMapping[]? mappings, Rank rank)
    {
        var text = TextDecoder.Decode(file.Content.Span);
        if (text.Contains('\0', StringComparison.Ordinal) || file.Content.Span is [0x1F, 0x8B, ..])
            throw Rule.UnreadableData.Fail(new(name, 1, 1), "This is not a text file. Save the table as CSV or JSON.");
        if (!name.EndsWith(".json", StringComparison.OrdinalIgnoreCase) && text.AsSpan().TrimStart() is not ['{', ..])
        {
            Add(new CsvTable(name, text));
            return;
        }

        var json = new JsonFile(name, text);
        if (json.Root.ValueKind == JsonValueKind.Array)
        {
            Add(new JsonTable(json, json.Root));
        }
        else if (json.Root.ValueKind == JsonValueKind.Object)
        {
            new JsonObjectReader(json, rank, sink).Read(Add);
        }
        else
        {
            throw Rule.UnreadableData.Fail(
                json.Locate(json.Root),
                "A JSON file must hold an array of rows, or an object whose names are the model's."
            );
        }

        void Add(Table table) => tables.Add(new(table, mappings ?? MappingsThatFit(table), rank, sink));
    }

    /// <summary>A further file is likely to have the headings of the model's own.</summary>
    private ColumnMapping[] MappingsThatFit(Table table) =>
        sink.Model.Data.Select(statement =>
                Array.FindAll(
                    statement.Mappings,
                    mapping => mapping.Across is null && table.Headings.Any(heading => TableLayout.IsLike(heading, mapping.Heading))
                )
            )
            .MaxBy(fitting => fitting.Length)
        ?? [];
}
