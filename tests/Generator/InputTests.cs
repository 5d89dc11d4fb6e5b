using System.Collections.Frozen;
using Plm.Client;
using Plm.Tests.Service;

namespace Plm.Tests.Generator;

public class InputTests(RunningServer server) : IClassFixture<RunningServer>
{
    private static readonly Dictionary<string, double> Costs = new() { ["a"] = 3, ["b"] = 8 };
    private static readonly Offer[] Offers = [new("a", 3m, 1), new("b", 8m, 5)];

    [Fact]
    public void Arrays_dictionaries_and_records_give_the_same_problem()
    {
        double[] sizes = [1, 5];
        Later[] models =
        [
            new()
            {
                J = ["a", "b"],
                c = [3, 8],
                d = sizes,
                offset = 1,
            },
            new()
            {
                c = Costs,
                d = Values.From(new Dictionary<string, int> { ["b"] = 5, ["a"] = 1 }.ToFrozenDictionary()),
                offset = 1,
            },
            new()
            {
                c = Values.From(Offers, offer => offer.Name, offer => offer.Price),
                d = Values.From([.. Offers, Offers[0]], offer => offer.Name, offer => offer.Size),
                offset = 1,
            },
        ];
        var interpreted = Run.Build(
            Repository.Load("tests/Generator/Models/later.plm") with
            {
                Data = [new("t.csv", "J,c,d,offset\na,3,1,1\nb,8,5,1"u8.ToArray())],
            }
        );
        Assert.All(models, model => Assert.Equal(ProblemText.Of(interpreted), ProblemText.Of(model.Compile())));
    }

    [Fact]
    public async Task A_matrix_has_a_row_for_each_member_of_the_first_set_here_and_on_a_server()
    {
        var grid = new Grid
        {
            a = new double[,]
            {
                { 1, 9, 9 },
                { 3, 2, 9 },
            },
        };
        Assert.Equal(ProblemText.Of(new Grid { a = [1, 9, 9, 3, 2, 9] }.Compile()), ProblemText.Of(grid.Compile()));
        using var client = new PlmClient(server.Address);
        var solution = Assert.IsType<SolveFinished<Grid.Solution>>(await grid.SolveAsync(client).LastAsync()).Solution;
        Run.AssertClose(3.36, solution.x[1]);
        Run.AssertClose(0.96, solution.x[2]);
    }

    [Fact]
    public void The_models_own_data_can_be_read_changed_and_replaced_by_position()
    {
        var costs = new Hospital().C;
        var expected = ProblemText.Of(Run.Build(Repository.Load("examples/hospital/hospital.plm").With(("C[therapy]", "400000"))));
        Assert.Equal(expected, ProblemText.Of(new Hospital { C = costs.With("therapy", 400_000) }.Compile()));
        Assert.Equal(expected, ProblemText.Of(new Hospital { C = [746_000, 643_000, 352_000, 400_000] }.Compile()));
        Assert.Equal(372_000, costs["therapy"]);
    }

    [Fact]
    public void Inputs_are_copied_and_a_solution_can_be_one()
    {
        var costs = Costs.ToDictionary();
        var model = new Later
        {
            c = costs,
            d = Costs,
            offset = 1,
        };
        costs["a"] = 0;
        Assert.Equal(3, model.c["a"]);
        Assert.Equal(
            1,
            new Later
            {
                c = model.Solve().x,
                d = Costs,
                offset = 1,
            }.c["b"]
        );
    }

    [Fact]
    public void An_infinite_time_limit_is_none() =>
        Assert.Equal(SolveStatus.Optimal, new Waste().Solve(new() { TimeLimit = Timeout.InfiniteTimeSpan }).Status);

    [Fact]
    public void A_bad_input_is_named()
    {
        Refused("`a` is given 3 rows of 2, but `Row` has 2 members and `Column` has 3 members", new Grid { a = new double[3, 2] });
        Refused("`a` is given 2 values", new Grid { a = [1, 2] });
        Refused("`a[bottom,1]` is NaN", new Grid { a = [1, 1, 1, double.NaN, 1, 1] });
        Refused("`a[top,3]` is -1", new Grid { a = [1, 1, -1, 1, 1, 1] });
        Refused("`4` is not a member of `Column`", new Grid { a = new Dictionary<(string, int), double> { [("top", 4)] = 1 } });
        Refused(
            "`d` is given by position, so `J` needs its members",
            new Later
            {
                c = Costs,
                d = [1, 5],
                offset = 1,
            }
        );
        Refused(
            "`d[b]` has no value",
            new Later
            {
                c = Costs,
                d = new Dictionary<string, double> { ["a"] = 1 },
                offset = 1,
            }
        );
        Refused(
            "`d[a]` is given twice, here as 5. It is also 1.",
            new Later
            {
                c = Costs,
                d = Values.From(Offers, _ => "a", offer => offer.Size),
                offset = 1,
            }
        );
        Refused(
            "`d` is given a member that is null",
            new Later
            {
                c = Costs,
                d = Values.From(Offers, string (_) => null!, offer => offer.Size),
                offset = 1,
            }
        );
    }

    /// <summary>After a deliberate change, copy the received file over the verified one.</summary>
    [Theory]
    [InlineData("examples/hospital", "Hospital")]
    [InlineData("examples/efficiency", "Efficiency")]
    public void The_generated_code_is_its_snapshot(string example, string name)
    {
        var build = new Build([
            .. Directory
                .GetFiles(Repository.PathOf(example))
                .Where(path => Path.GetFileName(path) != "pricelist.plm")
                .Select(path => (Path.GetFileName(path), File.ReadAllText(path))),
        ]);
        Assert.Empty(build.Compile());
        var snapshot = Repository.PathOf($"tests/Generator/Snapshots/{name}");
        var verified = File.ReadAllText($"{snapshot}.verified.txt");
        if (verified != build.Generated)
            File.WriteAllText($"{snapshot}.received.txt", build.Generated);
        Assert.Equal(verified, build.Generated);
    }

    private static void Refused<TSolution>(string mention, Model<TSolution> model)
        where TSolution : Solution =>
        Assert.Contains(mention, Assert.Throws<ModelException>(() => model.Solve()).Message, StringComparison.Ordinal);

    private sealed record Offer(string Name, decimal Price, int Size);
}
