using Plm.Solvers.Model;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>The Netlib linear programs, read from the folder <c>netlib</c> of the public data.</summary>
internal static class NetlibBenchmarks
{
    public const double Shift = 0.01;

    public static IEnumerable<(string Name, BuiltModel Model)> Programs(string data) =>
        Directory
            .GetFiles(Path.Combine(data, "netlib"), "*.mps")
            .Order()
            .Select(path => (Path.GetFileNameWithoutExtension(path), IModelFile.Open(new(path, File.ReadAllText(path))).Build()));

    public static bool Agree(double? ours, double theirs) =>
        Math.Abs((ours ?? double.NaN) - theirs) <= 1e-6 * Math.Max(1e-3, Math.Abs(theirs));

    /// <summary>A peer that fails, or gives another answer, counts with the time that it took.</summary>
    public static void AgainstPeers(string data)
    {
        Table("Netlib", "Program", "Pivots", "Plm", "GLOP", "HiGHS");
        var runs = new List<(double Ours, double[] Theirs)>();
        foreach (var (name, model) in Programs(data))
        {
            var (solution, ours) = Median(() => Solve(model), seconds: 0.3);
            var peers = Array.ConvertAll(LinearPeer.Names, peer => Median(() => SolveWith(peer, model.Problem), seconds: 0.3));
            Require(
                solution.Status == SolveStatus.Optimal && peers.Any(peer => Agree(solution.Objective, peer.Result)),
                $"{name}: Plm gives {solution}, and the peers {string.Join(" and ", peers)}."
            );
            Row([
                name,
                $"{solution.Pivots:N0}",
                Time(ours),
                .. peers.Select(peer => Time(peer.Seconds) + (Agree(solution.Objective, peer.Result) ? "" : " (failed)")),
            ]);
            runs.Add((ours, Array.ConvertAll(peers, peer => peer.Seconds)));
        }

        var (mean, means) = (
            GeometricMean(runs.Select(run => run.Ours), Shift),
            LinearPeer.Names.Select((_, k) => GeometricMean(runs.Select(run => run.Theirs[k]), Shift)).ToList()
        );
        var best = GeometricMean(runs.Select(run => run.Theirs.Min()), Shift);
        Table(
            $"Netlib, {runs.Count} programs, geometric means shifted by 10 ms",
            "Plm",
            "GLOP",
            "HiGHS",
            "Plm / faster peer",
            "Plm / faster peer on each program"
        );
        Row([Time(mean), .. means.Select(Time), $"{mean / means.Min():0.00}", $"{mean / best:0.00}"]);
    }

    private static (double Objective, double Seconds) SolveWith(string name, Problem problem)
    {
        using var peer = LinearPeer.Create(name, Region.OfLinearConstraints(problem).Polyhedron, resolves: false);
        return (peer.Minimize(problem.Objective.Linear), peer.Seconds);
    }
}
