using System.Net;
using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Plm.Server;
using static Plm.Tests.Service.Requests;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Service;

public class JsonTests(RunningServer server) : IClassFixture<RunningServer>
{
    private const string Text = "\"text\": \"model M; param q default 1; var x <= q; maximize x;\"";

    [Theory]
    [InlineData("""{"model": {"data": null, "settings": null, "path": null}, "gap": null, "method": null}""", """{"model": {}}""")]
    [InlineData("""{"basis": "+/8="}""", """{"basis": "+/8="}""")]
    [InlineData("""{"basis": "+/8"}""", """{"basis": "+/8="}""")]
    [InlineData("""{"basis": "-_8"}""", """{"basis": "+/8="}""")]
    [InlineData("""{"basis": "\u002b\/8="}""", """{"basis": "+/8="}""")]
    [InlineData("""{"basis": "YQ"}""", """{"basis": "YQ=="}""")]
    [InlineData("""{"pivotLimit": 1e3}""", """{"pivotLimit": "1000"}""")]
    [InlineData("""{"pivot_limit": "1.50E2"}""", """{"pivotLimit": "150"}""")]
    [InlineData("""{"pivotLimit": 9007199254740993}""", """{"pivotLimit": "9007199254740993"}""")]
    [InlineData("""{"gap": "1e-3", "time_limit_seconds": "Infinity"}""", """{"gap": 0.001, "timeLimitSeconds": "Infinity"}""")]
    [InlineData("\uFEFF{\"method\": 2}", """{"method": 2}""")]
    public void Every_form_of_the_protobuf_mapping_is_read(string body, string plain)
    {
        var (request, warnings) = JsonRequest.Read<V1.SolveRequest>(Encoding.UTF8.GetBytes(body));
        Assert.Equal(V1.SolveRequest.Parser.ParseJson(plain), request);
        Assert.Empty(warnings);
    }

    /// <summary>This fails if the contract gains a type of field that the reader lacks.</summary>
    [Fact]
    public void Every_field_is_read_as_the_library_writes_it()
    {
        AssertRead<V1.SolveRequest>();
        AssertRead<V1.CheckRequest>();

        static void AssertRead<T>()
            where T : IMessage, new()
        {
            var full = (T)Filled(new T().Descriptor);
            Assert.Equal(full, JsonRequest.Read<T>(Encoding.UTF8.GetBytes(JsonFormatter.Default.Format(full))).Request);
        }
    }

    [Theory]
    [InlineData("{", "request(1,2): The request is not JSON: it ends too soon.")]
    [InlineData("", "request(1,1): The request is not JSON: it ends too soon.")]
    [InlineData("{} x", "request(1,4): The request is not JSON: `x` cannot come here.")]
    [InlineData("[]", "The request needs an object, not an array.")]
    [InlineData("null", "The request needs an object, not `null`.")]
    [InlineData("{\"model\":\n {\"text\": 5}}", "request(2,11): The field `model.text` needs text in quotes, not `5`.")]
    [InlineData("""{"model": {"text": 'a'}}""", "The field `model.text` is not JSON: `'` cannot come here.")]
    [InlineData("""{"model": {"text": "\ud800"}}""", "The field `model.text` has text that is not valid Unicode.")]
    [InlineData("""{"model": {"settings": {"q": 3}}}""", "The field `model.settings.q` needs text in quotes, not `3`.")]
    [InlineData("""{"model": {"data": [{}, null]}}""", "The field `model.data[1]` needs an object, not `null`.")]
    [InlineData("""{"model": {"data": [{"content": "not base 64"}]}}""", "The field `model.data[0].content` needs bytes in base64")]
    [InlineData("""{"method": "fastest"}""", "The field `method` needs one of METHOD_")]
    [InlineData("""{"pivotLimit": 1.5}""", "The field `pivotLimit` needs a whole number of 64 bits, not `1.5`.")]
    [InlineData("""{"pivotLimit": 1e19}""", "The field `pivotLimit` needs a whole number of 64 bits, not `1e19`.")]
    [InlineData("""{"ranges": "yes"}""", "The field `ranges` needs true or false")]
    [InlineData("""{"modle": {}}""", "The request has no model. The field `modle` is not known, and is passed over. Did you mean `model`?")]
    [InlineData(
        """{"model": {"text": "model M;", "data": [{"name": "a.csv", "content": "YQ==", "text": "a"}]}}""",
        "has both content and text"
    )]
    public async Task JSON_that_is_wrong_is_a_bad_request_that_names_its_field(string body, string message)
    {
        using var reply = await server.Json.PostAsync("/v1/solve", AsJson(body));
        Assert.Equal(HttpStatusCode.BadRequest, reply.StatusCode);
        Assert.Contains(message, (string?)JsonNode.Parse(await reply.Content.ReadAsStringAsync())!["message"], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        $$$"""{"model": {"setting": {"q": "3"}, {{{Text}}}}}""",
        "`model.setting` is not known, and is passed over. Did you mean `settings`?"
    )]
    [InlineData(
        $$$"""{"settings": {"q": "3"}, "model": { {{{Text}}}}}""",
        "`settings` is not known, and is passed over. It belongs in `model`."
    )]
    [InlineData($$$"""{"model": {"colour": [[], {}], {{{Text}}}}}""", "The fields here are path, text, data and settings.")]
    public async Task An_unknown_field_is_passed_over_with_a_warning(string body, string message)
    {
        var (check, solve) = (await LinesOf("/v1/check", AsJson(body)), await LinesOf("/v1/solve", AsJson(body)));
        Assert.Equal(1, (double)solve[^1]["result"]!["objective"]!);
        foreach (var report in new[] { check[0], solve[0]["started"]!["report"]! })
        {
            var warning = Assert.Single(report["diagnostics"]!.AsArray())!;
            Assert.Equal(("PLM6001", "SEVERITY_WARNING"), ((string?)warning["code"], (string?)warning["severity"]));
            Assert.EndsWith(message, (string?)warning["message"], StringComparison.Ordinal);
        }
    }

