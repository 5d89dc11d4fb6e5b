using Plm.Dsl.Formats;
using Plm.Solvers.Results;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>The public fixed-charge problems: how close Plm comes in five seconds, and how soon each solver is within 1%.</summary>
internal static class FixedChargeBenchmarks
{
    private const double Within = 1.01;
    private const double PeerLimit = 30;

    public static void AgainstPeers(string data)
    {
        Table("Fixed charges: the time to come within 1%, and Plm after 5 s", "Problem", "Plm", "HiGHS", "SCIP", "Plm / faster peer", "Above published", "Gap");
        var ratios = new List<double>();
        foreach (var (title, problems) in new[] { ("Transport", PublicFixedCharges.Transports(data)), ("Warehouses", PublicFixedCharges.WarehouseSites(data)) })
        {
            var times = problems.Select(problem => Compare(problem.Name, problem.Model, problem.Published)).ToList();
            ratios.AddRange(times.Select(time => time.Ours / Math.Min(time.Highs, time.Scip)));
            Row(
                $"{title}, geometric mean",
                Time(GeometricMean(times.Select(time => time.Ours))),
                Time(GeometricMean(times.Select(time => time.Highs))),
                Time(GeometricMean(times.Select(time => time.Scip))),
                $"{GeometricMean(ratios.TakeLast(times.Count)):0.000}",
                "",
                ""
            );
        }

        Row("All, geometric mean", "", "", "", $"{GeometricMean(ratios):0.000}", "", "");
    }

    public static void Proof(string data)
    {
        foreach (var (name, model, published) in PublicFixedCharges.Transports(data).Concat(PublicFixedCharges.WarehouseSites(data)))
        {
            var (s, t) = Timed(() => new SolveRun(model, new() { TimeLimit = TimeSpan.FromSeconds(4) }, default).Solve(null));
            Console.WriteLine($"{name} {s.Status} {s.Objective / published - 1:0.00%} gap {s.Gap:0.00%} {Time(t)} {s.Pivots} {Time(Median(() => Reach(model, published * Within, 5), 0.1).Seconds)}");
        }
    }

    private static (double Ours, double Highs, double Scip) Compare(string name, BuiltModel model, double published)
    {
        var solution = new SolveRun(model, new() { TimeLimit = TimeSpan.FromSeconds(5) }, CancellationToken.None).Solve(null);
        Require(solution.Bound <= published * (1 + 1e-6) && solution.Objective >= published * (1 - 1e-6), $"{name}: {solution}, published {published}.");
        var (target, ours) = (Within * published, Median(() => Reach(model, Within * published, PeerLimit), seconds: 0.5).Seconds);
        var (highs, scip) = (PeerLimit, PeerLimit);
        var folder = Directory.CreateTempSubdirectory("plm-");
        try
        {
            foreach (var path in Forms(model, folder.FullName))
            {
                highs = Fastest(highs, limit => Highs.Reach(path, target, limit));
                scip = Fastest(scip, limit => Scip.Reach(path, target, limit, eager: false));
                scip = Fastest(scip, limit => Scip.Reach(path, target, limit, eager: true));
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        var gap = solution.Status == SolveStatus.Optimal ? $"proven in {Time(solution.SolveTime.TotalSeconds)}" : $"{solution.Gap:0.0%}";
        Row(name, Time(ours), Time(highs), Time(scip), $"{ours / Math.Min(highs, scip):0.000}", $"{Math.Abs((solution.Objective!.Value / published) - 1):0.00%}", gap);
        return (ours, highs, scip);

        // Each further way of running a peer takes no longer than its best so far.
        double Fastest(double record, Func<double, (double Objective, double Seconds)> reach)
        {
            var (objective, seconds) = Median(() => reach(record), seconds: 0.2);
            Require(objective >= published * (1 - 1e-5) || seconds >= record, $"{name}: a peer gives {objective}, published {published}.");
            return objective <= target ? Math.Min(record, seconds) : record;
        }
    }

    /// <summary>The exported program, and the same without its links if it has any.</summary>
    private static IEnumerable<string> Forms(BuiltModel model, string folder)
    {
        var linked = ExportedProgram.Of(model, CancellationToken.None);
        var kept = Enumerable.Range(0, linked.Rows.Length).Where(i => !linked.Rows[i].StartsWith("link", StringComparison.Ordinal)).ToList();
        var plain = linked with { Polyhedron = linked.Polyhedron.WithOnlyRows(kept) };
        foreach (var (k, program) in (kept.Count < linked.Rows.Length ? new[] { linked, plain } : [linked]).Index())
        {
            var path = Path.Combine(folder, $"form{k}.mps");
            using (var file = new StreamWriter(path))
                MpsWriter.Write(program, file);
            yield return path;
        }
    }

    /// <summary>From the numeric problem to a checked result, cancelled at the first point that is good enough.</summary>
    private static (double Objective, double Seconds) Reach(BuiltModel model, double target, double timeLimit)
    {
        using var stop = new CancellationTokenSource();
        var options = new SolveOptions { TimeLimit = TimeSpan.FromSeconds(timeLimit) };
        var (solution, seconds) = Once(() => new SolveRun(model, options, stop.Token).Solve(new Stopper(target, stop)));
        return (solution.Objective ?? double.NaN, solution.Objective <= target ? seconds : timeLimit);
    }

    private sealed class Stopper(double target, CancellationTokenSource stop) : ISolveObserver
    {
        public bool WantsPivots => false;

        public void On(in SolveEvent solveEvent)
        {
            if (solveEvent.Kind == SolveEventKind.Incumbent && solveEvent.Objective <= target)
                stop.Cancel();
        }
    }
}
