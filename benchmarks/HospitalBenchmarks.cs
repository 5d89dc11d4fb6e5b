using Plm.Solvers;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>The hospital model, on made-up charges.</summary>
internal static class HospitalBenchmarks
{
    public static void CheckAgainstReading()
    {
        Table("Checking against reading", "Header", "Procedures", "Verdict", "Read the CSV", "Lower", "Check", "Check / read");
        foreach (var declared in new[] { true, false })
        {
            var input = Families.Hospital(1, 200, 500, declared);
            var (compilation, read) = Median(() => new Compilation(input));
            var (model, lower) = Median(() => compilation.Build());
            var (report, check) = Median(() => model.Check(Budget.Unlimited).Report);
            Require(report.Verdict == (declared ? Verdict.Proven : Verdict.Refuted), report.Reason);
            Row(declared ? "`ratio_sum`" : "none", $"{model.Variables.Count:N0}", $"{report.Verdict}".ToLowerInvariant(), Time(read), Time(lower), Time(check), $"{check / read:0.00}");
        }
    }

    public static void AgainstIpopt()
    {
        Table("The hospital model against Ipopt", "Seed", "Procedures", "Plm, proven", "Ipopt, local", "Ipopt falls short by", "Ipopt / Plm");
        foreach (var seed in new[] { 1, 2, 3 })
        {
            var model = new Compilation(Families.Hospital(seed, 200, 500)).Build();
            var (solution, ours) = Median(() => Solve(model));
            var (local, theirs) = IpoptHospital.Strategies.Select(strategy => Median(() => new IpoptHospital(model.Problem).Solve(strategy))).MinBy(run => run.Seconds);
            var shortfall = 1 - (local / solution.Objective);
            Require(solution is { Status: SolveStatus.Optimal, Gap: <= 1e-9 } && shortfall is > -1e-8 and < 1e-4, $"Plm gives {solution}, and Ipopt {local}.");
            Row($"{seed}", $"{model.Variables.Count:N0}", Time(ours), Time(theirs), $"{shortfall:0.0e0}", $"{theirs / ours:N0}");
        }
    }

    /// <summary>Memory is all that the run allocates, which bounds its peak and does not depend on when the collector runs.</summary>
    public static void Growth()
    {
        Table("Growth, from the CSV's bytes to the result", "Departments x procedures", "Procedures", "Time", "Allocated", "Growth in time", "Growth in memory");
        (double Seconds, long Bytes)? first = null;
        foreach (var (departments, procedures) in new[] { (200, 500), (2000, 500), (200, 5000) })
        {
            var input = Families.Hospital(1, departments, procedures);
            var (solution, seconds) = Median(() => Solve(new Compilation(input).Build()), seconds: 8);
            var before = GC.GetTotalAllocatedBytes(precise: true);
            Require(Solve(new Compilation(input).Build()).Status == SolveStatus.Optimal, solution.Message);
            var bytes = GC.GetTotalAllocatedBytes(precise: true) - before;
            first ??= (seconds, bytes);
            Row($"{departments} x {procedures}", $"{solution.Variables.Count:N0}", Time(seconds), $"{bytes / 1e6:0} MB", $"{seconds / first.Value.Seconds:0.0}", $"{(double)bytes / first.Value.Bytes:0.0}");
        }
    }

    public static void PublishedMethods()
    {
        Table("The published methods, on 40 seeds", "Departments x procedures", "Method", "Repeats itself", "Misses the optimum", "By at most");
        foreach (var (departments, procedures) in new[] { (3, 4), (10, 20), (30, 60) })
        {
            var models = Enumerable.Range(0, 40).Select(seed => new Compilation(Families.Hospital(seed, departments, procedures)).Build()).ToList();
            foreach (var (method, name) in new[] { (SolveMethod.KrukWolkowicz, "`kruk-wolkowicz`"), (SolveMethod.Mathis, "`mathis`") })
            {
                var runs = models.Select(model => Solve(model, method)).Zip(models, (run, model) => (run.Message, Shortfall: 1 - (run.Objective / Solve(model).Objective))).ToList();
                Require(runs.TrueForAll(run => run.Shortfall > -1e-9), $"{name} beats the exact method.");
                Row($"{departments} x {procedures}", name, $"{runs.Count(run => run.Message.Contains("repeat", StringComparison.Ordinal))}", $"{runs.Count(run => run.Shortfall > 1e-9)}", $"{runs.Max(run => run.Shortfall):0e0}");
            }
        }
    }
}
