using Plm.Solvers;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Tests.Solvers;

public class WholeNumberTests
{
    private static readonly SolveOptions Limited = new() { TimeLimit = TimeSpan.FromSeconds(5) };

    [Theory]
    [InlineData(Goal.Linear, 150)]
    [InlineData(Goal.Ratio, 150)]
    [InlineData(Goal.Curve, 60)]
    [InlineData(Goal.Ratios, 100)]
    [InlineData(Goal.Choices, 100)]
    [InlineData(Goal.Charges, 100)]
    [InlineData(Goal.ChargedRatio, 150)]
    [InlineData(Goal.Allocation, 100)]
    public void The_optimum_is_the_one_that_enumeration_finds(Goal goal, int count)
    {
        var (failures, solved) = (new List<string>(), 0);
        for (var seed = 0; seed < count; seed++)
        {
            var problem = new SmallWholeProblem(seed, goal);
            if (!Run.Check(problem.Text).IsAccepted)
                continue;
            var (solution, expected) = (Run.Solve(Run.Build(problem.Text), Limited), problem.Optimum());
            var slack = 2e-6 * Math.Abs(expected ?? 0) + 1e-8;
            var isRight = expected is { } value
                ? solution.Status is SolveStatus.Optimal or SolveStatus.NotAttained
                    && Math.Abs(solution.Objective!.Value - value) <= slack
                    && problem.Sense * (solution.Bound - value) <= 1e-9 * (1 + Math.Abs(value))
                    && problem.IsWhole(solution.Variables.Values)
                : solution.Status == SolveStatus.Infeasible && solution.Conflict.Count > 0;
            solved += expected is null ? 0 : 1;
            if (!isRight)
                failures.Add($"Seed {seed}: {solution}, bound {solution.Bound}, against {expected}. {solution.Message}\n{problem.Text}");
        }

        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed.\n{string.Join("\n", failures.OrderBy(failure => failure.Length).Take(3))}"
        );
        Assert.True(solved > count / 3, $"{solved}");
    }

    [Theory]
    [InlineData("var n integer >= 0.1*30, <= 0.29*100; maximize n", SolveStatus.Optimal, 29)]
    [InlineData("var n integer >= 0.1*30; minimize n", SolveStatus.Optimal, 3)]
    [InlineData("var n integer >= 0.2, <= 0.8; minimize n", SolveStatus.Infeasible, 0)]
    [InlineData("var a integer; var b integer; minimize a subject to 0.2*a + 0.4*b = 1.1", SolveStatus.Infeasible, 0)]
    [InlineData(
        "var a integer >= 0, <= 1e9; var b integer >= 0, <= 1e20; maximize 5*a + 4*b subject to 6*a + 4*b <= 25; a + 2*b <= 6.5",
        SolveStatus.Optimal,
        20
    )]
    [InlineData("var a integer >= 0; maximize a subject to 3*a <= 3000000001", SolveStatus.Optimal, 1e9)]
    [InlineData("var x >= 0; var y binary; minimize 100*y - x subject to x <= 1e9*y; x <= 150", SolveStatus.Optimal, -50)]
    [InlineData("var x >= 0; var y binary; minimize 100*y + x subject to x <= 1e12*y; x >= 0.001", SolveStatus.Optimal, 100.001)]
    [InlineData(
        "var x >= 0; var w >= 0; var y binary; minimize 100*y + x + 50*w subject to x <= 1e15*y; x + w >= 1",
        SolveStatus.Optimal,
        50
    )]
    [InlineData("var a integer >= 0; var b integer >= 0; maximize a + b subject to 3*a - 7*b = 1", SolveStatus.Unbounded, 0)]
    [InlineData("var a integer >= 0; var x >= 0; maximize x subject to 2*a = 1", SolveStatus.Infeasible, 0)]
    [InlineData("var x >= 0; var y >= 0; maximize x + y subject to used(x) + used(y) <= 1; y <= 5", SolveStatus.Unbounded, 0)]
    [InlineData("var x >= 0; var y >= 0; maximize x + y subject to used(x) + used(y) <= 1; 1 <= y <= 5", SolveStatus.Optimal, 5)]
    [InlineData("var x >= 1; var y >= 1; minimize x + y subject to used(x) + used(y) <= 1", SolveStatus.Infeasible, 0)]
    [InlineData("var n integer >= 0; maximize (3*n + 1) / (2*n + 5)", SolveStatus.NotAttained, 1.5)]
    [InlineData("var n integer >= 0; var k binary; maximize (3*n + 10*k) / (2*n + 5)", SolveStatus.Optimal, 2)]
    [InlineData("var n integer >= 0; var k integer >= 0, <= 3; maximize (3*n + k) / (k + 1)", SolveStatus.Unbounded, 0)]
    [InlineData("var n integer >= 0; maximize 7 / n", SolveStatus.Optimal, 7)]
    [InlineData("var x >= 0, <= 1; var k binary; maximize (1 + k) / (x + k)", SolveStatus.Unbounded, 0)]
    [InlineData("var k binary; var m binary; maximize (k + 2*m) / (k + m) subject to 2*k + 2*m <= 1", SolveStatus.Infeasible, 0)]
    [InlineData("var n integer >= 1, <= 9; maximize log(n) subject to 2*n <= 11", SolveStatus.Optimal, 1.6094379124341003)]
    [InlineData("var n integer >= 0; maximize n subject to 5*n <= 10000000013", SolveStatus.Optimal, 2000000002)]
    [InlineData("var n integer >= 0; maximize n subject to 2*n = 10000000001", SolveStatus.Infeasible, 0)]
    [InlineData("var n integer >= 0; var x >= 0; maximize n subject to 5*n + x <= 10000000013", SolveStatus.Optimal, 2000000002)]
    [InlineData("var a integer >= 0; var b integer >= 0; maximize (7*a + 13*b) / (4*a + 5*b)", SolveStatus.Optimal, 2.6)]
    [InlineData(
        "var a integer >= 0; var b integer >= 0; maximize (a + 3*b + 2) / (a + b + 1) subject to b <= a; a >= 5",
        SolveStatus.Optimal,
        2
    )]
    [InlineData(
        "var a integer >= 0, <= 1e20; var b integer >= 0, <= 1e20; maximize (7*a - 2*b + 17) / (3*a + 2*b) subject to b >= 20 + 2*a",
        SolveStatus.Optimal,
        3.0 / 7
    )]
    [InlineData("var a integer >= 0, <= 1e9; var b >= 0, <= 1e9; minimize 8*b / (a + 7*b) subject to a = 0", SolveStatus.Optimal, 8.0 / 7)]
    [InlineData("var a integer >= 0, <= 1e9; maximize (3*a + 1) / (a + 1e9)", SolveStatus.Optimal, 1.5)]
    [InlineData("var n integer >= 0; maximize 4 - exp(-n)", SolveStatus.NotAttained, 4)]
    public void One_ratio_has_each_ending(string model, SolveStatus status, double objective) =>
        AssertEnding($"model M; {model};", status, objective);

    [Theory]
    [InlineData("ratio_sum; var n integer >= 0, <= 9; minimize n + 10/n", SolveStatus.Optimal, 19.0 / 3)]
    [InlineData("ratio_sum; var n integer >= 0; var k integer >= 0, <= 3; maximize 1/n + 2*k/(k + 1) - k/4", SolveStatus.Optimal, 11.0 / 6)]
    [InlineData(
        "ratio_sum; var n integer >= 0; var k integer >= 0, <= 3; maximize n/(n + 1) + 2*k/(k + 1) - k/4",
        SolveStatus.NotAttained,
        11.0 / 6
    )]
    [InlineData(
        "ratio_sum; var n integer >= 0; var k integer >= 0, <= 3; maximize n + 2*k/(k + 1) subject to 2*k >= 1",
        SolveStatus.Unbounded,
        0
    )]
    [InlineData("allocation; var n integer; minimize 100*exp(-n) + n", SolveStatus.Optimal, 5.673794699908547)]
    [InlineData("allocation; var n integer >= 0; minimize exp(-n) - n", SolveStatus.Unbounded, 0)]
    [InlineData(
        "allocation; var a integer >= 0; var b integer >= 0; minimize 1/a + 4/b subject to a + b <= 4",
        SolveStatus.Optimal,
        7.0 / 3
    )]
    [InlineData(
        "allocation; var x >= 0; var y >= 0; minimize exp(-x) + 2*exp(-y) subject to x + y <= 3; used(x) + used(y) <= 1",
        SolveStatus.Optimal,
        1.099574136735728
    )]
    [InlineData(
        "fixed_charge; var a >= 0, <= 9; var b >= 0, <= 1e9; maximize (2*a + b) / (4*used(a) + 10*used(b)) subject to a + b <= 40",
        SolveStatus.Optimal,
        4.5
    )]
    [InlineData(
        "fixed_charge; var a >= 0; var b >= 0; minimize (30*used(a) + a + min(9*b, 20 + 2*b) + 5) / (a + b) subject to a <= 10; b <= 30",
        SolveStatus.Optimal,
        85.0 / 30
    )]
    [InlineData("fixed_charge; var a >= 0, <= 5; maximize (-10 - a) / (1 + used(a))", SolveStatus.Optimal, -5)]
    [InlineData("fixed_charge; var a >= 0; maximize (3*a - 10*used(a)) / (a + 2 + used(a))", SolveStatus.NotAttained, 3)]
    [InlineData("fixed_charge; var a >= 0; maximize 1 + (3*a - 10*used(a)) / (2 + used(a))", SolveStatus.Unbounded, 0)]
    [InlineData("fixed_charge; var a >= 1, <= 4; maximize 1 + 2*(3*a - 10) / (2 + a)", SolveStatus.Optimal, 5.0 / 3)]
    [InlineData(
        "ratio_sum; var k binary; var x >= 0, <= 10; maximize (5*x + 20)/(x + 3*k) + k/(k + 1) - x subject to x <= 10*k",
        SolveStatus.Optimal,
        43.0 / 6
    )]
    [InlineData(
        "ratio_sum; var a >= 0; var b integer >= 0; maximize a/(a + 3*b + 1) + (a - b + 10)/(4*a + 8*b) subject to 7*a + 2*b <= 12",
        SolveStatus.Unbounded,
        0
    )]
    [InlineData(
        "ratio_sum; var a >= 0, <= 20; var b integer >= 0, <= 20; var c integer >= 0, <= 20; minimize (a + 12*b + 11*c)/(5*a + 2*b + 5*c) + (10*a - 2*b + 4*c)/(2*a + 4*b + 8*c) + a + 2*b + c subject to a <= 7*b + 7*c",
        SolveStatus.Optimal,
        3.7
    )]
    [InlineData(
        "allocation; var a integer >= 0; var b integer >= 0; minimize 50*exp(-0.9*a) + 20*exp(-0.5*b) subject to a + b <= 1000",
        SolveStatus.Optimal,
        1.3686097699e-138
    )]
    [InlineData(
        "allocation; var a integer >= 0, <= 2; var b integer >= 0; minimize 50*exp(-0.9*a) + 20/(1 + b)",
        SolveStatus.NotAttained,
        8.2649444111
    )]
    [InlineData(
        "fixed_charge; var a integer >= 0; var b integer >= 0; var c integer >= 0; minimize (10*a + 15*b + 13*c + 25*used(b)) / (7*a + 3*b + 7*c + 1) subject to 4*a - 3*b + 7*c = 0; c >= 2; used(a) + used(b) + used(c) <= 2",
        SolveStatus.NotAttained,
        24.0 / 7
    )]
    public void The_other_classes_have_each_ending(string model, SolveStatus status, double objective) =>
        AssertEnding($"model M : {model};", status, objective);

    [Theory]
    [InlineData("model M : fixed_charge; var a >= 0, <= 4; maximize (a + used(a)) / (a + 1);", "PLM4009")]
    [InlineData("model M : fixed_charge; var a >= 0, <= 4; maximize a / (9 - used(a));", "PLM4009")]
    [InlineData("model M : fixed_charge; var a >= 0, <= 4; minimize 1 / (a + 1 - 2*used(a));", "PLM4003")]
    [InlineData("model M; var a >= -1, <= 4; maximize a subject to used(a) <= 1;", "PLM4011")]
    public void A_charge_that_helps_or_a_count_of_negative_things_is_refused(string model, string code) =>
        Assert.Equal(code, Run.Error(Run.Input(model)).Code);

    /// <summary>These are large enough for the search to restart. A table of the best gain at each weight gives the optimum.</summary>
    [Theory]
    [InlineData(false, 150, 25)]
    [InlineData(true, 150, 25)]
    [InlineData(true, 2000, 3)]
    public void A_long_knapsack_has_the_optimum_that_dynamic_programming_gives(bool isRatio, int items, int count)
    {
        for (var seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            int[] weights = [.. Enumerable.Range(0, items).Select(_ => random.Next(20, 200))];
            var (gains, best) = (
                Array.ConvertAll(weights, weight => weight + (60 * random.NextDouble())),
                Dense.Filled(5002, double.NegativeInfinity)
            );
            best[0] = 0;
            foreach (var (weight, gain) in weights.Zip(gains))
            {
                for (var total = best.Length - 1; total >= weight; total--)
                    best[total] = Math.Max(best[total], best[total - weight] + gain);
            }

            var text =
                $"model M; set I = 1..{items}; param w[I] = [{string.Join(", ", weights)}]; param g[I] = [{string.Join(", ", gains.Select(Run.Number))}]; "
                + $"var x[I] binary; maximize g*x{(isRatio ? " / (w*x + 9000)" : "")} subject to w*x <= 5001;";
            var (solution, expected) = (Run.Solve(text), best.Select((gain, total) => gain / (isRatio ? total + 9000 : 1)).Max());
            Assert.Equal(SolveStatus.Optimal, solution.Status);
            Assert.InRange(expected, solution.Objective!.Value * (1 - 1e-12), solution.Bound!.Value * (1 + 1e-12));
        }
    }

    /// <summary>As ratios these terms are convex, and as an allocation with counts each must pay for a whole unit's worth. Either is proven early.</summary>
    [Theory]
    [InlineData(
        "ratio_sum; set I = 1..15; var q[I] integer >= 1; minimize sum(i in I) ((900 + 431*i)/q[i] + (1 + i/3)*q[i]) subject to sum(q) <= 400"
    )]
    [InlineData(
        "allocation; set I = 1..3; set J = 1..15; var x[I, J] >= 0; minimize sum(j in J) (30 + 4*j)*exp(-sum(i in I) (0.1 + abs(2*i - j/3)/9)*x[i, j]) subject to few[i in I]: sum(j in J) used(x[i, j]) <= 2; all[i in I]: sum(j in J) x[i, j] <= 12"
    )]
    public void Convex_terms_need_few_nodes(string model) =>
        Assert.Equal(SolveStatus.Optimal, Run.Solve(Run.Build($"model M : {model};"), new SolveOptions { PivotLimit = 40_000 }).Status);

    [Theory]
    [InlineData("4 - exp(-a)", 4)]
    [InlineData("a/(a + 1) + a/(a + 2)", 2)]
    public void A_curve_that_levels_off_has_its_limit_without_wholeness_too(string goal, double limit)
    {
        var solution = Run.Solve($"model M; var a >= 0; maximize {goal};");
        Assert.Equal((SolveStatus.NotAttained, limit), (solution.Status, solution.Objective));
    }

    /// <summary>The first bounds on the ratio lie below its range, where the square falls and the logarithm has no value.</summary>
    [Theory]
    [InlineData("(R - 0.9)^2")]
    [InlineData("log(R)")]
    public void A_bound_on_a_ratio_counts_only_where_its_curve_is_monotone(string goal)
    {
        var model = Run.Build(
            $"model M; var a integer >= 0, <= 40; var b integer >= 0, <= 40; let R = (5*a + 3*b + 2) / (4*a + 3*b + 1); minimize {goal} subject to 3*a >= 2*b + 1; 2*a + 2*b <= 41;"
        );
        var bounds = new List<double?>();
        var optimum = Run.Solve(model, watch: step => bounds.Add(step.Kind == SolveEventKind.Bound ? step.Objective : null));
        bounds.AddRange(Enumerable.Range(1, 12).Select(pivots => Run.Solve(model, new SolveOptions { PivotLimit = pivots }).Bound));
        Assert.Equal(SolveStatus.Optimal, optimum.Status);
        Assert.All(bounds.OfType<double>(), bound => Assert.True(bound <= optimum.Objective, $"{bound}"));
    }

    [Fact]
    public void The_example_stocks_what_enumeration_would()
    {
        var solution = Run.Solve(Run.Build(Repository.Load("examples/assortment/assortment.plm")));
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Run.AssertClose(2310.0297706856, solution.Objective);
    }

    [Fact]
    public void A_run_that_ends_at_a_pivot_limit_repeats_exactly_and_has_a_bound()
    {
        var runs = Enumerable
            .Range(0, 2)
            .Select(_ => Run.Solve(Run.Build(Families.WholeSearch(1, 20, 30)), new SolveOptions { PivotLimit = 1500 }))
            .ToList();
        Assert.True(runs[0] is { Status: SolveStatus.Feasible, Gap: > 0 and < 0.5 }, $"{runs[0]}");
        Assert.Equal((runs[0].Bound, runs[0].Nodes), (runs[1].Bound, runs[1].Nodes));
        Assert.Equal(runs[0].Variables.Values, runs[1].Variables.Values);
    }

    [Fact]
    public void An_assignment_is_the_cheapest_of_all()
    {
        for (var seed = 0; seed < 200; seed++)
        {
            var (random, rows) = (new Random(seed), 1 + (seed % 5));
            double[][] costs =
            [
                .. Enumerable
                    .Range(0, rows)
                    .Select(_ =>
                        Enumerable.Range(0, 5).Select(_ => random.Next(4) == 0 ? double.PositiveInfinity : random.Next(-9, 9)).ToArray()
                    ),
            ];
            var found = Assignment.Cheapest(costs);
            Assert.Equal(Least(0, 0), found?.Select((column, row) => costs[row][column]).Sum() ?? double.PositiveInfinity);
            Assert.Equal(rows, found?.Distinct().Count() ?? rows);

            double Least(int row, int taken) =>
                row == rows
                    ? 0
                    : Enumerable.Range(0, 5).Where(k => (taken >> k) % 2 == 0).Min(k => costs[row][k] + Least(row + 1, taken | (1 << k)));
        }
    }

    [Fact]
    public void The_conflict_has_only_what_wholeness_needs()
    {
        var solution = Run.Solve(
            "model M; var a integer >= 0, <= 9; var b integer >= 0, <= 9; var c integer >= 0, <= 9; var x >= 0; maximize a/(c + 1) "
                + "subject to loose: a + c + x <= 12; low: 3*a - 3*b >= 1; high: 3*a - 3*b <= 2; other: c - x <= 2.5;"
        );
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.Equal(["low", "high", "a", "b"], solution.Conflict.Select(member => member.Name));
    }

    /// <summary>There is no whole point, and no finite search shows it.</summary>
    [Fact]
    public void An_endless_search_stops_at_its_limit()
    {
        var model = Run.Build("model M; var a integer; var b integer; var x >= 0.1, <= 0.2; minimize x subject to a - b + x = 0.5 + 0*a;");
        Assert.Contains(
            Run.Solve(model, new SolveOptions { PivotLimit = 2000, TimeLimit = TimeSpan.FromSeconds(1) }).Status,
            new[] { SolveStatus.Stopped, SolveStatus.Infeasible }
        );
    }

    [Fact]
    public void Without_memory_the_search_goes_depth_first_to_the_same_optimum()
    {
        var optimizer = new Optimizer(Run.Build(Families.Projects(30, 30)).Check(Budget.Unlimited).Analysis);
        var (roomy, cramped) = (Solve(1L << 29), Solve(2000));
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (roomy.Status, cramped.Status));
        Run.AssertClose(roomy.Objective!.Value, cramped.Objective, 1e-6);
        Assert.NotEqual(roomy.Nodes, cramped.Nodes);

        SolveResult Solve(long bytes) => optimizer.Solve(SolveMethod.BranchAndBound, new(Budget.Unlimited) { MostBytes = bytes });
    }

    private static void AssertEnding(string model, SolveStatus status, double objective)
    {
        // A whole objective must be exact, however large.
        var (solution, tolerance) = (Run.Solve(Run.Build(model), Limited), Math.Min(0.01, 1e-6 * Math.Abs(objective)));
        Assert.True(solution.Method == SolveMethod.BranchAndBound && solution.Status == status, $"{solution}. {solution.Message}");
        if (status is SolveStatus.Optimal or SolveStatus.NotAttained)
            Assert.InRange(solution.Objective!.Value - objective, -tolerance, tolerance);
    }
}
