using Plm.Solvers.Checking;
using Plm.Solvers.Methods.Allocation;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Tests.Solvers;

public class AllocationTests
{
    private static readonly SolveMethod[] Methods = [SolveMethod.Manifold, SolveMethod.ExtendedSimplex];

    /// <summary>The paper's figure 1 goes from 4.067 by way of a solution with x[3,3] = -6.821 to one with x[3,4] = 1.</summary>
    [Theory]
    [InlineData(SolveMethod.Manifold)]
    [InlineData(SolveMethod.ExtendedSimplex)]
    public void The_first_steps_are_those_of_the_papers_figure(SolveMethod method)
    {
        var problem = new RandomAllocation(
            [
                [1, 2, 3, 4],
                [3, 2, 2, 1],
                [0.0004, 1, 0.0004, 1],
            ],
            [3, 2, 1],
            [1, 1, 2, 2]
        );
        var (model, steps) = (Run.Build(problem.Text()), new List<SolveEvent>());
        var solution = Run.Solve(model, method, steps.Add);
        Assert.Equal(4.067, Assert.IsType<IncumbentFound>(model.Names.Describe(steps[0])).Objective, 3);
        var first = Assert.IsType<Pivot>(model.Names.Describe(steps[1]));
        Assert.Equal(("x[3,4]", "x[3,3]", 1), (first.Entering, Assert.Single(first.Left), Math.Round(first.Step, 12)));
        Assert.Equal(0.0498 + 0.0183 + 2 + 0.7358, first.Objective!.Value, 3);
        var third = Run.Solve(model, new SolveOptions { Method = method, PivotLimit = 1 });
        Assert.Equal([3, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 1], third.Variables.Values.Select(value => Math.Round(value, 12)));
        Assert.InRange(solution.Objective!.Value, third.Bound!.Value, third.Objective!.Value);
        problem.AssertOptimal(solution);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(100)]
    [InlineData(1e4)]
    [InlineData(1e9)]
    public void Both_methods_meet_the_Kuhn_Tucker_conditions_and_agree(double supplyScale)
    {
        for (var seed = 0; seed < 400; seed++)
        {
            var problem = RandomAllocation.Draw(seed, supplyScale);
            var model = Run.Build(problem.Text());
            var solutions = Array.ConvertAll(Methods, method => Run.Solve(model, method));
            Assert.All(solutions, problem.AssertOptimal);

            // The allocations need not be unique, but the potential of a task with a value is.
            foreach (var (a, b) in problem.Potentials(solutions[0]).Zip(problem.Potentials(solutions[1])))
                Run.AssertClose(a, b, Math.Max(1e-9, 1e-12 * supplyScale), problem.Text());
        }
    }

    [Fact]
    public void The_stream_tells_the_whole_story()
    {
        var counts = new HashSet<int>();
        for (var seed = 0; seed < 200; seed++)
        {
            var model = Run.Build(RandomAllocation.Draw(seed, 1).Text());
            var (steps, method) = (new List<SolveEvent>(), Methods[seed % 2]);
            var solution = Run.Solve(model, method, steps.Add);
            var (sense, record, gone) = ((int)model.Problem.Sense, steps[0].Objective, new HashSet<string>());
            foreach (var pivot in steps.Select(step => model.Names.Describe(step)).OfType<Pivot>())
            {
                Assert.True(sense * (pivot.Objective - record) <= 1e-12 * (1 + Math.Abs(record)) && pivot.Step >= 0);
                record = pivot.Objective!.Value;
                gone.Remove(pivot.Entering);
                gone.UnionWith(pivot.Left);
                counts.Add(pivot.Left.Count);
            }

            Run.AssertClose(record, solution.Objective);
            Assert.All(gone, name => Assert.Equal(0, solution.Variables[name]));
        }

        Assert.Superset(new HashSet<int> { 0, 1, 2, 3 }, counts);
    }

    [Fact]
    public void Duals_are_the_rates_of_change()
    {
        for (var seed = 0; seed < 100; seed++)
        {
            var problem = RandomAllocation.Draw(seed, 0.3);
            var solution = Run.Solve(problem.Text());
            var more = Run.Solve((problem with { Supplies = [problem.Supplies[0] + 1e-7, .. problem.Supplies[1..]] }).Text());
            Run.AssertClose(solution.Duals["supply[1]"], (more.Objective - solution.Objective) / 1e-7, 1e-4, problem.Text());
        }
    }

