using System.Text.Json.Nodes;
using Plm.Cli.Output;
using Plm.Protocol;
using Plm.Runtime.Reporting;
using Plm.Solvers.Model;
using Plm.Tests.Service;

namespace Plm.Tests.Command;

public sealed class WholeOutputTests(RunningServer server) : IClassFixture<RunningServer>, IDisposable
{
    private const string Stock = """
        model Stock; set S = {a, b};
        var x >= 0.5; var n[S] integer >= 0, <= 123456789012; var on binary;
        maximize n[a] - n[b] + on - x;
        """;

    private static readonly Dictionary<string, string> NoSettings = [];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Whole_variables_are_named_and_keep_all_their_digits(bool isRemote)
    {
        string[] where = isRemote ? ["--server", server.Address] : [];
        var (_, output, _) = await Run.Command(["solve", scratch.Write("m.plm", Stock), "--trace", scratch.PathOf("trace"), .. where]);
        Assert.Matches(@"(?s)4 variables \(3 whole\).*n\[a\] +123456789012\s", output);
        Assert.EndsWith(
            ""","integer_variables":["n[a]","n[b]"],"binary_variables":["on"]}""",
            File.ReadLines(scratch.PathOf("trace")).First(),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("csv", "n,a,123456789012\nn,b,0\non,,1\n")]
    [InlineData("json", "\"value\": 123456789012,")]
    [InlineData("xlsx", "")]
    public async Task A_result_file_has_whole_numbers_that_read_back(string format, string written)
    {
        var path = scratch.PathOf($"best.{format}");
        Assert.Equal(0, (await Run.Command("solve", scratch.Write("m.plm", Stock), "--output", path)).Code);
        Assert.Contains(written, await File.ReadAllTextAsync(path), StringComparison.Ordinal);
        var next = new ModelInput("next.plm", "model M; set S; param n[S]; param on; var y[S] integer >= n + on; minimize sum y;")
        {
            Data = [new(path, await File.ReadAllBytesAsync(path))],
        };
        Assert.Equal([123456789013, 1], Run.Build(next).Problem.Lower);
    }

    [Fact]
    public void The_progress_line_and_the_trace_have_the_nodes()
    {
        var (output, names) = (new StringWriter(), new ProblemNames([], []));
        var printer = new SolvePrinter("M", new(output, output, IsInteractive: true));
        var incumbent = SolveEvent.Of(SolveEventKind.Incumbent, 5, 98) with { Nodes = 7 };
        var bound = SolveEvent.Of(SolveEventKind.Bound, 9, 100) with { Nodes = 1234 };
        printer.Print(names.Describe(incumbent));

        // The line is redrawn ten times a second.
        Thread.Sleep(150);
        printer.Print(names.Describe(bound));
        Assert.Contains(" s, 1,234 nodes, best 98, bound 100, gap 0.02", output.ToString(), StringComparison.Ordinal);
        Assert.Equal("""{"event":"bound","bound":100,"nodes":1234}""", JsonLines.OfEvent(names.Describe(bound), NoSettings));
        Assert.Equal((7, 1234), (FromWire.Read(ToWire.Response(incumbent).Incumbent, names).Nodes, ToWire.Response(bound).Bound.Nodes));
    }

    [Fact]
    public void Wholeness_in_a_conflict_and_the_nodes_cross_the_wire_and_are_printed()
    {
        var run = new Runtime.Solving.SolveRun(Run.Build(Stock), new(), CancellationToken.None);
        ConflictMember[] conflict =
        [
            new("odd", ConflictKind.Constraint, 4),
            .. Enumerable.Range(1, 50).Select(k => new ConflictMember($"n[{k}]", ConflictKind.Whole, 2)),
        ];
        var sent = new Solution(run.Solve(null).Outcome with { Conflict = conflict, Nodes = 3 });
        var (received, output) = (FromWire.Read(ToWire.Message(sent), null, run.Started), new StringWriter());
        ResultPrinter.Print(received, output);
        Assert.Matches(@"line 2: 50 whole values of n: n\[1\](?s:.*)work +3 nodes, ", output.ToString());
        Assert.Equal("line 2: the wholeness of n[1]", received.Conflict[1].ToString());
        var json = JsonNode.Parse(JsonLines.Of(received, [], NoSettings))!;
        Assert.Equal(("whole", 3), ((string?)json["conflict_members"]![1]!["kind"], (int)json["nodes"]!));
    }

    [Fact]
    public async Task A_new_model_with_whole_numbers_passes_its_check()
    {
        Assert.Equal(0, (await Run.Command("new", "whole_numbers", scratch.PathOf("shop"))).Code);
        Assert.Matches(
            @"(?s)^Shop \(ratio_sum\): proven.*continuous\s+relaxation",
            (await Run.Command("check", scratch.PathOf("shop/shop.plm"))).Output
        );
    }
}
