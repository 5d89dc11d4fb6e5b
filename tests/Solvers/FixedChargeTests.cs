using Plm.Runtime.Solving;
using Plm.Solvers;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Terms.Charges;
using Plm.Solvers.Verification;

namespace Plm.Tests.Solvers;

public class FixedChargeTests
{
    private const int Seeds = 1200;

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void Small_problems_agree_with_vertex_enumeration(int digits)
    {
        var seen = new Dictionary<string, int>();
        for (var seed = 0; seed < Seeds; seed++)
        {
            var problem = new SmallChargeProblem(seed);
            var ((status, value), text) = (problem.Answer(), problem.Text(seed, digits));
            var report = Run.Check(text);
            seen[$"{status}"] = seen.GetValueOrDefault($"{status}") + 1;
            if (status is null || (!report.IsAccepted && problem.HasEndlessQuantity()))
            {
                Assert.True(report.Diagnostics is [{ Code: "PLM4011" or "PLM3008" }], $"{text}\n{report.Reason}");
                continue;
            }

            Assert.True(report.IsAccepted || report.Diagnostics is [{ Code: "PLM3008" }], $"{text}\n{report.Reason}");
            if (!report.IsAccepted)
                continue;
            var (solution, swift) = (Run.Solve(text), Run.Solve(text, SolveMethod.Swift1 + (seed % 3)));
            Assert.True(status == solution.Status, $"{text}\n{solution.Message}");
            Assert.True(
                status == swift.Status || (status, swift.Status) is (SolveStatus.Optimal, SolveStatus.Feasible),
                $"{text}\n{swift.Message}"
            );
            if (status != SolveStatus.Optimal)
                continue;
            Run.AssertClose(value, solution.Objective, 1e-7, text);
            Assert.True((swift.Objective - value) * (swift.Bound - value) <= 1e-7, $"{text}\n{swift}");
        }

        Assert.All(["", "Optimal", "Infeasible", "Unbounded"], kind => Assert.True(seen[kind] > 50, $"{kind}: {seen[kind]}"));
    }

    /// <summary>The searches for points find these optima at once, and would hide a cut or a bound that is wrong.</summary>
    [Fact]
    public void Cuts_and_the_tree_alone_reach_the_optimum()
    {
        var small = Enumerable
            .Range(0, Seeds)
            .Select(seed => new SmallChargeProblem(seed))
            .Where(problem => problem.Answer().Status == SolveStatus.Optimal)
            .Select(problem => (Text: problem.Text(), Optimum: problem.Answer().Value));
        var standard = Enumerable
            .Range(0, 300)
            .Select(seed => seed % 3 == 0 ? StandardCharges.CooperDrebes(seed, 2) : [StandardCharges.Transport(seed, 3, 4)])
            .Select(blocks => (StandardCharges.Text(blocks), blocks.Sum(block => block.Least())));
        var (cut, branched) = (0, 0);
        foreach (var (text, optimum) in small.Concat(standard).Where(problem => Run.Check(problem.Item1).IsAccepted))
        {
            if (Run.Build(text).Check(Budget.Unlimited).Analysis is not { Shape: SumShape } analysis)
                continue;
            var (bare, context) = ((WithoutPointSearch?)null, new SolveContext(Budget.Unlimited, gap: 1e-9));
            var claim = BranchAndCut.Solve(
                analysis.Statement,
                context,
                [(proof, tree) => bare = new(proof, new ChargeHandler(proof, tree))]
            );
            var result = new ResultChecker(analysis.Statement, claim).Check();
            Run.AssertClose(optimum, result.Bound, 1e-7, text);
            Run.AssertClose(optimum, result.Objective, 1e-7, text);
            (cut, branched) = (cut + Math.Sign(bare!.Cuts.Count), branched + (bare.HasBranched ? 1 : 0));
        }

        Assert.True(cut > 300 && branched > 100, $"{cut} were cut, and {branched} branched.");
    }

    [Fact]
    public void No_cut_takes_away_a_vertex()
    {
        var cuts = 0;
        for (var seed = 0; seed < 200; seed++)
        {
            var problem = seed % 2 == 0 ? StandardCharges.CooperDrebes(seed, 1)[0] : StandardCharges.Transport(seed, 3, 4);
            var analysis = Run.Build(StandardCharges.Text(problem)).Check(Budget.Unlimited).Analysis;
            var proof = RelaxationProof.Of(analysis.Statement);
            var charges = new ChargeHandler(proof, new(proof, new(Budget.Unlimited), 0, 0));
            var relaxation = new Relaxation(proof, [charges], Budget.Unlimited);
            var points = problem.Vertices().Select(point => point.Concat(point.Select(x => x > 0 ? 1.0 : 0)).ToArray()).ToList();
            for (var round = 0; round < 8 && relaxation.Load().Solve() == SimplexOutcome.Optimal; round++)
            {
                var found = charges.Separate(relaxation, relaxation.Point()).ToList();
                Assert.All(found, cut => Assert.True(points.Max(point => cut.Form.At(point)) <= 1e-8, $"Seed {seed}"));
                relaxation.Replace(found);
                cuts += found.Count;
            }
        }

        Assert.True(cuts > 1000, $"{cuts}");
    }

