using Plm.Solvers.Model;

namespace Plm.Tests.Solvers;

public class HospitalTests
{
    private const string Bounds = "var x[Item] >= 0.9, <= 1.2;";
    private const string Objective = "maximize sum o*x + C*m*x/c*x";
    private const string Budget = "budget: sum c*x = (1 + q) * sum c;";

    /// <summary>Every form has the standard form's optimum, times the factor.</summary>
    [Theory]
    [InlineData(
        "var r[Item] >= -0.1, <= 0.2; let x = 1 + r;",
        "maximize sum o*x + sum(d in Dept) C[d] * (sum((d, p) in Item) m[d, p]*x[d, p]) / (sum((d, p) in Item) c[d, p]*x[d, p])",
        "sum c*r = q * sum c;",
        1
    )]
    [InlineData(Bounds, "minimize -(sum o*x + C*m*x/c*x)", Budget, -1)]
    [InlineData(Bounds, Objective, "sum c*x <= (1 + q) * sum c;", 1)]
    [InlineData(Bounds, Objective, "(1 + q) * sum c - (sum c*x) >= 0; 2 * sum c*x >= sum c;", 1)]
    [InlineData(Bounds, Objective, "(sum c*x) / sum c = 1 + q;", 1)]
    [InlineData("var x[Item];", Objective, "0.9 <= x <= 1.2; " + Budget, 1)]
    [InlineData(
        "var x[Item] >= 0.9*c, <= 1.2*c; param share = m/c;",
        "maximize sum 1*(1 - share)*x + C*share*x/(c/c)*x",
        "sum x = (1 + q) * sum c;",
        1
    )]
    [InlineData(Bounds, "maximize 1e-6 * (sum c*x - m*x + C - C*o*x/c*x)", Budget, 1e-6)]
    public void The_structure_is_found_however_the_model_is_written(string bounds, string objective, string budget, double factor)
    {
        var standard = Families.Hospital(7, 10, 20);
        var text = standard
            .Text.Replace(Bounds, bounds, StringComparison.Ordinal)
            .Replace(Budget, budget, StringComparison.Ordinal)
            .Replace(Objective, objective, StringComparison.Ordinal);
        var solution = Run.Solve(Run.Build(standard with { Text = text }));
        Assert.Equal((SolveMethod.Hospital, SolveStatus.Optimal), (solution.Method, solution.Status));
        Run.AssertClose(Run.Solve(Run.Build(standard)).Objective!.Value, solution.Objective / factor);
    }

