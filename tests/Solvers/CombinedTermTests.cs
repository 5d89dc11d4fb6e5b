using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Tests.Solvers;

/// <summary>No class of the language mixes ratios and charges, but the tree takes them together, since neither kind knows of the other.</summary>
public class CombinedTermTests
{
    /// <summary>The oracle solves a sum of ratios for each set of open columns.</summary>
    [Fact]
    public void Ratios_and_charges_in_one_objective_agree_with_enumeration_of_the_charges()
    {
        var closed = 0;
        for (var seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            var ratios = $"{Form(-9, 9)} / {Form(1, 4)} + {Form(-9, 9)} / {Form(1, 4)} + 0.1*{Form(-9, 9)}";
            var (rows, charges) = (
                $"x0 + x1 + x2 >= 1; {Form(0, 3)} <= 12;",
                Enumerable.Range(0, 3).Select(_ => 2 * random.NextDouble()).ToList()
            );
            var (least, best) = Enumerable
                .Range(1, 7)
                .Min(open => (Run.Solve(Text("ratio_sum", ratios, open)).Objective + Paid(open) ?? double.PositiveInfinity, open));
            var used = string.Join(" + ", charges.Select((charge, j) => $"{Run.Number(charge)}*used(x{j})"));
            if (Analyze(Text("ratio_sum", ratios, 7)) is not { Shape: SumShape smooth } analysis)
                continue;
            var costs = (SumShape)Analyze(Text("fixed_charge", used, 7)).Shape!;
            var both = Run.Build(Text("ratio_sum", $"{ratios} + {used}", 7)).Problem;
            var shape = new SumShape(smooth.Linear.Plus(1, costs.Linear), [.. smooth.Terms, .. costs.Terms]);
            var result = new Optimizer(new(both, analysis.Finding, analysis.Region, shape)).Solve(
                SolveMethod.BranchAndBound,
                new(Budget.Unlimited)
            );
            Assert.Equal(SolveStatus.Optimal, result.Status);
            Run.AssertClose(least, result.Objective, 1e-5, $"Seed {seed}");
            closed += best == 7 ? 0 : 1;

            string Form(int low, int high) => Run.Affine(Enumerable.Range(0, 4).Select(_ => (double)random.Next(low, high + 1)));

            double Paid(int open) => charges.Where((_, j) => (open >> j & 1) != 0).Sum();

            string Text(string declared, string goal, int open) =>
                $"model M : {declared}; {string.Concat(Enumerable.Range(0, 3).Select(j => $"var x{j} >= 0, <= {4 * (open >> j & 1)}; "))} minimize {goal} subject to {rows}";
        }

        Assert.True(closed > 20, $"{closed}");
    }

    /// <summary>The searches for points cannot hide a weak bound here: the proof needs path cuts.</summary>
    [Fact]
    public void One_item_over_many_periods_is_proven_at_the_root_at_the_optimum_of_the_dynamic_program()
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var random = new Random(seed);
            var (demand, setup) = (Enumerable.Range(0, 24).Select(_ => random.Next(20, 120)).ToArray(), random.Next(200, 600));
            var least = new double[demand.Length + 1];
            for (var end = 1; end <= demand.Length; end++)
            {
                least[end] = Enumerable
                    .Range(0, end)
                    .Min(start => least[start] + setup + demand[start..end].Select((d, wait) => 2.0 * d * wait).Sum());
            }

            var model = Run.Build(
                $"""
                model M : fixed_charge; set T = 1..24; param d[T] = [{string.Join(", ", demand)}]; var make[T] >= 0; var stock[T] >= 0;
                minimize sum({setup}*used(make) + 2*stock)
                subject to stock[1] = make[1] - d[1]; carry[t in T: t > 1]: stock[t] = stock[t-1] + make[t] - d[t];
                """
            );
            var claim = new Optimizer(model.Check(Budget.Unlimited).Analysis).Run(SolveMethod.BranchAndBound, new(Budget.Unlimited), null);
            Run.AssertClose(least[^1], claim.Search!.Least.Value, 1e-6);
            Assert.Same(claim.Search.Root, claim.Search.Focus);
        }
    }

    private static Analysis Analyze(string text) => Checker.Analyze(Run.Build(text).Problem, Budget.Unlimited);
}
