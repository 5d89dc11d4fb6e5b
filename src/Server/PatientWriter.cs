using Grpc.Core;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>Writes a stream at its reader's pace, and ends the call if the reader stops.</summary>
internal sealed class PatientWriter : IDisposable
{
    /// <summary>A large message gets further time, at this rate.</summary>
    private const double BytesInASecond = 250_000;

    private readonly IServerStreamWriter<V1.SolveResponse> stream;
    private readonly ServerOptions options;
    private readonly CancellationTokenSource patience = new();

    public PatientWriter(IServerStreamWriter<V1.SolveResponse> stream, ServerOptions options, Action abort)
    {
        (this.stream, this.options) = (stream, options);
        patience.Token.Register(abort);
    }

    public static TimeSpan Allowance(ServerOptions options, long bytes) => options.Stall + TimeSpan.FromSeconds(bytes / BytesInASecond);

    public async Task WriteAsync(V1.SolveResponse message)
    {
        var writing = stream.WriteAsync(message);
        if (writing.IsCompletedSuccessfully)
            return;
        patience.CancelAfter(Allowance(options, message.CalculateSize()));
        await writing;
        patience.CancelAfter(Timeout.InfiniteTimeSpan);
    }

    public void Dispose() => patience.Dispose();
}
