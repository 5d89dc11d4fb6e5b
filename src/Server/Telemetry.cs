using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using Plm.Runtime.Reporting;

namespace Plm.Server;

/// <summary>The log, the metrics and the traces. They hold sizes, times and words of Plm's own, and nothing from a model or its data.</summary>
internal sealed partial class Telemetry
{
    public const string Name = "Plm.Server";

    private readonly ILogger logger;
    private readonly Histogram<double> durations;
    private readonly Counter<long> solves;
    private readonly Counter<long> pivots;

    public Telemetry(ILoggerFactory logs, IMeterFactory meters, Workers workers, IConfiguration settings)
    {
        var meter = meters.Create(Name);
        logger = logs.CreateLogger(Name);
        foreach (var variable in OtlpExport.Unsupported(settings))
            LogExporter(logger, variable);
        durations = meter.CreateHistogram<double>(
            "plm.call.duration",
            "s",
            "Calls, by name and status.",
            advice: new() { HistogramBucketBoundaries = [0.001, 0.01, 0.1, 1, 10, 100, 1000] }
        );
        solves = meter.CreateCounter<long>("plm.solves", "{solve}", "Results, by method and status.");
        pivots = meter.CreateCounter<long>("plm.pivots", "{pivot}", "Pivots of the solves that gave a result.");
        meter.CreateObservableUpDownCounter("plm.calls.working", () => workers.Working, "{call}", "Calls that have a worker.");
        meter.CreateObservableUpDownCounter("plm.calls.waiting", () => workers.Waiting, "{call}", "Calls that do not.");
    }

    public static ActivitySource Activities { get; } = new(Name);

    public static void Register(WebApplicationBuilder builder, ILoggerProvider? logs)
    {
        builder.Services.AddMetrics().AddSingleton<Telemetry>();
        builder.Logging.AddFilter("Microsoft", LogLevel.Warning).AddConfiguration(builder.Configuration.GetSection("Logging"));
        builder.Logging.AddFilter("Microsoft.Extensions.Hosting", LogLevel.None).AddFilter("Microsoft.AspNetCore.Hosting", LogLevel.None);

        // These quote the messages of failed calls, and those quote the model.
        builder.Logging.AddFilter("Grpc", LogLevel.None).AddFilter("Microsoft.AspNetCore.Grpc", LogLevel.None);
        if (logs is not null)
        {
            builder.Logging.AddProvider(logs);
        }
        else
        {
            builder.Logging.AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("O", true));
            builder.Services.Configure<ConsoleLoggerOptions>(console =>
                (console.LogToStandardErrorThreshold, console.QueueFullMode) = (LogLevel.Trace, ConsoleLoggerQueueFullMode.DropWrite)
            );
        }

        OtlpExport.Register(builder);
    }

    public CallRecord Start(string call) => new(call, this);

    public void Finish(CallRecord record)
    {
        if (record is { Call: CallRecord.Other, Status: null })
            return;
        var (started, solution, seconds) = (record.Started, record.Solution, record.Elapsed.TotalSeconds);
        var status = record.HasStalled ? "Stalled" : record.Status?.ToString() ?? "Unreadable";
        var method = started is null ? "" : Text.Spelling(started.Method);
        var outcome =
            solution is not null ? Text.Spelling(solution.Status)
            : record.Verdict is { } verdict ? Text.Spelling(verdict)
            : "";
        durations.Record(seconds, new("plm.call", record.Call), new("plm.status", status));
        if (solution is not null)
        {
            solves.Add(1, new("plm.method", method), new("plm.outcome", outcome));
            pivots.Add(solution.Pivots);
        }

        var (variables, constraints, pivotCount) = (started?.Variables.Count ?? 0, started?.Constraints.Count ?? 0, solution?.Pivots ?? 0);
        var activity = Activity
            .Current?.SetTag("plm.method", method)
            .SetTag("plm.outcome", outcome)
            .SetTag("plm.variables", variables)
            .SetTag("plm.pivots", pivotCount);
        LogCall(logger, record.Call, status, outcome, record.Codes, method, variables, constraints, pivotCount, seconds, activity?.Id);
    }

    /// <summary>A mistake of Plm's own. The exception's message is left out, since it may quote the model.</summary>
    public Grpc.Core.Status Fault(Exception error)
    {
        LogFault(logger, error.GetType().FullName, error.StackTrace);
        return new(
            Grpc.Core.StatusCode.Internal,
            $"Plm failed with {error.GetType().Name}. That is a fault of its own, and the server's log says where."
        );
    }

    [LoggerMessage(
        1,
        LogLevel.Information,
        "{Call} {Status} {Outcome} {Codes} {Method} {Variables} variables {Constraints} constraints {Pivots} pivots {Seconds} s {Trace}"
    )]
    private static partial void LogCall(
        ILogger logger,
        string call,
        string status,
        string outcome,
        string codes,
        string method,
        int variables,
        int constraints,
        long pivots,
        double seconds,
        string? trace
    );

    [LoggerMessage(2, LogLevel.Error, "A call failed with {Kind}: {Stack}")]
    private static partial void LogFault(ILogger logger, string? kind, string? stack);

    [LoggerMessage(3, LogLevel.Warning, "{Variable} names an exporter other than otlp and none, which is passed over.")]
    private static partial void LogExporter(ILogger logger, string variable);
}
