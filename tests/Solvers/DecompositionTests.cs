using Plm.Solvers;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Tests.Solvers;

public class DecompositionTests
{
    private static readonly SolveOptions Limited = new() { TimeLimit = TimeSpan.FromSeconds(20) };

    /// <summary>What each draw has besides its ratios and a few rows.</summary>
    public enum Twist
    {
        None,

        /// <summary>Linear variables, some without an upper bound.</summary>
        Linear,

        /// <summary>Too many rows between blocks for all to be priced at first.</summary>
        ManyRows,

        /// <summary>Upper bounds of 1e9, which one row makes harmless.</summary>
        FarBounds,
    }

    /// <summary>Branch and bound shares no relaxation with it.</summary>
    [Theory]
    [InlineData(Twist.None, 150)]
    [InlineData(Twist.Linear, 100)]
    [InlineData(Twist.ManyRows, 25)]
    [InlineData(Twist.FarBounds, 60)]
    public void It_proves_the_optimum_that_branch_and_bound_does(Twist twist, int count)
    {
        var (failures, solved) = (new List<string>(), 0);
        for (var seed = 0; seed < count; seed++)
        {
            var (head, rows) = Draw(seed, twist);
            var analysis = Run.Build(head + rows.Constraints()).Check(Budget.Unlimited).Analysis;
            var optimizer = new Optimizer(analysis);
            if (!optimizer.Methods.Contains(SolveMethod.Decomposition))
                continue;

            // The claim is checked as it is, with no other method to fall back on.
            var claim = optimizer.Run(SolveMethod.Decomposition, new(new(Limited.TimeLimit, default)), null);
            var ours = new Plm.Solvers.Verification.ResultChecker(analysis.Statement, claim).Check();
            var theirs = optimizer.Solve(SolveMethod.BranchAndBound, new(new(Limited.TimeLimit, default)));
            var (sense, slack) = ((int)analysis.Problem.Sense, 1e-8 * (1 + Math.Abs(theirs.Objective ?? 0)));
            solved++;
            if (
                ours is not { Status: SolveStatus.Optimal, Duals: not null }
                || sense * (ours.Bound - theirs.Objective) > slack
                || sense * (theirs.Bound - ours.Objective) > slack
            )
            {
                failures.Add(
                    $"Seed {seed}: {ours.Status} {ours.Objective} {ours.Bound} {ours.Duals?.Length}, against {theirs.Objective} {theirs.Bound}\n{head}{rows.Constraints()}"
                );
            }
        }

        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed.\n{string.Join("\n", failures.OrderBy(failure => failure.Length).Take(3))}"
        );
        Assert.True(solved > count / 2, $"{solved}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_dual_is_what_its_rule_costs(bool hasAll)
    {
        var model = Run.Build(Families.Hospital(3, 8, 80, rules: hasAll ? Rules.All : Rules.Cap | Rules.Payer));
        var (problem, solution, binding) = (model.Problem, Run.Solve(model, new SolveOptions { Gap = 1e-9 }), 0);
        Assert.Equal((SolveMethod.Decomposition, SolveStatus.Optimal), (solution.Method, solution.Status));
        foreach (var (i, dual) in solution.Duals.Values.Index().Where(pair => pair.Item != 0).Take(16))
        {
            var step = 1e-6 * problem.Constraints[i].Body.Coefficients.Max(Math.Abs);
            var (fall, rise) = ((solution.Objective!.Value - Moved(i, -step)) / step, (Moved(i, step) - solution.Objective.Value) / step);
            var noise = (1e-3 * Math.Abs(dual)) + (1e-14 * solution.Objective.Value / step);
            Assert.InRange(dual, Math.Min(fall, rise) - noise, Math.Max(fall, rise) + noise);
            binding++;
        }

        Assert.True(binding >= 3, $"{binding}");

        double Moved(int row, double step)
        {
            var constraints = problem.Constraints.Select(
                (one, i) => i == row ? one with { Lower = one.Lower + step, Upper = one.Upper + step } : one
            );
            var optimizer = new Optimizer(Checker.Analyze(problem with { Constraints = [.. constraints] }, Budget.Unlimited));
            return optimizer.Solve(SolveMethod.Decomposition, new(Budget.Unlimited, gap: 1e-9)).Objective ?? double.NegativeInfinity;
        }
    }

    /// <summary>Those of a descent that is cut short come from the prices of the long rows.</summary>
    [Fact]
    public void The_prices_of_the_long_rows_give_back_all_the_multipliers()
    {
        var analysis = Run.Build(Families.Hospital(2, 10, 100, rules: Rules.All & ~Rules.Parity)).Check(Budget.Unlimited).Analysis;
        var (statement, start) = (analysis.Statement, Dense.Filled(analysis.Problem.VariableCount, 1));
        var climber = new Plm.Solvers.Lp.ActiveSet(statement, SmoothCost.OfRatios(statement.Sum), start, new(Budget.Unlimited));
        Assert.False(climber.From(start, mostPasses: 1)!.IsStationary);
        var peak = climber.From(start)!;
        Assert.True(peak.IsStationary);
        var given = climber.MultipliersGiven(statement.Separation!.Coupling, peak.Multipliers);
        Assert.All(given.Zip(peak.Multipliers), pair => Run.AssertClose(pair.Second, pair.First, 1e-6));

        double[] wrong = [.. peak.Multipliers.Select(y => 1.5 * y)];
        Assert.NotNull(Checked(given));
        Assert.Null(Checked(climber.MultipliersGiven(statement.Separation.Coupling, wrong)));

        object? Checked(double[] multipliers) =>
            new Plm.Solvers.Verification.Tangent(statement, new(analysis.Problem.Objective), peak.Point, multipliers).Rates(
                mayBeRough: true
            );
    }

    [Theory]
    [InlineData("rules")]
    [InlineData("ratios")]
    public void The_answer_is_the_same_on_any_number_of_threads(string family)
    {
        var input = family == "rules" ? Families.Hospital(1, 30, 100, rules: Rules.All) : Families.ManyRatios(1, 700);
        var optimizer = new Optimizer(Run.Build(input).Check(Budget.Unlimited).Analysis);
        var results = new[] { 1, 2, 5 }
            .Select(threads => optimizer.Solve(SolveMethod.Decomposition, new(Budget.Unlimited, gap: 1e-5) { Threads = threads }))
            .ToList();
        Assert.Equal(SolveStatus.Optimal, results[0].Status);
        foreach (var result in results[1..])
        {
            Assert.Equal(results[0].Bound, result.Bound);
            Assert.Equal(results[0].Point, result.Point);
            Assert.Equal(results[0].Duals, result.Duals);
        }
    }

    [Theory]
    [InlineData(10, "tight: sum o*x <= 0.95 * sum o;", "budget tight")]
    [InlineData(100, "tight: sum o*x <= 0.95 * sum o;", "budget tight")]
    [InlineData(100, "up: x[\"d1\", \"p1\"] >= 1.01*x[\"d1\", \"p2\"]; down: x[\"d1\", \"p2\"] >= x[\"d1\", \"p1\"];", "up down")]
    [InlineData(100, "up: x[\"d1\", \"p1\"] >= 1.01*x[\"d2\", \"p1\"]; down: x[\"d2\", \"p1\"] >= x[\"d1\", \"p1\"];", "up down")]
    [InlineData(100, "low: sum((d, p) in Item : d = \"d1\") c[d, p]*(x[d, p] - 1.3) >= 0;", "low")]
    public void Rules_that_cannot_hold_together_are_named(int procedures, string rules, string names)
    {
        var input = Families.Hospital(1, 8, procedures);
        var solution = Run.Solve(Run.Build(input with { Text = input.Text + rules }), Limited);
        Assert.Equal((SolveMethod.Decomposition, SolveStatus.Infeasible), (solution.Method, solution.Status));
        Assert.Equal(
            names.Split(' '),
            solution.Conflict.Where(member => member.Kind == ConflictKind.Constraint).Select(member => member.Name)
        );
    }

    private static (string Head, RandomRows Rows) Draw(int seed, Twist twist)
    {
        var random = new Random(seed);
        var (blocks, size) = (random.Next(2, 5), twist == Twist.ManyRows ? random.Next(8, 14) : random.Next(1, 6));
        var (inRatios, linear) = (blocks * size, twist == Twist.Linear ? random.Next(1, 4) : 0);
        var rows = new RandomRows(random, inRatios + linear);
        var sign = random.Next(2) == 0 ? "+" : "-";
        var head =
            "model M : ratio_sum; "
            + rows.Variables(j =>
                (
                    random.Next(2),
                    twist == Twist.FarBounds ? 1e9
                    : j >= inRatios && j % 2 == 0 ? double.PositiveInfinity
                    : random.Next(3, 6)
                )
            )
            + $"{(sign == "+" ? "minimize" : "maximize")} {rows.Form(Enumerable.Range(0, inRatios), -2, 2, 3)} {sign} {rows.Form(Enumerable.Range(inRatios, linear), 1, 9, 0)}";
        for (var b = 0; b < blocks; b++)
        {
            var own = Enumerable.Range(b * size, size).ToArray();
            head += $" + {random.Next(1, 30)}*{rows.Form(own, -5, 9, random.Next(-3, 4))} / {rows.Form(own, 0, 6, random.Next(1, 5))}";
            for (var k = random.Next(3); k > 0; k--)
                rows.Add(own.OrderBy(_ => random.Next()).Take(random.Next(1, 4)), equationsInTen: 1);
        }

        for (var k = random.Next(1, 4); k > 0; k--)
            rows.Add(rows.Some(random.Next(2, inRatios + linear + 1)));
        for (var k = twist == Twist.ManyRows ? 60 : 0; k > 0; k--)
            rows.Add(rows.Some(2), equationsInTen: k % 4 == 0 ? 2 : 0);
        if (twist == Twist.FarBounds)
            rows.Add(rows.Some(inRatios), least: 1, equationsInTen: 10);
        return (head, rows);
    }
}
