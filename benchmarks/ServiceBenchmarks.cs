using System.Diagnostics;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Plm.Client;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary><c>plm serve</c> as a process of its own, with its defaults and its log on, and the .NET client on loopback.</summary>
internal static class ServiceBenchmarks
{
    private const int Callers = 16;

    private const string Small = """
        model Mix; set P = {a, b, c};
        param gain[P] = [5, 4, 3]; param cost[P] = [2, 3, 1]; param stock default 10;
        var x[P] >= 0, <= 6;
        maximize (gain*x) / (cost*x + 4)
        subject to room: sum x <= stock; least: x["b"] >= 1;
        """;

    public static void Run()
    {
        using var server = Process.Start(
            new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "plm.dll"), "serve", "--port", "0"])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        try
        {
            _ = server.StandardError.BaseStream.CopyToAsync(Stream.Null);
            var address = server.StandardOutput.ReadLine()!.Split(' ')[2];
            using var channel = GrpcChannel.ForAddress(
                address,
                new()
                {
                    HttpHandler = new SocketsHttpHandler { UseProxy = false },
                    MaxReceiveMessageSize = null,
                }
            );
            using var client = new PlmClient(channel);
            SmallSolves(client, new(channel));
            Memory(client, server);
            Streaming(client);
        }
        finally
        {
            server.Kill();
        }
    }

    private static void SmallSolves(PlmClient client, Health.HealthClient health)
    {
        (string Name, Func<int, Task> Call)[] calls =
        [
            ("Empty: a health check", _ => health.CheckAsync(new()).ResponseAsync),
            ("Small solve, result only", k => SolveSmallAsync(client, k, StreamDetail.ResultOnly)),
            ("Small solve, every pivot", k => SolveSmallAsync(client, k, StreamDetail.Steps)),
            (
                "Small solve, every pivot, a new text each time",
                k => SolveSmallAsync(client, k, StreamDetail.Steps, $"# {Random.Shared.NextInt64()}\n")
            ),
        ];

        // The first rounds compile the server's code.
        var rounds = Enumerable.Range(0, 8).Select(_ => Array.ConvertAll(calls, call => Rate(call.Call, 10_000))).ToList()[3..];
        Table($"Calls a second, from {Callers} callers", "Call", "Rate", "Share of an empty call's rate");
        foreach (var (k, (name, _)) in calls.Index())
        {
            Row(
                name,
                $"{rounds.Select(rates => rates[k]).Order().ElementAt(2):N0}",
                $"{rounds.Select(rates => rates[k] / rates[0]).Order().ElementAt(2):0.00}"
            );
        }
    }

    private static void Memory(PlmClient client, Process server)
    {
        Table("The server's memory, over solves of a new text each time", "Solves", "Resident memory");
        for (var solves = 0; solves <= 100_000; solves += 20_000)
        {
            if (solves > 0)
                Rate(k => SolveSmallAsync(client, k, StreamDetail.Steps, $"# {Random.Shared.NextInt64()}\n"), 20_000);
            server.Refresh();
            Row($"{solves:N0}", $"{server.WorkingSet64 / 1e6:0} MB");
        }
    }

    private static void Streaming(PlmClient client)
    {
        var input = Families.Hospital(1, 200, 500);
        StreamDetail[] details = [StreamDetail.ResultOnly, StreamDetail.Steps, StreamDetail.ChangedValues];
        var rounds = Enumerable
            .Range(0, 24)
            .Select(_ => Array.ConvertAll(details, detail => Once(() => FollowAsync(client, input, detail).Result)))
            .ToList()[3..];
        Table(
            "The hospital model at 100,000 procedures, from the request to the result",
            "Stream",
            "Pivots received",
            "Time",
            "Over the result only"
        );
        foreach (var (k, detail) in details.Index())
            Row($"{detail}", $"{rounds[0][k].Result:N0}", Time(Typical(k)), $"{Typical(k) / Typical(0):0.00}");

        double Typical(int k) => rounds.Select(round => round[k].Seconds).Order().ElementAt(rounds.Count / 2);
    }

    private static double Rate(Func<int, Task> call, int count)
    {
        var callers = Enumerable.Range(0, Callers).Select(caller => Task.Run(() => RepeatAsync(caller)));
        return count / Timed(() => Task.WhenAll(callers).Wait(Timeout.Infinite)).Seconds;

        async Task RepeatAsync(int caller)
        {
            for (var k = caller; k < count; k += Callers)
                await call(k);
        }
    }

    private static Task<long> SolveSmallAsync(PlmClient client, int k, StreamDetail detail, string comment = "") =>
        FollowAsync(
            client,
            new("mix.plm", comment + Small) { Settings = new Dictionary<string, string> { ["stock"] = $"{2 + (k / 1000.0)}" } },
            detail
        );

    private static async Task<long> FollowAsync(PlmClient client, ModelInput input, StreamDetail detail)
    {
        var pivots = 0L;
        await foreach (var update in client.SolveAsync(input, new() { Detail = detail }))
        {
            pivots += update is Pivot ? 1 : 0;
            if (update is SolveFinished { Solution: var solution })
            {
                Require(
                    solution.Status == SolveStatus.Optimal && (detail == StreamDetail.ResultOnly || solution.Pivots == pivots),
                    "A solve failed, or lost pivots."
                );
            }
        }

        return pivots;
    }
}
