using System.Text.Json;

namespace Plm.Dsl.Data;

/// <summary>A JSON array of objects, read as a table whose headings are their names.</summary>
internal sealed class JsonTable : Table
{
    private readonly JsonFile json;
    private readonly JsonElement[] rows;
    private readonly OrderedDictionary<string, JsonElement> firstOfColumn = [];
    private readonly JsonElement[] current;

    public JsonTable(JsonFile json, JsonElement array)
        : base(json.Name)
    {
        (this.json, rows) = (json, [.. array.EnumerateArray()]);
        foreach (var row in rows)
        {
            if (row.ValueKind != JsonValueKind.Object)
            {
                throw Rule.UnreadableData.Fail(
                    json.Locate(row),
                    "Each row of a JSON table must be an object, whose names are the headings."
                );
            }

            foreach (var (name, value) in json.Properties(row))
                firstOfColumn.TryAdd(name, value);
        }

        (Headings, current) = ([.. firstOfColumn.Keys], new JsonElement[firstOfColumn.Count]);
    }

    public override string[] Headings { get; }

    public override IEnumerable<int> Rows()
    {
        for (var row = 0; row < rows.Length; row++)
        {
            Array.Clear(current);
            foreach (var property in rows[row].EnumerateObject())
                current[firstOfColumn.IndexOf(property.Name)] = property.Value;
            if (Array.Exists(current, cell => json.TextOf(cell) != ""))
                yield return row;
        }
    }

    public override ReadOnlySpan<char> Cell(int column) => Trimmed(json.TextOf(current[column]));

    public override double? StoredNumber(int column) => JsonFile.NumberOf(current[column]);

    public override Location Locate(int row, int column) =>
        json.Locate(rows[row].TryGetProperty(Headings[column], out var cell) ? cell : rows[row]);

    public override Location LocateHeading(int column) => json.Locate(Headings.Length == 0 ? json.Root : firstOfColumn.GetAt(column).Value);
}