    [Theory]
    [InlineData("application/json", "utf-8", HttpStatusCode.OK)]
    [InlineData("application/json; charset=\"UTF-8\"", "utf-8", HttpStatusCode.OK)]
    [InlineData("application/json; charset=utf-16", "utf-16", HttpStatusCode.OK)]
    [InlineData("application/json; charset=runes", "utf-8", HttpStatusCode.BadRequest)]
    [InlineData("text/plain", "utf-8", HttpStatusCode.BadRequest)]
    public async Task The_content_type_decides_how_a_body_is_read(string type, string encoding, HttpStatusCode expected)
    {
        using var content = new ByteArrayContent(Encoding.GetEncoding(encoding).GetBytes($$$"""{"model": { {{{Text}}}}}"""));
        content.Headers.ContentType = MediaTypeHeaderValue.Parse(type);
        Assert.Equal(expected, (await server.Json.PostAsync("/v1/check", content)).StatusCode);
    }

    [Fact]
    public async Task A_body_is_refused_if_it_is_compressed_but_not_for_its_label()
    {
        using var labelled = AsJson($$$"""{"model": { {{{Text}}}}}""");
        labelled.Headers.ContentEncoding.Add("utf-8");
        Assert.Equal("VERDICT_PROVEN", (string?)(await LinesOf("/v1/check", labelled))[0]["verdict"]);
        using var packed = new ByteArrayContent([0x1F, 0x8B, 8]) { Headers = { ContentType = new("application/json") } };
        using var reply = await server.Json.PostAsync("/v1/check", packed);
        Assert.Contains("compressed with gzip", await reply.Content.ReadAsStringAsync(), StringComparison.Ordinal);
    }

    private static IMessage Filled(MessageDescriptor type)
    {
        var message = type.Parser.ParseFrom(ByteString.Empty);
        foreach (var field in type.Fields.InDeclarationOrder())
        {
            if (field.IsMap)
                ((System.Collections.IDictionary)field.Accessor.GetValue(message))["key"] = Sample(field.MessageType.Fields[2]);
            else if (field.IsRepeated)
                ((System.Collections.IList)field.Accessor.GetValue(message)).Add(Sample(field));
            else
                field.Accessor.SetValue(message, Sample(field));
        }

        return message;

        static object Sample(FieldDescriptor field) =>
            field.FieldType switch
            {
                FieldType.Message => Filled(field.MessageType),
                FieldType.String => "é\n\"<𝒳",
                FieldType.Bytes => ByteString.CopyFrom(251, 255),
                FieldType.Bool => true,
                FieldType.Double => 0.1,
                FieldType.Enum => Enum.ToObject(field.EnumType.ClrType, field.EnumType.Values[^1].Number),
                _ => long.MaxValue,
            };
    }

    private async Task<JsonNode[]> LinesOf(string route, HttpContent body)
    {
        using var reply = (await server.Json.PostAsync(route, body)).EnsureSuccessStatusCode();
        return [.. (await reply.Content.ReadAsStringAsync()).TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!)];
    }
}
