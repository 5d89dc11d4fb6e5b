using Plm.Solvers;
using Plm.Solvers.Methods;
using Plm.Solvers.Problems;
using Plm.Solvers.Results;

namespace Plm.Tests.Solvers;

public class PublishedMethodTests
{
    /// <summary>The example of Kruk and Wolkowicz's section 4.4: λ, x, k, μ and γ at each iteration.</summary>
    [Fact]
    public void Kruk_Wolkowicz_reproduces_the_papers_table()
    {
        var problem = Run.Build(
            "model M; set J = 1..3; var x[J] >= 1, <= 3; maximize sum(j in J) j*x[j] subject to sum 2.4*x = 12;"
        ).Problem;
        var method = new KrukWolkowicz(new(Region.OfLinearConstraints(problem).Polyhedron), problem);
        double[][] table =
        [
            [-2 / 2.4, 3, 1, 1, 2, -1, 0, 0, 0, 0, -1],
            [-3 / 2.4, 3, 1, 1, 3, -2, 0, 0, 0, 1, 0],
            [-3 / 2.4, 1, 1, 3, 3, 0, 0, 0, 2, 1, 0],
        ];
        foreach (var row in table)
        {
            var variables = Enumerable.Range(0, 3).ToList();
            double[] found =
            [
                method.Multiplier,
                .. method.Point[..3],
                method.Inactive + 1,
                .. variables.Select(method.UpperMultiplier),
                .. variables.Select(method.LowerMultiplier),
            ];
            Assert.Equal(row, found, (a, b) => Math.Abs(a - b) < 1e-12);
            Assert.Equal(row != table[^1], method.Step(new SolveContext(Budget.Unlimited)));
        }
    }

    [Theory]
    [InlineData(SolveMethod.KrukWolkowicz)]
    [InlineData(SolveMethod.Mathis)]
    public void On_hospitals_they_end_and_claim_no_more_than_feasible(SolveMethod method)
    {
        var solutions = Enumerable.Range(0, 30).Select(seed => Run.Solve(Run.Build(Families.Hospital(seed, 10, 20)), method)).ToList();
        Assert.All(solutions, solution => Assert.Equal(SolveStatus.Feasible, solution.Status));
        Assert.Contains(solutions, solution => solution.Message.Contains("repeat", StringComparison.Ordinal));
    }
}
