using static Plm.Tests.Service.Requests;
using static Plm.Tests.Service.RunningServer;

namespace Plm.Tests.Service;

/// <summary>The server sends these clients nothing, so no failed write can tell it that they have gone.</summary>
public class DepartureTests
{
    [Theory]
    [InlineData("/v1/solve", false)]
    [InlineData("/v1/solve", true)]
    [InlineData("/v1/check", true)]
    public async Task Work_ends_when_its_JSON_client_leaves(string route, bool isBuilding)
    {
        await using var server = await StartAsync(new());
        using var leaving = new CancellationTokenSource();
        var call = server.Json.PostAsync(route, AsJson(isBuilding ? Of(SlowToBuild) : Silent), leaving.Token);
        await Eventually(() => server.Workers.Working == 1);
        await leaving.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => call);
        await EndsAsCancelled(server);
    }

    [Fact]
    public async Task A_solve_ends_when_its_clients_process_is_killed()
    {
        await using var server = await StartAsync(new());
        using var scratch = new Scratch();
        using (ChildProcess.Plm(["solve", scratch.Write("m.plm", SlowToBuild.Text), "--server", server.Address]))
            await Eventually(() => server.Workers.Working == 1);
        await EndsAsCancelled(server);
    }

    [NeedsProgram("nginx")]
    public async Task Behind_nginx_a_solve_ends_when_its_client_leaves()
    {
        await using var server = await StartAsync(new());
        using var nginx = await Nginx.StartAsync(server.Address, server.Address);
        using var channel = ChannelTo(nginx.Address);
        using (var call = new Protocol.V1.Solver.SolverClient(channel).Solve(Silent))
            Assert.True(await call.ResponseStream.MoveNext(CancellationToken.None));
        await EndsAsCancelled(server);
    }

    private static async Task EndsAsCancelled(RunningServer server)
    {
        await Eventually(() => server.Entries.Any(entry => entry.Split(' ') is [_, "Cancelled", ..]));
        Assert.Equal(0, server.Workers.Working);
    }
}
