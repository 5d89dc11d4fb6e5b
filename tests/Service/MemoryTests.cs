using System.Net;
using Grpc.Core;
using Plm.Server;
using static Plm.Tests.Service.Requests;
using static Plm.Tests.Service.RunningServer;

namespace Plm.Tests.Service;

public class MemoryTests
{
    private const long Megabyte = 1 << 20;

    private Func<long> megabytes = () => 0;

    private ServerOptions Options => new() { MaxMemoryMegabytes = 100, ReadMemory = _ => megabytes() * Megabyte };

    [Fact]
    public async Task Past_the_limit_the_newest_call_is_ended_and_the_others_go_on()
    {
        await using var server = await StartAsync(Options);
        using var oldest = await server.StartEndlessAsync();
        using var middle = await server.StartEndlessAsync();
        var newest = await server.StartEndlessAsync();
        megabytes = () => 40 * server.Workers.Working;
        var failure = await FailureOf(newest);
        Assert.Equal(StatusCode.ResourceExhausted, failure.StatusCode);
        Assert.Contains("100 MB (--max-memory-mb)", failure.Status.Detail, StringComparison.Ordinal);
        await Eventually(() => !server.Memory.IsOver);
        Assert.Equal(2, server.Workers.Working);
    }

    [Fact]
    public async Task While_over_the_limit_new_calls_are_refused_and_the_queue_waits()
    {
        await using var server = await StartAsync(Options with { MaxSolves = 1 });
        var running = await server.StartEndlessAsync();
        using var queued = server.Raw.Solve(Of(Small));
        await Eventually(() => server.Workers.Waiting == 1);
        megabytes = () => 101;
        Assert.Equal(StatusCode.ResourceExhausted, (await FailureOf(running)).StatusCode);
        var refusal = await FailureOf(server.Raw.Solve(Of(Small)));
        Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
        Assert.Contains("100 MB (--max-memory-mb)", refusal.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await server.Json.PostAsync("/v1/check", AsJson("{}"))).StatusCode);
        Assert.False(queued.ResponseHeadersAsync.IsCompleted);
        megabytes = () => 100;
        Assert.Equal(0.75, (await queued.ResponseStream.ReadAllAsync().LastAsync()).Result.Objective);
        Assert.True((await server.Client.CheckAsync(Small)).IsAccepted);
    }

    [Fact]
    public async Task The_next_call_is_ended_only_once_the_last_has_let_go_or_the_memory_has_grown()
    {
        using var memory = new MemoryLimit(Options);
        MemoryLimit.Lease[] calls = [new(memory), new(memory), new(memory), new(memory)];
        foreach (var call in calls)
            await call.BeginAsync(CancellationToken.None);
        Assert.Equal([0, 1, 1, 2, 2], new long[] { 100, 101, 111, 112, 112 }.Select(EndedAt));
        calls[3].Dispose();
        calls[2].Dispose();
        Assert.Equal(3, EndedAt(101));
        Assert.False(calls[0].IsEnded);

        int EndedAt(long reading)
        {
            megabytes = () => reading;
            memory.Review();
            return calls.Count(call => call.IsEnded);
        }
    }

    [Fact]
    public void Garbage_does_not_count_and_the_default_leaves_the_collector_room()
    {
        var collections = GC.CollectionCount(GC.MaxGeneration);
        Assert.True(MemoryLimit.ReadHeap(threshold: 0) > 0);
        Assert.True(GC.CollectionCount(GC.MaxGeneration) > collections);
        Assert.Equal(
            0.75,
            (double)new ServerOptions().MaxMemoryMegabytes * Megabyte / GC.GetGCMemoryInfo().TotalAvailableMemoryBytes,
            0.01
        );
    }
}
