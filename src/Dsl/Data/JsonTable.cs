namespace Plm.Dsl.Data;

/// <summary>A JSON array of objects, read as a table whose headings are their names.</summary>
internal sealed class JsonTable : Table
{
    private readonly JsonValue array;
    private readonly Action checkpoint;
    private readonly List<Row> rows = [];
    private readonly List<Entry> entries = [];
    private readonly OrderedDictionary<string, JsonValue> firstOfColumn = [];
    private readonly JsonValue?[] current;

    public JsonTable(JsonValue array, Action checkpoint)
        : base(array.File.Name)
    {
        (this.array, this.checkpoint) = (array, checkpoint);
        foreach (var row in array.Items(checkpoint))
        {
            if (!row.IsObject)
                throw Rule.UnreadableData.Fail(row.Location, "Each row of a JSON table must be an object, whose names are the headings.");
            var first = entries.Count;
            foreach (var (name, value) in row.Properties(checkpoint))
            {
                firstOfColumn.TryAdd(name, value, out var column);
                entries.Add(new(column, value.Token));
            }

            rows.Add(new(row.Token, first, entries.Count - first));
        }

        (Headings, current) = ([.. firstOfColumn.Keys], new JsonValue?[firstOfColumn.Count]);
    }

    public override string[] Headings { get; }

    public override IEnumerable<int> Rows()
    {
        for (var row = 0; row < rows.Count; row++)
        {
            checkpoint();
            Array.Clear(current);
            for (var k = rows[row].First; k < rows[row].First + rows[row].Count; k++)
                current[entries[k].Column] = new(array.File, entries[k].Token);
            if (Array.Exists(current, cell => cell is { IsEmpty: false }))
                yield return row;
        }
    }

    public override ReadOnlySpan<char> Cell(int column) => Trimmed(current[column]?.ToString());

    public override double? StoredNumber(int column) => current[column]?.Number;

    public override Location Locate(int row, int column)
    {
        var found = entries.FindIndex(rows[row].First, rows[row].Count, entry => entry.Column == column);
        return new JsonValue(array.File, found < 0 ? rows[row].Token : entries[found].Token).Location;
    }

    public override Location LocateHeading(int column) => (Headings.Length == 0 ? array : firstOfColumn.GetAt(column).Value).Location;

    /// <summary>An object's token, and its stretch of the entries.</summary>
    private readonly record struct Row(int Token, int First, int Count);

    private readonly record struct Entry(int Column, int Token);
}
