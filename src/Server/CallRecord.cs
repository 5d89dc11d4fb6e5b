using System.Diagnostics;
using Grpc.Core;

namespace Plm.Server;

/// <summary>What is known of one call, for its line in the log and its metrics, which it gets when it is disposed of.</summary>
internal sealed class CallRecord(string call, Telemetry telemetry) : IDisposable
{
    /// <summary>Any call but Check and Solve.</summary>
    public const string Other = "Other";

    private readonly long start = Stopwatch.GetTimestamp();
    private IReadOnlyList<Diagnostic> diagnostics = [];

    public string Call => call;

    /// <summary>Null if the call never reached the service, as when its request cannot be parsed.</summary>
    public StatusCode? Status { get; set; }

    /// <summary>What is wrong with the request itself. It comes first in any report.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; set; } = [];

    public bool HasStalled { get; set; }

    public SolveStarted? Started { get; set; }

    public Solution? Solution { get; set; }

    public Verdict? Verdict { get; private set; }

    /// <summary>The diagnostics' codes. Their messages quote the model.</summary>
    public string Codes => string.Join(' ', Warnings.Concat(diagnostics).Select(found => found.Code).Distinct());

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    public void Note(CheckReport report) => (Verdict, diagnostics) = (report.Verdict, report.Diagnostics);

    public void Dispose()
    {
        telemetry.Finish(this);

        // Kestrel holds a call's features until its connection has another call, and these grow with the model.
        (Started, Solution) = (null, null);
    }
}
