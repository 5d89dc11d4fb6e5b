using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Grpc.Health.V1;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using static Plm.Tests.Service.Requests;

namespace Plm.Tests.Service;

/// <summary>A tracer hears every server in its process, so all the tests that have one are here, where they run in turn.</summary>
public class TelemetryTests
{
    private const string Secret = "Zebedee";

    private static readonly ModelInput Confidential = Run.Input(
        $"model {Secret}; set S; param c[S]; data \"{Secret}.csv\"; var x[S] >= 0, <= 1; maximize c*x;",
        ($"{Secret}.csv", $"S,c\n{Secret},987654")
    );

    [Fact]
    public async Task The_log_the_metrics_and_the_traces_describe_calls_and_hold_nothing_of_the_model()
    {
        await using var collector = await Collector.StartAsync();
        var watched = await collector.WatchAsync("Logging:LogLevel:Default=Trace", "OTEL_EXPORTER_OTLP_ENDPOINT=@");
        await using (watched)
        {
            await watched.Client.SolveAsync(Confidential).LastAsync();
            await FailureOf(
                watched.Raw.Solve(Of(Confidential with { Text = Confidential.Text.Replace("c*x", Secret, StringComparison.Ordinal) }))
            );
            await watched.Json.PostAsync("/v1/solve", AsJson($"{{\"{Secret}\": {Secret}"));
        }

        Assert.Contains(watched.Entries, entry =>
            entry.StartsWith("Solve OK optimal  simplex 1 variables 0 constraints 1 pivots", StringComparison.Ordinal)
        );
        Assert.Contains(watched.Entries, entry => entry.StartsWith("Solve InvalidArgument unproven PLM2001", StringComparison.Ordinal));
        Assert.All(["plm.call.duration", "plm.solves", "plm.pivots", "plm.calls.working", "plm.calls.waiting"], name =>
            Assert.Contains(name, collector.At("/v1/metrics"), StringComparison.Ordinal)
        );
        Assert.All(["plm.read", "plm.solve", "plm.outcome"], name =>
            Assert.Contains(name, collector.At("/v1/traces"), StringComparison.Ordinal)
        );
        Assert.DoesNotContain(watched.Entries.Append(collector.At("")), text => text.Contains(Secret, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("/v1/logs /v1/metrics /v1/traces", "OTEL_EXPORTER_OTLP_ENDPOINT=@")]
    [InlineData("/spans", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=@/spans")]
    [InlineData("/counts /lines", "OTEL_EXPORTER_OTLP_METRICS_ENDPOINT=@/counts", "OTEL_EXPORTER_OTLP_LOGS_ENDPOINT=@/lines")]
    [InlineData("/spans /v1/logs /v1/metrics", "OTEL_EXPORTER_OTLP_ENDPOINT=@", "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT=@/spans")]
    [InlineData("/v1/logs /v1/metrics", "OTEL_EXPORTER_OTLP_ENDPOINT=@", "OTEL_TRACES_EXPORTER=none")]
    [InlineData("/v1/traces", "OTEL_EXPORTER_OTLP_ENDPOINT=@", "OTEL_METRICS_EXPORTER=none", "OTEL_LOGS_EXPORTER=NONE")]
    [InlineData("", "OTEL_EXPORTER_OTLP_ENDPOINT=@", "OTEL_SDK_DISABLED=true")]
    public async Task Each_signal_goes_where_its_variables_say(string routes, params string[] settings)
    {
        await using var collector = await Collector.StartAsync();
        await using (var server = await collector.WatchAsync(settings))
            await server.Client.CheckAsync(Small);
        Assert.Equal(routes, string.Join(' ', collector.Received.Select(post => post.Route).Distinct().Order(StringComparer.Ordinal)));
    }

    [Theory]
    [InlineData("plm")]
    [InlineData("fees", "OTEL_RESOURCE_ATTRIBUTES=team=a,service.name=fees")]
    [InlineData("rates", "OTEL_RESOURCE_ATTRIBUTES=service.name=fees", "OTEL_SERVICE_NAME=rates")]
    public async Task The_service_has_the_name_that_it_is_given_and_probes_are_not_traced(string name, params string[] settings)
    {
        await using var collector = await Collector.StartAsync();
        await using (var server = await collector.WatchAsync(["OTEL_EXPORTER_OTLP_ENDPOINT=@", .. settings]))
        {
            await new Health.HealthClient(server.Channel).CheckAsync(new());
            await server.Client.CheckAsync(Small);
        }

        // Between a key and its text are two tags and two lengths, which some encoders pad.
        Assert.Matches($@"(?s)service\.name.{{4,10}}{name}", collector.At("/v1/traces"));
        Assert.Contains("plm.v1.Solver/Check", collector.At("/v1/traces"), StringComparison.Ordinal);
        Assert.DoesNotContain("grpc.health", collector.At("/v1/traces"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_exporter_that_the_server_lacks_gets_a_warning()
    {
        await using var collector = await Collector.StartAsync();
        await using var server = await collector.WatchAsync("OTEL_METRICS_EXPORTER=prometheus");
        Assert.Contains(server.Entries, entry => entry.StartsWith("OTEL_METRICS_EXPORTER names an exporter", StringComparison.Ordinal));
    }

    private sealed class Collector(WebApplication host) : IAsyncDisposable
    {
        public ConcurrentQueue<(string Route, string Body)> Received { get; } = [];

        public static async Task<Collector> StartAsync()
        {
            var builder = WebApplication.CreateEmptyBuilder(new());
            builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0));
            var host = builder.Build();
            var collector = new Collector(host);
            host.Run(async context =>
                collector.Received.Enqueue(
                    (context.Request.Path, await new StreamReader(context.Request.Body, Encoding.Latin1).ReadToEndAsync())
                )
            );
            await host.StartAsync();
            return collector;
        }

        /// <summary>Starts a server. In its settings, <c>@</c> is this collector.</summary>
        public Task<RunningServer> WatchAsync(params string[] settings) =>
            RunningServer.StartAsync(
                new()
                {
                    Settings = settings
                        .Append("OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf")
                        .Select(setting => setting.Replace("@", host.Urls.Single(), StringComparison.Ordinal).Split('=', 2))
                        .ToDictionary(pair => pair[0], string? (pair) => pair[1]),
                }
            );

        public string At(string route) =>
            string.Concat(Received.Where(post => post.Route.StartsWith(route, StringComparison.Ordinal)).Select(post => post.Body));

        public ValueTask DisposeAsync() => host.DisposeAsync();
    }
}
