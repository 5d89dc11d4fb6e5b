namespace Plm.Tests.Generator;

public class GeneratedClassTests
{
    private static readonly Dictionary<string, Func<Runtime.Solving.BuiltModel>> Classes = new()
    {
        ["examples/assortment/assortment.plm"] = () => new Assortment().Compile(),
        ["examples/blend/blend.plm"] = () => new Blend().Compile(),
        ["examples/efficiency/efficiency.plm"] = () => new Efficiency { target = "Market" }.Compile(),
        ["examples/hospital/pricelist.plm"] = () => new PriceList().Compile(),
        ["examples/hospital/hospital.plm"] = () => new Hospital().Compile(),
        ["examples/search/search.plm"] = () => new Search().Compile(),
        ["examples/transport/transport.plm"] = () => new Transport().Compile(),
        ["examples/waste/waste.plm"] = () => new Waste().Compile(),
        ["examples/workshop/workshop.plm"] = () => new Workshop().Compile(),
        ["tests/Generator/Models/crates.plm"] = () => new Crates().Compile(),
        ["tests/Generator/Models/tour.plm"] = () => new Tour().Compile(),
    };

    public static TheoryData<string> Models =>
        [
            .. Directory
                .GetFiles(Repository.PathOf("examples"), "*.plm", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Repository.Root, path).Replace('\\', '/')),
            "tests/Generator/Models/crates.plm",
            "tests/Generator/Models/tour.plm",
        ];

    private static Later Sample =>
        new()
        {
            c = new Dictionary<string, double> { ["a"] = 3, ["b"] = 8 },
            d = new Dictionary<string, double> { ["a"] = 1, ["b"] = 5 },
            offset = 1,
        };

    [Theory]
    [MemberData(nameof(Models))]
    public void Generated_code_and_the_interpreter_build_the_same_problem(string path)
    {
        var input = Repository.Load(path);
        var interpreted = Run.Build(
            input.Text.Contains("param target", StringComparison.Ordinal) ? input.With(("target", "Market")) : input
        );
        Assert.Equal(ProblemText.Of(interpreted), ProblemText.Of(Classes[path]()));
    }

    [Fact]
    public void Inputs_change_the_problem_as_settings_do() =>
        Assert.Equal(
            ProblemText.Of(
                Run.Build(
                    Repository
                        .Load("tests/Generator/Models/tour.plm")
                        .With(("hub", "c"), ("peak", "3"), ("model", "7"), ("Tour[int]", "0.5"))
                )
            ),
            ProblemText.Of(
                new Tour
                {
                    hub = "c",
                    peak = 3,
                    model = 7,
                    Tour_ = new Dictionary<string, double> { ["int"] = 0.5 },
                }.Compile()
            )
        );

    [Fact]
    public void A_solution_has_typed_values_and_duals()
    {
        var solution = Sample.Solve();
        Assert.Equal((SolveStatus.Optimal, 1.5), (solution.Status, solution.Objective));
        Assert.Equal([new("a", 1), new("b", 0)], solution.x);
        Assert.Equal(solution.Duals["one"], solution.DualOf.one);
        var hospital = new Hospital { q = 0.04 }.Solve();
        Assert.Equal(hospital.Variables["x[cardiology,ecg]"], hospital.x["cardiology", "ecg"]);
    }

    [Fact]
    public void Whole_variables_are_longs_and_bools()
    {
        var solution = new Crates().Solve();
        (long Packed, bool Route, long Nodes, bool Open) read = (
            solution.packed["small", 2],
            solution.route["large", 1, 2],
            solution.Nodes,
            solution.open
        );
        Assert.Equal((5_000_000_000, true, -3, true), read);
        Assert.Equal([new("small", false), new("large", true)], solution.offered);
        Assert.False(solution.offered.TryGetValue("medium", out _));
        Assert.Equal(
            [0, 0, 1, 1],
            new Crates { least = solution.offered }
                .Compile()
                .Problem.Lower[..4]
        );
    }

    [Fact]
    public void New_data_for_every_parameter_over_a_set_replaces_its_members()
    {
        var solution = new Hospital
        {
            m = new Dictionary<(string, string), double> { [("eyes", "test")] = 1, [("eyes", "laser")] = 3 },
            o = new Dictionary<(string, string), double> { [("eyes", "test")] = 3, [("eyes", "laser")] = 1 },
            C = new Dictionary<string, double> { ["eyes"] = 4 },
        }.Solve();
        Assert.Equal([("eyes", "test"), ("eyes", "laser")], solution.x.Keys);
    }

    [Fact]
    public void A_bad_input_throws_an_exception_that_names_the_cell()
    {
        var costs = new Hospital().C.ToDictionary();
        costs["therapy"] = -1;
        Assert.Contains(
            "`C[therapy]` is -1",
            Assert.Throws<ModelException>(() => new Hospital { C = costs }.Solve()).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "`radiology`",
            Assert.Throws<ModelException>(() => new Hospital { Dept = ["cardiology"] }.Solve()).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_conditional_model_is_checked_on_each_solve()
    {
        Assert.Equal(
            2.5,
            new Turning { k = 1 }
                .Solve()
                .Objective
        );
        var refusal = Assert.Throws<ModelException>(() => new Turning { k = 9 }.Solve());
        var (a, between, b) = (refusal.Witness!.A.Variables, refusal.Witness.Between.Variables, refusal.Witness.B.Variables);
        Assert.True(Value(between) < Math.Min(Value(a), Value(b)));
        Assert.Equal(Run.Check(Repository.Load("tests/Generator/Models/turning.plm").With(("k", "9"))).Reason, refusal.Report.Reason);

        static double Value(IReadOnlyDictionary<string, double> point) => point["x"] + point["y"] + (9 / (point["x"] + point["y"]));
    }

    [Fact]
    public void A_value_that_the_result_lacks_throws_with_the_status() =>
        Assert.Contains(
            "infeasible",
            Assert
                .Throws<InvalidOperationException>(() =>
                    new Hospital { q = 0.5 }
                        .Solve()
                        .x
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public async Task A_local_stream_is_the_start_every_pivot_and_the_result()
    {
        var updates = await new Blend().SolveAsync(Solver.Local).ToListAsync();
        var solution = Assert.IsType<SolveFinished<Blend.Solution>>(updates[^1]).Solution;
        Assert.IsType<SolveStarted>(updates[0]);
        Assert.Equal(Enumerable.Range(1, (int)solution.Pivots), updates[1..^1].Select(update => (int)Assert.IsType<Pivot>(update).Index));
        Run.AssertClose(new Blend().Solve().kg["assam"], solution.kg["assam"]);
    }
}
