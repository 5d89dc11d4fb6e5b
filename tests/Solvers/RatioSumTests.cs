using Plm.Solvers.Model;

namespace Plm.Tests.Solvers;

public class RatioSumTests
{
    private const int Grid = 120;

    [Theory]
    [InlineData(false, 1200)]
    [InlineData(true, 600)]
    public void No_point_of_a_fine_grid_beats_the_bound(bool touchesZero, int count)
    {
        var (failures, optimal) = (new List<string>(), 0);
        for (var seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            var (sign, linear) = ((2 * random.Next(2)) - 1, Form(random, -2, 2, random.Next(2)));
            var ratios = Enumerable.Range(0, random.Next(2, 5)).Select(_ => Ratio(random, touchesZero)).ToList();
            var rows = Enumerable
                .Range(0, random.Next(3))
                .Select(_ => (double[])[random.Next(-3, 4), random.Next(-3, 4), random.Next(1, 9)])
                .ToList();
            var text =
                $"model M : ratio_sum; var x0 >= 0, <= 4; var x1 >= 0, <= 3; {(sign > 0 ? "maximize" : "minimize")} {Run.Affine(linear)}"
                + string.Concat(ratios.Select(ratio => $" + {Run.Affine(ratio.Top)} / {Run.Affine(ratio.Bottom)}"))
                + $" subject to {string.Concat(rows.Select(row => $"{Run.Affine(row)} >= 0; "))}";
            var best = Enumerable
                .Range(0, (Grid + 1) * (Grid + 1))
                .Select(k => (X: 4.0 * (k % (Grid + 1)) / Grid, Y: 3.0 * (k / (Grid + 1)) / Grid))
                .Where(p => rows.TrueForAll(row => At(row, p) >= 0) && ratios.TrueForAll(ratio => Math.Abs(At(ratio.Bottom, p)) > 1e-9))
                .Max(p => sign * (At(linear, p) + ratios.Sum(ratio => At(ratio.Top, p) / At(ratio.Bottom, p))));
            var solution = Run.Solve(Run.Build(text), new SolveOptions { TimeLimit = TimeSpan.FromSeconds(10) });
            var slack = 1e-8 * (1 + Math.Abs(best));
            optimal += solution.Status == SolveStatus.Optimal ? 1 : 0;
            var isRight = solution.Status switch
            {
                SolveStatus.Optimal or SolveStatus.NotAttained => sign * solution.Bound >= best - slack && solution.Gap <= 1e-6,
                SolveStatus.Unbounded => touchesZero,
                _ => touchesZero && solution.Message.Contains("keeps it away from zero", StringComparison.Ordinal),
            };
            if (!isRight)
            {
                failures.Add(
                    $"{solution}, bound {solution.Bound}, grid {sign * best}, {solution.SolveTime.TotalSeconds} s. {solution.Message}\n{text}"
                );
            }
        }

        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed.\n{string.Join("\n", failures.OrderBy(failure => failure.Length).Take(6))}"
        );
        Assert.True(optimal > count / 3);

