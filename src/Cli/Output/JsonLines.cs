using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Settings = System.Collections.Generic.IReadOnlyDictionary<string, string>;

namespace Plm.Cli.Output;

/// <summary>The objects that <c>--json</c> and <c>--trace</c> write. A key never goes away; where it has no value it is null or empty.</summary>
internal static class JsonLines
{
    public static readonly JsonWriterOptions Options = new()
    {
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
        SkipValidation = true,
    };

    public static string Of(CheckReport report) => Line(json => WriteReport(json, report));

    public static string OfRefusal(CheckReport report, Settings settings) =>
        Line(json =>
        {
            json.WriteNull("status");
            WriteReport(json, report);
            WriteSettings(json, settings);
        });

    public static string Of(Solution solution, IReadOnlyList<Diagnostic> diagnostics, Settings settings) =>
        Line(json =>
        {
            WriteSummary(json, solution);
            WritePoint(json, "variables", solution.Variables);
            WritePoint(json, "duals", solution.Duals);
            WritePoint(json, "reduced_costs", solution.ReducedCosts);
            WritePoint(json, "allowed_decrease", solution.AllowedDecrease);
            WritePoint(json, "allowed_increase", solution.AllowedIncrease);
            WritePoint(json, "ray", solution.Ray);
            WriteConflict(json, solution.Conflict);
            json.WriteStartObject("seconds");
            json.WriteNumber("build", solution.BuildTime.TotalSeconds);
            json.WriteNumber("solve", solution.SolveTime.TotalSeconds);
            json.WriteEndObject();
            WriteSettings(json, settings);
            WriteDiagnostics(json, diagnostics);
            json.WriteNumber("nodes", solution.Nodes);
        });

    public static string OfEvent(SolveUpdate update, Settings settings) =>
        Line(json =>
        {
            switch (update)
            {
                case SolveStarted started:
                    json.WriteString("event", "started");
                    json.WriteString("verdict", Text.Spelling(started.Report.Verdict));
                    json.WriteString("method", Text.Spelling(started.Method));
                    WriteSettings(json, settings);
                    WriteNames(json, "integer_variables", started.Names.Integers.Select(j => started.Variables[j]));
                    WriteNames(json, "binary_variables", started.Names.Binaries.Select(j => started.Variables[j]));
                    break;
                case Pivot pivot:
                    json.WriteString("event", "pivot");
                    json.WriteNumber("index", pivot.Index);
                    json.WriteNumber("phase", pivot.Phase);
                    json.WriteString("entering", pivot.Entering);
                    json.WriteString("leaving", pivot.Leaving);
                    WriteNames(json, "left", pivot.Left);
                    WriteNumber(json, "step", pivot.Step);
                    WriteNumber(json, "objective", pivot.Objective);
                    WriteNumber(json, "multiplier", pivot.Multiplier);
                    WritePoint(json, "changes", pivot.Changes);
                    break;
                case IncumbentFound incumbent:
                    json.WriteString("event", "incumbent");
                    WriteNumber(json, "objective", incumbent.Objective);
                    if (incumbent.Differences is { } differences)
                        WritePoint(json, "differences", differences);
                    else
                        json.WriteNull("differences");
                    json.WriteNumber("nodes", incumbent.Nodes);
                    break;
                case BoundImproved bound:
                    json.WriteString("event", "bound");
                    WriteNumber(json, "bound", bound.Bound);
                    json.WriteNumber("nodes", bound.Nodes);
                    break;
                case ForcingTrial trial:
                    json.WriteString("event", "trial");
                    WriteNames(json, "forced", trial.Forced);
                    break;
                case ReturnedToBest returned:
                    json.WriteString("event", "return");
                    WriteNumber(json, "objective", returned.Objective);
                    break;
                case SolveFinished finished:
                    json.WriteString("event", "result");
                    WriteSummary(json, finished.Solution);
                    json.WriteNumber("nodes", finished.Solution.Nodes);
                    break;
            }
        });

