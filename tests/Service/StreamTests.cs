using Grpc.Core;
using Plm.Solvers.Model;
using static Plm.Tests.Service.Requests;
using static Plm.Tests.Service.RunningServer;

namespace Plm.Tests.Service;

public class StreamTests
{
    [Fact]
    public async Task Two_hundred_streams_with_random_cancellations_lose_and_reorder_nothing()
    {
        await using var server = await StartAsync(new());
        var problems = Enumerable
            .Range(0, 8)
            .Select(seed => seed % 2 == 0 ? Families.Hospital(seed, 20, 150) : Families.Search(seed, 25, 25))
            .Select(input => (Input: input, Steps: StepsOf(input)))
            .ToList();
        var ended = await Task.WhenAll(Enumerable.Range(0, 200).Select(seed => Task.Run(() => Follow(seed))));
        Assert.InRange(ended.Count(isWhole => isWhole), 60, 160);
        await Eventually(() => server.Workers is { Working: 0, Waiting: 0 });
        Assert.DoesNotContain(
            server.Entries,
            entry => entry.Contains("Internal", StringComparison.Ordinal) || entry.Contains("Exception", StringComparison.Ordinal)
        );

        async Task<bool> Follow(int seed)
        {
            var (random, (input, expected), seen) = (new Random(seed), problems[seed % problems.Count], new List<string>());
            using var cancellation = new CancellationTokenSource();
            var (style, stopAt) = (random.Next(4), random.Next(expected.Count));
            cancellation.CancelAfter(style == 0 ? random.Next(500) : Timeout.Infinite);
            try
            {
                await foreach (var update in server.Client.SolveAsync(input, null, cancellation.Token))
                {
                    seen.Add(Describe(update));
                    if (style == 1 && seen.Count > stopAt)
                        await cancellation.CancelAsync();
                }

                Assert.Equal(expected, seen);
                return true;
            }
            catch (OperationCanceledException) when (style < 2)
            {
                Assert.Equal(expected.Take(seen.Count), seen);
                return false;
            }
        }

        static List<string> StepsOf(ModelInput input)
        {
            var (model, steps) = (Run.Build(input), new List<SolveEvent>());
            var solution = Run.Solve(model, SolveMethod.Auto, steps.Add);
            return [nameof(SolveStarted), .. steps.Select(step => Describe(model.Names.Describe(step))), $"{solution.Objective}"];
        }

        static string Describe(SolveUpdate update) =>
            update switch
            {
                Pivot pivot => $"{pivot.Index} {pivot.Entering} {pivot.Objective}",
                SolveFinished finished => $"{finished.Solution.Objective}",
                _ => update.GetType().Name,
            };
    }

    /// <summary>The search would reach its pivot limit during the pause, if it did not have to wait for its reader.</summary>
    [Fact]
    public async Task A_reader_that_pauses_holds_its_solve_back_and_loses_nothing()
    {
        await using var server = await StartAsync(new());
        var (last, options) = (0L, new SolveOptions { PivotLimit = 4000 });
        await foreach (var update in server.Client.SolveAsync(Endless, options with { Detail = StreamDetail.ChangedValues }))
        {
            if (update is Pivot { Index: 1 })
            {
                await Task.Delay(TimeSpan.FromSeconds(4));
                Assert.Equal(1, server.Workers.Working);
            }

            if (update is Pivot pivot)
                Assert.Equal(++last, pivot.Index);
            if (update is SolveFinished { Solution: var solution })
                Assert.Equal(last, solution.Pivots);
        }

        Assert.InRange(last, 4000, 4100);
    }

