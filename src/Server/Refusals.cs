using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Plm.Server;

/// <summary>Answers a call that does not reach the service, in the form that its caller reads.</summary>
internal static class Refusals
{
    /// <summary>A proxy that reads only HTTP statuses sends this header with the value 503.</summary>
    private const string ProxyHeader = "Plm-Unavailable-Status";

    public static bool IsGrpc(HttpContext context) =>
        context.Request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    public static async Task SendAsync(HttpContext context, Status status)
    {
        // If nginx is refused before it has sent all of a request, it garbles that request for the next replica.
        if (status.StatusCode == StatusCode.Unavailable && IsProxied(context))
        {
            var rest = context.Request.Body.CopyToAsync(Stream.Null, context.RequestAborted);
            await rest.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        var response = context.Response;
        if (IsGrpc(context))
        {
            (response.ContentType, response.Headers.GrpcStatus, response.Headers.GrpcMessage) = (
                "application/grpc",
                $"{(int)status.StatusCode}",
                status.Detail
            );
            return;
        }

        response.StatusCode = status.StatusCode switch
        {
            StatusCode.InvalidArgument => StatusCodes.Status400BadRequest,
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.ResourceExhausted => StatusCodes.Status413PayloadTooLarge,
            _ => StatusCodes.Status503ServiceUnavailable,
        };
        if (status.StatusCode == StatusCode.Unauthenticated)
            response.Headers.WWWAuthenticate = "Bearer";
        response.ContentType = "application/json";

        // A failure has its `details` even if there are none.
        var formatter = new JsonFormatter(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));
        await response.WriteAsync(formatter.Format(new Google.Rpc.Status { Code = (int)status.StatusCode, Message = status.Detail }));
    }

    /// <summary>
    /// gRPC has HTTP 200 even for a failure. If a proxy asks, UNAVAILABLE before any message is 503, so that it can try another replica.
    /// </summary>
    public static void ShowToProxy(HttpContext context)
    {
        if (!IsProxied(context))
            return;
        context.Response.OnStarting(() =>
        {
            if (context.Response.Headers.GrpcStatus == $"{(int)StatusCode.Unavailable}")
                context.Response.StatusCode = StatusCodes.Status503ServiceUnavailable;
            return Task.CompletedTask;
        });
    }

    private static bool IsProxied(HttpContext context) => context.Request.Headers[ProxyHeader] == "503";
}
