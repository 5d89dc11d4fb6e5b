using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Plm.Runtime.Reporting;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>The ways in which a call can fail. Each that comes from a limit names its option.</summary>
internal static class Statuses
{
    /// <summary>Details travel in a header, and many clients and proxies take no more than 8 KB of those.</summary>
    private const int LargestDetails = 2500;

    public static Status ShuttingDown => new(StatusCode.Unavailable, "The server is shutting down. Try again.");

    public static Status Unauthenticated =>
        new(StatusCode.Unauthenticated, "The call needs the header `Authorization: Bearer TOKEN`, with the server's token.");

    /// <summary>Unlike a request that is too large, this is worth trying again, so it has the code on which clients and proxies do.</summary>
    public static Status Busy(string reason) => new(StatusCode.Unavailable, $"The server is full: {reason}. Try again.");

    public static Status TooLarge(ServerOptions options) =>
        new(
            StatusCode.ResourceExhausted,
            $"The request is larger than the server's limit of {options.MaxRequestMegabytes} MB (--max-request-mb)."
        );

    public static Status OverMemory(ServerOptions options) =>
        new(
            StatusCode.ResourceExhausted,
            $"The server's memory passed its limit of {options.MaxMemoryMegabytes} MB (--max-memory-mb), "
                + "so it ended its newest call, which is this one."
        );

    public static Status TooLong(ServerOptions options) =>
        new(
            StatusCode.DeadlineExceeded,
            $"Reading the model took longer than the server's limit of {Text.Number(options.MaxTime.TotalSeconds)} seconds (--max-seconds)."
        );

    public static RpcException Invalid(string message) => new(new(StatusCode.InvalidArgument, message));

    /// <summary>The report is in the details: whole, or else with as many diagnostics as a header holds.</summary>
    public static RpcException Refusal(string message, V1.CheckReport report, bool isWhole)
    {
        if (!isWhole)
            (report.Witness, report.Reason) = (null, "");
        while (!isWhole && report.Diagnostics.Count > 0 && report.CalculateSize() > LargestDetails)
            report.Diagnostics.RemoveAt(report.Diagnostics.Count - 1);
        return new Google.Rpc.Status
        {
            Code = (int)StatusCode.InvalidArgument,
            Message = Text.Shorten(message.Split('\n')[0], 300),
            Details = { Any.Pack(report) },
        }.ToRpcException();
    }
}
