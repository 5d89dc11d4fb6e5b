using System.Text.Json.Nodes;
using Grpc.Core;
using Grpc.Health.V1;
using static Plm.Tests.Service.Requests;
using static Plm.Tests.Service.RunningServer;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Service;

/// <summary>The command itself, as processes on loopback.</summary>
public class DeploymentTests
{
    [NeedsProgram("sh")]
    public async Task SIGTERM_lets_short_solves_finish_and_sends_long_ones_elsewhere()
    {
        using var server = ChildProcess.Plm(["serve", "--port", "0", "--drain-seconds", "6"]);
        using var channel = ChannelTo(await server.AddressAsync());
        var (solver, quiet) = (new V1.Solver.SolverClient(channel), ForHours with { Detail = StreamDetail.ResultOnly });
        using var watch = new Health.HealthClient(channel).Watch(new());
        using var endless = solver.Solve(Of(Endless, quiet));
        await Task.WhenAll(watch.ResponseStream.MoveNext(), endless.ResponseStream.MoveNext());
        using var brief = solver.Solve(Of(Endless, quiet with { TimeLimit = TimeSpan.FromSeconds(3) }));
        await brief.ResponseStream.MoveNext();
        using (var signal = new ChildProcess("sh", ["-c", $"kill -TERM {server.Process.Id}"]))
            await signal.ExitAsync();
        Assert.True(await watch.ResponseStream.MoveNext());
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.NotServing, watch.ResponseStream.Current.Status);
        using (var probe = ChannelTo(await server.AddressAsync()))
            Assert.Equal(watch.ResponseStream.Current, await new Health.HealthClient(probe).CheckAsync(new()));
        Assert.Equal(StatusCode.Unavailable, (await FailureOf(solver.Solve(Of(Small)))).StatusCode);
        Assert.Equal(V1.Status.Feasible, (await brief.ResponseStream.ReadAllAsync().SingleAsync()).Result.Status);
        Assert.Equal(new(StatusCode.Unavailable, "The server is shutting down. Try again."), (await FailureOf(endless)).Status);
        Assert.Equal(0, await server.ExitAsync());
        Assert.Contains(server.Errors.Select(line => JsonNode.Parse(line)!["State"]!), entry => (string?)entry["Outcome"] == "feasible");
    }

    [Fact]
    public async Task The_command_takes_its_token_from_the_environment()
    {
        (string, string) token = ("PLM_TOKEN", "a-token-for-this-test");
        using var server = ChildProcess.Plm(["serve", "--port", "0"], token);
        string[] check = ["check", Repository.PathOf("examples/blend/blend.plm"), "--server", await server.AddressAsync()];
        using ChildProcess with = ChildProcess.Plm(check, token),
            without = ChildProcess.Plm(check);
        Assert.Equal((0, 4), (await with.ExitAsync(), await without.ExitAsync()));
        Assert.Contains("PLM_TOKEN", Assert.Single(without.Errors), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("PLM_TOKEN", "", "at least 16")]
    [InlineData("Kestrel__Endpoints__Http__Url", "http://127.0.0.1:0", "--host")]
    [InlineData("ASPNETCORE_Kestrel__Certificates__Default__Path", "missing.pfx", "certificate")]
    public async Task A_setting_that_is_wrong_stops_the_server_from_starting(string name, string value, string mention)
    {
        using var server = ChildProcess.Plm(["serve", "--port", "0"], (name, value));
        Assert.Equal(2, await server.ExitAsync());
        Assert.Contains(mention, Assert.Single(server.Errors), StringComparison.Ordinal);
    }

    [NeedsProgram("nginx")]
    public async Task Behind_nginx_a_batch_uses_both_replicas_and_outlives_one()
    {
        const int Members = 40;
        using var scratch = new Scratch();
        using ChildProcess first = ChildProcess.Plm(["serve", "--port", "0"]),
            second = ChildProcess.Plm(["serve", "--port", "0"]);
        using var nginx = await Nginx.StartAsync(await first.AddressAsync(), await second.AddressAsync());

        // Each solve streams long enough for the replica to die in the middle of some.
        var model = Endless.Text.Replace(
            "\nminimize ",
            $"set Run = 1..{Members}; param run in Run; param extra[r in Run] = 1000000*r;\nminimize extra[run] + ",
            StringComparison.Ordinal
        );
        using var batch = ChildProcess.Plm([
            "solve",
            scratch.Write("m.plm", model),
            "--each",
            "run",
            "--pivot-limit",
            "500",
            "--json",
            "--trace",
            scratch.PathOf("trace"),
            "--server",
            nginx.Address,
        ]);
        await Eventually(() => Solved(first) >= 5 && Solved(second) >= 5);
        first.Process.Kill();
        Assert.True(await batch.ExitAsync() == 0, string.Join('\n', batch.Errors));
        Assert.InRange(Solved(second), Members / 2, Members);
        Assert.Equal(
            Enumerable.Range(1, Members),
            batch.Output.Select(line => (int)((double)JsonNode.Parse(line)!["objective"]! / 1000000))
        );
        var pivots = File.ReadLines(scratch.PathOf("trace")).Select(line => (int?)JsonNode.Parse(line)!["index"]).OfType<int>();
        Assert.Equal(Enumerable.Repeat(Enumerable.Range(1, 500), Members).SelectMany(run => run), pivots);

        static int Solved(ChildProcess server) => server.Errors.Count(line => line.Contains("Solve OK", StringComparison.Ordinal));
    }

    [NeedsProgram("nginx")]
    public async Task Behind_nginx_a_client_that_never_retries_succeeds_while_any_replica_has_room()
    {
        await using RunningServer first = await StartAsync(new() { MaxSolves = 1, MaxQueue = 0 }),
            second = await StartAsync(new() { MaxSolves = 1, MaxQueue = 0 });
        using var nginx = await Nginx.StartAsync(first.Address, second.Address);
        using var channel = ChannelTo(nginx.Address);
        var solver = new V1.Solver.SolverClient(channel);
        using (await OccupyAsync(first))
        {
            // The larger request is sent in many pieces, and nginx keeps it in a file.
            await SolveEachSizeAsync(second);
            Assert.Contains(first.Entries, entry => entry.StartsWith("Solve Unavailable", StringComparison.Ordinal));
            using (await OccupyAsync(second))
            {
                var full = await FailureOf(solver.Solve(Of(Small)));
                Assert.Equal(StatusCode.Unavailable, full.StatusCode);
                Assert.Contains("--max-queue", full.Status.Detail, StringComparison.Ordinal);
            }
        }

        _ = second.Workers.DrainAsync();
        await SolveEachSizeAsync(first);

        async Task SolveEachSizeAsync(RunningServer free)
        {
            foreach (var padding in new[] { 0, 0, 100_000, 100_000, 5_000_000, 5_000_000 })
            {
                await Eventually(() => free.Workers.Working + free.Workers.Waiting == 0);
                using var call = solver.Solve(Of(Small with { Text = $"{Small.Text} # {new string('a', padding)}" }));
                Assert.Equal(0.75, (await call.ResponseStream.ReadAllAsync().LastAsync()).Result.Objective);
            }
        }

        static async Task<IDisposable> OccupyAsync(RunningServer server)
        {
            await Eventually(() => server.Workers.Working + server.Workers.Waiting == 0);
            return await server.StartEndlessAsync();
        }
    }

    [Fact]
    public void The_manifest_tags_its_image_and_probes_the_port_without_TLS()
    {
        var manifest = File.ReadAllText(Repository.PathOf("deploy/kubernetes.yaml"));
        Assert.Matches(@"image: plm:\d[\d.]+\n +imagePullPolicy: IfNotPresent\n", manifest);
        Assert.Contains("\"--health-port\", \"5052\"", manifest, StringComparison.Ordinal);
        Assert.Equal(["5052", "5052"], manifest.Split("grpc: { port: ").Skip(1).Select(rest => rest.Split(' ')[0]));
    }
}
