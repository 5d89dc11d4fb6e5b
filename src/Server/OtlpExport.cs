using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Plm.Server;

/// <summary>Sends traces, metrics and the log to a collector, as the <c>OTEL_</c> variables of OpenTelemetry's specification say.</summary>
internal static class OtlpExport
{
    private static readonly string[] Signals = ["TRACES", "METRICS", "LOGS"];

    /// <summary>The exporter is one for all signals, and reads each one's variables. A signal that is off is given nothing to send.</summary>
    public static void Register(WebApplicationBuilder builder)
    {
        var settings = builder.Configuration;
        if (!Signals.Any(signal => IsSent(settings, signal)))
            return;

        // The later source of an attribute wins, so the variables come after the default name.
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.Clear().AddService("plm").AddTelemetrySdk().AddEnvironmentVariableDetector())
            .UseOtlpExporter();
        if (IsSent(settings, "TRACES"))
        {
            telemetry.WithTracing(traces =>
                traces.AddSource(Telemetry.Name).AddAspNetCoreInstrumentation(calls => calls.Filter = call => !Gate.IsProbe(call))
            );
        }

        if (IsSent(settings, "METRICS"))
            telemetry.WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "System.Runtime", "Microsoft.AspNetCore.Server.Kestrel"));

        // A rule for one provider hides the general rules from it, so there is none unless the log stays here.
        if (!IsSent(settings, "LOGS"))
            builder.Logging.AddFilter<OpenTelemetryLoggerProvider>(null, LogLevel.None);
    }

    /// <summary>A signal is sent if it has an endpoint or asks for <c>otlp</c>, unless it is turned off.</summary>
    public static bool IsSent(IConfiguration settings, string signal)
    {
        var exporters = ExportersOf(settings, signal);
        var hasEndpoint = !string.IsNullOrWhiteSpace(
            settings["OTEL_EXPORTER_OTLP_ENDPOINT"] + settings[$"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"]
        );
        return !(bool.TryParse(settings["OTEL_SDK_DISABLED"], out var isDisabled) && isDisabled)
            && (exporters.Contains("otlp") || (hasEndpoint && !exporters.Contains("none")));
    }

    /// <summary>The variables that name an exporter which the server lacks. The specification has them passed over, with a warning.</summary>
    public static IEnumerable<string> Unsupported(IConfiguration settings) =>
        Signals.Where(signal => ExportersOf(settings, signal).Except(["otlp", "none"]).Any()).Select(VariableOf);

    private static string VariableOf(string signal) => $"OTEL_{signal}_EXPORTER";

    private static string[] ExportersOf(IConfiguration settings, string signal) =>
        (settings[VariableOf(signal)] ?? "")
            .ToLowerInvariant()
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