    /// <summary>The oracle solves a linear program for each set of open sites.</summary>
    [Fact]
    public void Sites_are_chosen_as_enumeration_chooses_them()
    {
        for (var seed = 0; seed < 15; seed++)
        {
            var random = new Random(seed);
            var (opening, demand) = (Enumerable.Range(0, 5).Select(_ => random.Next(200, 900)).ToList(), List(12, 5, 30));
            var costs = string.Join(", ", Enumerable.Range(0, 12).Select(_ => List(5, 1, 20)));
            var data = $"""
                set T = 1..12; set S = 1..5; param d[T] = {demand}; param c[T, S] = [{costs}]; param room[S] = {List(5, 70, 150)};
                param k[S] = [{string.Join(", ", opening)}]; var x[T, S] >= 0; let load[s in S] = sum(t in T) x[t, s];
                """;
            const string Served = "served[t in T]: sum(s in S) x[t, s] = d[t];";
            var least = Enumerable
                .Range(1, 31)
                .Select(choice => opening.Select((_, s) => (choice >> s) & 1).ToList())
                .Min(open =>
                    Run.Solve(
                        $"model M; {data} param open[S] = [{string.Join(", ", open)}]; minimize sum(c*x) + sum(k*open) subject to {Served} load <= room*open;"
                    ).Objective
                );
            var solution = Run.Solve($"model M : fixed_charge; {data} minimize sum c*x + k*used(load) subject to {Served} load <= room;");
            Assert.Equal(SolveStatus.Optimal, solution.Status);
            Run.AssertClose(least!.Value, solution.Objective);

            string List(int count, int least, int most) =>
                $"[{string.Join(", ", Enumerable.Range(0, count).Select(_ => random.Next(least, most)))}]";
        }
    }

    [Theory]
    [InlineData("var a >= 0, <= 1e15; var b >= 0; minimize a + 40*used(a) + 3*b + 5*used(b) subject to a + b >= 1e-6;", 5.000003)]
    [InlineData("var a >= 0; var b >= 0; minimize 7*used(a) + 9*used(b) subject to a >= 1e-7; a + b >= 1e3; b >= a / 1e9;", 16)]
    [InlineData("var a >= 0; var b >= 0; minimize 7*used(a) + 9*used(b) subject to a + 2*b >= 3;", 7)]
    [InlineData(
        "var a >= 0; var b >= 0; minimize 4*used(1 - 0.1*a - 0.7*b) + a + 9*b subject to 0.1*a + 0.7*b <= 1; b >= 0.3; a >= 7;",
        10.6
    )]
    [InlineData("var a >= -3, <= 5; minimize -abs(a - 2);", -5)]
    [InlineData(
        "var a >= 0, <= 5; var b >= 0, <= 5; minimize min(a + 2*b, 3 + b, min(9, 4 + a/2 + 1.5*b)) subject to a = b; a >= 4;",
        double.NaN
    )]
    [InlineData("var a >= 0, <= 9; minimize min(5*a, min(6 + 2*a, 20)) subject to a >= 4;", 14)]
    [InlineData("var a >= 0; var b >= 0; minimize min(a + 2*b, 3 + b) subject to a + b >= 6; a <= 4;", 5)]
    [InlineData("var a >= 0; var b >= 0, <= 1e9; minimize 1000*used(a) + a subject to a + b >= 1e9 + 1;", 1001)]
    [InlineData("var a >= 0; var b >= 0; minimize 1000*used(a) + a subject to a + b = 1e9 + 0.5; b <= 1e9;", 1000.5)]
    [InlineData(
        """
            set I = 1..4; set J = 1..5; param d[J] = [27, 43, 1.9e7, 0.015, 3.9e7]; param k[I] = [7.5e7, 0.198, 149, 143];
            param c[I, J] = [[1, 5, 9, 4, 10], [5, 7, 14, 8, 6], [16, 20, 9, 4, 18], [2, 20, 14, 20, 12]];
            var x[I, J] >= 0; let load[i in I] = sum(j in J) x[i, j];
            maximize sum((12 - c)*x) - sum(k*used(load)) subject to demand[j in J]: sum(i in I) x[i, j] <= d[j];
            """,
        291000254.922
    )]
    public void Awkward_costs_get_their_optimum(string body, double optimum)
    {
        var text = $"model M : fixed_charge; {body}";
        if (double.IsNaN(optimum))
        {
            Assert.Contains("not costs of one quantity", Run.Error(Run.Input(text)).Message, StringComparison.Ordinal);
            return;
        }

        var solution = Run.Solve(Run.Build(text), new SolveOptions { Gap = 1e-8 });
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Run.AssertClose(optimum, solution.Objective);
    }

