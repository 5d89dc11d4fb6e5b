using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Plm.Dsl.Data;

/// <summary>Where a token of a JSON file lies, and the number of the token after it and all that it holds.</summary>
internal record struct JsonToken(JsonTokenType Kind, int Start, int Length, int Next);

/// <summary>A value or a name in a <see cref="JsonFile"/>, known by the number of its first token.</summary>
internal readonly record struct JsonValue(JsonFile File, int Token)
{
    public JsonTokenType Kind => File.Tokens[Token].Kind;

    public bool IsArray => Kind == JsonTokenType.StartArray;

    public bool IsObject => Kind == JsonTokenType.StartObject;

    public Location Location => File.Locate(File.Tokens[Token].Start);

    public double? Number =>
        Kind == JsonTokenType.Number && double.TryParse(Written, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>Null, or a string of no characters.</summary>
    public bool IsEmpty => Kind == JsonTokenType.Null || (Kind == JsonTokenType.String && Written.Length == 2);

    private int Next => File.Tokens[Token].Next;

    private ReadOnlySpan<byte> Written => File.Bytes.AsSpan(File.Tokens[Token].Start, File.Tokens[Token].Length);

    /// <summary>The items of an array.</summary>
    public IEnumerable<JsonValue> Items(Action checkpoint)
    {
        for (var item = new JsonValue(File, Token + 1); item.Token < Next; item = new(File, item.Next))
        {
            checkpoint();
            yield return item;
        }
    }

    /// <summary>An object's properties, which must have different names.</summary>
    public IEnumerable<(string Name, JsonValue Value)> Properties(Action checkpoint)
    {
        var seen = new HashSet<string>();
        for (var value = new JsonValue(File, Token + 2); value.Token < Next; value = new(File, value.Next + 1))
        {
            checkpoint();
            var name = new JsonValue(File, value.Token - 1).ToString();
            yield return seen.Add(name)
                ? (name, value)
                : throw Rule.ConflictingData.Fail(value.Location, $"This object has {Text.Code(name)} twice.");
        }
    }

    /// <summary>A string's text, or any other value as it is written. Null is empty.</summary>
    public override string ToString()
    {
        if (Kind is not (JsonTokenType.String or JsonTokenType.PropertyName))
            return Kind == JsonTokenType.Null ? "" : Encoding.UTF8.GetString(Written);
        if (!Written.Contains((byte)'\\'))
            return Encoding.UTF8.GetString(Written[1..^1]);
        try
        {
            var reader = new Utf8JsonReader(Written);
            reader.Read();
            return reader.GetString() ?? "";
        }
        catch (InvalidOperationException)
        {
            throw Rule.UnreadableData.Fail(Location, "This text has a `\\u` escape for half a character.");
        }
    }
}