    /// <summary>Each is <c>4/(1 + a) + 9/(1 + b)</c> with <c>a + b = 3</c>, or its like, whose optimum is at a = 1.</summary>
    [Theory]
    [InlineData("var a >= 0; var b >= 0; minimize 4/(1 + a) + 9*(1 + b)^-1 subject to s: a + b <= 3;", 5, -1)]
    [InlineData("var a >= 0; var b >= 0; maximize 4*a/(1 + a) + 18*b/(2 + 2*b) subject to s: 3 >= a + b;", 8, 1)]
    [InlineData("var a >= 0.5, <= 3; var b >= -2; minimize 4/(1 + a) - 9/(-4 - b) subject to s: -2*a - 2*b >= 0;", 5, 0.5)]
    [InlineData(
        "var a >= 0; var b >= 0; var c = 2; minimize 1/(1 + a) + 3/(1 + a) + 9/(b + c - 1) + c subject to s: 1 <= a + b + c <= 5;",
        7,
        -1
    )]
    [InlineData("var a >= 0; var b >= 0; var worse >= 0; minimize 4/(1 + a + worse/2) + 9/(1 + b) subject to s: a + b + worse = 3;", 5, -1)]
    [InlineData("var a >= 0; var b >= 0; minimize 0.5^a + 2^(1 - b) subject to s: a + b = 3;", 1, -0.34657359027997264)]
    [InlineData("var a >= 0; var b >= 0; minimize 0.5^(a/2) * 0.25^(a/4) + 2/2^b subject to s: a + b = 3;", 1, -0.34657359027997264)]
    [InlineData("var a >= 0; var b >= 0; minimize exp(-a - 801) + exp(-b - 800) subject to s: a + b = 3;", 0, 0)]
    [InlineData("var a >= -999; var b >= 750; minimize exp(-a - 999) + exp(-b) subject to s: a + b <= 1001;", 0, 0)]
    public void Other_ways_to_write_it_are_recognised(string body, double objective, double dual)
    {
        var solution = Run.Solve($"model M : allocation; {body}");
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Run.AssertClose(objective, solution.Objective);
        Run.AssertClose(1, solution.Variables["a"]);
        Run.AssertClose(dual, solution.Duals["s"]);
    }

    [Theory]
    [InlineData("maximize exp(-a)\nsubject to s: a + b = 4;", 5, "`exp(-a)` does not have diminishing returns")]
    [InlineData("minimize exp(-a*b)\nsubject to s: a + b = 4;", 5, "does not belong")]
    public void A_model_outside_the_class_is_told_what_to_blame(string body, int line, string mention)
    {
        var error = Run.Error(Run.Input($"model M : allocation;\nvar a >= 0;\nvar b >= 0;\nvar c >= 0, <= 1;\n{body}"));
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
        Assert.Equal(line, error.Line);
    }

    [Theory]
    [InlineData("var a >= 3; var b >= 2; minimize exp(-a) + exp(-b) subject to s: a + b <= 4;")]
    [InlineData("var a >= 0; var b = 2; minimize exp(-a) subject to t: a <= 1; s: b = 4;")]
    public void A_supply_that_cannot_be_met_is_the_conflict(string body)
    {
        var solution = Run.Solve($"model M : allocation; {body}");
        Assert.Equal((SolveStatus.Infeasible, "s"), (solution.Status, solution.Conflict[0].Name));
    }

    /// <summary>8/(1 + a)² + 27/(1 + b)² has equal slopes where 1 + a and 1 + b are as 2 to 3.</summary>
    [Theory]
    [InlineData(SolveMethod.Manifold)]
    [InlineData(SolveMethod.ExtendedSimplex)]
    public void Another_function_takes_one_small_class(SolveMethod method)
    {
        var analysis = Run.Build(
                "model M : allocation; var a >= 0; var b >= 0; minimize 8*(1 + a)^-2 + 27*(1 + b)^-2 subject to a + b = 3;"
            )
            .Check(Budget.Unlimited)
            .Analysis;
        var shape = AllocationShape.Read(analysis.Problem, new(new(analysis.Region.Polyhedron, Budget.Unlimited)), [new InverseSquare()]);
        var claim = new AllocationSolver(Network.Of(analysis.Problem, shape)!, analysis.Region, new(Budget.Unlimited)).Solve(method);
        var result = new ResultChecker(new(analysis.Problem, analysis.Region, shape), claim).Check();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Run.AssertClose(1, result.Point![0]);
    }

    private sealed class InverseSquare : Loss
    {
        public override double Growth => 1;

        public override int Transcendentals => 1;

        public override double Left(double potential) => Math.Pow(1 + potential, -2);

        public override double Drop(double step) => 3 * Math.Log(1 + step);

        public override double StepFor(double drop) => Math.Exp(drop / 3) - 1;

        public override double LogSteepness => Math.Log(2);

        public override Jet At(double u) => new(Math.Pow(u, -2), -2 * Math.Pow(u, -3), 6 * Math.Pow(u, -4));

        public override (double LogScale, double Factor) From(double start) => (-2 * Math.Log(start), 1 / start);

        public override LossTerm? Read(Node node, Denominators denominators) => new(this, 0, 1, node.Arguments[0].Linear, 1);
    }
}
