using Grpc.Core;
using Grpc.Net.Client;
using Plm.Protocol;
using Plm.Solvers.Model;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Service;

public class ServiceTests(RunningServer server) : IClassFixture<RunningServer>
{
    [Fact]
    public async Task The_stream_has_every_pivot_of_a_local_solve_in_order()
    {
        var (input, local) = (Families.Ratios(3, 300, 900), new List<SolveEvent>());
        var model = Run.Build(input);
        var expected = Run.Solve(model, SolveMethod.Auto, local.Add);
        var updates = await server.Client.SolveAsync(input).ToListAsync();
        Assert.Equal(model.Variables, Assert.IsType<SolveStarted>(updates[0]).Variables);
        Assert.True(local.Count > 100);
        Assert.Equal(local.Select(pivot => Describe(model.Names.Describe(pivot))), updates[1..^1].Select(Describe));
        var solution = Assert.IsType<SolveFinished>(updates[^1]).Solution;
        Assert.Equal((expected.Status, expected.Objective, expected.Pivots), (solution.Status, solution.Objective, solution.Pivots));
        Assert.Equal(expected.Variables, solution.Variables);
        Assert.Equal(expected.Duals, solution.Duals);

        static object Describe(SolveUpdate update) =>
            update is Pivot p ? (p.Index, p.Phase, p.Entering, p.Leaving, p.Step, p.Objective) : update;
    }

