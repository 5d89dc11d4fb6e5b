using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Plm.Solvers.Model;

namespace Plm.Benchmarks.Peers;

/// <summary>An allocation under linear rows, for Clarabel. Its packages have no C library, so a Python script calls it.</summary>
internal static class Clarabel
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static string Threads => $"Clarabel {Measure.PeerThreads} with faer and 1 with QDLDL";

    /// <summary>The seconds are those of Clarabel's set-up and solve, with the fastest of the script's strategies.</summary>
    public static (double Objective, double Seconds) Fastest(Problem problem)
    {
        var lifted = Loss.Lift(problem);
        var request = new
        {
            Threads = Measure.PeerThreads,
            lifted.Lower,
            lifted.Upper,
            Rows = lifted.Rows.Select(row => new
            {
                row.Body.Columns,
                row.Body.Coefficients,
                row.Lower,
                row.Upper,
            }),
            Losses = Loss.Of(problem).Select(loss => new { loss.Value, loss.IsReciprocal }),
        };
        var script = Path.Combine(AppContext.BaseDirectory, "Peers", "clarabel_allocation.py");
        using var python = Process.Start(
            new ProcessStartInfo("python3", [script]) { RedirectStandardInput = true, RedirectStandardOutput = true }
        )!;
        JsonSerializer.Serialize(python.StandardInput.BaseStream, request, Json);
        python.StandardInput.Close();
        var output = python.StandardOutput.ReadToEnd();
        python.WaitForExit();
        Measure.Require(python.ExitCode == 0, "Clarabel failed. docs/benchmarks.md says how to install it.");
        var (point, seconds) = JsonSerializer.Deserialize<Reply>(output, Json)!;
        return (PeerPoint.Objective("Clarabel", problem, point), seconds);
    }

    private sealed record Reply(double[] Point, double Seconds);
}
