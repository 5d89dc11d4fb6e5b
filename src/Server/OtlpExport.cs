using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Plm.Server;

/// <summary>Sends traces, metrics and the log to a collector, as the <c>OTEL_</c> variables of OpenTelemetry's specification say.</summary>
internal static class OtlpExport
{
    private static readonly string[] Signals = ["TRACES", "METRICS", "LOGS"];

    /// <summary>
    /// Only the exporter for all three signals reads each one's variables, so a signal that is off gets an idle provider in its place.
    /// </summary>
    public static void Register(WebApplicationBuilder builder)
    {
        var settings = builder.Configuration;
        if (!Signals.Any(signal => IsSent(settings, signal)))
            return;

        // The later source of an attribute wins, so the variables come after the default name.
        builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.Clear().AddService("plm").AddTelemetrySdk().AddEnvironmentVariableDetector())
            .UseOtlpExporter()
            .WithTracing(traces =>
                traces.AddSource(Telemetry.Name).AddAspNetCoreInstrumentation(calls => calls.Filter = call => !Gate.IsProbe(call))
            )
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "System.Runtime", "Microsoft.AspNetCore.Server.Kestrel"));
        if (!IsSent(settings, "TRACES"))
            builder.Services.AddSingleton(_ => Sdk.CreateTracerProviderBuilder().Build());
        if (!IsSent(settings, "METRICS"))
            builder.Services.AddSingleton(_ => Sdk.CreateMeterProviderBuilder().Build());

        // A rule for one provider hides the general rules from it, so there is none unless the log stays here.
        if (!IsSent(settings, "LOGS"))
            builder.Logging.AddFilter<OpenTelemetryLoggerProvider>(null, LogLevel.None);
    }

    /// <summary>A signal is sent if it has an endpoint or asks for <c>otlp</c>, unless it is turned off.</summary>
    private static bool IsSent(ConfigurationManager settings, string signal)
    {
        var exporters = ExportersOf(settings, signal);
        var hasEndpoint = !string.IsNullOrWhiteSpace(
            settings["OTEL_EXPORTER_OTLP_ENDPOINT"] + settings[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"]
        );
        return !(bool.TryParse(settings["OTEL_SDK_DISABLED"], out var isDisabled) && isDisabled)
            && (exporters.Contains("otlp") || (hasEndpoint && !exporters.Contains("none")));
    }

    /// <summary>
    /// The variables that name an exporter which the server lacks. The specification has them passed over, with a warning.
    /// </summary>
    public static IEnumerable<string> Unsupported(IConfiguration settings) =>
        Signals.Where(signal => ExportersOf(settings, signal).Except(["otlp", "none"]).Any()).Select(VariableOf);

    private static string VariableOf(string signal) => $"OTEL_{signal}_EXPORTER";

    private static string[] ExportersOf(IConfiguration settings, string signal) =>
        (settings[VariableOf(signal)] ?? "")
            .ToLowerInvariant()
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
