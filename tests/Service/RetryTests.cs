using System.Net;
using System.Net.Sockets;
using Grpc.Core;
using Plm.Client;
using static Plm.Tests.Service.Requests;

namespace Plm.Tests.Service;

public class RetryTests(RunningServer server) : IClassFixture<RunningServer>
{
    private static readonly Protocol.V1.SolveRequest Long = Of(Endless, new() { PivotLimit = 20_000 });

    /// <summary>The least patience that .NET's pings allow.</summary>
    private static readonly TimeSpan Brief = TimeSpan.FromSeconds(3);

    [Fact]
    public async Task Steps_that_are_held_back_come_exactly_once_when_the_connection_breaks()
    {
        using var relay = new BreakingRelay(new Uri(server.Address).Port);
        using var client = new PlmClient(relay.Address);
        var updates = await client.Stream(Long, holdsSteps: true, CancellationToken.None).ToListAsync();
        Assert.Equal((2, 1, 1), (relay.Connections, updates.OfType<SolveStarted>().Count(), updates.OfType<SolveFinished>().Count()));
        Assert.Equal(Enumerable.Range(1, 20_000), updates.OfType<Pivot>().Select(pivot => (int)pivot.Index));
    }

    [Fact]
    public async Task A_stream_that_has_given_steps_fails_rather_than_repeat_them()
    {
        using var relay = new BreakingRelay(new Uri(server.Address).Port);
        using var client = new PlmClient(relay.Address);
        await Assert.ThrowsAsync<RpcException>(async () =>
            await client.Stream(Long, holdsSteps: false, CancellationToken.None).ToListAsync()
        );
        Assert.Equal(1, relay.Connections);
    }

    [Fact]
    public async Task A_server_that_freezes_fails_the_call_and_is_not_tried_again()
    {
        using var relay = new BreakingRelay(new Uri(server.Address).Port, freezes: true);
        using var client = new PlmClient(relay.Address, Brief);
        await AssertSilent(client.Stream(Long, holdsSteps: true, CancellationToken.None).ToListAsync().AsTask());
        Assert.Equal(1, relay.Connections);
    }

    [Theory]
    [InlineData("http")]
    [InlineData("https")]
    public async Task A_server_that_is_frozen_already_fails_the_call(string scheme)
    {
        // The system takes connections for a process that never does.
        using var frozen = new TcpListener(IPAddress.Loopback, 0);
        frozen.Start();
        using var client = new PlmClient($"{scheme}://{frozen.LocalEndpoint}", Brief);
        await AssertSilent(client.CheckAsync(Small));
    }

    [Fact]
    public async Task A_solve_may_be_silent_for_longer_than_its_server()
    {
        using var client = new PlmClient(server.Address, Brief);
        var last = await client.SolveAsync(Endless, new() { TimeLimit = 2 * Brief, Detail = StreamDetail.ResultOnly }).LastAsync();
        Assert.Equal(SolveStatus.Feasible, Assert.IsType<SolveFinished>(last).Solution.Status);
    }

    private static async Task AssertSilent(Task call)
    {
        var failure = await Assert.ThrowsAsync<RpcException>(() => call.WaitAsync(TimeSpan.FromSeconds(45)));
        Assert.Equal((StatusCode.Unavailable, "The server does not answer."), (failure.StatusCode, failure.Status.Detail));
    }

    /// <summary>
    /// Passes connections on to a loopback port, and drops or freezes the first once the server has sent some hundred kilobytes.
    /// </summary>
    private sealed class BreakingRelay : IDisposable
    {
        private readonly TcpListener listener = new(IPAddress.Loopback, 0);

        public BreakingRelay(int port, bool freezes = false)
        {
            listener.Start();
            _ = AcceptAsync(port, freezes);
        }

        public string Address => $"http://{listener.LocalEndpoint}";

        public int Connections { get; private set; }

        public void Dispose() => listener.Dispose();

        private static async Task RelayAsync(TcpClient near, int port, long mostBytes, bool freezes)
        {
            using var client = near;
            using var far = new TcpClient();
            await far.ConnectAsync(IPAddress.Loopback, port);
            var upload = near.GetStream().CopyToAsync(far.GetStream());
            var buffer = new byte[4096];
            for (int count; mostBytes > 0 && (count = await far.GetStream().ReadAsync(buffer)) > 0; mostBytes -= count)
                await near.GetStream().WriteAsync(buffer.AsMemory(0, count));
            if (freezes)
                await upload;
        }

        private async Task AcceptAsync(int port, bool freezes)
        {
            while (await listener.AcceptTcpClientAsync() is var near)
                _ = RelayAsync(near, port, ++Connections == 1 ? 300_000 : long.MaxValue, freezes);
        }
    }
}
