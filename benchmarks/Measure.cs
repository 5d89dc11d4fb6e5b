using System.Diagnostics;

namespace Plm.Benchmarks;

/// <summary>A time means nothing unless the answers agree.</summary>
internal sealed class DisagreementException(string message) : Exception(message);

/// <summary>Times work, and prints tables in Markdown.</summary>
internal static class Measure
{
    private const int MostRuns = 21;

    /// <summary>As OpenMP counts them, since Ipopt's BLAS reads the same variable.</summary>
    public static int PeerThreads { get; } =
        int.TryParse(Environment.GetEnvironmentVariable("OMP_NUM_THREADS"), out var threads) ? threads : Environment.ProcessorCount;

    /// <summary>The median seconds of as many runs as fit in the time, after one to warm up. A first run that passes the time is the only one.</summary>
    public static (T Result, double Seconds) Median<T>(Func<T> work, double seconds = 2) => Median(() => Once(work), seconds);

    /// <summary>The same, for work that times itself.</summary>
    public static (T Result, double Seconds) Median<T>(Func<(T Result, double Seconds)> work, double seconds = 2)
    {
        var (first, times) = (work(), new List<double>());
        while (first.Seconds < seconds && times.Count < MostRuns && (times.Count < 3 || times.Sum() < seconds))
            times.Add(work().Seconds);
        return (first.Result, times.Count == 0 ? first.Seconds : times.Order().ElementAt(times.Count / 2));
    }

    public static (T Result, double Seconds) Once<T>(Func<T> work)
    {
        GC.Collect();
        return Timed(work);
    }

    public static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        var start = Stopwatch.GetTimestamp();
        var result = work();
        return (result, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>From the numeric problem to the checked result: the verdict, the method and the result's check.</summary>
    public static Solution Solve(BuiltModel model, SolveMethod method = SolveMethod.Auto) =>
        Solve(model, new SolveOptions { Method = method });

    public static Solution Solve(BuiltModel model, SolveOptions options) =>
        new SolveRun(model, options, CancellationToken.None).Solve(null);

    /// <summary>Runs this program again, and reads the numbers that it prints.</summary>
    public static double[] InOwnProcess(params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo("dotnet", [typeof(Measure).Assembly.Location, .. arguments]) { RedirectStandardOutput = true }
        )!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Require(process.ExitCode == 0, $"The run with {string.Join(' ', arguments)} failed.");
        return [.. output.Split(' ').Select(double.Parse)];
    }

    public static void Require(bool agrees, string message)
    {
        if (!agrees)
            throw new DisagreementException(message);
    }

    public static double GeometricMean(IEnumerable<double> values, double shift = 0) =>
        Math.Exp(values.Average(value => Math.Log(value + shift))) - shift;

    public static string Time(double seconds) =>
        seconds >= 1 ? $"{seconds:0.00} s"
        : seconds >= 0.1 ? $"{1000 * seconds:0} ms"
        : $"{1000 * seconds:0.0#} ms";

    public static void Table(string title, params string[] headings)
    {
        Console.WriteLine($"\n### {title}\n");
        Row(headings);
        Row([.. headings.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
