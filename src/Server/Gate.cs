using System.Buffers;
using System.Buffers.Binary;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Plm.Server;

/// <summary>Stands before every route. It checks the token, and refuses a call that is too large or one too many before reading its request.</summary>
internal sealed class Gate(RequestDelegate next, ServerOptions options, Workers workers, Telemetry telemetry, Lifecycle lifecycle)
{
    /// <summary>
    /// The limit for every route but a check and a solve. Those others are not admitted or charged, and take only a name.
    /// </summary>
    public const int SmallRequestBytes = 4096;

    /// <summary>A gRPC message starts with a flag and its length.</summary>
    private const int PrefixLength = 5;

    private readonly byte[]? tokenHash = options.Token is null ? null : Hash(options.Token);

    public static bool IsProbe(HttpContext context) => context.Request.Path.StartsWithSegments("/grpc.health.v1.Health");

    public async Task InvokeAsync(HttpContext context)
    {
        // Probes cannot carry a token.
        if (IsProbe(context))
        {
            await PassAsync(context);
            return;
        }

        using var record = telemetry.Start(CallOf(context.Request.Path));
        context.Features.Set(record);
        if (Denial(context) is { } denial)
        {
            record.Status = denial.StatusCode;
            await Refusals.SendAsync(context, denial);
        }
        else
        {
            await (record.Call == CallRecord.Other ? PassAsync(context) : AdmitAsync(context, record));
        }
    }

    /// <summary>Routes ignore case and a last slash, so this must too.</summary>
    private static string CallOf(PathString path) =>
        path.Value.AsSpan().TrimEnd('/') is var route && route.EndsWith("/solve", StringComparison.OrdinalIgnoreCase) ? "Solve"
        : route.EndsWith("/check", StringComparison.OrdinalIgnoreCase) ? "Check"
        : CallRecord.Other;

    /// <summary>Comparing hashes takes the same time whatever the token, and whatever its length.</summary>
    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static async ValueTask<(long Bytes, bool IsCompressed)> PeekAsync(HttpContext context)
    {
        var start = (await context.Request.BodyReader.ReadAtLeastAsync(PrefixLength, context.RequestAborted)).Buffer;
        var prefix = start.Slice(0, Math.Min(start.Length, PrefixLength)).ToArray();
        context.Request.BodyReader.AdvanceTo(start.Start);
        return prefix.Length < PrefixLength ? default : (BinaryPrimitives.ReadUInt32BigEndian(prefix.AsSpan(1)), prefix[0] != 0);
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
            || Refusals.IsGrpc(context)
            || host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || IPAddress.TryParse(host, out _)
            ? null
            : new(StatusCode.PermissionDenied, "Without a token, the server answers JSON only at localhost or at an IP address.");
    }

    /// <summary>A watch of the health, or a stream of reflection, may never end, and must not keep the server from stopping.</summary>
    private async Task PassAsync(HttpContext context)
    {
        await using var ending = lifecycle.Closing.Register(context.Abort);
        await next(context);
    }

    /// <summary>
    /// A request is charged the size that it declares. One that is compressed, or sent in chunks, is charged as it is read.
    /// </summary>
    private async Task AdmitAsync(HttpContext context, CallRecord record)
    {
        using var admission = new Admission(options, workers, record, context.Abort);
        context.Features.Set(admission);
        Refusals.ShowToProxy(context);
        try
        {
            if (Refusals.IsGrpc(context))
            {
                var (bytes, isCompressed) = await PeekAsync(context);
                admission.Cover(bytes);
                if (isCompressed)
                    MeteredCompression.ChargeTo(admission);
            }
            else
            {
                admission.Cover(context.Request.ContentLength ?? 0);
                if (HttpMethods.IsPost(context.Request.Method))
                    await JsonBody.ReceiveAsync(context, admission);
            }
        }
        catch (Exception error) when (error is RpcException or IOException or OperationCanceledException)
        {
            await Refusals.SendAsync(context, (error as RpcException ?? Statuses.Invalid("The request did not arrive whole.")).Status);
            return;
        }

        await next(context);
    }
}
