using Plm.Runtime.Solving;
using Plm.Solvers.Numerics;

namespace Plm.Tests.Solvers;

public class SensitivityTests
{
    [Fact]
    public void Duals_and_reduced_costs_agree_with_finite_differences()
    {
        var nonzero = 0;
        foreach (var (model, solution) in Solved())
        {
            for (var i = 0; i < model.Constraints.Count; i++)
                Compare(solution.Outcome.Duals.Vector[i], step => Shifted(model, i, step, solution.Outcome.Variables.Vector));
            for (var j = 0; j < model.Variables.Count; j++)
            {
                Compare(
                    solution.Outcome.ReducedCosts.Vector[j],
                    step =>
                        model with
                        {
                            Problem = model.Problem with
                            {
                                Lower = Moved(model.Problem.Lower, j, step),
                                Upper = Moved(model.Problem.Upper, j, step),
                            },
                        }
                );
            }
        }

        Assert.True(nonzero > 400);

        void Compare(double rate, Func<double, BuiltModel> change)
        {
            Run.AssertClose(rate, (Run.Solve(change(1e-6)).Objective - Run.Solve(change(-1e-6)).Objective) / 2e-6, 1e-5);
            nonzero += rate == 0 ? 0 : 1;
        }

        static double[] Moved(double[] bounds, int j, double step) => [.. bounds.Select((bound, k) => k == j ? bound + step : bound)];
    }

    [Fact]
    public void The_same_limits_hold_the_optimum_within_a_range_and_others_beyond_it()
    {
        var finite = 0;
        foreach (var (model, solution) in Solved())
        {
            var (held, point) = (Binding(model), solution.Outcome.Variables.Vector);
            foreach (var (i, name) in model.Constraints.Index())
            {
                foreach (var change in new[] { -solution.AllowedDecrease[name], solution.AllowedIncrease[name] })
                {
                    Assert.Equal(
                        held,
                        Binding(Shifted(model, i, double.IsFinite(change) ? 0.99 * change : Math.Sign(change) * 100, point))
                    );
                    Assert.True(
                        double.IsInfinity(change) || held != Binding(Shifted(model, i, 1.01 * change, point)),
                        $"{name} by {change} in {model.Source.Text.Content}"
                    );
                    finite += double.IsFinite(change) ? 1 : 0;
                }
            }
        }

        Assert.True(finite > 500);
    }

    [Theory]
    [InlineData("minimize x/y subject to c: y - x <= 0")]
    [InlineData("minimize x/y subject to c: y - x <= 0; x + y <= 4")]
    public void An_optimum_that_jumps_when_a_limit_moves_has_no_duals_or_ranges(string rest)
    {
        var solution = Run.Solve(Run.Build($"model M; var x >= 0; var y >= 0; {rest};"), new SolveOptions { Ranges = true });
        Assert.Equal(
            (SolveStatus.Optimal, 1, 0, 0),
            (solution.Status, solution.Objective, solution.Duals.Count, solution.AllowedIncrease.Count)
        );
    }

    [Fact]
    public void A_conflict_is_infeasible_and_no_part_of_it_is()
    {
        var checkedConflicts = 0;
        foreach (
            var model in Enumerable
                .Range(0, 3000)
                .Select(seed => new SmallRatioProblem(seed))
                .Where(problem => problem.Answer().Status == SolveStatus.Infeasible)
                .Select(problem => Run.Build(problem.Text()))
                .Concat(Enumerable.Range(0, 10).Select(seed => Shifted(Run.Build(Families.Ratios(seed, 30, 60)), 0, 900)))
        )
        {
            if (Run.Solve(model) is not { Status: SolveStatus.Infeasible, Conflict: var conflict })
                continue;
            Assert.Equal(SolveStatus.Infeasible, StatusWithOnly(model, conflict));
            Assert.All(conflict, spare => Assert.Equal(SolveStatus.Optimal, StatusWithOnly(model, [.. conflict.Except([spare])])));
            checkedConflicts++;
        }

        Assert.True(checkedConflicts > 400);
    }

    [Fact]
    public void A_conflict_gives_the_lines_of_the_model() =>
        Assert.Equal(
            [("cap[2]", ConflictKind.Constraint, 6), ("x[2]", ConflictKind.LowerBound, 3)],
            Run.Solve("model M;\nset J = 1..2;\nvar x[j in J] >= j;\nmaximize sum x\nsubject to\n  cap: x <= 1.5;")
                .Conflict.Select(member => (member.Name, member.Kind, member.Line))
        );

    [Fact]
    public void A_solve_of_nearby_data_from_the_last_basis_takes_few_pivots()
    {
        var model = Run.Build(Families.Ratios(2, 100, 300));
        var (first, nearby) = (Run.Solve(model), Shifted(model, 5, 0.5));
        var (cold, warm) = (Run.Solve(nearby), Run.Solve(nearby, new SolveOptions { Basis = first.Outcome.Basis }));
        Run.AssertClose(cold.Objective!.Value, warm.Objective);
        Assert.True(warm.Pivots < cold.Pivots / 10, $"{warm.Pivots} against {cold.Pivots}");
    }

