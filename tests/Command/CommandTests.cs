using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Plm.Tests.Service;

namespace Plm.Tests.Command;

public sealed partial class CommandTests(RunningServer server) : IClassFixture<RunningServer>, IDisposable
{
    private static readonly string Hospital = Repository.PathOf("examples/hospital/hospital.plm");
    private static readonly string Efficiency = Repository.PathOf("examples/efficiency/efficiency.plm");
    private static readonly string Blend = Repository.PathOf("examples/blend/blend.plm");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Solve_prints_the_verdict_the_pivots_and_a_table()
    {
        var (code, output, error) = await Plm("solve", Hospital);
        Assert.Equal((0, ""), (code, error));
        Assert.Matches(
            @"(?s)^Hospital \(ratio_sum\): proven\..*pivot +phase +entering.*\n +1 +2 +x\[.*status .*x\[cardiology,ecg\] +0\.9 ",
            output
        );
    }

    [Fact]
    public async Task The_json_keys_are_those_of_the_manual()
    {
        Assert.Equal(["verdict", "class", "reason", "witness", "diagnostics"], Keys((await Plm("check", Blend, "--json")).Output));
        Assert.Equal(
            [
                "status",
                "message",
                "method",
                "objective",
                "bound",
                "gap",
                "pivots",
                "variables",
                "duals",
                "reduced_costs",
                "allowed_decrease",
                "allowed_increase",
                "ray",
                "conflict",
                "conflict_members",
                "seconds",
                "settings",
                "diagnostics",
                "nodes",
            ],
            Keys((await Plm("solve", Blend, "--json", "--trace", scratch.PathOf("trace"))).Output)
        );
        var trace = await File.ReadAllLinesAsync(scratch.PathOf("trace"));
        Assert.Equal(
            ["event", "index", "phase", "entering", "leaving", "left", "step", "objective", "multiplier", "changes"],
            Keys(trace[1])
        );
        Assert.Equal(trace.Length - 2, (int)JsonNode.Parse(trace[^1])!["pivots"]!);
    }

    [Fact]
    public async Task The_trace_leads_to_the_result_and_the_last_step_is_explained()
    {
        var (model, path) = (Repository.PathOf("examples/hospital/hospital.plm"), scratch.PathOf("steps"));
        Assert.Matches(
            @"3139216\.\d+\n +then +no pivot +3164537\.\d+\n +The pivots only give a start.*\n +That changes x\[",
            (await Plm("solve", model, "--trace", path, "--changes")).Output
        );
        var trace = await File.ReadAllLinesAsync(path);
        Assert.Equal(["event", "reason", "message", "objective", "changes"], Keys(trace[^2]));
        Assert.StartsWith("""{"event":"move","reason":"better_point",""", trace[^2], StringComparison.Ordinal);
        Assert.Equal(
            ["event", "objective", "differences", "nodes"],
            Keys(trace.First(line => line.Contains("incumbent", StringComparison.Ordinal)))
        );
        var point = new Dictionary<string, double>();
        foreach (var (name, value) in trace.SelectMany(line => JsonNode.Parse(line)!["changes"]?.AsObject() ?? []))
            point[name] = (double)value!;
        var result = JsonNode.Parse((await Plm("solve", model, "--json")).Output)!["variables"]!.AsObject();
        Assert.Equal(result.ToDictionary(cell => cell.Key, cell => (double)cell.Value!), point);
    }

    [Theory]
    [InlineData("solve", "examples/hospital/hospital.plm", "--set", "q=0.03")]
    [InlineData("solve", "examples/hospital/hospital.plm", "--set", "q=0.9", "--json")]
    [InlineData("solve", "examples/hospital/hospital.plm", "--set", "C[therapy]=-1")]
    [InlineData("solve", "examples/efficiency/efficiency.plm", "--each", "target", "--json")]
    [InlineData("solve", "examples/blend/blend.plm", "--ranges")]
    [InlineData("solve", "examples/efficiency/efficiency.plm")]
    [InlineData("check", "examples/efficiency/efficiency.plm")]
    [InlineData("check", "tests/Generator/Models/turning.plm", "--set", "k=9", "--json")]
    public async Task A_server_gives_the_same_output(string verb, string model, params string[] options)
    {
        var (local, remote) = (
            await Plm([verb, Repository.PathOf(model), .. options]),
            await Plm([verb, Repository.PathOf(model), .. options, "--server", server.Address])
        );
        Assert.Equal(
            (local.Code, Times().Replace(local.Output, ""), local.Error),
            (remote.Code, Times().Replace(remote.Output, ""), remote.Error)
        );
    }

