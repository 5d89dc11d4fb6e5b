using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Tests.Solvers;

/// <summary>The budget here counts how often it is asked, and never reads the clock.</summary>
public class LimitTests
{
    /// <summary>Each loop that is open when the time runs out asks once more, on its way out.</summary>
    private const int MostLateAsks = 30;

    [Theory]
    [InlineData("ratio", SolveMethod.Simplex)]
    [InlineData("ratio", SolveMethod.Ujvari)]
    [InlineData("sum", SolveMethod.BranchAndBound)]
    [InlineData("hospital", SolveMethod.Hospital)]
    [InlineData("hospital", SolveMethod.BranchAndBound)]
    [InlineData("charges", SolveMethod.BranchAndBound)]
    [InlineData("allocation", SolveMethod.ExtendedSimplex)]
    [InlineData("allocation", SolveMethod.Manifold)]
    [InlineData("limits", SolveMethod.ActiveSet)]
    [InlineData("rules", SolveMethod.Decomposition)]
    [InlineData("parity", SolveMethod.Decomposition)]
    [InlineData("projects", SolveMethod.BranchAndBound)]
    [InlineData("assortment", SolveMethod.BranchAndBound)]
    [InlineData("units", SolveMethod.BranchAndBound)]
    public void A_solve_that_runs_out_of_time_anywhere_ends_at_once_and_claims_only_what_holds(string family, SolveMethod method)
    {
        var input = family switch
        {
            "ratio" => Families.Ratios(1, 45, 90),
            "sum" => Families.Ratios(4, 10, 30, ratios: 4),
            "hospital" => Families.Hospital(1, 6, 10),
            "charges" => Run.Input(StandardCharges.Text(StandardCharges.Transport(1, 5, 6))),
            "limits" => Families.Search(1, 12, 12, limits: true),
            "rules" => Families.Hospital(1, 6, 20, rules: Rules.All),
            "parity" => Families.Hospital(1, 12, 120, rules: Rules.All),
            "projects" => Families.Projects(1, 120),
            "assortment" => Families.Assortment(1, 20, 4, 5),
            "units" => Families.WholeSearch(1, 5, 5),
            _ => Families.Search(1, 12, 12),
        };
        var (problem, ample) = (Run.Build(input).Problem, Counted(long.MaxValue));
        var (optimum, sense) = (Solve(problem, method, ample)!.Objective!.Value, (int)problem.Sense);
        var (slack, cutShort) = (2e-6 * Math.Abs(optimum), 0);
        for (var limit = 0L; limit < ample.Asks; limit += 1 + (limit / 12))
        {
            var budget = Counted(limit);
            var result = Solve(problem, method, budget);
            Assert.InRange(budget.Asks - limit, 1, MostLateAsks);
            if (result is null)
                continue;
            Assert.True(
                result
                    is { Status: SolveStatus.Optimal }
                        or { Status: SolveStatus.Feasible or SolveStatus.Stopped, Caveat: Caveat.TimeLimit },
                $"{limit}: {result}"
            );
            Assert.False(sense * (result.Objective - optimum) < -slack || sense * (result.Bound - optimum) > slack, $"{limit}: {result}");
            Assert.False(result.Status == SolveStatus.Optimal && Math.Abs(result.Objective!.Value - optimum) > slack, $"{limit}: {result}");
            cutShort += result.Status == SolveStatus.Optimal ? 0 : 1;
        }

        Assert.True(cutShort >= 5, $"{cutShort}");
    }

    /// <summary>None of these checks needs a pivot, so only their own polls can stop them.</summary>
    [Theory]
    [InlineData(": ratio_sum", "sum(k in K) (x[k]/(x[k] + k))", "sum(x) <= 9")]
    [InlineData("", "sum(k in K) (k*x[k]*x[k])", "sum(x) <= 9")]
    [InlineData("", "sum(x)", "c[k in K]: x[k]/(x[k] + k) <= 0.5")]
    public void The_check_asks_for_the_time_as_it_goes_through_the_terms(string declared, string goal, string rows)
    {
        var problem = Run.Build($"model M{declared}; set K = 1..2000; var x[K] >= 0, <= 1; maximize {goal} subject to {rows};").Problem;
        var budget = Counted(99);
        Assert.Equal(new Unfinished(RanOutOfTime: true), Checker.Analyze(problem, budget).Finding);
        Assert.Equal(100, budget.Asks);
    }

    private static Budget Counted(long asks) => new(null, CancellationToken.None) { AskLimit = asks };

    /// <summary>Null if the time ran out in the check.</summary>
    private static SolveResult? Solve(Problem problem, SolveMethod method, Budget budget) =>
        Checker.Analyze(problem, budget) is { Finding: not Unfinished { RanOutOfTime: true } } analysis
            ? new Optimizer(analysis).Solve(method, new(budget) { WantsRanges = true })
            : null;
}