    [Fact]
    public void Any_basis_at_all_leads_to_the_same_optimum()
    {
        var (model, random) = (Run.Build(Families.Ratios(2, 20, 60)), new Random(1));
        var first = Run.Solve(model);
        for (var trial = 0; trial < 100; trial++)
        {
            var basis = first.Outcome.Basis![..(trial % 10 == 0 ? trial / 2 : ^0)];
            random.Shuffle(basis);
            Run.AssertClose(first.Objective!.Value, Run.Solve(model, new SolveOptions { Basis = basis }).Objective);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_chain_of_members_on_shared_constraints_agrees_with_separate_solves(int leastInput)
    {
        var random = new Random(leastInput);
        var table =
            "branch,staff,floor,loans,visits\n"
            + string.Concat(
                Enumerable
                    .Range(0, 200)
                    .Select(k => $"b{k},{random.Next(leastInput, 30)},{random.Next(1, 30)},{random.Next(50)},{random.Next(1, 50)}\n")
            );
        var input = Run.Input(Repository.Load("examples/efficiency/efficiency.plm").Text, ("branches.csv", table));
        var (compilation, options) = (new Dsl.Compilation(input), new SolveOptions());
        foreach (var member in compilation.MembersOf("target"))
        {
            var (chained, alone) = (
                Run.Solve(compilation.Build(("target", member)), options),
                Run.Solve(Run.Build(input.With(("target", member))))
            );
            Assert.Equal(alone.Status, chained.Status);
            Run.AssertClose(alone.Objective!.Value, chained.Objective);
            options = options with { Basis = chained.Outcome.Basis };
        }
    }

    [Fact]
    public void A_generated_class_starts_from_its_last_basis()
    {
        var cold = new Warm { budget = 10.5 }.Solve(new() { WarmStart = false });
        var warm = new Warm { budget = 10.6 }.Solve();
        Assert.True(cold.Pivots > 0);
        Assert.Equal((SolveStatus.Optimal, 0), (warm.Status, warm.Pivots));
    }

    /// <summary>Random fractions leave no ties. Half the objectives are ratios, and each model has a ratio constraint with one limit or two.</summary>
    private static IEnumerable<(BuiltModel, Solution)> Solved() =>
        Enumerable
            .Range(0, 200)
            .Select(seed =>
            {
                var random = new Random(seed);
                var model = Run.Build(
                    $"""
                    model M; {string.Concat(Enumerable.Range(0, 4).Select(j => $"var x{j} >= 0, <= 3; "))}
                    {(seed % 2 == 0 ? "maximize" : "minimize")} {Form(-1)} / {(seed % 4 < 2 ? Form(0.1) : "1")}
                    subject to {Form(0)} <= 4; {Form(0)} >= 2; {Form(-1)} = 0.5; {(seed % 5 < 2 ? "0.7 <= " : "")}{Form(0)} / {Form(0.1)} {(
                        seed % 3 == 0 && seed % 5 >= 2 ? ">=" : "<="
                    )} 1;
                    """
                );
                return (model, Run.Solve(model, new SolveOptions { Ranges = true }));

                string Form(double least) => Run.Affine(Enumerable.Range(0, 5).Select(_ => double.Lerp(least, 1, random.NextDouble())));
            })
            .Where(pair => pair.Item2.Status == SolveStatus.Optimal);

    /// <summary>Of a range's two limits, only the one that is nearer to the point moves.</summary>
    private static BuiltModel Shifted(BuiltModel model, int row, double change, double[]? point = null)
    {
        var old = model.Problem.Constraints[row];
        var value = point is null || old.Lower == old.Upper ? double.NaN : old.Body.At(point) / (old.Denominator?.Form.At(point) ?? 1);
        var moved = old with
        {
            Lower = old.Lower + (old.Upper - value <= value - old.Lower ? 0 : change),
            Upper = old.Upper + (old.Upper - value > value - old.Lower ? 0 : change),
        };
        return model with
        {
            Problem = model.Problem with { Constraints = [.. model.Problem.Constraints.Select((own, i) => i == row ? moved : own)] },
        };
    }

    private static string Binding(BuiltModel model) =>
        Run.Solve(model) is { Status: SolveStatus.Optimal, Outcome.Variables.Vector: var x }
            ? string.Concat(
                x.Select(value =>
                        value == 0 ? 'L'
                        : value == 3 ? 'U'
                        : '.'
                    )
                    .Concat(
                        model.Problem.Constraints.Select(row =>
                            row.Body.At(x) / (row.Denominator?.Form.At(x) ?? 1) is var value
                            && Math.Min(value - row.Lower, row.Upper - value) < 1e-11
                                ? (value - row.Lower < 1e-11 ? 'L' : 'U')
                                : '.'
                        )
                    )
            )
            : "none";

    private static SolveStatus StatusWithOnly(BuiltModel model, IReadOnlyList<ConflictMember> members)
    {
        var (kept, problem) = (members.Select(member => (member.Name, member.Kind)).ToHashSet(), model.Problem);
        return Run.Solve(
            model with
            {
                Problem = problem with
                {
                    Objective = new(LinearForm.Zero),
                    Lower =
                    [
                        .. problem.Lower.Select(
                            (bound, j) => kept.Contains((model.Variables[j], ConflictKind.LowerBound)) ? bound : double.NegativeInfinity
                        ),
                    ],
                    Upper =
                    [
                        .. problem.Upper.Select(
                            (bound, j) => kept.Contains((model.Variables[j], ConflictKind.UpperBound)) ? bound : double.PositiveInfinity
                        ),
                    ],
                    Constraints =
                    [
                        .. problem.Constraints.Select(
                            (row, i) => kept.Contains((model.Constraints[i], ConflictKind.Constraint)) ? row : new(LinearForm.Zero, 0, 0)
                        ),
                    ],
                },
            }
        ).Status;
    }
}
