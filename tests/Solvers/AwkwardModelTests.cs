namespace Plm.Tests.Solvers;

/// <summary>Small models at the edge of what doubles or the classes can hold, each with its answer worked out on paper.</summary>
public class AwkwardModelTests
{
    [Theory]
    [InlineData("; var x <= 1e10; maximize (x + 2)/(x + 1) subject to x >= 0", SolveStatus.Optimal, 2)]
    [InlineData("; var x >= 0; var y >= 0; maximize x subject to x - y <= 0; y - 0.999999999*x <= 1e-9", SolveStatus.Optimal, 1)]
    [InlineData("; var x >= 0; var y >= 0; minimize x subject to y - x >= 1e-9; y - 1.000000001*x <= 0", SolveStatus.Optimal, 1)]
    [InlineData("; var x >= -1; var y; maximize 187500*y subject to 0 <= 1e-4*y - x <= 1; 0 <= 187500*y <= 1", SolveStatus.Optimal, 1)]
    [InlineData(
        "; var x >= 0; var y >= -1e30, <= 0; minimize (2 - 4*x - 2*y)/(y + 4) subject to 2*y >= 0; x <= 1e30",
        SolveStatus.Optimal,
        -1e30
    )]
    [InlineData("; var x >= 0, <= 750; minimize exp(-x)", SolveStatus.Optimal, 0)]
    [InlineData("; var x >= 0, <= 750; maximize exp(-x)", SolveStatus.Optimal, 1)]
    [InlineData("; var x >= 0, <= 800; minimize exp(x) subject to x >= 1", SolveStatus.Optimal, Math.E)]
    public void Far_and_nearly_parallel_limits_keep_the_optimum(string rest, SolveStatus status, double objective) =>
        AssertAnswer(rest, status, objective);

    [Theory]
    [InlineData("; var u >= 0; var v >= 0; var w >= 0; maximize 2*u/v subject to 2*u/v <= 1; u/w <= 1", SolveStatus.Optimal, 1)]
    [InlineData("; var x >= 0; var y >= 0; minimize 1 + x + y subject to x/(x + y) >= 0.5", SolveStatus.Optimal, 1)]
    [InlineData(
        ": ratio_sum; var x >= 0; var y >= 0; var z >= 0; maximize x/y + y/z subject to x <= 2*y; y <= 3*z",
        SolveStatus.Optimal,
        5
    )]
    [InlineData("; var x >= 0; var y >= 0; var z >= 0; maximize (1 + x)/y + x/z subject to y = z; x + y <= 1", SolveStatus.Unbounded, 0)]
    [InlineData("; var x >= 0; var y >= 0; var z; maximize 1/z + x/y subject to y + x = 1; z = 2*y", SolveStatus.Unbounded, 0)]
    [InlineData(
        ": ratio_sum; var x >= 0, <= 1; var y >= 0, <= 1; maximize 1/x + y/(y + 1) subject to x + y <= 1",
        SolveStatus.Unbounded,
        0
    )]
    [InlineData(
        ": ratio_sum; var a >= 0, <= 1; var b >= 0, <= 1; var c >= 0, <= 1; var d >= 0, <= 1; maximize a/(a + b) + c/(c + d) subject to a + b + c + d = 0",
        SolveStatus.Infeasible,
        0
    )]
    [InlineData(
        ": fixed_charge; var a >= 0; var b >= 0; var c >= 0; minimize 50*used(a + b) + a + b + 2*c subject to a + b + c >= 8; a/(a + b) >= 0.3",
        SolveStatus.Optimal,
        58
    )]
    public void A_point_where_a_ratio_is_zero_over_zero_is_outside_the_model(string rest, SolveStatus status, double objective) =>
        AssertAnswer(rest, status, objective);

    [Fact]
    public void An_objective_that_overflows_is_not_called_infeasible()
    {
        var solution = Run.Solve("model M; var x >= 0; minimize exp(x) subject to x = 1000;");
        Assert.Equal(SolveStatus.Stopped, solution.Status);
        Assert.Contains("too large", solution.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a/(a + b) >= 0.3", true)]
    [InlineData("a/(a + b + c) >= 0.3", false)]
    [InlineData("a/(a + b) >= 0.3; a + b >= 1", false)]
    [InlineData("a >= 0.3*(a + b)", false)]
    public void A_ratio_that_rules_out_making_nothing_gets_a_warning(string rows, bool warns) =>
        Assert.Equal(
            warns ? ["PLM4013"] : [],
            Run.Check($"model M : fixed_charge; var a >= 0; var b >= 0; var c >= 0; minimize 9*used(a + b) + c subject to {rows};")
                .Diagnostics.Select(diagnostic => diagnostic.Code)
        );

    private static void AssertAnswer(string rest, SolveStatus status, double objective)
    {
        var solution = Run.Solve($"model M{rest};");
        Assert.True(status == solution.Status, solution.Message);
        Run.AssertClose(objective, solution.Objective ?? 0, 1e-6);
    }
}
