using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Plm.Dsl.Data;

/// <summary>
/// The tokens of a JSON file. Unlike a <see cref="JsonDocument"/>, it can be stopped while it parses, and knows each value's place.
/// </summary>
internal sealed class JsonFile
{
    private readonly Lazy<List<int>> lineStarts;

    public JsonFile(string name, string text, Action checkpoint)
    {
        (Name, Bytes, lineStarts) = (name, Encoding.UTF8.GetBytes(text), new(LineStarts));
        try
        {
            Parse(checkpoint);
        }
        catch (JsonException error)
        {
            throw Rule.UnreadableData.Fail(
                new(name, (int)(error.LineNumber ?? 0) + 1, (int)(error.BytePositionInLine ?? 0) + 1),
                $"This is not valid JSON: {error.Message.Split(" LineNumber:")[0]}"
            );
        }
    }

    public string Name { get; }

    public byte[] Bytes { get; }

    /// <summary>Closing brackets are left out.</summary>
    public List<JsonToken> Tokens { get; } = [];

    public JsonValue Root => new(this, 0);

    public Location Locate(int offset)
    {
        var line = lineStarts.Value.BinarySearch(offset) is var found && found >= 0 ? found : ~found - 1;
        return new(Name, line + 1, offset - lineStarts.Value[line] + 1);
    }

    private List<int> LineStarts()
    {
        List<int> starts = [0];
        while (Bytes.AsSpan(starts[^1]).IndexOf((byte)'\n') is >= 0 and var end)
            starts.Add(starts[^1] + end + 1);
        return starts;
    }

    private void Parse(Action checkpoint)
    {
        var reader = new Utf8JsonReader(Bytes, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        for (var open = new Stack<int>(); reader.Read(); checkpoint())
        {
            var (kind, start) = (reader.TokenType, (int)reader.TokenStartIndex);
            if (kind is JsonTokenType.EndArray or JsonTokenType.EndObject)
            {
                ref var container = ref CollectionsMarshal.AsSpan(Tokens)[open.Pop()];
                (container.Length, container.Next) = (start + 1 - container.Start, Tokens.Count);
                continue;
            }

            if (kind is JsonTokenType.StartArray or JsonTokenType.StartObject)
                open.Push(Tokens.Count);
            var quotes = kind is JsonTokenType.String or JsonTokenType.PropertyName ? 2 : 0;
            Tokens.Add(new(kind, start, reader.ValueSpan.Length + quotes, Tokens.Count + 1));
        }

        if (Tokens.Count == 0)
            throw Rule.UnreadableData.Fail(new(Name, 1, 1), "The file is empty.");
    }
}
