using System.Net;
using Grpc.Core;
using Grpc.Health.V1;
using Plm.Tests.Generator;
using static Plm.Tests.Service.Requests;
using static Plm.Tests.Service.RunningServer;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Service;

public class LimitTests(RunningServer shared) : IClassFixture<RunningServer>
{
    private const string Large = "model M; set S = 1..100000; param c[i in S] = i; var x[S] >= 0, <= 1;";

    [Theory]
    [InlineData("brackets", "64")]
    [InlineData("model M; set S = 1..1000000000000; var x[S]; maximize sum x;", "50,000,000 members")]
    [InlineData(Large + "var y[S, S]; maximize sum x;", "50,000,000 cells")]
    [InlineData(Large + "maximize sum(i in S, j in S, k in S: i != k) c[i]*x[j];", "200,000,000 steps")]
    [InlineData(Large + "maximize sum(i in S) sum(j in S) sum(k in S) (i + j + k)*x[k];", "200,000,000 steps")]
    [InlineData(Large + "maximize sum x subject to r[i in S]: sum(j in S) (i + j)*x[j] <= 1;", "200,000,000 steps")]
    [InlineData(Large + "let all = sum x; maximize all subject to r[i in S]: all <= i;", "100,000,000 nonzeros")]
    public async Task A_model_that_is_too_large_is_refused_by_the_check_the_server_and_the_build(string text, string limit)
    {
        text = text == "brackets" ? $"model M; var x; maximize {new string('(', 200_000)}x{new string(')', 200_000)};" : text;
        var error = Run.Error(Run.Input(text));
        Assert.Equal("PLM3009", error.Code);
        Assert.Contains(limit, error.Message, StringComparison.Ordinal);
        var refusal = await Assert.ThrowsAsync<ModelException>(async () => await shared.Client.SolveAsync(Run.Input(text)).ToListAsync());
        Assert.Equal(error.Message, Assert.Single(refusal.Report.Diagnostics).Message);
        Assert.Equal("PLM3009", Assert.Single(new Build(("m.plm", text)).Compile()).Id);
    }

