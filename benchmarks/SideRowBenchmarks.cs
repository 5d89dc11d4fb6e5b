using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>Sums of ratios and allocations under the further rows that real ones have.</summary>
internal static class SideRowBenchmarks
{
    public const Rules WithoutParity = Rules.Cap | Rules.Payer | Rules.Basket | Rules.Ladder;

    private const double Gap = 1e-6;

    /// <summary>Ipopt relaxes each bound by 1e-8, so it may pass a true bound on a sum of ratios by a little.</summary>
    private const double Overshoot = 1e-7;

    private static readonly int[] Seeds = [1, 2, 3];

    public static void Ratios()
    {
        Table(
            $"Sums of ratios with side rows. Threads: Plm {Environment.ProcessorCount}, {Ipopt.Threads}",
            "Model",
            "Seed",
            "Variables",
            "Rows",
            "Gap asked",
            "Limit",
            "Plm",
            "Status",
            "Gap",
            "Ipopt, local",
            "Ipopt falls short by",
            "Ipopt / Plm"
        );
        foreach (var seed in Seeds)
            Compare("Caps, payer, baskets, ladders", seed, Families.Hospital(seed, 200, 500, rules: WithoutParity), 1e-4, (Gap, null));
        foreach (var seed in Seeds)
            Compare("The same with parity", seed, Families.Hospital(seed, 200, 500, rules: Rules.All), 1e-4, (Gap, 20));

        // These have many local optima, and Ipopt's may be well short.
        Compare("5,000 small ratios", 1, Families.ManyRatios(1, 5000), 1e-2, (1e-4, 10), (Gap, 10));
    }

    public static void Allocation()
    {
        Table(
            $"Allocation with side rows, geometric means of {Seeds.Length} seeds. "
                + $"Threads: Plm {Environment.ProcessorCount}, {Ipopt.Threads}, {Clarabel.Threads}",
            "Size",
            "Loss",
            "Plm",
            "Ipopt",
            "Clarabel",
            "Faster peer / Plm",
            "Least"
        );
        foreach (var (size, reciprocal) in new[] { (70, false), (70, true), (300, false), (300, true) })
        {
            var runs = Array.ConvertAll(Seeds, seed => Compare(Families.Search(seed, size, size, limits: true, reciprocal)));
            var ratios = Array.ConvertAll(runs, run => Math.Min(run.Ipopt, run.Clarabel) / run.Plm);
            Row(
                $"{size} x {size}",
                reciprocal ? "`1/(1 + y)`" : "`exp(-y)`",
                Time(GeometricMean(runs.Select(run => run.Plm))),
                Time(GeometricMean(runs.Select(run => run.Ipopt))),
                Time(GeometricMean(runs.Select(run => run.Clarabel))),
                $"{GeometricMean(ratios):N1}",
                $"{ratios.Min():N1}"
            );
        }
    }

    /// <summary>Prints a row for each run. One without a limit in seconds must end in a proof.</summary>
    private static void Compare(string name, int seed, ModelInput input, double mostShortfall, params (double Gap, int? Limit)[] runs)
    {
        var model = new Compilation(input).Build();
        var (local, theirs) = new IpoptRatios(model.Problem).Fastest(Gap);
        foreach (var (gap, limit) in runs)
        {
            var options = new SolveOptions { Gap = gap, TimeLimit = limit is { } seconds ? TimeSpan.FromSeconds(seconds) : null };
            var (solution, ours) = Median(() => Solve(model, options));
            var shortfall = 1 - (local / solution.Objective);
            Require(
                (limit is not null || solution.Status == SolveStatus.Optimal)
                    && local <= solution.Bound * (1 + Overshoot)
                    && shortfall < mostShortfall,
                $"{name}, seed {seed}: Plm gives {solution} with the bound {solution.Bound}, and Ipopt {local}."
            );
            Row(
                name,
                $"{seed}",
                $"{model.Variables.Count:N0}",
                $"{model.Problem.Constraints.Count:N0}",
                $"{gap:0e0}",
                limit is null ? "none" : $"{limit} s",
                Time(ours),
                $"{solution.Status}",
                $"{solution.Gap:0.0e0}",
                Time(theirs),
                $"{shortfall:0.0e0}",
                $"{theirs / ours:N1}"
            );
        }
    }

    private static (double Plm, double Ipopt, double Clarabel) Compare(ModelInput allocation)
    {
        var model = new Compilation(allocation).Build();
        var (solution, ours) = Median(() => Solve(model));
        var (ipopt, clarabel) = (new IpoptAllocation(model.Problem).Fastest(), Clarabel.Fastest(model.Problem));

        // Each peer's small error in every variable adds up to a few millionths.
        Require(
            solution is { Status: SolveStatus.Optimal, Gap: <= Gap, Objective: { } optimum }
                && Math.Abs((ipopt.Objective / optimum) - 1) < 1e-5
                && Math.Abs((clarabel.Objective / optimum) - 1) < 1e-5,
            $"Plm gives {solution}, Ipopt {ipopt.Objective}, and Clarabel {clarabel.Objective}."
        );
        return (ours, ipopt.Seconds, clarabel.Seconds);
    }
}
