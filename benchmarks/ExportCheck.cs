using System.Diagnostics;
using Plm.Dsl.Formats;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>Nothing is timed here: GLPK and HiGHS must read exported files to Plm's own optimum.</summary>
internal static class ExportCheck
{
    private const string Awkward = """
        set S = {"a b", "a_b", "é", "<= 1"};
        var x[S] >= -1, <= 2; var end <= -3; var e1 >= 1; var free = 2; var inflow; var idle >= 0;
        GOAL
        subject to st: 1 <= inflow <= 4; bounds: x <= inflow; end >= -9; e1 / (inflow + 1) <= 3; 0*idle <= 1; idle <= inf;
        """;

    private static readonly string[] Goals =
    [
        "minimize sum x - end + e1 + free + inflow + 5",
        "maximize sum x + end - 7",
        "maximize (sum(x) + e1) / (end - inflow)",
        "minimize (e1 + 1) / (inflow + free)",
        "minimize sum(s in S) (2*used(2 - x[s]) + x[s]) + min(3*inflow, 4 + inflow) + 5*used(inflow + e1 - 2) - end + e1",
        "maximize sum(x) - 3*used(sum(x + 1)) + max(-inflow, -2) - 6*used(idle) - idle",
    ];

    public static void AgainstReaders()
    {
        Table("Exported files, read by other solvers", "Model", "Format", "Plm", "HiGHS", "GLPK");
        var folder = Directory.CreateTempSubdirectory("plm-");
        try
        {
            foreach (
                var (k, input) in Goals
                    .Select(goal => new ModelInput("awkward.plm", WithGoal(goal)))
                    .Append(Families.Ratios(1, 60, 180))
                    .Index()
            )
            {
                Compare($"{k + 1}", new Compilation(input).Build(), Path.Combine(folder.FullName, "model.mps"));
                Compare($"{k + 1}", new Compilation(input).Build(), Path.Combine(folder.FullName, "model.lp"));
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static string WithGoal(string goal) =>
        (goal.Contains("used", StringComparison.Ordinal) ? "model Awkward : fixed_charge;" : "model Awkward;")
        + Awkward.Replace("GOAL", goal, StringComparison.Ordinal);

    private static void Compare(string name, BuiltModel model, string path)
    {
        var (program, isMps) = (ExportedProgram.Of(model, CancellationToken.None), LinearFile.IsMps(path));
        using (var file = new StreamWriter(path))
            (isMps ? MpsWriter.Write : (Action<ExportedProgram, TextWriter>)LpWriter.Write)(program, file);
        var sign = isMps ? (int)program.Sense : 1;
        var (ours, highs, glpk) = (Solve(model).Objective, sign * Highs.Solve(path), sign * Glpk(path, isMps));
        Row(name, isMps ? "MPS" : "LP", $"{ours:G10}", $"{highs:G10}", $"{glpk:G10}");
        Require(NetlibBenchmarks.Agree(ours, highs) && NetlibBenchmarks.Agree(ours, glpk), "The optima differ.");
    }

    /// <summary>The solution file's line <c>s bas ROWS COLUMNS f f VALUE</c> says that a feasible primal and dual point were found, and <c>s mip ROWS COLUMNS o VALUE</c> an optimum.</summary>
    private static double Glpk(string path, bool isMps)
    {
        using var process = Process.Start(
            new ProcessStartInfo("glpsol", [isMps ? "--freemps" : "--lp", path, "-w", path + ".out"]) { RedirectStandardOutput = true }
        )!;
        var log = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Require(process.ExitCode == 0, log);
        return
            File.ReadLines(path + ".out").First(line => line.StartsWith('s')).Split(' ')
                is ([.., "f", "f", _] or [.., "o", _])
                    and [.., var value]
            ? double.Parse(value, null)
            : double.NaN;
    }
}
