using System.Collections;
using System.Globalization;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Plm.Runtime.Reporting;

namespace Plm.Server;

/// <summary>
/// Reads a request in the JSON mapping of Protocol Buffers. An error names its field, and a field that the message does not have gets a
/// warning. Where a key repeats, lists and maps are joined, and otherwise the last value wins.
/// </summary>
internal ref struct JsonRequest
{
    private const string File = "request";
    private const int MostWarnings = 20;

    private readonly ReadOnlySpan<byte> text;
    private readonly MessageDescriptor root;
    private readonly List<Diagnostic> warnings = [];
    private Utf8JsonReader json;

    /// <summary>The field that is being read, such as <c>model.data[0].name</c>.</summary>
    private string path = "";

    private JsonRequest(ReadOnlySpan<byte> body, MessageDescriptor root)
    {
        text = body.StartsWith(Encoding.UTF8.Preamble) ? body[Encoding.UTF8.Preamble.Length..] : body;
        json = new(text);
        this.root = root;
    }

    private readonly string Subject => path == "" ? "The request" : $"The field {Text.Code(path)}";

    /// <exception cref="RpcException">It is not JSON, or not such a message.</exception>
    public static (T Request, IReadOnlyList<Diagnostic> Warnings) Read<T>(ReadOnlySpan<byte> body)
        where T : IMessage, new()
    {
        var reader = new JsonRequest(body, new T().Descriptor);
        return ((T)reader.Whole(), reader.warnings);
    }

    private static string Within(string path, string name) => path == "" ? name : $"{path}.{name}";

    /// <summary>A field goes by its JSON name and by its name in the .proto file.</summary>
    private static FieldDescriptor? FieldOf(MessageDescriptor type, string name) =>
        type.Fields.InDeclarationOrder().FirstOrDefault(field => field.JsonName == name || field.Name == name);

    /// <summary>Every place in a message that has a field of this name.</summary>
    private static IEnumerable<string> PlacesOf(string name, MessageDescriptor type, string path) =>
        type
            .Fields.InDeclarationOrder()
            .Where(field => field is { FieldType: FieldType.Message, IsMap: false })
            .SelectMany(field => PlacesOf(name, field.MessageType, Within(path, field.JsonName + (field.IsRepeated ? "[]" : ""))))
            .Concat(FieldOf(type, name) is null ? [] : [path == "" ? "at the top of the request" : $"in {Text.Code(path)}"]);

    private IMessage Whole()
    {
        try
        {
            json.Read();
            var request = Message(root);

            // This throws if anything follows.
            json.Read();
            return request;
        }
        catch (JsonException error)
        {
            var lineStart = 0;
            for (var line = 0; line < error.LineNumber; line++)
                lineStart += text[lineStart..].IndexOf((byte)'\n') + 1;
            var at = (int)Math.Min(text.Length, lineStart + (error.BytePositionInLine ?? 0));
            var cause = at == text.Length ? "it ends too soon" : $"{Text.Code(CharacterAt(at))} cannot come here";
            throw Error(at, json.CurrentDepth + 1 >= 64 ? $"{Subject} is nested more than 64 deep." : $"{Subject} is not JSON: {cause}.");
        }
    }

    private IMessage Message(MessageDescriptor type)
    {
        Expect(JsonTokenType.StartObject, "an object");
        var (message, outer) = (type.Parser.ParseFrom(ByteString.Empty), path);
        for (; json.Read() && json.TokenType == JsonTokenType.PropertyName; path = outer)
        {
            var name = String();
            path = Within(outer, name);
            if (FieldOf(type, name) is { } field)
                Fill(message, field);
            else
                PassOver(name, type);
        }

        return message;
    }

    private void Fill(IMessage message, FieldDescriptor field)
    {
        var outer = path;
        json.Read();
        if (json.TokenType == JsonTokenType.Null)
        {
            field.Accessor.Clear(message);
        }
        else if (field.IsMap)
        {
            Expect(JsonTokenType.StartObject, "an object");
            for (; json.Read() && json.TokenType == JsonTokenType.PropertyName; path = outer)
            {
                var key = String();
                path = Within(outer, key);
                json.Read();
                ((IDictionary)field.Accessor.GetValue(message))[key] = Value(field.MessageType.Fields[2]);
            }
        }
        else if (field.IsRepeated)
        {
            Expect(JsonTokenType.StartArray, "an array");
            for (var count = 0; json.Read() && json.TokenType != JsonTokenType.EndArray; path = outer)
            {
                path = $"{outer}[{count++}]";
                ((IList)field.Accessor.GetValue(message)).Add(Value(field));
            }
        }
        else
        {
            field.Accessor.SetValue(message, Value(field));
        }
    }

    private object Value(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Message => Message(field.MessageType),
            FieldType.String => json.TokenType == JsonTokenType.String ? String() : throw Wrong("text in quotes"),
            FieldType.Bytes => UnsafeByteOperations.UnsafeWrap(Bytes() ?? throw Wrong("bytes in base64")),
            FieldType.Bool => json.TokenType is JsonTokenType.True or JsonTokenType.False
                ? json.GetBoolean()
                : throw Wrong("true or false"),
            FieldType.Double => Number<double>() ?? throw Wrong("a number"),
            FieldType.Int32 => Number<int>() ?? throw Wrong("a whole number of 32 bits"),
            FieldType.Int64 => Number<long>() ?? throw Wrong("a whole number of 64 bits"),
            FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, Number<int>() ?? Named(field.EnumType)),
            var other => throw new NotSupportedException($"No request has a field of the type {other}."),
        };

    /// <summary>Any number may be in quotes, and a whole one may have an exponent or zeros after its point.</summary>
    private T? Number<T>()
        where T : struct, System.Numerics.INumber<T> =>
        T.TryParse(Scalar(), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;

    private int Named(EnumDescriptor type) =>
        type.FindValueByName(Scalar() ?? "")?.Number
        ?? throw Wrong($"one of {Text.List(type.Values.Select(value => value.Name), "or", most: 30)}");

    /// <summary>Either alphabet, with or without the padding.</summary>
    private byte[]? Bytes()
    {
        if (json.TokenType != JsonTokenType.String)
            return null;
        if (!json.ValueIsEscaped && json.TryGetBytesFromBase64(out var plain))
            return plain;
        var digits = String().Replace('-', '+').Replace('_', '/');
        var padded = digits + new string('=', -digits.Count(c => !char.IsWhiteSpace(c)) & 3);
        var bytes = new byte[padded.Length / 4 * 3];
        return Convert.TryFromBase64String(padded, bytes, out var count) ? bytes[..count] : null;
    }

    private string? Scalar() =>
        json.TokenType switch
        {
            JsonTokenType.String => String(),
            JsonTokenType.Number => Encoding.UTF8.GetString(json.ValueSpan),
            _ => null,
        };

    private string String()
    {
        try
        {
            return json.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw Error((int)json.TokenStartIndex, $"{Subject} has text that is not valid Unicode. Send it as UTF-8.");
        }
    }

    private void PassOver(string name, MessageDescriptor type)
    {
        if (warnings.Count < MostWarnings)
        {
            var names = type.Fields.InDeclarationOrder().Select(field => field.JsonName).ToList();
            var advice =
                PlacesOf(name, root, "").FirstOrDefault() is { } place ? $" It belongs {place}."
                : Text.DidYouMean(name, [.. names, .. type.Fields.InDeclarationOrder().Select(field => field.Name)]) is not "" and var near
                    ? near
                : $" The fields here are {Text.List(names, most: 30)}.";
            warnings.Add(Rule.UnknownField.At(Locate((int)json.TokenStartIndex), $"{Subject} is not known, and is passed over.{advice}"));
        }

        json.Skip();
    }

    private void Expect(JsonTokenType start, string wanted)
    {
        if (json.TokenType != start)
            throw Wrong(wanted);
    }

    private RpcException Wrong(string wanted)
    {
        var found = json.TokenType switch
        {
            JsonTokenType.StartObject => "an object",
            JsonTokenType.StartArray => "an array",
            JsonTokenType.String => Text.Code($"\"{String()}\""),
            _ => Text.Code(Encoding.UTF8.GetString(json.ValueSpan)),
        };
        return Error((int)json.TokenStartIndex, $"{Subject} needs {wanted}, not {found}.");
    }

    private readonly RpcException Error(int offset, string message)
    {
        var place = Locate(offset);
        return Statuses.Invalid(Text.Printable($"{File}({place.Line},{place.Column}): {message}"));
    }

    private readonly Location Locate(int offset)
    {
        var before = text[..offset];
        return new(File, before.Count((byte)'\n') + 1, Encoding.UTF8.GetCharCount(before[(before.LastIndexOf((byte)'\n') + 1)..]) + 1);
    }

    private readonly string CharacterAt(int offset)
    {
        _ = Rune.DecodeFromUtf8(text[offset..], out var character, out _);
        return character.ToString();
    }
}