    [Fact]
    public void Random_separable_models_agree_with_branch_and_bound()
    {
        var (failures, recognised) = (new List<string>(), 0);
        for (var seed = 0; seed < 1500; seed++)
        {
            var (text, limit) = (Separable(new(seed)), new SolveOptions { TimeLimit = TimeSpan.FromSeconds(10) });
            if (Run.Solve(Run.Build(text), limit) is not { Method: SolveMethod.Hospital } exact)
                continue;
            var general = Run.Solve(Run.Build(text), limit with { Method = SolveMethod.BranchAndBound });
            recognised++;
            if (
                exact.Status != SolveStatus.Optimal
                || exact.Gap > 1e-9
                || general.Status is not (SolveStatus.Optimal or SolveStatus.NotAttained)
                || Math.Abs(exact.Objective!.Value - general.Objective!.Value) > 1e-6 * (1 + Math.Abs(exact.Objective.Value))
            )
            {
                failures.Add($"{exact} (gap {exact.Gap}) against {general}. {exact.Message} {general.Message}\n{text}");
            }
        }

        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed.\n{string.Join("\n", failures.OrderBy(failure => failure.Length).Take(5))}"
        );
        Assert.True(recognised > 1000, $"{recognised} recognised");
    }

    [Fact]
    public void No_point_of_a_fine_grid_beats_the_bound()
    {
        for (var seed = 0; seed < 60; seed++)
        {
            // Two departments of two procedures. The budget fixes the last variable.
            var random = new Random(seed);
            double[] m = Draw(4),
                o = Draw(4),
                cost = [.. Draw(2).Select(value => 4 * value)],
                c = [.. m.Zip(o, (a, b) => a + b)];
            var solution = Run.Solve(
                $"""
                model M : ratio_sum; set D = 1..2; set P = 1..2;
                param m[D, P] = [[{m[0]}, {m[1]}], [{m[2]}, {m[3]}]]; param o[D, P] = [[{o[0]}, {o[1]}], [{o[2]}, {o[
                    3
                ]}]]; param c = m + o; param C[D] = [{cost[0]}, {cost[1]}];
                var x[D, P] >= 0.5, <= 2; maximize sum o*x + C*m*x/c*x subject to sum c*x = 1.1 * sum c;
                """
            );
            var best = Enumerable
                .Range(0, 31 * 31 * 31)
                .Select(k => new[] { 0.5 + (k % 31 / 20.0), 0.5 + (k / 31 % 31 / 20.0), 0.5 + (k / 961 / 20.0), 0 })
                .Where(x => (x[3] = ((1.1 * c.Sum()) - Dot(c, x, 0, 3)) / c[3]) is >= 0.5 and <= 2)
                .Max(x => Dot(o, x, 0, 4) + (cost[0] * Dot(m, x, 0, 2) / Dot(c, x, 0, 2)) + (cost[1] * Dot(m, x, 2, 4) / Dot(c, x, 2, 4)));
            Assert.Equal(SolveStatus.Optimal, solution.Status);
            Assert.InRange(solution.Bound!.Value, best * (1 - 1e-12), best * 1.01);

            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(1, 40))];
        }

        static double Dot(double[] a, double[] x, int from, int to) => Enumerable.Range(from, to - from).Sum(j => a[j] * x[j]);
    }

    [Fact]
    public void The_published_methods_never_beat_it_and_often_fall_short()
    {
        var shortfalls = Enumerable
            .Range(0, 20)
            .Select(seed => Run.Build(Families.Hospital(seed, 30, 20)))
            .SelectMany(model =>
                new[] { SolveMethod.KrukWolkowicz, SolveMethod.Mathis }.Select(method =>
                    1 - (Run.Solve(model, method).Objective / Run.Solve(model).Bound)
                )
            )
            .ToList();
        Assert.All(shortfalls, shortfall => Assert.InRange(shortfall!.Value, -1e-14, 1e-3));
        Assert.True(shortfalls.Count(shortfall => shortfall > 1e-9) > 10);
    }

    [Fact]
    public void It_streams_rising_pivots_and_then_incumbents_and_bounds()
    {
        var events = new List<SolveEvent>();
        var solution = Run.Solve(Run.Build(Families.Hospital(3, 30, 60)), SolveMethod.Auto, events.Add);
        var pivots = events.TakeWhile(step => step.Kind == SolveEventKind.Pivot).Select(step => step.Objective).ToList();
        Assert.Equal(solution.Pivots, pivots.Count);
        Assert.All(pivots.Zip(pivots.Skip(1)), pair => Assert.True(pair.Second >= pair.First * (1 - 1e-14)));
        Run.AssertClose(pivots[^1], events[pivots.Count].Objective, 1e-6);
        Run.AssertClose(solution.Objective!.Value, pivots[^1], 1e-3);
        Assert.Equal(solution.Bound!.Value, events.Last(step => step.Kind == SolveEventKind.Bound).Objective, 1e-3);
    }

    [Fact]
    public void The_budgets_dual_agrees_with_finite_differences() =>
        Assert.All(
            Enumerable.Range(0, 10),
            seed =>
            {
                var input = Families.Hospital(seed, 5, 8);
                var (above, below) = (Run.Build(input.With(("q", "0.05001"))), Run.Build(input.With(("q", "0.04999"))));
                var slope =
                    (Run.Solve(above).Objective - Run.Solve(below).Objective)
                    / (above.Problem.Constraints[0].Upper - below.Problem.Constraints[0].Upper);
                Run.AssertClose(slope!.Value, Run.Solve(Run.Build(input)).Duals["budget"], 1e-3);
            }
        );

    [Fact]
    public void Identical_departments_do_not_multiply_the_search() =>
        Assert.Equal(
            SolveStatus.Optimal,
            Run.Solve(
                Run.Build(
                    """
                    model M : ratio_sum; set D = 1..300; set P = 1..3;
                    param a[P] = [9, 5, 1]; param b[P] = [1, 6, 8]; param m[D, P] = a; param o[D, P] = b; param c = m + o;
                    var x[D, P] >= 0.5, <= 2; maximize sum o*x + 90*m*x/c*x subject to sum c*x = 1.1717 * sum c;
                    """
                ),
                new SolveOptions { TimeLimit = TimeSpan.FromSeconds(30) }
            ).Status
        );

    /// <summary>Blocks with coefficients of any sign, fixed variables, denominators that reach zero, and variables in no ratio.</summary>
    private static string Separable(Random random)
    {
        var (declarations, terms, budget, middle, count) = (new List<string>(), new List<string>(), new List<string>(), 0.0, 0);
        for (var (block, blocks) = (0, random.Next(2, 4)); block <= blocks; block++)
        {
            var variables = Enumerable
                .Range(0, block == blocks ? random.Next(3) : random.Next(1, 4))
                .Select(_ =>
                    (Name: $"x{count++}", Low: random.Next(-1, 3), Width: random.Next(5), D: random.Next(-1, 6), M: random.Next(-4, 7))
                )
                .ToList();
            var (s, m) = (
                string.Concat(variables.Select(x => $"{x.D}*{x.Name} + ")),
                string.Concat(variables.Select(x => $"{x.M}*{x.Name} + "))
            );
            var (touchesZero, weight) = (random.Next(12) == 0, random.Next(8) == 0 ? random.Next(-2, 1) : random.Next(1, 3));
            var clearance =
                (touchesZero && variables.Exists(x => x.D * x.Width != 0) ? 0 : random.Next(1, 6))
                - variables.Sum(x => x.D * (x.Low + (x.D < 0 ? x.Width : 0)));
            var constant = touchesZero ? -variables.Sum(x => x.M * (x.Low + (x.D < 0 ? x.Width : 0))) : random.Next(-5, 6);
            declarations.AddRange(variables.Select(x => $"var {x.Name} >= {x.Low}, <= {x.Low + x.Width};"));
            terms.Add(
                $"{random.Next(-2, 3)}*({s}0) + {random.Next(-2, 3)}*({m}0)"
                    + (block == blocks ? "" : $" + {random.Next(-20, 21)}*({m}{constant})/({s}{clearance})")
            );
            budget.Add($"{weight}*({s}0)");
            middle += weight * variables.Sum(x => x.D * (x.Low + (x.Width * (x.D < 0 ? 0.375 : 0.625))));
        }

        var relation = new[] { "=", "=", "<=", ">=" }[random.Next(4)];
        return $"model M : ratio_sum; {string.Join(' ', declarations)} {(random.Next(2) == 0 ? "maximize" : "minimize")} {string.Join(" + ", terms)}"
            + (random.Next(10) == 0 ? ";" : $" subject to {string.Join(" + ", budget)} {relation} {Run.Number(middle)};");
    }
}
