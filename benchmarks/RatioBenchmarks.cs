using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>One ratio, against what a user of a linear solver would do: the Charnes-Cooper program, or Dinkelbach's loop from the last basis.</summary>
internal static class RatioBenchmarks
{
    private const int MostLevels = 50;

    private static readonly int[] SparseRows = [100, 300, 1000, 3000, 10_000];

    /// <summary>The likeliest to be fastest come first, since the others then need not run to their end.</summary>
    private static readonly (string Peer, bool IsDinkelbach)[] Ways = [("HiGHS", true), ("HiGHS", false), ("GLOP", false), ("GLOP", true)];

    public static void OnNetlib(string data) =>
        Compare(
            "Ratios over the Netlib constraints",
            NetlibBenchmarks.Programs(data).Select(program => (program.Name, WithDenominator(program.Model)))
        );

    public static void OnSparseFamily() =>
        Compare(
            "Ratios over random sparse constraints",
            SparseRows.Select(rows => ($"{rows} x {3 * rows}", new Compilation(Families.Ratios(1, rows, 3 * rows)).Build()))
        );

    /// <summary>Where every way fails or reaches its limit, the peers' time is the least that any took, which flatters them.</summary>
    private static void Compare(string title, IEnumerable<(string Name, BuiltModel Model)> models)
    {
        Table(title, "Problem", "Pivots", "Plm", "Best peer", "Its way", "Plm / best peer");
        var runs = new List<(double Ours, double Theirs)>();
        foreach (var (name, model) in models)
        {
            var (solution, ours) = Median(() => Solve(model), seconds: 0.2);
            Require(solution.Status is SolveStatus.Optimal or SolveStatus.NotAttained, $"{name}: Plm gives {solution}. {solution.Message}");
            var (way, theirs) = BestWay(model.Problem, solution.Objective);
            Row(name, $"{solution.Pivots:N0}", Time(ours), Time(theirs), way, $"{ours / theirs:0.00}");
            runs.Add((ours, theirs));
        }

        var (mean, best) = (
            GeometricMean(runs.Select(run => run.Ours), NetlibBenchmarks.Shift),
            GeometricMean(runs.Select(run => run.Theirs), NetlibBenchmarks.Shift)
        );
        Row($"Shifted geometric mean of {runs.Count}", "", Time(mean), Time(best), "", $"{mean / best:0.00}");
    }

    private static (string Way, double Seconds) BestWay(Problem problem, double? optimum)
    {
        var (polyhedron, sense, parts) = (
            Region.OfLinearConstraints(problem).Polyhedron,
            (int)problem.Sense,
            problem.Objective.Terms[0].Node.Arguments
        );
        var (ratio, best, quickestFailure) = (
            new Ratio(parts[0].Linear.Times(sense), parts[1].Linear),
            (Way: "", Seconds: double.PositiveInfinity),
            double.PositiveInfinity
        );
        foreach (var (peer, isDinkelbach) in Ways)
        {
            var limit = Math.Min(LinearPeer.TimeLimit, 1 + (1.2 * best.Seconds));
            var (value, seconds) = Median(
                () => isDinkelbach ? ByDinkelbach(peer, polyhedron, ratio, limit) : ByCharnesCooper(peer, polyhedron, ratio, limit),
                seconds: 0.1
            );
            if (!NetlibBenchmarks.Agree(optimum, sense * value))
                quickestFailure = Math.Min(quickestFailure, seconds);
            else if (seconds < best.Seconds)
                best = ($"{(isDinkelbach ? "Dinkelbach" : "Charnes-Cooper")}, {peer}", seconds);
        }

        return best.Way == "" ? ("none gave the answer", quickestFailure) : best;
    }

    /// <summary>Divides by one plus seeded weights on the variables that cannot be negative. At the linear optimum those add about as much again.</summary>
    private static BuiltModel WithDenominator(BuiltModel model)
    {
        var (problem, random) = (model.Problem, new Random(1));
        var weights = LinearForm.FromDense([.. problem.Lower.Select(lower => lower >= 0 ? random.NextDouble() : 0)]);
        var denominator = weights.Times(1 / Math.Max(1, weights.At(Solve(model).Outcome.Variables.Vector))).WithConstant(1);
        return model with
        {
            Problem = problem with
            {
                Objective = Formula.Of(new(Operation.Quotient, [problem.Objective, new(denominator)], model.ObjectivePlace)),
            },
        };
    }

    /// <summary>The denominator is scaled so that t is about one, which keeps the peers' tolerances what they are in x.</summary>
    private static (double Objective, double Seconds) ByCharnesCooper(string name, Polyhedron polyhedron, Ratio ratio, double timeLimit)
    {
        var (least, greatest) = ratio.Denominator.RangeOver(polyhedron.Lower, polyhedron.Upper);
        var size = double.IsFinite(greatest) ? (least + greatest) / 2 : least;
        using var peer = LinearPeer.Create(
            name,
            CharnesCooper.Of(polyhedron, ratio.Denominator.Times(1 / size)).Polyhedron,
            resolves: false,
            timeLimit
        );
        return (peer.Minimize(CharnesCooper.Homogeneous(ratio.Numerator, polyhedron.VariableCount)) / size, peer.Seconds);
    }

    private static (double Objective, double Seconds) ByDinkelbach(string name, Polyhedron polyhedron, Ratio ratio, double timeLimit)
    {
        using var peer = LinearPeer.Create(name, polyhedron, resolves: true, timeLimit);
        for (
            var (round, level) = (0, 0.0);
            round < MostLevels && peer.Seconds < timeLimit && !double.IsNaN(peer.Minimize(ratio.Numerator.Plus(-level, ratio.Denominator)));
            round++
        )
        {
            var (before, _) = (level, level = ratio.At(peer.Point()));
            if (round > 0 && before - level <= 1e-9 * Math.Abs(level))
                return (level, peer.Seconds);
        }

        return (double.NaN, peer.Seconds);
    }
}
