namespace Plm.Tests.Solvers;

public class GeneralAllocationTests
{
    [Theory]
    [InlineData(5, 200)]
    [InlineData(1e9, 100)]
    [InlineData(double.PositiveInfinity, 100)]
    public void Any_rows_and_both_losses_are_solved_with_the_duals_that_finite_differences_give(double upper, int count)
    {
        var (failures, duals) = (new List<string>(), 0);
        for (var seed = 0; seed < count; seed++)
        {
            var (head, rows) = Draw(seed, upper);
            var solution = Solve(head + rows.Constraints());
            var isRight = solution is { Status: SolveStatus.Optimal, Gap: <= 1e-8 } && solution.Duals.Count == rows.Count;
            foreach (
                var (i, dual) in solution
                    .Duals.Values.Index()
                    .Where(pair => isRight && pair.Item != 0 && rows.SizeOf(pair.Index) > 0)
                    .Take(2)
            )
            {
                // The least cost is convex in a limit, so the dual lies between the slopes on its two sides, and near one if they agree.
                var (step, value) = (1e-5 * rows.SizeOf(i), solution.Objective!.Value);
                var (fall, rise) = ((value - Moved(i, -step)) / step, (Moved(i, step) - value) / step);
                var noise = (1e-6 * Math.Abs(dual)) + (1e-12 * (1 + Math.Abs(value)) / step);
                isRight &= fall - noise <= dual && dual <= rise + noise;
                duals++;
            }

            if (!isRight)
            {
                failures.Add(
                    $"Seed {seed}: {solution}, gap {solution.Gap}, {solution.Duals.Count} duals. {solution.Message}\n{head}{rows.Constraints()}"
                );
            }

            double Moved(int row, double step) => Solve(head + rows.Constraints(row, step)).Objective ?? double.PositiveInfinity;
        }

        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed.\n{string.Join("\n", failures.OrderBy(failure => failure.Length).Take(3))}"
        );
        Assert.True(duals > count / 2, $"{duals}");
    }

    /// <summary>Only their costs hold the variables down, so the proof has no box to rest on.</summary>
    [Theory]
    [InlineData("inf", 150)]
    [InlineData("1e9", 50)]
    public void Variables_that_only_cost_something_have_the_optimum_of_a_wide_box(string upper, int count)
    {
        for (var seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            var goal = $"{random.Next(20, 200)}*exp(-0.1*{Form(0, 4)}) + {random.Next(20, 300)}/({Form(0, 3)} + 1) + {Form(1, 3)}";
            var text =
                $"model M : allocation; var x0 >= 0, <= U; var x1 >= 0, <= U; var x2 >= 0, <= U; minimize {goal} subject to {Form(-3, 7)} + x0 >= {random.Next(9)};";
            var (open, boxed) = (Solve(text.Replace("U", upper)), Solve(text.Replace("U", "500")));
            Assert.True(open.Status == boxed.Status && open.Status is SolveStatus.Optimal or SolveStatus.Infeasible, $"{open}\n{text}");
            Run.AssertClose(boxed.Objective ?? 0, open.Objective ?? 0, context: text);

            string Form(int least, int most) =>
                Run.Affine([.. Enumerable.Range(0, 3).Select(_ => (double)random.Next(least, most + 1)), 0]);
        }
    }

    /// <summary>Reciprocals are ratios too, which branch and bound solves without knowing that they are convex.</summary>
    [Fact]
    public void Reciprocals_have_the_optimum_that_a_global_search_finds()
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var (head, rows) = Draw(seed, 5, onlyReciprocals: true);
            var text = head + rows.Constraints();
            Run.AssertClose(Solve(text.Replace("allocation", "ratio_sum")).Objective!.Value, Solve(text).Objective, 2e-6, text);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Limits_that_do_not_bind_leave_Washburns_answer(bool reciprocal)
    {
        for (var seed = 0; seed < 10; seed++)
        {
            var input = Families.Search(seed, 8, 11, reciprocal: reciprocal);
            var (bare, limited) = (Run.Solve(Run.Build(input)), Solve(input with { Text = input.Text + "all: sum(x) <= 1000;" }));
            Assert.Equal((SolveMethod.ExtendedSimplex, SolveMethod.ActiveSet), (bare.Method, limited.Method));
            Run.AssertClose(bare.Objective!.Value, limited.Objective);
            Assert.All(bare.Duals, dual => Run.AssertClose(dual.Value, limited.Duals[dual.Key], 1e-7));
        }
    }

    /// <summary>So many rows bind that single moves zigzag, and the variables must move as a subspace.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Closely_tied_tasks_take_few_pivots(bool reciprocal)
    {
        var solution = Solve(Families.Search(1, 100, 100, limits: true, reciprocal));
        Assert.True(
            solution is { Status: SolveStatus.Optimal, Gap: <= 1e-9, Pivots: < 2000, Duals.Count: 300 },
            $"{solution}, {solution.Pivots}"
        );
    }

    [Theory]
    [InlineData("var x >= 0, <= 2; var y >= 0; minimize exp(-x) + exp(-y) subject to x + y = 6", SolveStatus.Optimal, 0.1536509221253469)]
    [InlineData("var x; minimize exp(-x) + exp(x)", SolveStatus.Optimal, 2)]
    [InlineData("var x; minimize exp(-x) + exp(x - 2000) + 1", SolveStatus.Optimal, 1)]
    [InlineData("var x >= -1000, <= 0; minimize exp(-x)", SolveStatus.Optimal, 1)]
    [InlineData("var x >= 0; maximize 8*x/(1 + x) - 2*x", SolveStatus.Optimal, 2)]
    [InlineData("var x >= 0; var y >= 0; minimize 1/x + 4/y subject to x + y <= 3; x <= 2*y", SolveStatus.Optimal, 3)]
    [InlineData("var x >= 0, <= 1; minimize 1/(1 + x) + 1/(2 - x)", SolveStatus.Optimal, 4.0 / 3)]
    [InlineData("var x <= 0; minimize -1/(x - 1) - x", SolveStatus.Optimal, 1)]
    [InlineData(
        "var x >= 0; var y >= 0; minimize 9/(1 + x) + 1/(1 + y) subject to x + y = 4; x/(x + y) <= 0.5",
        SolveStatus.Optimal,
        10.0 / 3
    )]
    [InlineData("var x >= 0; var y >= 0; minimize exp(-x) + 2*x + y subject to x/(x + y) <= 0.5", SolveStatus.Optimal, 1)]
    [InlineData("var x >= 0; minimize exp(-x)", SolveStatus.NotAttained, 0)]
    [InlineData("var x >= 0; var y >= 0, <= 1; maximize 3*x/(1 + x) + 2*y/(1 + y)", SolveStatus.NotAttained, 4)]
    [InlineData(
        "var x; var y; minimize exp(-x) + exp(x - y) + 1/(1 + y - x) + 5 subject to y >= x; y - x <= 1",
        SolveStatus.NotAttained,
        5.867879441171442
    )]
    [InlineData("var x >= 0; minimize exp(-x) - x", SolveStatus.Unbounded, 0)]
    [InlineData("var x >= 0; var y >= 0; minimize exp(-x) + exp(-y) subject to x + y <= 1; x + 2*y >= 3", SolveStatus.Infeasible, 0)]
    [InlineData("var x >= 0; var y >= 0; minimize exp(-x) - y subject to x <= 1; x >= 2", SolveStatus.Infeasible, 0)]
    public void Each_ending_has_its_status(string model, SolveStatus status, double objective)
    {
        var solution = Solve($"model M : allocation; {model};");
        Assert.Equal((SolveMethod.ActiveSet, status), (solution.Method, solution.Status));
        if (status is SolveStatus.Optimal or SolveStatus.NotAttained)
            Run.AssertClose(objective, solution.Objective);
    }

    private static Solution Solve(string model) => Solve(Run.Input(model));

    private static Solution Solve(ModelInput input) =>
        Run.Solve(Run.Build(input), new SolveOptions { TimeLimit = TimeSpan.FromSeconds(20) });

    /// <summary>One row holds all the variables down, whatever their own bounds.</summary>
    private static (string Head, RandomRows Rows) Draw(int seed, double upper, bool onlyReciprocals = false)
    {
        var random = new Random(seed);
        var count = random.Next(2, 10);
        var rows = new RandomRows(random, count);
        var head =
            $"model M : allocation; {rows.Variables(_ => (random.Next(2), upper))} minimize {rows.Form(rows.Some(random.Next(3)), -1, 1, 0)}";
        for (var k = random.Next(1, onlyReciprocals ? 4 : 8); k > 0; k--)
        {
            head +=
                onlyReciprocals || random.Next(2) == 0
                    ? $" + {random.Next(1, 90)}/{rows.Form(rows.Some(random.Next(1, 4)), 1, 3, random.Next(2))}"
                    : $" + {random.Next(1, 90)}*exp(-0.3*{rows.Form(rows.Some(random.Next(1, 4)), -1, 3, random.Next(-2, 3))})";
        }

        rows.Add(rows.Some(count), least: 1, equationsInTen: 10);
        for (var k = random.Next(6); k > 0; k--)
            rows.Add(rows.Some(random.Next(1, count + 1)), equationsInTen: 1);
        return (head, rows);
    }
}
