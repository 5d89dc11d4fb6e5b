using System.Buffers;
using System.Buffers.Binary;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Hosting;

namespace Plm.Server;

/// <summary>Stands before every route. It checks the token, and refuses a call that is too large or one too many before reading its request.</summary>
internal sealed class Gate(
    RequestDelegate next,
    ServerOptions options,
    Workers workers,
    Telemetry telemetry,
    IHostApplicationLifetime lifetime
)
{
    /// <summary>A gRPC message starts with a flag and its length.</summary>
    private const int PrefixLength = 5;

    private readonly byte[]? tokenHash = options.Token is null ? null : Hash(options.Token);

    public async Task InvokeAsync(HttpContext context)
    {
        // Probes cannot carry a token. A watch of the health never ends, and must not hold up the drain.
        if (context.Request.Path.StartsWithSegments("/grpc.health.v1.Health"))
        {
            await using var ending = lifetime.ApplicationStopping.Register(() =>
                _ = AbortSoonAsync(context.Features.GetRequiredFeature<IHttpRequestLifetimeFeature>(), context.RequestAborted)
            );
            await next(context);
            return;
        }

        using var record = telemetry.Start(CallOf(context.Request.Path));
        context.Features.Set(record);
        if (Denial(context) is { } denial)
            await RefuseAsync(context, record, denial);
        else if (record.Call == CallRecord.Other)
            await next(context);
        else
            await AdmitAsync(context, record);
    }

    private static async Task AbortSoonAsync(IHttpRequestLifetimeFeature request, CancellationToken aborted)
    {
        await Task.Delay(TimeSpan.FromMilliseconds(200), aborted).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (!aborted.IsCancellationRequested)
            request.Abort();
    }

    /// <summary>Routes ignore case and a last slash, so this must too.</summary>
    private static string CallOf(PathString path) =>
        path.Value.AsSpan().TrimEnd('/') is var route && route.EndsWith("/solve", StringComparison.OrdinalIgnoreCase) ? "Solve"
        : route.EndsWith("/check", StringComparison.OrdinalIgnoreCase) ? "Check"
        : CallRecord.Other;

    private static bool IsGrpc(HttpContext context) =>
        context.Request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>Comparing hashes takes the same time whatever the token, and whatever its length.</summary>
    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static Task RefuseAsync(HttpContext context, CallRecord record, Status status)
    {
        var response = context.Response;
        record.Status = status.StatusCode;
        if (IsGrpc(context))
        {
            (response.ContentType, response.Headers.GrpcStatus, response.Headers.GrpcMessage) = (
                "application/grpc",
                $"{(int)status.StatusCode}",
                status.Detail
            );
            return Task.CompletedTask;
        }

        response.StatusCode = status.StatusCode switch
        {
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.ResourceExhausted => StatusCodes.Status413PayloadTooLarge,
            _ => StatusCodes.Status503ServiceUnavailable,
        };
        if (status.StatusCode == StatusCode.Unauthenticated)
            response.Headers.WWWAuthenticate = "Bearer";
        response.ContentType = "application/json";
        return response.WriteAsync(new Google.Rpc.Status { Code = (int)status.StatusCode, Message = status.Detail }.ToString());
    }

    /// <summary>A page from elsewhere can reach loopback under a name of its own, so an open server answers JSON only under a local one.</summary>
    private Status? Denial(HttpContext context)
    {
        if (tokenHash is not null)
        {
            var header = context.Request.Headers.Authorization.ToString();
            return
                header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase)
                && CryptographicOperations.FixedTimeEquals(Hash(header["Bearer ".Length..].Trim()), tokenHash)
                ? null
                : Statuses.Unauthenticated;
        }

        var host = context.Request.Host.Host;
        return
            options.AllowsAnyone
            || IsGrpc(context)
            || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || IPAddress.TryParse(host, out _)
            ? null
            : new(StatusCode.PermissionDenied, "Without a token, the server answers JSON only at localhost or at an IP address.");
    }

    private async Task AdmitAsync(HttpContext context, CallRecord record)
    {
        // The call itself stops this clock, once it has its request.
        using var arrival = new CancellationTokenSource(options.Stall);
        await using var abort = arrival.Token.Register(context.Abort);
        var bytes = await SizeOfAsync(context);
        if ((bytes > options.MaxRequestBytes ? Statuses.TooLarge(options) : workers.Enter(bytes)) is { } refusal)
        {
            await RefuseAsync(context, record, refusal);
            return;
        }

        try
        {
            arrival.CancelAfter(PatientWriter.Allowance(options, bytes));
            record.Arrival = arrival;
            await next(context);
        }
        finally
        {
            workers.Leave(bytes);
        }
    }

    /// <summary>A request that is compressed, or sent in chunks, counts as the largest.</summary>
    private async ValueTask<long> SizeOfAsync(HttpContext context)
    {
        if (!IsGrpc(context))
        {
            context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = options.MaxRequestBytes;
            return context.Request.ContentLength ?? options.MaxRequestBytes;
        }

        var start = (await context.Request.BodyReader.ReadAtLeastAsync(PrefixLength, context.RequestAborted)).Buffer;
        var prefix = start.Slice(0, Math.Min(start.Length, PrefixLength)).ToArray();
        context.Request.BodyReader.AdvanceTo(start.Start);
        return prefix.Length < PrefixLength
            ? 0
            : Math.Max(BinaryPrimitives.ReadUInt32BigEndian(prefix.AsSpan(1)), prefix[0] == 0 ? 0L : options.MaxRequestBytes);
    }
}
