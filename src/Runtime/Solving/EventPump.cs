using System.Threading.Channels;
using Plm.Solvers.Results;

namespace Plm.Runtime.Solving;

/// <summary>
/// Runs a solve on another thread and hands its events to one reader. The queue is bounded, so a slow reader slows the solve and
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

    /// <summary>The pool is quicker to start on, and is for a caller that has made room in it.</summary>
    public Task<Solution> Start(SolveRun run, bool onThreadPool = false)
    {
        var task = Task.Factory.StartNew(Solve, CancellationToken.None, onThreadPool ? TaskCreationOptions.PreferFairness : TaskCreationOptions.LongRunning, TaskScheduler.Default);
        solving = task;
        return task;

        Solution Solve()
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
    }

    public void On(in SolveEvent solveEvent)
    {
        while (!queue.Writer.TryWrite(solveEvent) && queue.Writer.WaitToWriteAsync().AsTask().GetAwaiter().GetResult()) { }
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync().ConfigureAwait(false);
        queue.Writer.TryComplete();
        await solving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        stop.Dispose();
    }
}
