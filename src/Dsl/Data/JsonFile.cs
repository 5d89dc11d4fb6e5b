using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Plm.Dsl.Data;

/// <summary>A parsed JSON file that can give the line and column of any of its values.</summary>
internal sealed class JsonFile
{
    private readonly byte[] bytes;
    private readonly Lazy<int[]> lineStarts;

    public JsonFile(string name, string text)
    {
        (Name, bytes) = (name, Encoding.UTF8.GetBytes(text));
        lineStarts = new(() => [0, .. Enumerable.Range(1, bytes.Length).Where(offset => bytes[offset - 1] == '\n')]);
        try
        {
            // The values are read again when an error needs their place, so the document lives as long as they do.
            Root = JsonDocument.Parse(bytes, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }).RootElement;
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

    public JsonElement Root { get; }

    public static double? NumberOf(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out var number) && double.IsFinite(number) ? number : null;

    public Location Locate(JsonElement value)
    {
        bytes.AsSpan().Overlaps(JsonMarshal.GetRawUtf8Value(value), out var offset);
        var line = Array.BinarySearch(lineStarts.Value, offset) is var found && found >= 0 ? found : ~found - 1;
        return new(Name, line + 1, offset - lineStarts.Value[line] + 1);
    }

    /// <summary>A number or a string as it is written. Null is empty.</summary>
    public string TextOf(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.String => Unescaped(value, value.GetString),
            JsonValueKind.Null or JsonValueKind.Undefined => "",
            _ => value.GetRawText(),
        };

    /// <summary>An object's properties, which must have different names.</summary>
    public IEnumerable<(string Name, JsonElement Value)> Properties(JsonElement container)
    {
        var seen = new HashSet<string>();
        foreach (var property in container.EnumerateObject())
        {
            var name = Unescaped(property.Value, () => property.Name);
            yield return seen.Add(name)
                ? (name, property.Value)
                : throw Rule.ConflictingData.Fail(Locate(property.Value), $"This object has {Text.Code(name)} twice.");
        }
    }

    private string Unescaped(JsonElement place, Func<string?> read)
    {
        try
        {
            return read() ?? "";
        }
        catch (InvalidOperationException)
        {
            throw Rule.UnreadableData.Fail(Locate(place), "This text has a `\\u` escape for half a character.");
        }
    }
}