    public static string OfEvent(FinalMove move) =>
        Line(json =>
        {
            json.WriteString("event", "move");
            json.WriteString("reason", Text.Spelling(move.Reason));
            json.WriteString("message", move.Message);
            WriteNumber(json, "objective", move.Objective);
            WritePoint(json, "changes", move.Changes);
        });

    private static string Line(Action<Utf8JsonWriter> write)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(buffer, Options))
        {
            json.WriteStartObject();
            write(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    private static void WriteSummary(Utf8JsonWriter json, Solution solution)
    {
        json.WriteString("status", Text.Spelling(solution.Status));
        json.WriteString("message", solution.Message);
        json.WriteString("method", Text.Spelling(solution.Method));
        WriteNumber(json, "objective", solution.Objective);
        WriteNumber(json, "bound", solution.Bound);
        WriteNumber(json, "gap", solution.Gap);
        json.WriteNumber("pivots", solution.Pivots);
    }

    private static void WriteNames(Utf8JsonWriter json, string key, IEnumerable<string> names)
    {
        json.WriteStartArray(key);
        foreach (var name in names)
            json.WriteStringValue(name);
        json.WriteEndArray();
    }

    private static void WriteConflict(Utf8JsonWriter json, IReadOnlyList<ConflictMember> conflict)
    {
        WriteNames(json, "conflict", conflict.Select(member => member.Name).Distinct());
        json.WriteStartArray("conflict_members");
        foreach (var member in conflict)
        {
            json.WriteStartObject();
            json.WriteString("name", member.Name);
            json.WriteString("kind", Text.Spelling(member.Kind));
            json.WriteNumber("line", member.Line);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteReport(Utf8JsonWriter json, CheckReport report)
    {
        json.WriteString("verdict", Text.Spelling(report.Verdict));
        json.WriteString("class", Text.Spelling(report.Class));
        json.WriteString("reason", report.Reason);
        if (report.Witness is { } witness)
        {
            (string Name, WitnessPoint Point)[] points = [("a", witness.A), ("b", witness.B), ("between", witness.Between)];
            json.WriteStartObject("witness");
            foreach (var (name, point) in points)
                WritePoint(json, name, point.Variables);
            WritePoint(json, "values", points.Select(item => KeyValuePair.Create(item.Name, item.Point.Value)));
            json.WriteEndObject();
        }
        else
        {
            json.WriteNull("witness");
        }

        WriteDiagnostics(json, report.Diagnostics);
    }

    private static void WriteDiagnostics(Utf8JsonWriter json, IReadOnlyList<Diagnostic> diagnostics)
    {
        json.WriteStartArray("diagnostics");
        foreach (var diagnostic in diagnostics)
        {
            json.WriteStartObject();
            json.WriteString("code", diagnostic.Code);
            json.WriteString("severity", diagnostic.Severity == Severity.Error ? "error" : "warning");
            json.WriteString("file", diagnostic.File);
            json.WriteNumber("line", diagnostic.Line);
            json.WriteNumber("column", diagnostic.Column);
            json.WriteString("message", diagnostic.Message);
            json.WriteString("help", diagnostic.HelpLink);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void WriteSettings(Utf8JsonWriter json, Settings settings)
    {
        json.WriteStartObject("settings");
        foreach (var (name, value) in settings)
            json.WriteString(name, value);
        json.WriteEndObject();
    }

    private static void WritePoint(Utf8JsonWriter json, string key, IEnumerable<KeyValuePair<string, double>> values)
    {
        json.WriteStartObject(key);
        foreach (var (name, value) in values)
            WriteNumber(json, name, value);
        json.WriteEndObject();
    }

    /// <summary>JSON has no infinity, and readers print a negative zero.</summary>
    private static void WriteNumber(Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(key, number + 0.0);
        else
            json.WriteNull(key);
    }
}
