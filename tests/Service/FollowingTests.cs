using Plm.Runtime.Solving;
using Plm.Solvers;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Tests.Service;

/// <summary>A client that applies the changed values is right at every step, and ends at the result.</summary>
public class FollowingTests(RunningServer server) : IClassFixture<RunningServer>
{
    private static readonly SolveOptions Following = new() { Detail = StreamDetail.ChangedValues };

    [Fact]
    public async Task The_changes_end_at_the_result_for_every_class_method_and_limit()
    {
        var (methods, reasons, incumbents) = (new HashSet<SolveMethod>(), new HashSet<MoveReason?>(), 0);
        foreach (var (seed, input) in Enumerable.Range(0, 3).SelectMany(seed => Models(seed).Select(input => (seed, input))))
        {
            var model = Run.Build(input);
            foreach (var method in new Optimizer(model.Check(Budget.Unlimited).Analysis).Methods)
            {
                var options = Following with { Method = method };
                foreach (var limited in (SolveOptions[])[options with { PivotLimit = 2000 }, options with { PivotLimit = 2 + (7 * seed) }])
                {
                    var updates = await Local(model, limited);
                    var steps = Follow(model, updates);
                    if (seed == 1)
                        Assert.Equal(steps, Follow(model, await server.Client.SolveAsync(input, limited).ToListAsync()));
                    methods.Add(method);
                    reasons.Add(((SolveFinished)updates[^1]).Move?.Reason);
                    incumbents += updates.Count(update => update is IncumbentFound { Differences.Count: > 0 });
                }
            }
        }

        Assert.Equal(Enum.GetValues<SolveMethod>().Except([SolveMethod.Auto]), methods.Order());
        Assert.Equal(Enum.GetValues<MoveReason>().Length + 1, reasons.Count);
        Assert.True(incumbents > 10, $"{incumbents}");
    }

    [Fact]
    public async Task The_changes_end_at_the_best_point_when_the_time_runs_out()
    {
        var (model, options) = (Run.Build(Requests.Endless), Following with { TimeLimit = TimeSpan.FromSeconds(0.4) });
        Follow(model, await Local(model, options));
        Follow(model, await server.Client.SolveAsync(Requests.Endless, options).ToListAsync());
    }

    [Theory]
    [InlineData(StreamDetail.Steps)]
    [InlineData(StreamDetail.ChangedValues)]
    [InlineData(StreamDetail.ResultOnly)]
    public async Task A_generated_class_learns_of_the_last_step_without_a_new_kind_of_update(StreamDetail detail)
    {
        Type[] released = [typeof(SolveStarted), typeof(Pivot), typeof(IncumbentFound), typeof(BoundImproved)];
        foreach (var solver in (Solver[])[Solver.Local, server.Client])
        {
            var updates = await new Hospital().SolveAsync(solver, new SolveOptions { Detail = detail }).ToListAsync();
            Assert.All(updates[..^1], update => Assert.Contains(update.GetType(), released));
            var finished = Assert.IsType<SolveFinished<Hospital.Solution>>(updates[^1]);
            Assert.Equal(
                detail == StreamDetail.ResultOnly ? (null, null) : (MoveReason.BetterPoint, finished.Solution.Objective),
                (finished.Move?.Reason, finished.Move?.Objective)
            );
            Assert.Equal(detail == StreamDetail.ChangedValues, finished.Move is { Changes.Count: > 0 });
        }
    }

    private static ModelInput[] Models(int seed) =>
        [
            Families.Hospital(seed, 4, 6),
            Families.Hospital(seed, 1, 8),
            Families.Hospital(seed, 2, 20, rules: Rules.All),
            Families.Ratios(seed, 8, 20),
            Families.Ratios(seed, 5, 10, ratios: 2),
            Families.Search(seed, 6, 9),
            Families.Search(seed, 9, 9, limits: true),
            Families.Projects(seed, 120),
            Families.Assortment(seed, 12, 3, 4),
            Families.WholeSearch(seed, 4, 4),
            Repository.Load("examples/hospital/hospital.plm").With(("q", $"0.0{3 + seed}")),
            Run.Input(
                $"""
                model Ship : fixed_charge; set I = 1..3; set J = 1..4; var x[I, J] >= 0;
                minimize sum(i in I, j in J) (sqrt(i + {seed + 1}*j)*x[i, j] + (30 + 9*abs(i*j - {seed + 4}))*used(x[i, j]))
                subject to give[i in I]: sum(j in J) x[i, j] <= 20 + 3*i; take[j in J]: sum(i in I) x[i, j] >= 11 + 2*j;
                """
            ),
            // Presolve alone solves the first, and the next two end with a ray.
            Run.Input($"model M; set S = 1..3; var x[S] >= 1; minimize sum x subject to x[1] = {seed + 2}; x[2] - x[1] = 1;"),
            Run.Input($"model M; var x >= 1; var y >= 0; maximize x + y subject to y - x <= {seed};"),
            Run.Input($"model M; var x >= 0; var y >= 0; maximize x/(x + y + 1) subject to x + y >= {seed + 1};"),
            // It does not depend on scale, so the search is on a slice of the region.
            Run.Input(
                $"model M : ratio_sum; var x >= 0; var y >= 0; maximize x/(x + 2*y) + y/({seed + 2}*x + y) subject to x + y <= 0.01;"
            ),
            Run.Input($"model M; var x >= 0, <= 1; var y >= 0, <= 1; maximize x subject to x + y >= {seed + 3};"),
        ];

    private static ValueTask<List<SolveUpdate>> Local(BuiltModel model, SolveOptions options) =>
        Solver.Local.SolveAsync(model, () => throw new NotSupportedException(), options, CancellationToken.None).ToListAsync();

    /// <summary>Checks each point against the objective that is reported for it, and returns all that was applied.</summary>
    private static List<string> Follow(BuiltModel model, List<SolveUpdate> updates)
    {
        var (point, tape, steps) = (
            new OrderedDictionary<string, double>(model.Variables.Select(name => KeyValuePair.Create(name, 0.0))),
            new Tape(model.Problem.Objective),
            new List<string>()
        );
        var (method, finished) = (((SolveStarted)updates[0]).Method, (SolveFinished)updates[^1]);
        foreach (var update in updates)
        {
            if (update is Pivot pivot)
                Apply(point, pivot.Changes, pivot.Objective, $"pivot {pivot.Index}");
            if (update is IncumbentFound { Differences: { } differences } incumbent)
                Apply(new(point), differences, incumbent.Objective, "incumbent");
        }

        if (finished.Move is { } move)
            Apply(point, move.Changes, move.Objective, $"{move.Reason}: {move.Message}");
        if (finished.Solution.Variables.Count > 0)
            Assert.Equal(finished.Solution.Variables.Values, point.Values);
        else
            Assert.Null(finished.Move);
        return steps;

        void Apply(
            OrderedDictionary<string, double> to,
            IReadOnlyList<KeyValuePair<string, double>> changes,
            double? objective,
            string step
        )
        {
            foreach (var (name, value) in changes)
                Assert.NotEqual(to[name], to[name] = value);
            if (objective is not null)
                Run.AssertClose(tape.At([.. to.Values]), objective, 1e-9, $"{model.Source.Name} by {method}, {step}");
            steps.Add($"{step} {string.Concat(changes)}");
        }
    }
}
