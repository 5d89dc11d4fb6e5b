using System.Collections.Concurrent;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1Alpha;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using static Plm.Tests.Service.Requests;
using static Plm.Tests.Service.RunningServer;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Service;

public class OperationTests(RunningServer server) : IClassFixture<RunningServer>
{
    private const string Secret = "Zebedee";

    private static readonly ModelInput Confidential = Run.Input(
        $"model {Secret}; set S; param c[S]; data \"{Secret}.csv\"; var x[S] >= 0, <= 1; maximize c*x;",
        ($"{Secret}.csv", $"S,c\n{Secret},987654")
    );

    [Fact]
    public async Task Health_and_reflection_know_the_service()
    {
        var health = await new Health.HealthClient(server.Channel).CheckAsync(new() { Service = "plm.v1.Solver" });
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
        using var call = new ServerReflection.ServerReflectionClient(server.Channel).ServerReflectionInfo();
        await call.RequestStream.WriteAsync(new() { FileContainingSymbol = "plm.v1.Solver" });
        await call.RequestStream.CompleteAsync();
        var file = FileDescriptorProto.Parser.ParseFrom(
            Assert.Single((await call.ResponseStream.ReadAllAsync().SingleAsync()).FileDescriptorResponse.FileDescriptorProto)
        );
        Assert.Equal(["Check", "Solve"], file.Service[0].Method.Select(method => method.Name));
    }

    [Fact]
    public async Task A_solve_streams_as_lines_of_JSON_while_it_runs()
    {
        var request =
            """{"model": {"text": "model M; param q; data \"q.csv\"; var x >= 0, <= q; maximize x;", "data": [{"name": "q.csv", "text": "q\n4"}]}}""";
        var lines = (await (await server.Json.PostAsync("/v1/solve", AsJson(request))).Content.ReadAsStringAsync()).TrimEnd().Split('\n');
        Assert.Equal(["started", "pivots", "result"], lines.Select(line => JsonNode.Parse(line)!.AsObject().Single().Key));
        Assert.Equal(4, (double)JsonNode.Parse(lines[^1])!["result"]!["objective"]!);
        using var endless = await server.Json.SendAsync(
            new(HttpMethod.Post, "/v1/solve") { Content = AsJson(Of(Endless, ForHours)) },
            HttpCompletionOption.ResponseHeadersRead
        );
        using var reader = new StreamReader(await endless.Content.ReadAsStreamAsync());
        Assert.StartsWith("{\"started\"", await reader.ReadLineAsync(), StringComparison.Ordinal);
        Assert.StartsWith("{\"pivots\"", await reader.ReadLineAsync(), StringComparison.Ordinal);
        var check = await server.Json.PostAsync("/v1/check", AsJson(request));
        Assert.Equal("VERDICT_PROVEN", (string?)JsonNode.Parse(await check.Content.ReadAsStringAsync())!["verdict"]);
    }

    [Fact]
    public async Task A_refusal_has_its_diagnostics_in_the_details_of_its_status()
    {
        var many = Run.Input(
            $"model M; var x; maximize x subject to {string.Concat(Enumerable.Range(0, 90).Select(k => $"unknown{k} <= x;\n"))}"
        );
        var failure = await FailureOf(server.Raw.Solve(Of(many)));
        var report = failure.GetRpcStatus()!.GetDetail<V1.CheckReport>();
        Assert.Equal(
            (StatusCode.InvalidArgument, "PLM2001", 1),
            (failure.StatusCode, report.Diagnostics[0].Code, report.Diagnostics[0].Line)
        );
        Assert.InRange(failure.Trailers.Sum(trailer => trailer.ValueBytes.Length), 1000, 4000);
        var reply = await server.Json.PostAsync("/v1/solve", AsJson(Of(Families.Hospital(1, 3, 4, declared: false))));
        var details = JsonNode.Parse(await reply.Content.ReadAsStringAsync())!["details"]![0]!;
        Assert.Equal((HttpStatusCode.BadRequest, "PLM4001"), (reply.StatusCode, (string?)details["diagnostics"]![0]!["code"]));
        Assert.NotEmpty(details["witness"]!["between"]!["variables"]!.AsArray());
    }

    [Theory]
    [InlineData("{")]
    [InlineData("[]")]
    [InlineData("null")]
    [InlineData("""{"model": {"text": 5}}""")]
    [InlineData("""{"model": {"text": "model M;"}, "method": "fastest"}""")]
    [InlineData("""{"model": {"text": "model M;", "data": [{"name": "a.csv", "content": "not base 64"}]}}""")]
    [InlineData("""{"model": {"text": "model M;", "data": [{"name": "a.csv", "content": "YQ==", "text": "a"}]}}""")]
    public async Task JSON_that_is_wrong_is_a_bad_request(string body) =>
        Assert.Equal(HttpStatusCode.BadRequest, (await server.Json.PostAsync("/v1/solve", AsJson(body))).StatusCode);

    [Fact]
    public async Task The_log_the_metrics_and_the_traces_describe_calls_and_hold_nothing_of_the_model()
    {
        var received = new ConcurrentQueue<string>();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
        await using var collector = builder.Build();
        collector.Run(async context =>
            received.Enqueue(context.Request.Path + await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync())
        );
        await collector.StartAsync();
        var watched = await StartAsync(
            new()
            {
                Settings = new Dictionary<string, string?>
                {
                    ["Logging:LogLevel:Default"] = "Trace",
                    ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Urls.Single(),
                    ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
                },
            }
        );
        await using (watched)
        {
            await watched.Client.SolveAsync(Confidential).LastAsync();
            await FailureOf(
                watched.Raw.Solve(Of(Confidential with { Text = Confidential.Text.Replace("c*x", Secret, StringComparison.Ordinal) }))
            );
            await watched.Json.PostAsync("/v1/solve", AsJson($"{{\"{Secret}\": {Secret}"));
        }

        Assert.Contains(
            watched.Entries,
            entry => entry.StartsWith("Solve OK optimal  simplex 1 variables 0 constraints 1 pivots", StringComparison.Ordinal)
        );
        Assert.Contains(watched.Entries, entry => entry.StartsWith("Solve InvalidArgument unproven PLM2001", StringComparison.Ordinal));
        Assert.All(
            ["plm.call.duration", "plm.solves", "plm.pivots", "plm.calls.working", "plm.calls.waiting"],
            name => AssertSent("/v1/metrics", name)
        );
        Assert.All(["plm.read", "plm.solve", "plm.outcome"], name => AssertSent("/v1/traces", name));
        Assert.DoesNotContain(watched.Entries.Concat(received), text => text.Contains(Secret, StringComparison.Ordinal));

        void AssertSent(string route, string name) =>
            Assert.Contains(
                received,
                body => body.StartsWith(route, StringComparison.Ordinal) && body.Contains(name, StringComparison.Ordinal)
            );
    }

    [Fact]
    public void Every_field_and_value_of_the_contract_has_a_comment()
    {
        var lines = File.ReadAllLines(Repository.PathOf("protos/plm/v1/solver.proto"));
        var declared = Enumerable
            .Range(1, lines.Length - 1)
            .Where(k => lines[k].StartsWith(' ') && lines[k].EndsWith(';') && !lines[k].Contains("//", StringComparison.Ordinal))
            .ToList();
        Assert.True(declared.Count > 100);
        Assert.All(declared, k => Assert.StartsWith("//", lines[k - 1].TrimStart(), StringComparison.Ordinal));
    }
}
