using System.Diagnostics;
using Plm.Solvers.Numerics;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>The hospital model, on made-up charges.</summary>
internal static class HospitalBenchmarks
{
    public const string OneSizeVerb = "--one-size";

    public static void CheckAgainstReading()
    {
        Table("Checking against reading", "Header", "Procedures", "Verdict", "Read the CSV", "Lower", "Check", "Check / read");
        foreach (var declared in new[] { true, false })
        {
            var input = Families.Hospital(1, 200, 500, declared);
            var (compilation, read) = Median(() =>
            {
                var fresh = new Compilation(input);
                fresh.Read(() => { });
                return fresh;
            });
            var (model, lower) = Median(() => compilation.Build());
            var (report, check) = Median(() => model.Check(Budget.Unlimited).Report);
            Require(report.Verdict == (declared ? Verdict.Proven : Verdict.Refuted), report.Reason);
            Row(
                declared ? "`ratio_sum`" : "none",
                $"{model.Variables.Count:N0}",
                $"{report.Verdict}".ToLowerInvariant(),
                Time(read),
                Time(lower),
                Time(check),
                $"{check / read:0.00}"
            );
        }
    }

    public static void AgainstIpopt()
    {
        Table(
            "The hospital model against Ipopt",
            "Seed",
            "Procedures",
            "Plm, proven",
            "Ipopt, local",
            "Ipopt falls short by",
            "Ipopt / Plm"
        );
        foreach (var seed in new[] { 1, 2, 3 })
        {
            var model = new Compilation(Families.Hospital(seed, 200, 500)).Build();
            var (solution, ours) = Median(() => Solve(model));
            var (local, theirs) = new IpoptRatios(model.Problem).Fastest();
            var shortfall = 1 - (local / solution.Objective);
            Require(
                solution is { Status: SolveStatus.Optimal, Gap: <= 1e-9 } && shortfall is > -1e-8 and < 1e-4,
                $"Plm gives {solution}, and Ipopt {local}."
            );
            Row($"{seed}", $"{model.Variables.Count:N0}", Time(ours), Time(theirs), $"{shortfall:0.0e0}", $"{theirs / ours:N0}");
        }
    }

    /// <summary>Each run is a process of its own, so that both sizes pay alike for fresh memory and each has its own peak.</summary>
    public static void Growth(Rules rules, int repeats)
    {
        Table(
            rules == Rules.None
                ? "Growth, from the CSV's bytes to the result"
                : $"Growth with the rules {rules}. Threads: Plm {Environment.ProcessorCount}",
            "Departments x procedures",
            "Procedures",
            "Time",
            "Peak memory",
            "Growth in time",
            "Growth in memory"
        );
        (int, int)[] sizes = [(200, 500), (2000, 500), (200, 5000)];
        var runs = Enumerable
            .Range(0, repeats)
            .Select(_ => Array.ConvertAll(sizes, size => InOwnProcess(OneSizeVerb, $"{size.Item1}", $"{size.Item2}", $"{rules}")))
            .ToList();
        for (var k = 0; k < sizes.Length; k++)
        {
            Row(
                $"{sizes[k].Item1} x {sizes[k].Item2}",
                $"{Typical(k, 0):N0}",
                Time(Typical(k, 1)),
                $"{Typical(k, 2) / 1e6:0} MB",
                $"{Typical(k, 1) / Typical(0, 1):0.0}",
                $"{Typical(k, 2) / Typical(0, 2):0.0}"
            );
        }

        double Typical(int size, int figure) => runs.Select(run => run[size][figure]).Order().ElementAt(runs.Count / 2);
    }

    /// <summary>Prints the procedures, the seconds, and how far the peak of memory rose. A small model has compiled the code by then.</summary>
    public static void OneSize(int departments, int procedures, Rules rules)
    {
        Solve(new Compilation(Families.Hospital(1, 30, 100, rules: rules)).Build());
        var input = Families.Hospital(1, departments, procedures, rules: rules);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        var before = Environment.WorkingSet;
        var (solution, seconds) = Once(() => Solve(new Compilation(input).Build()));
        Require(solution.Status == SolveStatus.Optimal, solution.Message);
        Console.WriteLine($"{solution.Variables.Count} {seconds} {Process.GetCurrentProcess().PeakWorkingSet64 - before}");
    }

    public static void PublishedMethods()
    {
        Table(
            "The published methods, on 40 seeds",
            "Departments x procedures",
            "Method",
            "Repeats itself",
            "Misses the optimum",
            "By at most"
        );
        foreach (var (departments, procedures) in new[] { (3, 4), (10, 20), (30, 60) })
        {
            var models = Enumerable
                .Range(0, 40)
                .Select(seed => new Compilation(Families.Hospital(seed, departments, procedures)).Build())
                .ToList();
            foreach (var (method, name) in new[] { (SolveMethod.KrukWolkowicz, "`kruk-wolkowicz`"), (SolveMethod.Mathis, "`mathis`") })
            {
                var runs = models
                    .Select(model => Solve(model, method))
                    .Zip(models, (run, model) => (run.Message, Shortfall: 1 - (run.Objective / Solve(model).Objective)))
                    .ToList();
                Require(runs.TrueForAll(run => run.Shortfall > -1e-9), $"{name} beats the exact method.");
                Row(
                    $"{departments} x {procedures}",
                    name,
                    $"{runs.Count(run => run.Message.Contains("repeat", StringComparison.Ordinal))}",
                    $"{runs.Count(run => run.Shortfall > 1e-9)}",
                    $"{runs.Max(run => run.Shortfall):0e0}"
                );
            }
        }
    }
}
