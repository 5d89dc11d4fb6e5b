using Plm.Solvers;
using Plm.Solvers.FixedCharges;
using Plm.Solvers.Problems;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Tests.Solvers;

public class SwiftTests
{
    public static TheoryData<SolveMethod, bool> Variants =>
        new()
        {
            { SolveMethod.Swift1, false },
            { SolveMethod.Swift2, false },
            { SolveMethod.Swift2, true },
            { SolveMethod.Swift3, false },
        };

    /// <summary>At degenerate vertices several charges come and go in one step, which is what the paper adds to the earlier criteria.</summary>
    [Fact]
    public void The_criterion_is_the_true_change_in_cost()
    {
        var (several, degenerate) = (0, 0);
        for (var seed = 0; seed < 100; seed++)
        {
            var (problem, random) = (StandardCharges.Transport(seed, 4, 4), new Random(seed));
            var analysis = Run.Build(StandardCharges.Text(problem)).Check(Budget.Unlimited).Analysis;
            var program = new ChargedProgram(ChargeForm.Of(analysis.Statement));
            var engine = new SimplexEngine(program.Polyhedron, Budget.Unlimited);
            var vertex = new ChargedVertex(program, engine, new(analysis, (_, _) => true));
            engine.FindVertex(LinearForm.Zero, LinearForm.Zero, 0);
            vertex.Settle();
            foreach (var j in Enumerable.Range(0, 100).Select(_ => random.Next(16)).Where(vertex.CanEnter))
            {
                var (before, move) = (engine.Point(), vertex.Examine(j));
                vertex.Take(move);
                Run.AssertClose(problem.CostAt(engine.Point()) - problem.CostAt(before), move.Change);
                several += before.Zip(engine.Point()).Count(pair => pair.First > 0 != pair.Second > 0) > 2 ? 1 : 0;
                degenerate += move.Edge.Length == 0 ? 1 : 0;
            }
        }

        Assert.True(several > 300 && degenerate > 300, $"{several}, {degenerate}");
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void Each_variant_mostly_finds_the_optimum_and_streams_its_trials(SolveMethod method, bool isSteepest)
    {
        var (optima, wandered) = (0, 0);
        for (var seed = 0; seed < 100; seed++)
        {
            var (problem, events) = (StandardCharges.CooperDrebes(seed, 1)[0], new List<SolveEvent>());
            var solution = Run.Solve(
                Run.Build(StandardCharges.Text(problem)),
                new SolveOptions { Method = method, SteepestDescent = isSteepest },
                events.Add
            );
            var (least, objective) = (problem.Least(), solution.Objective!.Value);
            Assert.InRange(least, solution.Bound!.Value - 1e-6, objective + 1e-6);
            Assert.Equal(solution.Gap > 1e-6 ? SolveStatus.Feasible : SolveStatus.Optimal, solution.Status);
            optima += objective < least + 1e-6 ? 1 : 0;

            // The last best vertex has five variables to force, or ten pairs.
            var last = events.FindLastIndex(step => step.Kind == SolveEventKind.Incumbent);
            var trials = events.Skip(last).Where(step => step.Kind == SolveEventKind.Trial).ToList();
            Assert.Equal(trials.Count, trials.DistinctBy(trial => (trial.Entering, trial.Leaving)).Count());
            Assert.InRange(
                trials.Count,
                method == SolveMethod.Swift3 ? 10
                    : method == SolveMethod.Swift2 ? 5
                    : 1,
                method == SolveMethod.Swift3 ? 10 : 5
            );
            Assert.All(trials, trial => Assert.Equal(method == SolveMethod.Swift3 ? 2 : 1, trial.Forced.Length));
            var here = objective;
            foreach (var step in events.Skip(last))
            {
                wandered += step.Kind == SolveEventKind.Trial && here > objective + 1e-6 ? 1 : 0;
                here = step.Kind is SolveEventKind.Pivot or SolveEventKind.Return ? step.Objective : here;
            }
        }

        Assert.True(optima >= 85, $"{optima}");
        Assert.Equal(method == SolveMethod.Swift1, wandered > 0);
    }

    [Fact]
    public void Steepest_descent_saves_pivots()
    {
        var models = Enumerable
            .Range(0, 30)
            .Select(seed => Run.Build(StandardCharges.Text(StandardCharges.Transport(seed, 5, 6))))
            .ToList();
        Assert.True(Pivots(isSteepest: true) < Pivots(isSteepest: false));

        long Pivots(bool isSteepest) =>
            models.Sum(model => Run.Solve(model, new SolveOptions { Method = SolveMethod.Swift2, SteepestDescent = isSteepest }).Pivots);
    }

    [Fact]
    public void It_fits_a_model_whose_charges_are_all_zero() =>
        Assert.Equal(
            6,
            Run.Solve("model M : fixed_charge; var x >= 0; minimize 2*x + 0*used(x) subject to x >= 3;", SolveMethod.Swift2).Objective
        );
}
