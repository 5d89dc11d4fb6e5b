using System.Net;
using System.Net.Sockets;
using Grpc.Core;
using Plm.Client;
using static Plm.Tests.Service.Requests;

namespace Plm.Tests.Service;

public class RetryTests(RunningServer server) : IClassFixture<RunningServer>
{
    private static readonly Protocol.V1.SolveRequest Long = Of(Endless, new() { PivotLimit = 20_000 });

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

    /// <summary>Passes connections on to a loopback port, and drops the first once the server has sent some hundred kilobytes.</summary>
    private sealed class BreakingRelay : IDisposable
    {
        private readonly TcpListener listener = new(IPAddress.Loopback, 0);

        public BreakingRelay(int port)
        {
            listener.Start();
            _ = AcceptAsync(port);
        }

        public string Address => $"http://{listener.LocalEndpoint}";

        public int Connections { get; private set; }

        public void Dispose() => listener.Dispose();

        private static async Task RelayAsync(TcpClient near, int port, long mostBytes)
        {
            using var client = near;
            using var far = new TcpClient();
            await far.ConnectAsync(IPAddress.Loopback, port);
            _ = near.GetStream().CopyToAsync(far.GetStream());
            var buffer = new byte[4096];
            for (int count; mostBytes > 0 && (count = await far.GetStream().ReadAsync(buffer)) > 0; mostBytes -= count)
                await near.GetStream().WriteAsync(buffer.AsMemory(0, count));
        }

        private async Task AcceptAsync(int port)
        {
            while (await listener.AcceptTcpClientAsync() is var near)
                _ = RelayAsync(near, port, ++Connections == 1 ? 300_000 : long.MaxValue);
        }
    }
}
