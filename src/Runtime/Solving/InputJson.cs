using System.Buffers;
using System.Text.Json;
using Plm.CompilerServices;

namespace Plm.Runtime.Solving;

/// <summary>Writes a generated class's inputs as a JSON data file, which is how they reach a server.</summary>
internal static class InputJson
{
    /// <summary>A file with nothing in it, whatever its name says of its format.</summary>
    public static ReadOnlyMemory<byte> Superseded { get; } = "{}"u8.ToArray();

    public static ReadOnlyMemory<byte> Write(InputData data)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            foreach (var set in data.Sets)
                WriteSet(json, set);
            foreach (var (name, member) in data.Choices)
                json.WriteString(name, member.Label);
            foreach (var column in data.Columns.Concat(data.Lists.Values.Select(list => list.AsColumn())))
            {
                json.WritePropertyName(column.Parameter);
                WriteCells(json, column, Enumerable.Range(0, column.Values.Count), 0);
            }

            json.WriteEndObject();
        }

        return buffer.WrittenMemory;
    }

    private static void WriteSet(Utf8JsonWriter json, IndexSet set)
    {
        json.WriteStartArray(set.Name);
        for (var place = 0; place < set.Count; place++)
        {
            json.WriteStartArray();
            for (var axis = 0; axis < set.Axes.Length; axis++)
                json.WriteStringValue(set.Axes[axis].Label(set.Member(place, axis)));
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    private static void WriteCells(Utf8JsonWriter json, InputColumn column, IEnumerable<int> rows, int axis)
    {
        if (axis == column.Keys.Length)
        {
            if (column.Values[rows.First()] is var value && double.IsFinite(value))
                json.WriteNumberValue(value);
            else
                json.WriteStringValue(Text.Number(value));
            return;
        }

        json.WriteStartObject();
        foreach (var group in rows.GroupBy(row => column.Keys[axis][row]))
        {
            json.WritePropertyName(column.Axes[axis].Label(group.Key));
            WriteCells(json, column, group, axis + 1);
        }

        json.WriteEndObject();
    }
}
