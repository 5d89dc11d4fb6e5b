using Plm.Solvers.Checking;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>One ratio, against what a user of a linear solver would do: the Charnes-Cooper program, or Dinkelbach's loop from the last basis.</summary>
internal static class RatioBenchmarks
{
    private const int MostLevels = 50;

    private static readonly int[] SparseRows = [100, 300, 1000, 3000, 10_000];
    private static readonly string[] Ways = [.. LinearPeer.Names.SelectMany(peer => new[] { $"Charnes-Cooper, {peer}", $"Dinkelbach, {peer}" })];

    public static void OnNetlib(string data) => Compare("Ratios over the Netlib constraints", NetlibBenchmarks.Programs(data).Select(program => (program.Name, WithDenominator(program.Model))));

    public static void OnSparseFamily() => Compare(
        "Ratios over random sparse constraints", SparseRows.Select(rows => ($"{rows} x {3 * rows}", new Compilation(Families.Ratios(1, rows, 3 * rows)).Build())));

    private static void Compare(string title, IEnumerable<(string Name, BuiltModel Model)> models)
    {
        Table(title, ["Problem", "Pivots", "Plm", .. Ways]);
        var runs = new List<(double Ours, double[] Theirs)>();
        foreach (var (name, model) in models)
        {
            var (solution, ours) = Median(() => Solve(model), seconds: 0.2);
            var (polyhedron, sense) = (Region.OfLinearConstraints(model.Problem).Polyhedron, (int)model.Problem.Sense);
            var parts = model.Problem.Objective.Terms[0].Node.Arguments;
            var ratio = new Ratio(parts[0].Linear.Times(sense), parts[1].Linear);
            var peers = LinearPeer.Names.SelectMany(peer => new[] { Median(() => ByCharnesCooper(peer, polyhedron, ratio), 0.2), Median(() => ByDinkelbach(peer, polyhedron, ratio), 0.2) })
                .Select(run => (run.Seconds, IsRight: NetlibBenchmarks.Agree(solution.Objective, sense * run.Result))).ToList();
            Require(solution.Status is SolveStatus.Optimal or SolveStatus.NotAttained, $"{name}: Plm gives {solution}. {solution.Message}");
            Row([name, $"{solution.Pivots:N0}", Time(ours), .. peers.Select(peer => Time(peer.Seconds) + (peer.IsRight ? "" : " (failed)"))]);

            // Without a peer's answer there is nothing to compare. A way that fails counts as the slowest that does not, or as its own time.
            if (peers.Exists(peer => peer.IsRight))
                runs.Add((ours, [.. peers.Select(peer => peer.IsRight ? peer.Seconds : Math.Max(peer.Seconds, peers.Where(other => other.IsRight).Max(other => other.Seconds)))]));
        }

        var (mean, best) = (Mean(run => run.Ours), Mean(run => run.Theirs.Min()));
        Table($"{title}, {runs.Count} problems, geometric means shifted by 10 ms", ["Plm", .. Ways, "Plm / best way on each problem"]);
        Row([Time(mean), .. Ways.Select((_, k) => Time(Mean(run => run.Theirs[k]))), $"{mean / best:0.00}"]);

        double Mean(Func<(double Ours, double[] Theirs), double> seconds) => GeometricMean(runs.Select(seconds), NetlibBenchmarks.Shift);
    }

    /// <summary>Divides by one plus seeded weights on the variables that cannot be negative. At the linear optimum those add about as much again.</summary>
    private static BuiltModel WithDenominator(BuiltModel model)
    {
        var (problem, random) = (model.Problem, new Random(1));
        var weights = LinearForm.FromDense([.. problem.Lower.Select(lower => lower >= 0 ? random.NextDouble() : 0)]);
        var denominator = weights.Times(1 / Math.Max(1, weights.At(Solve(model).Outcome.Variables.Vector))).WithConstant(1);
        return model with { Problem = problem with { Objective = Formula.Of(new(Operation.Quotient, [problem.Objective, new(denominator)], model.ObjectivePlace)) } };
    }

    /// <summary>The denominator is scaled so that t is about one, which keeps the peers' tolerances what they are in x.</summary>
    private static (double Objective, double Seconds) ByCharnesCooper(string name, Polyhedron polyhedron, Ratio ratio)
    {
        var (least, greatest) = ratio.Denominator.RangeOver(polyhedron.Lower, polyhedron.Upper);
        var size = double.IsFinite(greatest) ? (least + greatest) / 2 : least;
        using var peer = LinearPeer.Create(name, CharnesCooper.Of(polyhedron, ratio.Denominator.Times(1 / size)).Polyhedron, resolves: false);
        return (peer.Minimize(CharnesCooper.Homogeneous(ratio.Numerator, polyhedron.VariableCount)) / size, peer.Seconds);
    }

    private static (double Objective, double Seconds) ByDinkelbach(string name, Polyhedron polyhedron, Ratio ratio)
    {
        using var peer = LinearPeer.Create(name, polyhedron, resolves: true);
        for (var (round, level) = (0, 0.0); round < MostLevels && peer.Seconds < LinearPeer.TimeLimit && !double.IsNaN(peer.Minimize(ratio.Numerator.Plus(-level, ratio.Denominator))); round++)
        {
            var (before, _) = (level, level = ratio.At(peer.Point()));
            if (round > 0 && before - level <= 1e-9 * Math.Abs(level))
                return (level, peer.Seconds);
        }

        return (double.NaN, peer.Seconds);
    }
}