    [Fact]
    public async Task Each_gives_one_line_for_each_member_in_order()
    {
        var results = (await Plm("solve", Efficiency, "--each", "target", "--json"))
            .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => JsonNode.Parse(line)!)
            .ToList();
        Assert.Equal(
            File.ReadLines(Repository.PathOf("examples/efficiency/branches.csv")).Skip(1).Select(line => line.Split(',')[0]),
            results.Select(result => (string)result["settings"]!["target"]!)
        );
        Run.AssertClose(1, results.Max(result => (double)result["objective"]!));
    }

    [Fact]
    public async Task An_error_shows_its_line_with_a_caret()
    {
        var path = scratch.Write("m.plm", "model M;\nparam price = 3;\nvar x;\nmaximize prise*x;\n");
        var (code, _, error) = await Plm("check", path);
        Assert.Equal(1, code);
        Assert.Equal(
            $"""
            {path}(4,10): error PLM2001: `prise` is not declared. Did you mean `price`?
             4 | maximize prise*x;
               |          ^^^^^
               = see docs/diagnostics.md#plm2001, or run `plm explain PLM2001`

            """,
            error
        );
    }

    [Theory]
    [InlineData("PLM1003")]
    [InlineData("plm1003")]
    [InlineData("1003")]
    public async Task Explain_prints_the_manuals_entry_as_plain_text(string code) =>
        Assert.Equal(
            (
                0,
                """
                PLM1003

                Missing semicolon. A statement ends in `;`, even at the end of its line.

                    model M;
                    var x >= 0, <= 1
                    maximize x;

                Corrected:

                    model M;
                    var x >= 0, <= 1;
                    maximize x;

                """,
                ""
            ),
            await Plm("explain", code)
        );

    [Fact]
    public async Task Explain_lists_every_code_and_has_an_entry_for_each()
    {
        var listed = (await Plm("explain")).Output.TrimEnd().Split('\n').Select(line => line.Split("  ")).ToList();
        Assert.Equal(Runtime.Reporting.Rule.All.Select(rule => rule.Code), listed.Select(line => line[0]));
        foreach (var line in listed)
            Assert.StartsWith($"{line[0]}\n\n{line[1]}.", (await Plm("explain", line[0])).Output, StringComparison.Ordinal);
        Assert.Contains("The service (docs/service.md#json) passes", (await Plm("explain", "PLM6001")).Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2, "The commands are")]
    [InlineData(2, "There is no code `PLM100`", "explain", "PLM100")]
    [InlineData(2, "--max-memory-mb needs a whole number from 64", "serve", "--max-memory-mb", "1")]
    [InlineData(2, "Did you mean `solve`?", "slove", "M")]
    [InlineData(2, "Did you mean `--json`?", "check", "--jsn", "M")]
    [InlineData(2, "Did you mean `simplex`?", "solve", "M", "--method", "simplx")]
    [InlineData(2, "--time-limit", "solve", "M", "--time-limit", "-1")]
    [InlineData(2, "NAME=VALUE", "solve", "M", "--set", "q")]
    [InlineData(2, "--server", "solve", "M", "--server", "localhost")]
    [InlineData(2, "--pivot-limit", "solve", "M", "--pivot-limit", "1.5")]
    [InlineData(2, "--changes needs --trace", "solve", "M", "--changes")]
    [InlineData(2, "PLM_TOKEN", "serve", "--host", "0.0.0.0")]
    [InlineData(2, "--max-solves", "serve", "--max-solves", "0")]
    [InlineData(2, "overwrite", "solve", "M", "--trace", "M")]
    [InlineData(1, "no such file", "solve", "absent.plm")]
    [InlineData(1, "no such file", "solve", "M", "--data", "absent.csv")]
    [InlineData(1, "The model has none", "solve", "M", "--each", "x")]
    [InlineData(1, "PLM4007", "solve", "M", "--method", "mathis")]
    [InlineData(3, "", "solve", "M")]
    public async Task The_exit_code_says_what_went_wrong(int expected, string mention, params string[] arguments)
    {
        var model = scratch.Write("m.plm", "model M; var x >= 0; maximize x;");
        var (code, _, error) = await Plm([.. arguments.Select(argument => argument == "M" ? model : argument)]);
        Assert.Equal(expected, code);
        Assert.Contains(mention, error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_port_with_no_server_or_with_another_is_exit_code_4()
    {
        // A socket that is bound and does not listen refuses connections, and keeps the port from anyone else.
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        var (code, output, error) = await Plm(
            "solve",
            Blend,
            "--json",
            "--server",
            $"http://127.0.0.1:{((IPEndPoint)socket.LocalEndPoint!).Port}"
        );
        Assert.Equal((4, ""), (code, output));
        Assert.Contains("cannot be reached", error, StringComparison.Ordinal);
        Assert.Equal(4, (await Plm("serve", "--port", $"{new Uri(server.Address).Port}")).Code);
    }

    [Fact]
    public async Task An_exported_model_solves_again_from_a_gzipped_file_on_a_server()
    {
        var (path, zipped) = (scratch.PathOf("blend.lp"), scratch.PathOf("blend.lp.gz"));
        Assert.Contains("Charnes-Cooper", (await Plm("export", Blend, "--output", path)).Output, StringComparison.Ordinal);
        await using (var file = new System.IO.Compression.GZipStream(File.Create(zipped), System.IO.Compression.CompressionMode.Compress))
            await file.WriteAsync(await File.ReadAllBytesAsync(path));
        var (direct, again) = (await Plm("solve", Blend, "--json"), await Plm("solve", zipped, "--json", "--server", server.Address));
        Run.AssertClose((double)JsonNode.Parse(direct.Output)!["objective"]!, (double?)JsonNode.Parse(again.Output)!["objective"]);
    }

    [Fact]
    public async Task A_refused_export_leaves_the_old_file()
    {
        var path = scratch.Write("old.mps", "old");
        Assert.Equal(1, (await Plm("export", Hospital, "--output", path)).Code);
        Assert.Equal([(path, "old")], Directory.GetFiles(scratch.Folder).Select(file => (file, File.ReadAllText(file))));
    }

    [Fact]
    public async Task Labels_cannot_steer_the_terminal()
    {
        var output = (
            await Plm("solve", scratch.Write("m.plm", "model M; set S = {\"[red]\u001B[2J\"}; var x[S] >= 0, <= 1; maximize sum x;"))
        ).Output;
        Assert.Contains("x[[red]\\u001B[2J]", output, StringComparison.Ordinal);
        Assert.DoesNotContain('\u001B', output);
    }

    [GeneratedRegex("""[\d.]+ s to|"seconds":\{[^}]*\}""")]
    private static partial Regex Times();

    private static IEnumerable<string> Keys(string line) => JsonNode.Parse(line)!.AsObject().Select(property => property.Key);

    private static Task<(int Code, string Output, string Error)> Plm(params string[] arguments) => Run.Command(arguments);
}
