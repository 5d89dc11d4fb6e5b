using Grpc.Core;

namespace Plm.Server;

/// <summary>Bounds the calls that the server holds, the memory of their requests, and how many of them work at once.</summary>
internal sealed class Workers : IDisposable
{
    /// <summary>The requests that the server holds may come to this many times the largest.</summary>
    private const int RequestsInMemory = 4;

    private readonly ServerOptions options;
    private readonly MemoryLimit memory;
    private readonly SemaphoreSlim free;
    private readonly CancellationTokenSource drained = new();
    private readonly TaskCompletionSource emptied = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Lock counts = new();
    private long bytes;
    private int calls;
    private bool isDraining;

    public Workers(ServerOptions options, MemoryLimit memory)
    {
        (this.options, this.memory, free) = (options, memory, new(options.MaxSolves));

        // A solve keeps a thread of the pool, which would otherwise grow too slowly to go on answering other calls.
        ThreadPool.GetMinThreads(out var threads, out var ports);
        ThreadPool.SetMinThreads(Math.Max(threads, Environment.ProcessorCount + options.MaxSolves), ports);
    }

    public int Working => options.MaxSolves - free.CurrentCount;

    /// <summary>The calls that do not have a worker: most wait for one, and some are still arriving or leaving.</summary>
    public int Waiting => Math.Max(0, Volatile.Read(ref calls) - Working);

    /// <summary>Cancelled when a drain has run out of time.</summary>
    public CancellationToken Drained => drained.Token;

    /// <summary>Takes a call in, to be given back with <see cref="Leave"/>, or says why not.</summary>
    public Status? Enter(long requestBytes)
    {
        lock (counts)
        {
            if (isDraining)
                return Statuses.ShuttingDown;
            if (memory.IsOver)
                return Statuses.Busy($"its memory is over the limit of {options.MaxMemoryMegabytes} MB (--max-memory-mb)");
            if (calls >= options.MaxSolves + options.MaxQueue)
            {
                return Statuses.Busy(
                    $"it has {Runtime.Reporting.Text.Count(options.MaxSolves, "solve")} (--max-solves) and a queue of {options.MaxQueue} (--max-queue)"
                );
            }

            var refusal = Charge(requestBytes);
            calls += refusal is null ? 1 : 0;
            return refusal;
        }
    }

    /// <summary>Adds to what a call has been charged, or says why not.</summary>
    public Status? Charge(long requestBytes)
    {
        lock (counts)
        {
            if (bytes + requestBytes > (long)RequestsInMemory * options.MaxRequestBytes)
                return Statuses.Busy($"its requests fill {RequestsInMemory} times {options.MaxRequestMegabytes} MB (--max-request-mb)");
            bytes += requestBytes;
            return null;
        }
    }

    public void Leave(long requestBytes)
    {
        lock (counts)
        {
            (calls, bytes) = (calls - 1, bytes - requestBytes);
            if (isDraining && calls == 0)
                emptied.TrySetResult();
        }
    }

    /// <summary>Waits for a worker, in order of arrival, and keeps it until the work ends.</summary>
    public async Task<T> RunAsync<T>(Func<Task<T>> work, MemoryLimit.Lease lease, CancellationToken cancellation)
    {
        await free.WaitAsync(cancellation);
        try
        {
            await lease.BeginAsync(cancellation);
            return await work();
        }
        finally
        {
            free.Release();
        }
    }

    /// <summary>Takes no more calls, and ends when the last has left.</summary>
    public Task DrainAsync()
    {
        lock (counts)
        {
            if (!isDraining)
                drained.CancelAfter(options.Drain);
            isDraining = true;
            return calls == 0 ? Task.CompletedTask : emptied.Task;
        }
    }

    public void Dispose()
    {
        free.Dispose();
        drained.Dispose();
    }
}
