using System.Text;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Net.Http.Headers;
using Plm.Runtime.Reporting;

namespace Plm.Server;

/// <summary>The bytes of a JSON request, as UTF-8, from their arrival until they are parsed.</summary>
internal sealed class JsonBody(ReadOnlyMemory<byte> bytes)
{
    private ReadOnlySpan<byte> Bytes => bytes.Span;

    /// <exception cref="RpcException">It is not sent as JSON, or it has outgrown a limit.</exception>
    public static async Task ReceiveAsync(HttpContext context, Admission admission)
    {
        var encoding = EncodingOf(context.Request);
        var (body, buffer) = (
            new MeteredStream(context.Request.Body, admission.Cover),
            new MemoryStream((int)(context.Request.ContentLength ?? 0))
        );
        await body.CopyToAsync(buffer, context.RequestAborted);
        if (buffer.GetBuffer() is [0x1F, 0x8B, ..])
            throw Statuses.Invalid("The request is compressed with gzip. Send JSON as it is.");
        context.Features.Set(
            new JsonBody(
                encoding is UTF8Encoding
                    ? buffer.GetBuffer().AsMemory(0, (int)buffer.Length)
                    : Encoding.Convert(encoding, Encoding.UTF8, buffer.GetBuffer(), 0, (int)buffer.Length)
            )
        );
    }

    /// <summary>Parses a call's body, and lets its bytes go before the solve.</summary>
    /// <exception cref="RpcException">It is not such a message.</exception>
    public static T Take<T>(HttpContext context)
        where T : IMessage, new()
    {
        var body = context.Features.Get<JsonBody>() ?? throw NotJson();
        context.Features.Set<JsonBody>(null);
        (var request, context.Features.Get<CallRecord>()!.Warnings) = JsonRequest.Read<T>(body.Bytes);
        return request;
    }

    private static RpcException NotJson() => Statuses.Invalid("The request needs the header `Content-Type: application/json`.");

    /// <summary>A page from elsewhere can post other types without the browser asking first, so they are refused.</summary>
    private static Encoding EncodingOf(HttpRequest request)
    {
        if (!request.HasJsonContentType())
            throw NotJson();
        if (HeaderUtilities.RemoveQuotes(MediaTypeHeaderValue.Parse(request.ContentType).Charset).Value is not { Length: > 0 } charset)
            return Encoding.UTF8;
        try
        {
            // The transcoder replies in the request's encoding, and fails on a name that is in quotes.
            request.ContentType = $"application/json; charset={charset}";
            return Encoding.GetEncoding(charset);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw Statuses.Invalid($"The request has the charset {Text.Printable(Text.Code(charset))}. Send it as UTF-8.");
        }
    }
}
