using Plm.Solvers.Methods.Allocation;
using Plm.Solvers.Numerics;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>Washburn's random search problems.</summary>
internal static class AllocationBenchmarks
{
    private const int Seeds = 3;

    public static void AgainstIpopt()
    {
        Table(
            $"Allocation against Ipopt, geometric means of {Seeds} seeds",
            "Size",
            "manifold",
            "extended-simplex",
            "Ipopt",
            "Ipopt / auto",
            "Least Ipopt / auto"
        );
        foreach (var size in new[] { 20, 70, 300 })
        {
            var runs = Enumerable
                .Range(1, Seeds)
                .Select(seed => Compare(new Compilation(Families.Search(seed, size, size)).Build()))
                .ToList();
            Row(
                $"{size} x {size}",
                Time(GeometricMean(runs.Select(run => run.Manifold))),
                Time(GeometricMean(runs.Select(run => run.Extended))),
                Time(GeometricMean(runs.Select(run => run.Ipopt))),
                $"{GeometricMean(runs.Select(run => run.Ipopt / run.Auto)):N0}",
                $"{runs.Min(run => run.Ipopt / run.Auto):N0}"
            );
        }
    }

    /// <summary>Memory is all that the check and the solve allocate, beyond the problem itself.</summary>
    public static void Growth()
    {
        Table(
            "Allocation as it grows",
            "Size",
            "Method",
            "Pivots",
            "Time",
            "Memory",
            "Logarithms and exponentials",
            "The paper's 1.4 m sqrt(n)"
        );
        foreach (var size in new[] { 20, 70, 300, 1000, 2000 })
        {
            var model = new Compilation(Families.Search(1, size, size)).Build();
            foreach (var method in new[] { SolveMethod.Manifold, SolveMethod.ExtendedSimplex })
            {
                var before = GC.GetAllocatedBytesForCurrentThread();
                var solution = Solve(model, method);
                var bytes = GC.GetAllocatedBytesForCurrentThread() - before;
                Require(solution is { Status: SolveStatus.Optimal, Gap: <= 1e-9 }, solution.Message);
                var analysis = model.Check(Budget.Unlimited).Analysis;
                var solver = new AllocationSolver(((AllocationShape)analysis.Shape!).Network!, analysis.Region, new(Budget.Unlimited));
                solver.Solve(method);
                Row(
                    $"{size} x {size}",
                    Runtime.Reporting.Text.Spelling(method),
                    $"{solution.Pivots:N0}",
                    Time(Median(() => Solve(model, method)).Seconds),
                    $"{bytes / 1e6:0.0#} MB",
                    $"{solver.Transcendentals:N0}",
                    $"{1.4 * size * Math.Sqrt(size):N0}"
                );
            }
        }
    }

    private static (double Manifold, double Extended, double Auto, double Ipopt) Compare(BuiltModel model)
    {
        var (local, theirs) = new IpoptAllocation(model.Problem).Fastest();
        return (Ours(SolveMethod.Manifold), Ours(SolveMethod.ExtendedSimplex), Ours(SolveMethod.Auto), theirs);

        double Ours(SolveMethod method)
        {
            var (solution, seconds) = Median(() => Solve(model, method));

            // Ipopt relaxes each bound by 1e-8, and its barrier leaves a little in every variable.
            Require(
                solution is { Status: SolveStatus.Optimal, Gap: <= 1e-9 } && Math.Abs((local / solution.Objective!.Value) - 1) < 1e-4,
                $"Plm gives {solution}, and Ipopt {local}."
            );
            return seconds;
        }
    }
}