    [Fact]
    public async Task Pivots_arrive_while_the_solve_runs_and_cancelling_ends_the_call()
    {
        // This solve takes minutes, so a first pivot that waited for its end would pass the timeout.
        using var cancellation = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        var seen = 0;
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
        {
            await foreach (
                var update in server.Client.SolveAsync(
                    Families.Ratios(1, 5000, 15_000),
                    new() { Method = SolveMethod.ConvexSimplex },
                    cancellation.Token
                )
            )
            {
                Assert.IsNotType<SolveFinished>(update);
                if (update is Pivot && ++seen == 3)
                    await cancellation.CancelAsync();
            }
        });
        Assert.True(seen >= 3);
    }

    [Fact]
    public async Task A_solve_with_no_pivots_still_has_a_result() =>
        Assert.Equal(
            [typeof(SolveStarted), typeof(SolveFinished)],
            await server.Client.SolveAsync(Run.Input("model M; var x >= 0; minimize x;")).Select(update => update.GetType()).ToListAsync()
        );

    [Fact]
    public async Task Check_gives_the_words_and_the_witness_of_a_local_check()
    {
        var input = Families.Hospital(1, 3, 4, declared: false);
        var (local, remote) = (Run.Check(input), await server.Client.CheckAsync(input));
        Assert.Equal((Verdict.Refuted, local.Reason), (remote.Verdict, remote.Reason));
        Assert.Equal(local.Diagnostics, remote.Diagnostics);
        Assert.Equal(local.Witness!.Between.Variables, remote.Witness!.Between.Variables);
        var refusal = await Assert.ThrowsAsync<ModelException>(async () => await server.Client.SolveAsync(input).ToListAsync());
        Assert.Equal(local.Witness.A.Variables, refusal.Witness!.A.Variables);
    }

    [Fact]
    public async Task A_generated_class_gives_the_same_result_on_a_server()
    {
        await AssertSame(new Hospital { q = 0.04 });
        await AssertSame(new Efficiency { target = "Mill" });
        await AssertSame(new Blend { stock = new Dictionary<string, double> { ["assam"] = double.PositiveInfinity } });
        await AssertSame(new Tour { hub = "c" });
    }

    [Theory]
    [InlineData(null)]
    [InlineData(40L)]
    public async Task Trials_and_returns_come_over_the_wire_as_they_do_locally(long? pivotLimit)
    {
        var options = new SolveOptions
        {
            Method = SolveMethod.Swift3,
            SteepestDescent = true,
            PivotLimit = pivotLimit,
        };
        var remote = await new Transport().SolveAsync(server.Client, options).Select(Describe).ToListAsync();
        Assert.Equal(await new Transport().SolveAsync(Solver.Local, options).Select(Describe).ToListAsync(), remote);
        Assert.Equal($"started {(pivotLimit is null ? "00:00:30" : "")}", remote[0]);
        Assert.Contains(remote, step => step.StartsWith("trial x[", StringComparison.Ordinal));
        Assert.Contains(remote, step => step.StartsWith("return ", StringComparison.Ordinal));

        static string Describe(SolveUpdate update) =>
            update switch
            {
                SolveStarted started => $"started {started.DefaultTimeLimit}",
                ForcingTrial trial => $"trial {string.Join(' ', trial.Forced)}",
                ReturnedToBest returned => $"return {returned.Objective}",
                Pivot pivot => $"{pivot.Entering} {pivot.Objective}",
                _ => update.GetType().Name,
            };
    }

    [Fact]
    public async Task None_or_several_variables_can_leave_over_the_wire()
    {
        var (input, local) = (Families.Search(1, 20, 20), new List<Plm.Solvers.Model.SolveEvent>());
        var model = Run.Build(input);
        Run.Solve(model, SolveMethod.Auto, local.Add);
        var remote = await server.Client.SolveAsync(input).OfType<Pivot>().ToListAsync();
        Assert.Equal(
            local.Select(step => model.Names.Describe(step)).OfType<Pivot>().Select(pivot => pivot.Left),
            remote.Select(pivot => pivot.Left)
        );
        Assert.Contains(remote, pivot => pivot is { Leaving: null, Left: [] });
        Assert.Contains(remote, pivot => pivot.Left.Count > 1);
    }

    [Fact]
    public async Task A_data_path_never_reaches_the_servers_disk()
    {
        using var scratch = new Scratch();
        var report = await server.Client.CheckAsync(
            Run.Input($"model M; param p; data \"{scratch.Write("p.csv", "p\n1")}\"; var x; maximize p*x;")
        );
        Assert.Equal("PLM3001", Assert.Single(report.Diagnostics).Code);
    }

    [Fact]
    public async Task A_request_out_of_range_is_an_invalid_argument()
    {
        using var channel = GrpcChannel.ForAddress(server.Address, new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var model = new V1.ModelInput { Text = "model M; var x >= 0; minimize x;" };
        V1.SolveRequest[] requests =
        [
            new(),
            new() { Model = model, Gap = double.NaN },
            new() { Model = model, TimeLimitSeconds = -1 },
            new() { Model = model, PivotLimit = 0 },
            new() { Model = model, Method = (V1.Method)99 },
        ];
        foreach (var request in requests)
        {
            using var call = new V1.Solver.SolverClient(channel).Solve(request);
            Assert.Equal(
                StatusCode.InvalidArgument,
                (await Assert.ThrowsAsync<RpcException>(() => call.ResponseStream.MoveNext())).StatusCode
            );
        }
    }

    [Fact]
    public void Every_value_of_an_enumeration_has_a_name_on_the_wire()
    {
        Assert.All(Enum.GetValues<SolveMethod>(), value => Assert.Equal(value, value.As<V1.Method>().As<SolveMethod>()));
        Assert.All(Enum.GetValues<SolveStatus>(), value => Assert.Equal(value, value.As<V1.Status>().As<SolveStatus>()));
        Assert.All(Enum.GetValues<ConflictKind>(), value => Assert.Equal(value, value.As<V1.ConflictKind>().As<ConflictKind>()));
        Assert.All(Enum.GetValues<MoveReason>(), value => Assert.Equal(value, value.As<V1.MoveReason>().As<MoveReason>()));
        Assert.All(Enum.GetValues<Verdict>(), value => Assert.Equal(value, value.As<V1.Verdict>().As<Verdict>()));
        Assert.All(Enum.GetValues<ModelClass>(), value => Assert.Equal(value, value.As<V1.ModelClass>().As<ModelClass>()));
    }

    /// <summary>Lines may be added to the list. One that changes or goes breaks every client that was built against it.</summary>
    [Fact]
    public void The_wire_contract_is_the_one_that_is_listed()
    {
        var file = V1.SolverReflection.Descriptor;
        string[] contract =
        [
            .. file
                .Services.SelectMany(service => service.Methods)
                .Select(call =>
                    $"{call.FullName}({call.InputType.Name}) {(call.IsServerStreaming ? "stream " : "")}{call.OutputType.Name}"
                ),
            .. file
                .MessageTypes.SelectMany(message => message.Fields.InFieldNumberOrder())
                .Select(field =>
                    $"{field.FullName} = {field.FieldNumber} {(field.IsRepeated ? "repeated " : "")}{(field.ToProto().TypeName is ['.', .. var type] ? type : field.FieldType)}"
                ),
            .. file.EnumTypes.SelectMany(type => type.Values).Select(value => $"{value.FullName} = {value.Number}"),
        ];
        Assert.Equal(File.ReadAllLines(Repository.PathOf("tests/Service/contract.txt")), contract);
    }

    private async Task AssertSame<T>(Model<T> model)
        where T : Solution
    {
        var cold = new SolveOptions { WarmStart = false };
        var (local, remote) = (
            model.Solve(cold),
            Assert.IsType<SolveFinished<T>>(await model.SolveAsync(server.Client, cold).LastAsync()).Solution
        );
        Assert.Equal((local.Status, local.Objective), (remote.Status, remote.Objective));
        Assert.Equal(local.Variables, remote.Variables);
    }
}
