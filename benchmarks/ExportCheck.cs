using System.Diagnostics;
using System.Text.RegularExpressions;
using Plm.Dsl.Formats;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>
/// Nothing is timed here: the programs of HiGHS, SCIP and GLPK must read an export to the model's optimum, unless Plm warned.
/// </summary>
internal static class ExportCheck
{
    private const string Awkward = """
        set S = {"a b", "a_b", "é", "<= 1"};
        var x[S] >= -1, <= 2; var end <= -3; var e1 >= 1; var free = 2; var inflow; var idle >= 0; var objsense = 1; var csection = 1;
        GOAL
        subject to st: 1 <= inflow <= 4; bounds: x <= inflow; end >= -9; e1 / (inflow + 1) <= 3; 0*idle <= 1; idle <= inf;
            RANGE: 1 <= objsense + csection <= 3;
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

    private static readonly int[] Exponents = [-20, -12, -10, -9, -8, -7, -6, -5, -4, -2, 0, 2, 4, 5, 6, 7, 8, 9, 10, 12, 15, 20];

    /// <summary>The part of a model that is put in other units.</summary>
    private enum Change
    {
        IdleBounds,
        AllLimits,
        OneRow,
        OneColumn,
        Objective,
        Denominator,
    }

    public static void AgainstReaders()
    {
        Table(
            "Exports, read by HiGHS, SCIP and GLPK in both formats",
            "Models",
            "All agree",
            "All agree, with a warning",
            "Warned, and some differ"
        );
        var named = Goals.Select(goal => new ModelInput("awkward.plm", WithGoal(goal))).Append(Families.Ratios(1, 60, 180));
        Compare("Awkward names", named.Select(input => (input, Optimum(input))));
        foreach (var shape in (string[])["linear", "ratio", "charges"])
        {
            foreach (var change in Enum.GetValues<Change>().Where(change => change != Change.Denominator || shape == "ratio"))
            {
                Compare(
                    $"{shape}, {change}",
                    from exponent in Exponents
                    where change != Change.IdleBounds || exponent > 2
                    from seed in Enumerable.Range(5000 + (100 * exponent), 3)
                    let unit = Math.Pow(10, exponent)
                    let factor = change == Change.Objective ? unit
                    : change == Change.Denominator ? 1 / unit
                    : 1
                    select (Rescaled(seed, shape, change, unit), factor * Optimum(Rescaled(seed, shape, Change.OneRow, 1)))
                );
            }
        }
    }

    private static double Optimum(ModelInput input) => Solve(new Compilation(input).Build()).Objective ?? double.NaN;

    private static string WithGoal(string goal) =>
        (goal.Contains("used", StringComparison.Ordinal) ? "model Awkward : fixed_charge;" : "model Awkward;")
        + Awkward.Replace("GOAL", goal, StringComparison.Ordinal);

    /// <summary>A small random model in which the unit changes the optimum by a known factor, or not at all.</summary>
    private static ModelInput Rescaled(int seed, string shape, Change change, double unit)
    {
        var random = new Random(seed);
        double UnitOf(Change part) => change == part ? unit : 1;
        double UnitOfColumn(int j) => UnitOf(Change.AllLimits) * (j == 0 ? UnitOf(Change.OneColumn) : 1);
        string Terms(int least) =>
            string.Join(" + ", Enumerable.Range(0, 5).Select(j => $"{random.Next(least, 10) / UnitOfColumn(j):R}*x{j}"));
        var bounds = Enumerable
            .Range(0, 5)
            .Select(j =>
                $"var x{j} >= 0, <= "
                + $"{(random.Next(2, 9) is var most && j % 2 == 0 ? most : 100 * UnitOf(Change.IdleBounds)) * UnitOfColumn(j):R};"
            );
        var rows = Enumerable
            .Range(0, 4)
            .Select(i =>
                (i == 0 ? UnitOf(Change.OneRow) : 1) * UnitOf(Change.AllLimits) is var factor && i < 3
                    ? $"{factor:R}*({Terms(1)}) <= {factor * random.Next(40, 90):R};"
                    : $"{factor:R}*({Terms(3)}) >= {factor * random.Next(5, 12):R};"
            );
        var whole = UnitOf(Change.AllLimits);
        var goal = shape switch
        {
            "linear" => $"{Terms(-9)} - 0.5",
            "ratio" => $"({whole:R}*({Terms(-9)} + 0.5))/({whole * UnitOf(Change.Denominator):R}*({Terms(1)} + 3))",
            _ => Terms(1) + string.Concat(Enumerable.Range(0, 5).Select(j => $" + {random.Next(5, 30)}*used(x{j})")),
        };
        return new(
            "rescaled.plm",
            $"model M{(shape == "charges" ? " : fixed_charge" : "")}; {string.Concat(bounds)} minimize "
                + $"{UnitOf(Change.Objective):R}*({goal}) subject to {string.Concat(rows)}"
        );
    }

    private static void Compare(string name, IEnumerable<(ModelInput Input, double Optimum)> models)
    {
        var (folder, counts) = (Directory.CreateTempSubdirectory("plm-"), new int[3]);
        try
        {
            foreach (var (input, optimum) in models)
            {
                var program = ExportedProgram.Of(new Compilation(input).Build(), CancellationToken.None);
                double[] found =
                [
                    .. Optima(program, Path.Combine(folder.FullName, "model.mps")),
                    .. Optima(program, Path.Combine(folder.FullName, "model.lp")),
                ];
                var agree = Array.TrueForAll(found, value => Math.Abs(value - optimum) <= 1e-5 * (optimum == 0 ? 1e-4 : Math.Abs(optimum)));
                Require(
                    agree || program.Doubt is not null,
                    $"The optimum is {optimum}, but the solvers find {string.Join(", ", found)}: {input.Text}"
                );
                counts[
                    program.Doubt is null ? 0
                    : agree ? 1
                    : 2
                ]++;
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        Row([name, .. counts.Select(count => $"{count}")]);
    }

    /// <summary>A solver that finds no optimum gives NaN.</summary>
    private static IEnumerable<double> Optima(ExportedProgram program, string path)
    {
        var isMps = LinearFile.IsMps(path);
        using (var file = new StreamWriter(path))
            (isMps ? MpsWriter.Write : (Action<ExportedProgram, TextWriter>)LpWriter.Write)(program, file);
        File.WriteAllText(path + ".out", "");
        Output("glpsol", isMps ? "--freemps" : "--lp", path, "-w", path + ".out", "--tmlim", "5");

        // Unless it is told otherwise, HiGHS leaves a log in the current folder.
        File.WriteAllText(path + ".options", $"log_file = {path}.log");
        Match[] found =
        [
            Regex.Match(
                Output("highs", "--options_file", path + ".options", path),
                @"(?s)(?:Model status +: |Status +)Optimal.*?(?:Objective value +:|Primal bound) +(\S+)"
            ),
            Regex.Match(Output("scip", "-c", $"read \"{path}\" optimize quit"), @"(?s)optimal solution found.*?Primal Bound +: (\S+)"),
            // Two letters f say that a feasible primal and dual point were found, and o an integer optimum.
            Regex.Match(File.ReadAllText(path + ".out"), @"(?m)^s \w+ \d+ \d+ (?:f f|o) (\S+)"),
        ];
        return found.Select(match =>
            double.TryParse(match.Groups[1].Value, out var value) ? (isMps ? (int)program.Sense : 1) * value : double.NaN
        );
    }

    private static string Output(string command, params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(command, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        process.BeginErrorReadLine();
        var log = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return log;
    }
}
