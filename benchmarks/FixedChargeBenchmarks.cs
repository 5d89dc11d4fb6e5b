using Plm.Dsl.Formats;
using Plm.Solvers.Model;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>Fixed charges.</summary>
internal static class FixedChargeBenchmarks
{
    private const double Within = 1.01;
    private const double PeerLimit = 30;

    /// <summary>The public problems: how soon each solver is within 1%, and how close Plm comes in 30 seconds.</summary>
    public static void AgainstPeers(string data)
    {
        Table(
            "Fixed charges: the time to come within 1%, and Plm after 30 s",
            "Problem",
            "Plm",
            "HiGHS",
            "SCIP",
            "Plm / faster peer",
            "Above published",
            "Gap"
        );
        var ratios = new List<double>();
        foreach (
            var (title, problems) in new[]
            {
                ("Transport", PublicFixedCharges.Transports(data)),
                ("Warehouses", PublicFixedCharges.WarehouseSites(data)),
            }
        )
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

    /// <summary>Problems by Cooper and Drebes's recipe, as in Walker's tables 1 and 2, against enumeration of their bases.</summary>
    public static void WalkersExperiment()
    {
        Table("SWIFT against enumeration", "Size", "Method", "Problems", "Optimal", "Worst miss", "Mean pivots", "Mean time");
        foreach (var (blocks, count) in new[] { (1, 500), (3, 100) })
        {
            var problems = Enumerable
                .Range(0, count)
                .Select(seed => StandardCharges.CooperDrebes(seed, blocks))
                .Select(parts =>
                    (Model: new Compilation(new("model.plm", StandardCharges.Text(parts))).Build(), Least: parts.Sum(part => part.Least()))
                )
                .ToList();
            SolveMethod[] variants = [SolveMethod.Swift1, SolveMethod.Swift2, SolveMethod.Swift3];
            foreach (
                var (method, isSteepest) in variants
                    .SelectMany(method => new[] { (method, false), (method, true) })
                    .Append((SolveMethod.Auto, false))
            )
            {
                var options = new SolveOptions { Method = method, SteepestDescent = isSteepest };
                var solutions = problems.ConvertAll(problem => new SolveRun(problem.Model, options, CancellationToken.None).Solve(null));
                var misses = solutions.Zip(problems, (solution, problem) => (solution.Objective!.Value / problem.Least) - 1).ToList();
                Require(misses.Min() > -1e-9, "A point beats the enumeration.");
                Require(
                    method != SolveMethod.Auto
                        || (misses.Max() < 1e-6 && solutions.TrueForAll(solution => solution.Status == SolveStatus.Optimal)),
                    "A proof failed."
                );
                Row(
                    $"{5 * blocks} x {10 * blocks}",
                    Runtime.Reporting.Text.Spelling(method) + (isSteepest ? ", steepest" : ""),
                    $"{count}",
                    $"{misses.Count(miss => miss < 1e-9) / (double)count:0.0%}",
                    $"{Math.Abs(misses.Max()):0.0%}",
                    $"{solutions.Average(solution => solution.Pivots):0}",
                    Time(solutions.Average(solution => solution.SolveTime.TotalSeconds))
                );
            }
        }
    }

    private static (double Ours, double Highs, double Scip) Compare(string name, BuiltModel model, double published)
    {
        var solution = new SolveRun(model, new() { TimeLimit = TimeSpan.FromSeconds(30) }, CancellationToken.None).Solve(null);
        Require(
            solution.Bound <= published * (1 + 1e-6) && solution.Objective >= published * (1 - 1e-6),
            $"{name}: {solution}, published {published}."
        );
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
        Row(
            name,
            Time(ours),
            Time(highs),
            Time(scip),
            $"{ours / Math.Min(highs, scip):0.000}",
            $"{Math.Abs((solution.Objective!.Value / published) - 1):0.00%}",
            gap
        );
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
        var kept = Enumerable
            .Range(0, linked.Rows.Length)
            .Where(i => !linked.Rows[i].StartsWith("link", StringComparison.Ordinal))
            .ToList();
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
