using System.IO.Pipelines;
using System.Text;
using System.Text.Json.Nodes;
using Plm.Runtime.Solving;
using static Plm.Tests.Service.Requests;

namespace Plm.Tests.Service;

/// <summary>Each slow stage here outlasts its limit on any machine, and no test depends on how soon it is cut off.</summary>
public class TimeLimitTests(RunningServer server) : IClassFixture<RunningServer>
{
    private const string Unbuilt = "The time limit was reached while the model was being read and built.";

    private static readonly TimeSpan Hour = TimeSpan.FromHours(1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_command_stops_while_it_builds(bool isRemote)
    {
        using var scratch = new Scratch();
        var (code, output, error) = await Solve(scratch.Write("m.plm", SlowToBuild.Text), isRemote, "--output", scratch.PathOf("out.csv"));
        Assert.Equal(3, code);
        Assert.StartsWith($"\n  status     stopped. {Unbuilt}\n", output, StringComparison.Ordinal);
        Assert.Contains("out.csv was not written", error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_member_has_its_own_limit(bool isRemote)
    {
        using var scratch = new Scratch();
        var text = SlowToBuild.Text.Replace(
            "minimize ",
            "set K = 1..2; param w[K] default 1; param k in K; minimize w[k] + ",
            StringComparison.Ordinal
        );
        var (code, output, _) = await Solve(scratch.Write("m.plm", text), isRemote, "--each", "k", "--json");
        Assert.Equal(3, code);
        Assert.Equal([Unbuilt, Unbuilt], output.TrimEnd().Split('\n').Select(line => (string?)JsonNode.Parse(line)!["message"]));
    }

    [NeedsProgram("mkfifo")]
    public async Task The_command_stops_while_a_file_keeps_it_waiting()
    {
        using var scratch = new Scratch();
        var pipe = scratch.PathOf("q.csv");
        using (var maker = new ChildProcess("mkfifo", [pipe]))
            Assert.Equal(0, await maker.ExitAsync());

        // The command's read lasts as long as the pipe has a writer.
        using var writer = File.Open(pipe, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        var (code, output, _) = await Solve(scratch.Write("m.plm", Small.Text), isRemote: false, "--data", pipe, "--json");
        var result = JsonNode.Parse(output)!;
        Assert.Equal((3, "stopped", Unbuilt), (code, (string?)result["status"], (string?)result["message"]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(20_000)]
    public async Task The_server_stops_while_it_builds_and_its_stream_keeps_its_form(int padding)
    {
        var input = Run.Input(SlowToBuild.Text.Replace("minimize", "minimize" + new string(' ', padding), StringComparison.Ordinal));
        var updates = await server.Client.SolveAsync(input, new() { TimeLimit = TimeSpan.Zero }).ToListAsync();
        Assert.Equal(2, updates.Count);
        var (report, solution) = (Assert.IsType<SolveStarted>(updates[0]).Report, Assert.IsType<SolveFinished>(updates[1]).Solution);
        Assert.Equal((Verdict.Unproven, ModelClass.FixedCharge), (report.Verdict, report.Class));
        Assert.Equal((SolveStatus.Stopped, Unbuilt, null), (solution.Status, solution.Message, solution.Objective));
    }

    [Fact]
    public async Task The_upload_counts()
    {
        await using var idle = await RunningServer.StartAsync(new());
        var (request, upload) = (Of(Families.Ratios(1, 20, 60), new() { TimeLimit = TimeSpan.FromSeconds(0.5) }), new Pipe());
        using var content = new StreamContent(upload.Reader.AsStream()) { Headers = { ContentType = new("application/json") } };
        var reply = idle.Json.PostAsync("/v1/solve", content);
        await upload.Writer.WriteAsync(Encoding.UTF8.GetBytes(new string(' ', 20_000)));
        await RunningServer.Eventually(() => idle.Workers.Waiting == 1);
        await Task.Delay(600);
        await upload.Writer.WriteAsync(Encoding.UTF8.GetBytes(request.ToString()));
        await upload.Writer.CompleteAsync();
        Assert.Contains("STATUS_STOPPED", await (await reply).Content.ReadAsStringAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public void What_earlier_stages_have_spent_is_taken_from_every_limit()
    {
        var (model, late) = (Run.Build(Families.Ratios(1, 20, 60)), new SolveClock(new() { Spent = Hour }).Rest);
        Assert.True(late.Spent > Hour);
        Assert.Equal(SolveStatus.Optimal, Run.Solve(model, late with { TimeLimit = 2 * Hour }).Status);
        Assert.Contains("the time limit", Run.Solve(model, late with { TimeLimit = Hour }).Message, StringComparison.Ordinal);
        Assert.Contains("--max-seconds", Run.Solve(model, late with { Ceiling = Hour }).Message, StringComparison.Ordinal);
        Assert.Equal(3600, Of(Small, new() { TimeLimit = 2 * Hour, Spent = Hour }).TimeLimitSeconds);
        Assert.Equal(0, Of(Small, late with { TimeLimit = Hour }).TimeLimitSeconds);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(int.MaxValue)]
    public void A_cancellation_is_not_taken_for_the_limit(int seconds) =>
        Assert.Throws<OperationCanceledException>(() =>
            new SolveClock(new() { TimeLimit = TimeSpan.FromSeconds(seconds) }).Within(
                token => new Plm.Dsl.Compilation(SlowToBuild).Build(null, token),
                new(canceled: true)
            )
        );

    private Task<(int Code, string Output, string Error)> Solve(string path, bool isRemote, params string[] options) =>
        Run.Command(["solve", path, "--time-limit", "0.5", .. options, .. isRemote ? new[] { "--server", server.Address } : []])
            .WaitAsync(TimeSpan.FromMinutes(1));
}
