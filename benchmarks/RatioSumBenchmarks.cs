using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>General sums of ratios, to a relative gap of 1e-6.</summary>
internal static class RatioSumBenchmarks
{
    private const int Seeds = 3;

    public static void AgainstScip()
    {
        Table(
            $"Sums of ratios against SCIP, geometric means of {Seeds} seeds",
            "Rows x columns",
            "Ratios",
            "Plm",
            "SCIP",
            "SCIP at its limit",
            "SCIP / Plm",
            "Least SCIP / Plm"
        );
        foreach (var (rows, columns) in new[] { (10, 30), (30, 90) })
        {
            for (var ratios = 2; ratios <= 6; ratios++)
            {
                var runs = Enumerable
                    .Range(1, Seeds)
                    .Select(seed => Compare(new Compilation(Families.Ratios(seed, rows, columns, ratios)).Build()))
                    .ToList();
                var (ours, theirs) = (GeometricMean(runs.Select(run => run.Ours)), GeometricMean(runs.Select(run => run.Theirs)));
                Row(
                    $"{rows} x {columns}",
                    $"{ratios}",
                    Time(ours),
                    Time(theirs),
                    $"{runs.Count(run => !run.IsClosed)}",
                    $"{theirs / ours:0.0}",
                    $"{runs.Min(run => run.Theirs / run.Ours):0.0}"
                );
            }
        }
    }

    /// <summary>SCIP gets the faster of two ways of writing a ratio. The second runs no longer than the first took.</summary>
    private static (double Ours, double Theirs, bool IsClosed) Compare(BuiltModel model)
    {
        var (solution, ours) = Median(() => Solve(model), seconds: 0.5);
        var product = Median(() => Scip.Maximize(model.Problem, asProduct: true, Scip.TimeLimit), seconds: 0.3);
        var quotient = Median(() => Scip.Maximize(model.Problem, asProduct: false, product.Seconds), seconds: 0.3);
        var (peer, theirs) = quotient.Result.IsClosed && quotient.Seconds < product.Seconds ? quotient : product;

        // SCIP accepts points that are off by 1e-6, and each ratio gains from that.
        var slack = 1e-4 * Math.Abs(peer.Objective);
        Require(
            solution.Status == SolveStatus.Optimal && peer.Objective <= solution.Bound + slack && solution.Objective <= peer.Bound + slack,
            $"Plm gives {solution}, and SCIP {peer}."
        );
        return (ours, theirs, peer.IsClosed);
    }
}
