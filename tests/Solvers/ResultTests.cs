using Plm.Solvers;
using Plm.Solvers.Problems;
using Plm.Solvers.Results;

namespace Plm.Tests.Solvers;

public class ResultTests
{
    /// <summary>Each constraint's right-hand side is the parameter of the same number.</summary>
    [Theory]
    [InlineData("minimize (y - 2*x + 2) / (x + 3*y + 4) subject to r1: 2*x + y <= 14 + b1; r2: y >= 1 + b2")]
    [InlineData("maximize (x + 2*y) / (-x - y - 30) subject to r1: 4 + b1 <= x + y; r2: x - y = 1 + b2")]
    [InlineData("maximize 3*x + y subject to r1: x / (x + y) <= 0.6 + b1; r2: 2 <= x + y <= 9 + b2")]
    [InlineData("maximize 2*(x + 3*y) - 3/(x + 3*y + 1) subject to r1: x + y <= 8 + b1; r2: 2*y - x <= 4 + b2")]
    [InlineData("maximize x + 5*y/(x + y) subject to r1: x + y = 2 + b1; r2: y <= 1.5 + b2")]
    public void Duals_agree_with_finite_differences(string rest)
    {
        var input = Run.Input($"model M; param b1 default 0; param b2 default 0; var x >= 0; var y >= 0; {rest};");
        var solution = Run.Solve(Run.Build(input));
        foreach (var row in new[] { "1", "2" })
        {
            var (above, below) = (
                Run.Solve(Run.Build(input.With(("b" + row, "1e-5")))),
                Run.Solve(Run.Build(input.With(("b" + row, "-1e-5"))))
            );
            Run.AssertClose((above.Objective - below.Objective)!.Value / 2e-5, solution.Duals["r" + row], 1e-6, row);
        }
    }

    [Fact]
    public void An_infeasible_model_names_the_conflict() =>
        Assert.Equal(
            ["line 1: demand", "line 1: machine", "line 1: the lower bound of x"],
            Run.Solve(
                    "model M; var x >= 0; var y >= 0; var z >= 0; maximize z / (y + 1) subject to demand: x + y >= 10; spare: z <= 7; machine: 2*x + y <= 8;"
                )
                .Conflict.Select(member => $"{member}")
        );

    [Fact]
    public void A_limit_that_no_point_reaches_comes_with_its_ray()
    {
        var solution = Run.Solve("model M; var x >= 0; var y >= 0, <= 1; maximize (3*x + y) / (x + y + 1);");
        Assert.Equal((SolveStatus.NotAttained, 3), (solution.Status, solution.Objective));
        Assert.True(solution.Ray["x"] > 0 && solution.Ray["y"] == 0);
    }

    [Theory]
    [InlineData(SolveMethod.Simplex)]
    [InlineData(SolveMethod.Ujvari)]
    [InlineData(SolveMethod.ConvexSimplex)]
    public void A_vertex_on_which_the_textbook_rule_cycles_is_passed(SolveMethod method) =>
        Run.AssertClose(
            1,
            Run.Solve(
                """
                model M; var a >= 0; var b >= 0; var c >= 0; var d >= 0;
                maximize 10*a - 57*b - 9*c - 24*d
                subject to 0.5*a - 5.5*b - 2.5*c + 9*d <= 0; 0.5*a - 1.5*b - 0.5*c + d <= 0; a <= 1;
                """,
                method
            ).Objective
        );

    [Theory]
    [InlineData(SolveMethod.Simplex)]
    [InlineData(SolveMethod.Ujvari)]
    [InlineData(SolveMethod.ConvexSimplex)]
    public void Cancelling_reaches_the_pivot_loop_and_keeps_the_best_point(SolveMethod method)
    {
        // The origin is feasible, so phase 2 is long, and the idle rows make the simplex presolve.
        var input = Families.Ratios(1, 80, 240);
        var model = Run.Build(
            input with
            {
                Text = input
                    .Text.Replace(", <= 10;", ";", StringComparison.Ordinal)
                    .Replace(
                        "lo <= A*x <= hi;",
                        "A*x <= abs(hi); x[\"x1\"] <= 1; 1 <= 1; 2 <= 2; 3 <= 3; sum x <= 900;",
                        StringComparison.Ordinal
                    ),
            }
        );
        var (full, cancellation, seen) = (Run.Solve(model, method), new CancellationTokenSource(), new List<SolveEvent>());
        var stopped = Run.Solve(
            model,
            new() { Method = method },
            pivot =>
            {
                seen.Add(pivot);
                if (seen.Count(earlier => earlier.Phase == 2) == 5)
                    cancellation.Cancel();
            },
            cancellation.Token
        );
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Feasible, 5), (full.Status, stopped.Status, seen.Count(pivot => pivot.Phase == 2)));
        Assert.Contains("cancelled", stopped.Message, StringComparison.Ordinal);
        Run.AssertClose(seen[^1].Objective, stopped.Objective, 1e-6);
        Assert.True(stopped.Objective < full.Objective);
    }

    [Theory]
    [InlineData("c*x")]
    [InlineData("c*x / (w*x + 1e6)")]
    public void Many_bounded_variables_move_in_bulk(string objective)
    {
        var solution = Run.Solve(
            $"model M; set J = 1..20000; param c[j in J] = sqrt(j); param w[j in J] = 2 + 1/j; var x[J] >= 0, <= 1; maximize {objective} subject to w*x <= 9001;"
        );
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.InRange(solution.Pivots, 1, 50);
    }

    [Fact]
    public void The_pivot_loop_allocates_nothing()
    {
        var problem = Run.Build(Families.Ratios(1, 150, 450)).Problem;
        var (region, context) = (Region.OfLinearConstraints(problem), new SolveContext(Budget.Unlimited));
        var engine = new Plm.Solvers.Simplex.SimplexEngine(region.Polyhedron, Budget.Unlimited);
        engine.Listener = new Plm.Solvers.Methods.PivotReporter(engine, problem, region, context);
        var up = problem.Objective.Terms[0].Node.Arguments[0].Linear;
        var down = up.Times(-1);

        // The first rounds let the factors grow to their full size.
        for (var round = 0; round < 6; round++)
            engine.Minimize(round % 2 == 0 ? up : down);
        var (pivots, bytes) = (context.Pivots, GC.GetAllocatedBytesForCurrentThread());
        engine.Minimize(up);
        engine.Minimize(down);
        (pivots, bytes) = (context.Pivots - pivots, GC.GetAllocatedBytesForCurrentThread() - bytes);
        Assert.True(pivots > 1000 && bytes < pivots, $"{bytes} bytes for {pivots} pivots");
    }

    [Fact]
    public void A_time_limit_before_any_point_says_so()
    {
        var solution = Run.Solve(Run.Build(Families.Ratios(1, 80, 240)), new SolveOptions { TimeLimit = TimeSpan.Zero });
        Assert.Equal((SolveStatus.Stopped, 0), (solution.Status, solution.Variables.Count));
        Assert.Contains("time limit", solution.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_method_that_does_not_fit_lists_those_that_do() =>
        Assert.Contains(
            "auto, simplex, ujvari and convex-simplex",
            Assert.Throws<ModelException>(() => Run.Solve("model M; var x >= 0; minimize x;", SolveMethod.KrukWolkowicz)).Message,
            StringComparison.Ordinal
        );
}
