using Grpc.Core;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>Writes a stream at its reader's pace, and ends the call if the reader stops.</summary>
internal sealed class PatientWriter : IDisposable
{
    /// <summary>A large message gets further time, at this rate.</summary>
    private const double BytesInASecond = 250_000;

    private static readonly WriteOptions Buffered = new(WriteFlags.BufferHint);

    private readonly IServerStreamWriter<V1.SolveResponse> stream;
    private readonly ServerOptions options;
    private readonly CancellationTokenSource patience = new();
    private readonly bool canGather;
    private volatile bool isGathering;

    public PatientWriter(IServerStreamWriter<V1.SolveResponse> stream, ServerOptions options, bool canGather, Action abort)
    {
        (this.stream, this.options, this.canGather) = (stream, options, canGather);
        patience.Token.Register(abort);
    }

    public static TimeSpan Allowance(ServerOptions options, long bytes) => options.Stall + TimeSpan.FromSeconds(bytes / BytesInASecond);

    /// <summary>The result is about to follow, so the messages before it can wait and go with it.</summary>
    public void Gather() => isGathering = canGather;

    public async Task WriteAsync(V1.SolveResponse message)
    {
        if (isGathering)
            stream.WriteOptions = message.Result is null ? Buffered : null;
        var writing = stream.WriteAsync(message);
        if (writing.IsCompletedSuccessfully)
            return;
        patience.CancelAfter(Allowance(options, message.CalculateSize()));
        await writing;
        patience.CancelAfter(Timeout.InfiniteTimeSpan);
    }

    public void Dispose() => patience.Dispose();
}
