using System.Threading.Channels;
using Plm.Solvers.Model;

namespace Plm.Runtime.Solving;

/// <summary>
/// Runs a solve and hands its events to one reader on another thread. The queue is bounded, so a slow reader slows the solve and
/// loses nothing. Disposing of the pump ends the solve and waits for it.
/// </summary>
internal sealed class EventPump(StreamDetail detail, CancellationToken cancellation) : ISolveObserver, IAsyncDisposable
{
    private const int Capacity = 4096;

    /// <summary>Each such event may hold a value for every variable.</summary>
    private const int CapacityWithValues = 16;

    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly Channel<SolveEvent> queue = Channel.CreateBounded<SolveEvent>(
        new BoundedChannelOptions(detail == StreamDetail.ChangedValues ? CapacityWithValues : Capacity) { SingleReader = true }
    );
    private Task solving = Task.CompletedTask;

    /// <summary>The token that the solve must obey.</summary>
    public CancellationToken Cancellation => stop.Token;

    /// <summary>It ends when the solve does.</summary>
    public ChannelReader<SolveEvent> Events => queue.Reader;

    /// <summary>Solves on a thread of its own.</summary>
    public Task<Solution> Start(SolveRun run)
    {
        var task = Task.Factory.StartNew(() => Solve(run), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        solving = task;
        return task;
    }

    /// <summary>Solves on this thread.</summary>
    public Solution Solve(SolveRun run)
    {
        try
        {
            return run.Solve(detail == StreamDetail.ResultOnly ? null : this);
        }
        finally
        {
            queue.Writer.TryComplete();
        }
    }

    /// <summary>The reader has gone, so the solve must neither go on nor wait for it.</summary>
    public void Abandon()
    {
        stop.Cancel();
        queue.Writer.TryComplete();
    }

    public void On(in SolveEvent solveEvent)
    {
        while (!queue.Writer.TryWrite(solveEvent) && queue.Writer.WaitToWriteAsync().AsTask().GetAwaiter().GetResult()) { }
    }

    public async ValueTask DisposeAsync()
    {
        Abandon();
        await solving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
    }
}