    [Theory]
    [InlineData("minimize sum k*used(x)", "PLM4009", "using x[2] changes the cost by -4")]
    [InlineData("minimize sum(i in S) min(x[i], 3 + k[i]*used(x[i]))", "PLM4009", "x[2]")]
    [InlineData("maximize min(x[1], 2)", "PLM4010", "not concave")]
    [InlineData("minimize abs(x[1] - 1)", "PLM4010", "not concave")]
    [InlineData("minimize min(used(x[1]), used(x[2]))", "PLM4010", "one quantity")]
    [InlineData("minimize used(x[1] - x[2])", "PLM4011", "x[1] - x[2] is -5 at (x[1] = 0, x[2] = 5)")]
    [InlineData("minimize x[1]^2 + used(x[1])", "PLM4005", "concave")]
    public void A_cost_outside_the_class_is_told_why(string goal, string code, string mention)
    {
        var error = Run.Error(Run.Input($"model M : fixed_charge; set S = 1..2; param k[S] = [3, -4]; var x[S] >= 0, <= 5; {goal};"));
        Assert.Equal(code, error.Code);
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_flow_too_small_for_the_simplex_to_see_spoils_the_proof_and_not_the_answer()
    {
        var solution = Run.Solve(
            "model M : fixed_charge; var a >= 0; var b >= 0, <= 1e12; minimize 1000*used(a) + a subject to a + b >= 1e12 + 100;"
        );
        Assert.True(solution.Status != SolveStatus.Optimal || solution.Objective == 1100, $"{solution}");
    }

    [Fact]
    public void A_point_where_a_denominator_is_zero_is_not_offered()
    {
        var solution = Run.Solve(
            "model M : fixed_charge; var a >= 0; var b >= 0; minimize a + b + 5*used(a) subject to a / (a + b) >= 0.5;"
        );
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Run.AssertClose(5, solution.Objective, 1e-6);
        Assert.True(solution.Variables["a"] > 0);
    }

    [Fact]
    public void A_pivot_limit_gives_the_same_run_each_time_with_a_valid_bound()
    {
        var model = Run.Build(StandardCharges.Text(StandardCharges.Transport(3, 8, 9)));
        var optimum = Run.Solve(model).Objective!.Value;
        foreach (var limit in new[] { 40, 300, 1500 })
        {
            var (first, second) = (Steps(model, limit), Steps(model, limit));
            Assert.Equal(first.Events, second.Events);
            Assert.Equal((SolveStatus.Feasible, limit), (first.Solution.Status, first.Solution.Pivots));
            Assert.Contains("pivot limit", first.Solution.Message, StringComparison.Ordinal);
            Assert.InRange(optimum, first.Solution.Bound!.Value, first.Solution.Objective!.Value);
            Assert.Equal(first.Solution.Objective, first.Events.Last(step => step.Kind == SolveEventKind.Incumbent).Objective);
            Assert.All(first.Events.Where(step => step.Kind == SolveEventKind.Bound), step => Assert.True(step.Objective <= optimum));
        }

        static (Solution Solution, List<SolveEvent> Events) Steps(BuiltModel model, int limit)
        {
            var events = new List<SolveEvent>();
            return (Run.Solve(model, new SolveOptions { PivotLimit = limit }, events.Add), events);
        }
    }

    [Fact]
    public void The_default_limit_is_stated_when_it_ends_a_solve()
    {
        var model = Run.Build(StandardCharges.Text(StandardCharges.Transport(3, 8, 9)));
        var result = new Optimizer(model.Check(Budget.Unlimited).Analysis).Solve(
            SolveMethod.BranchAndBound,
            new(new(TimeSpan.Zero, default) { TimeCaveat = Caveat.DefaultLimit })
        );
        Assert.Contains("default limit of 30 seconds", Runtime.Reporting.ResultWording.Of(result, model), StringComparison.Ordinal);
    }

    /// <summary>Passes on all but the searches for points, and keeps the cuts.</summary>
    private sealed class WithoutPointSearch(RelaxationProof proof, TermHandler charges) : TermHandler
    {
        public List<Cut> Cuts { get; } = [];

        public bool HasBranched { get; private set; }

        public override FurtherRow? RowFor(Column indicator) => charges.RowFor(indicator);

        public override void Relax(Relaxation relaxation) => charges.Relax(relaxation);

        public override void Complete(Relaxation relaxation, double[] point) => charges.Complete(relaxation, point);

        public override bool Tighten(Relaxation relaxation, double[] point) => charges.Tighten(relaxation, point);

        public override IEnumerable<Cut> Separate(Relaxation relaxation, double[] point)
        {
            var found = charges.Separate(relaxation, point).ToList();
            Cuts.AddRange(found);
            return found;
        }

        public override IEnumerable<Branch> Propose(double[] point)
        {
            HasBranched |= proof.Focus != proof.Root;
            return charges.Propose(point);
        }
    }
}
