using System.Net;
using System.Text.Json.Nodes;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1Alpha;
using static Plm.Tests.Service.Requests;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Service;

public class OperationTests(RunningServer server) : IClassFixture<RunningServer>
{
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
    public async Task Reflection_lists_only_what_can_be_called()
    {
        using var call = new ServerReflection.ServerReflectionClient(server.Channel).ServerReflectionInfo();
        await call.RequestStream.WriteAsync(new() { ListServices = "" });
        await call.RequestStream.CompleteAsync();
        Assert.Equal(
            ["grpc.health.v1.Health", "grpc.reflection.v1.ServerReflection", "grpc.reflection.v1alpha.ServerReflection", "plm.v1.Solver"],
            (await call.ResponseStream.ReadAllAsync().SingleAsync())
                .ListServicesResponse.Service.Select(service => service.Name)
                .Order(StringComparer.Ordinal)
        );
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