    [Fact]
    public async Task A_reader_that_stalls_is_cut_off_and_others_on_its_connection_go_on()
    {
        await using var server = await StartAsync(new() { MaxSolves = 1, Stall = TimeSpan.FromSeconds(0.5) });
        var stalled = server.Raw.Solve(Of(Endless, ForHours));
        await Eventually(() => server.Workers.Working == 1);
        using var next = server.Raw.Solve(Of(Small));
        Assert.Equal(0.75, (await next.ResponseStream.ReadAllAsync().LastAsync()).Result.Objective);
        await FailureOf(stalled);
        await Eventually(() => server.Entries.Any(entry => entry.StartsWith("Solve Stalled", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(StreamDetail.Steps)]
    [InlineData(StreamDetail.ResultOnly)]
    public async Task A_cancellation_or_a_deadline_frees_the_worker(StreamDetail detail)
    {
        await using var server = await StartAsync(new());
        using (server.Raw.Solve(Of(Endless, ForHours with { Detail = detail })))
            await Eventually(() => server.Workers.Working == 1);
        await Eventually(() => server.Workers.Working == 0);
        var deadline = DateTime.UtcNow.AddSeconds(1);
        var late = await FailureOf(server.Raw.Solve(Of(Endless, ForHours with { Detail = detail }), deadline: deadline));

        // If the server's timer is a moment ahead of the client's, gRPC resets the stream, which the client reads as a broken connection.
        Assert.True(late.Status is { StatusCode: StatusCode.DeadlineExceeded } or { DebugException: IOException }, late.Message);
        Assert.True(DateTime.UtcNow > deadline.AddMilliseconds(-100));
        await Eventually(() => server.Workers is { Working: 0, Waiting: 0 });
    }

    [Fact]
    public async Task The_changed_values_rebuild_the_point_of_every_pivot_of_every_method()
    {
        await using var server = await StartAsync(new());
        (ModelInput Input, SolveMethod Method)[] runs =
        [
            (Families.Hospital(1, 4, 6), SolveMethod.Hospital),
            (Families.Hospital(2, 4, 6), SolveMethod.KrukWolkowicz),
            (Families.Hospital(2, 4, 6), SolveMethod.Mathis),
            (Families.Ratios(1, 60, 90), SolveMethod.Simplex),
            (Families.Ratios(1, 8, 20), SolveMethod.Ujvari),
            (Families.Ratios(1, 5, 10, ratios: 2), SolveMethod.BranchAndBound),
            (Repository.Load("examples/waste/waste.plm"), SolveMethod.BranchAndBound),
            (Repository.Load("examples/transport/transport.plm"), SolveMethod.Swift3),
            (Families.Search(1, 6, 9), SolveMethod.Manifold),
            (Families.Search(1, 6, 9), SolveMethod.ExtendedSimplex),
        ];
        foreach (var (input, method) in runs)
        {
            var model = Run.Build(input);
            var (point, objective, compared) = (
                new OrderedDictionary<string, double>(model.Variables.Select(name => KeyValuePair.Create(name, 0.0))),
                new Tape(model.Problem.Objective),
                0
            );
            await foreach (
                var pivot in server.Client.SolveAsync(input, new() { Method = method, Detail = StreamDetail.ChangedValues }).OfType<Pivot>()
            )
            {
                Assert.All(pivot.Changes, change => Assert.NotEqual(point[change.Key], point[change.Key] = change.Value));
                if (pivot.Objective is null)
                    continue;
                Run.AssertClose(objective.At([.. point.Values]), pivot.Objective, 1e-9, $"{method}, pivot {pivot.Index}");
                compared++;
            }

            Assert.True(compared > 0, $"{method}");
        }
    }

    [Fact]
    public async Task A_million_procedures_go_and_come_back()
    {
        await using var server = await StartAsync(new());
        var updates = await server
            .Client.SolveAsync(Families.Hospital(1, 2000, 500), new() { Detail = StreamDetail.ResultOnly })
            .ToListAsync();
        var solution = Assert.IsType<SolveFinished>(updates[1]).Solution;
        Assert.Equal((2, SolveStatus.Optimal), (updates.Count, solution.Status));
        Assert.InRange(solution.Variables.Count, 1_000_000, 1_100_000);
    }
}