        static double At(double[] form, (double X, double Y) p) => (form[0] * p.X) + (form[1] * p.Y) + form[2];
    }

    [Theory]
    [InlineData("var x >= 0; var y >= 0; minimize x + 1/x + y + 4/y", SolveStatus.Optimal, 6)]
    [InlineData("var x >= 0; var y >= 0; minimize 1/x + 4/y subject to x + y <= 3", SolveStatus.Optimal, 3)]
    [InlineData("var x >= 0; var y >= 0; maximize x/(x + y) + 4*y/(x + 4*y)", SolveStatus.Optimal, 4.0 / 3)]
    [InlineData("var x >= 0; var y >= 0; maximize x/(x + 1) + y/(y + 4) - x/4 - y/16", SolveStatus.Optimal, 0.5)]
    [InlineData("var x >= 1, <= 3; var y >= 1, <= 3; minimize x/y + y/x - 2 subject to x + y <= 5", SolveStatus.Optimal, 0)]
    [InlineData("var x >= 0; var y >= 0; maximize x/(x + 1) + y/(y + 1)", SolveStatus.NotAttained, 2)]
    [InlineData("var x >= 0; var y >= 0, <= 2; minimize 1/(x + 1) + y + 1/(y + 1)", SolveStatus.NotAttained, 1)]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize x/(x + y) - x + 1/(y + 1)", SolveStatus.NotAttained, 2)]
    [InlineData("var x >= 0; var y >= 0, <= 1; maximize x/(y + 1) + y/(x + 1)", SolveStatus.Unbounded, 0)]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; minimize y/(x + 1) - 1/y", SolveStatus.Unbounded, 0)]
    [InlineData("var x >= 0; var y >= 0; maximize x/(y + 1) + y/(x + 1) subject to x + y <= 1; x + 2*y >= 3", SolveStatus.Infeasible, 0)]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize 1/(y + 1) + 2/(x + 1) subject to x + y >= 3", SolveStatus.Infeasible, 0)]
    public void Open_and_singular_models_get_their_true_status(string body, SolveStatus status, double objective)
    {
        var solution = Run.Solve($"model M : ratio_sum; {body};");
        Assert.True(status == solution.Status, solution.Message);
        Run.AssertClose(objective, solution.Objective ?? 0, 1e-6);
    }

    [Theory]
    [InlineData("var x >= 0; var y >= 0, <= 1; maximize x/(y + 1) - 2*x + y", "`x` can move without limit")]
    [InlineData("var x >= 0, <= 1; var y >= 0, <= 1; maximize 1/(x + y) - 9/(x + 2*y)", "`1/(x + y)` can reach zero")]
    public void A_model_that_cannot_be_bounded_is_told_what_to_add(string body, string advice)
    {
        var solution = Run.Solve($"model M : ratio_sum; {body};");
        Assert.Equal((SolveStatus.Feasible, null), (solution.Status, solution.Bound));
        Assert.Contains(advice, solution.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void At_a_limit_the_best_point_comes_with_a_valid_bound()
    {
        var (model, cancellation) = (Run.Build(Families.Ratios(4, 10, 30, ratios: 5)), new CancellationTokenSource());
        var events = new List<SolveEvent>();
        var optimum = Run.Solve(model, SolveMethod.Auto, events.Add).Objective!.Value;
        var stopped = Run.Solve(
            model,
            new(),
            step => (step.Kind == SolveEventKind.Bound ? cancellation : null)?.Cancel(),
            cancellation.Token
        );
        Assert.Equal(SolveStatus.Feasible, stopped.Status);
        Assert.True(stopped.Objective <= optimum && optimum < stopped.Bound && stopped.Gap > 1e-6);
        var (incumbents, bounds) = (Values(SolveEventKind.Incumbent), Values(SolveEventKind.Bound));
        Assert.Equal(incumbents.Order(), incumbents);
        Assert.Equal(bounds.OrderDescending(), bounds);
        Run.AssertClose(optimum, incumbents[^1]);
        Run.AssertClose(optimum, bounds[^1], 1e-6);

        List<double> Values(SolveEventKind kind) => [.. events.Where(step => step.Kind == kind).Select(step => step.Objective)];
    }

    [Fact]
    public void A_dual_agrees_with_finite_differences()
    {
        var input = Run.Input(
            "model M : ratio_sum; param b default 4; var x >= 0; var y >= 0; var z >= 0; minimize 1/x + 4/y + 1/(z + 1) subject to cap: x + y + z <= b; x - z >= 0.1;"
        );
        var (above, below) = (Run.Solve(Run.Build(input.With(("b", "4.001")))), Run.Solve(Run.Build(input.With(("b", "3.999")))));
        Run.AssertClose((above.Objective - below.Objective)!.Value / 0.002, Run.Solve(Run.Build(input)).Duals["cap"], 1e-5);
    }

    [Fact]
    public void A_declared_sum_that_is_pseudolinear_takes_the_simplex() =>
        Assert.Equal(
            SolveMethod.Simplex,
            Run.Solve("model M : ratio_sum; var x >= 0, <= 1; var y >= 0, <= 1; maximize x/(y + 1) + y/(2*y + 2);").Method
        );

    private static double[] Form(Random random, int least, int most, int factor = 1) =>
        [.. Enumerable.Range(0, 3).Select(_ => (double)factor * random.Next(least, most + 1))];

    /// <summary>The denominator has either sign, and comes within a margin of zero at a corner of the box. The numerator may vanish there too.</summary>
    private static (double[] Top, double[] Bottom) Ratio(Random random, bool touchesZero)
    {
        var (top, bottom) = (Form(random, -6, 6), Form(random, -2, 4));
        var (x, y) = (bottom[0] < 0 ? 4 : 0, bottom[1] < 0 ? 3 : 0);
        bottom[2] =
            (touchesZero && random.Next(2) == 0 && bottom[..2] is not [0, 0] ? 0 : random.Next(1, 5)) - (bottom[0] * x) - (bottom[1] * y);
        top[2] = touchesZero && random.Next(2) == 0 ? -(top[0] * x) - (top[1] * y) : top[2];
        return (top, random.Next(3) == 0 ? [.. bottom.Select(entry => -entry)] : bottom);
    }
}