    [Fact]
    public async Task A_request_that_is_too_large_is_told_the_limit()
    {
        await using var server = await StartAsync(new() { MaxRequestMegabytes = 1 });
        var request = Of(Small with { Data = [new("a.csv", new byte[2 << 20])] });
        var failure = await FailureOf(server.Raw.Solve(request));
        Assert.Equal(StatusCode.ResourceExhausted, failure.StatusCode);
        Assert.Contains("1 MB (--max-request-mb)", failure.Status.Detail, StringComparison.Ordinal);
        using var reply = await server.Json.SendAsync(
            new(HttpMethod.Post, "/v1/solve") { Content = AsJson(request), Headers = { ExpectContinue = true } }
        );
        Assert.Equal(HttpStatusCode.RequestEntityTooLarge, reply.StatusCode);
        Assert.Contains("1 MB", await reply.Content.ReadAsStringAsync(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("gzip")]
    public async Task The_health_route_takes_only_a_small_request(string? compression)
    {
        var health = new Health.HealthClient(shared.Channel);
        var small = await health.CheckAsync(new() { Service = "plm.v1.Solver" }, Compressed(compression));
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, small.Status);
        var failure = await Assert.ThrowsAsync<RpcException>(async () =>
            await health.CheckAsync(new() { Service = new('a', 5000) }, Compressed(compression))
        );
        Assert.Equal(StatusCode.ResourceExhausted, failure.StatusCode);
    }

    /// <summary>The server has room for four requests of the largest size.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_chunked_or_compressed_request_is_charged_what_it_holds(bool isChunked)
    {
        await using var server = await StartAsync(new() { MaxSolves = 12, MaxRequestMegabytes = 1 });
        var calls = new List<object>();

        // A call gets its worker only once its whole request has been read and charged, so the next waits for that. All end with the clients.
        while (calls.Count < 5)
        {
            calls.Add(isChunked ? PostChunked(server, Of(SlowToBuild)) : server.Raw.Solve(Of(SlowToBuild), Compressed("gzip")));
            await Eventually(() => server.Workers.Working == calls.Count);
        }
    }

    [Fact]
    public async Task A_chunked_or_compressed_request_cannot_outgrow_the_limits()
    {
        await using var server = await StartAsync(new() { MaxSolves = 1, MaxRequestMegabytes = 1 });
        var failure = await FailureOf(server.Raw.Solve(Padded(1_100_000), Compressed("gzip")));
        Assert.Equal(StatusCode.ResourceExhausted, failure.StatusCode);
        Assert.Contains("1 MB (--max-request-mb)", failure.Status.Detail, StringComparison.Ordinal);
        using (var reply = await PostChunked(server, Padded(1_100_000)))
            Assert.Equal(HttpStatusCode.RequestEntityTooLarge, reply.StatusCode);

        // Each is a few kilobytes on the wire, but only four fit once they are unpacked.
        using var working = await server.StartEndlessAsync();
        var calls = Enumerable.Range(0, 5).Select(_ => server.Raw.Solve(Padded(1_000_000), Compressed("gzip"))).ToList();
        var full = await await Task.WhenAny(calls.Select(FailureOf));
        Assert.Contains("4 times 1 MB", full.Status.Detail, StringComparison.Ordinal);
        calls.ForEach(call => call.Dispose());

        static V1.SolveRequest Padded(int bytes) => Of(Small with { Text = Small.Text + new string(' ', bytes) });
    }

    [Fact]
    public async Task Calls_wait_their_turn_until_the_queue_is_full()
    {
        await using var server = await StartAsync(new() { MaxSolves = 1, MaxQueue = 1 });
        var working = server.Raw.Solve(Silent);
        await Eventually(() => server.Workers.Working == 1);
        using var waiting = server.Raw.Solve(Of(Small));
        await Eventually(() => server.Workers.Waiting == 1);
        var failure = await FailureOf(server.Raw.Solve(Of(Small)));
        Assert.Equal(StatusCode.Unavailable, failure.StatusCode);
        Assert.Contains("a queue of 1 (--max-queue)", failure.Status.Detail, StringComparison.Ordinal);
        using var reply = await server.Json.PostAsync("/V1/Solve/", AsJson(Of(Small)));
        Assert.Equal(HttpStatusCode.ServiceUnavailable, reply.StatusCode);

        // The client tries again by itself.
        var patient = server.Client.SolveAsync(Small).LastAsync().AsTask();
        await Eventually(() => server.Entries.Count(entry => entry.StartsWith("Solve Unavailable", StringComparison.Ordinal)) > 2);
        working.Dispose();
        Assert.Equal(0.75, (await waiting.ResponseStream.ReadAllAsync().LastAsync()).Result.Objective);
        Assert.Equal(0.75, Assert.IsType<SolveFinished>(await patient).Solution.Objective);
    }

    [Fact]
    public async Task The_servers_time_limit_ends_a_solve_with_its_best_point_and_cuts_off_slow_reading()
    {
        await using var server = await StartAsync(new() { MaxTime = TimeSpan.FromSeconds(2) });
        var updates = await server.Client.SolveAsync(Endless, ForHours).ToListAsync();
        var solution = Assert.IsType<SolveFinished>(updates[^1]).Solution;

        // A busy machine may not come as far as a first point.
        Assert.True(solution.Status == SolveStatus.Feasible || !updates.OfType<IncumbentFound>().Any(), solution.Message);
        Assert.Contains("--max-seconds", solution.Message, StringComparison.Ordinal);
        var failure = await FailureOf(server.Raw.Solve(Of(SlowToBuild, ForHours)));
        Assert.Equal(StatusCode.DeadlineExceeded, failure.StatusCode);
        Assert.Contains("--max-seconds", failure.Status.Detail, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_request_that_stops_arriving_gives_its_place_back()
    {
        await using var server = await StartAsync(new() { Stall = TimeSpan.FromSeconds(2) });
        using var socket = new System.Net.Sockets.TcpClient();
        await socket.ConnectAsync(IPAddress.Loopback, server.Json.BaseAddress!.Port);
        await socket
            .GetStream()
            .WriteAsync(
                "POST /v1/solve HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: 99\r\n\r\n{"u8.ToArray()
            );
        await Eventually(() => server.Workers.Waiting == 1);
        await Eventually(() => server.Workers.Waiting == 0);
    }

    private static Metadata? Compressed(string? name) => name is null ? null : new() { { "grpc-internal-encoding-request", name } };

    private static Task<HttpResponseMessage> PostChunked(RunningServer server, V1.SolveRequest request) =>
        server.Json.SendAsync(
            new(HttpMethod.Post, "/v1/solve") { Content = AsJson(request), Headers = { TransferEncodingChunked = true } },
            HttpCompletionOption.ResponseHeadersRead
        );
}
