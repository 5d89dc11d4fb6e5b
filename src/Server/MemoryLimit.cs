using Microsoft.Extensions.Hosting;

namespace Plm.Server;

/// <summary>
/// Keeps the server's live memory under its limit. .NET cannot say which call holds what, so the newest, which has the least work to lose,
/// is ended first.
/// </summary>
internal sealed class MemoryLimit(ServerOptions options) : BackgroundService
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly long limit = (long)options.MaxMemoryMegabytes << 20;
    private readonly Lock gate = new();

    /// <summary>From the oldest to the newest.</summary>
    private readonly List<Lease> running = [];

    /// <summary>Null unless the memory is over the limit.</summary>
    private volatile TaskCompletionSource? relief;

    private long readingAtLastEnding;

    public bool IsOver => relief is not null;

    /// <summary>
    /// The bytes in use. Only a collection tells garbage from them, so there is one if the heap is larger than the threshold.
    /// </summary>
    public static long ReadHeap(long threshold)
    {
        if (GC.GetTotalMemory(forceFullCollection: false) > threshold)
            GC.Collect();
        return GC.GetTotalMemory(forceFullCollection: false);
    }

    public void Review()
    {
        // A call that lets go during the reading may still be counted in it, so this is noted first.
        bool wasEnding;
        lock (gate)
            wasEnding = running.Exists(call => call.IsEnded);
        var reading = options.ReadMemory(limit);
        lock (gate)
        {
            if (reading <= limit)
            {
                relief?.SetResult();
                relief = null;
                return;
            }

            // A call that has been ended may free enough, so the others are spared, unless they go on growing while it lingers.
            relief ??= new(TaskCreationOptions.RunContinuationsAsynchronously);
            if ((!wasEnding || reading > readingAtLastEnding + (limit / 10)) && running.FindLast(call => !call.IsEnded) is { } newest)
            {
                readingAtLastEnding = reading;
                newest.End();
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var pause = Interval; ;)
        {
            await Task.Delay(pause, stoppingToken);
            var before = GC.GetTotalPauseDuration();
            Review();

            // Just under the limit every reading needs a collection, and those must leave the solves most of the time.
            pause = Interval + (2 * (GC.GetTotalPauseDuration() - before));
        }
    }

    /// <summary>One call's use of memory, from the start of its work until it is disposed of.</summary>
    public sealed class Lease(MemoryLimit memory) : IDisposable
    {
        private readonly CancellationTokenSource ending = new();

        /// <summary>Cancelled if the call has to give its memory back.</summary>
        public CancellationToken Ending => ending.Token;

        public bool IsEnded => ending.IsCancellationRequested;

        /// <summary>
        /// Waits while the memory is over the limit. Otherwise the whole queue would be ended before the call that is the cause.
        /// </summary>
        public async Task BeginAsync(CancellationToken cancellation)
        {
            while (memory.relief is { } awaited)
                await awaited.Task.WaitAsync(cancellation);
            lock (memory.gate)
                memory.running.Add(this);
        }

        public void End() => _ = ending.CancelAsync();

        public void Dispose()
        {
            lock (memory.gate)
                memory.running.Remove(this);
            ending.Dispose();
        }
    }
}
