using Grpc.Core;

namespace Plm.Server;

/// <summary>One call's place in the server: the memory that its request is charged, and the time that the request has to arrive.</summary>
internal sealed class Admission : IDisposable
{
    private readonly ServerOptions options;
    private readonly Workers workers;
    private readonly CallRecord record;
    private readonly CancellationTokenSource arrival;

    /// <summary>Null until the call has its place.</summary>
    private long? charged;

    public Admission(ServerOptions options, Workers workers, CallRecord record, Action abort)
    {
        (this.options, this.workers, this.record, arrival) = (options, workers, record, new(options.Stall));
        arrival.Token.Register(abort);
    }

    /// <summary>Takes the call in, and raises its charge whenever more of its request is known.</summary>
    /// <exception cref="RpcException">The request is too large, or the server has no room for it.</exception>
    public void Cover(long bytes)
    {
        if (bytes <= charged)
            return;
        var refusal =
            bytes > options.MaxRequestBytes ? Statuses.TooLarge(options)
            : charged is { } before ? workers.Charge(bytes - before)
            : workers.Enter(bytes);
        if (refusal is { } status)
        {
            record.Status = status.StatusCode;
            throw new RpcException(status);
        }

        charged = bytes;
        arrival.CancelAfter(TimeSpan.FromTicks(Math.Max(0, (PatientWriter.Allowance(options, bytes) - record.Elapsed).Ticks)));
    }

    /// <summary>The whole request has come, so its clock stops.</summary>
    public void Arrive() => arrival.CancelAfter(Timeout.InfiniteTimeSpan);

    public void Dispose()
    {
        arrival.Dispose();
        if (charged is { } bytes)
            workers.Leave(bytes);
    }
}
