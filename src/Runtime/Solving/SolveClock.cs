using System.Diagnostics;

namespace Plm.Runtime.Solving;

/// <summary>Holds reading and building, which come before a <see cref="SolveRun"/>, to the solve's time limit.</summary>
internal sealed class SolveClock(SolveOptions options)
{
    /// <summary>Under the smallest limit a small model is still read, so its mistakes are reported and its result has its names.</summary>
    private static readonly TimeSpan Shortest = TimeSpan.FromSeconds(0.25);

    /// <summary>A timer takes no longer delay.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromDays(49);

    private readonly long start = Stopwatch.GetTimestamp();

    /// <summary>The options for the next stage, with the time so far counted against their limits.</summary>
    public SolveOptions Rest => options with { Spent = Spent };

    private TimeSpan Spent => options.Spent + Stopwatch.GetElapsedTime(start);

    /// <summary>Gives what the stage makes, or null if the time limit has cut it off.</summary>
    /// <exception cref="OperationCanceledException">The caller has cancelled it.</exception>
    public T? Within<T>(Func<CancellationToken, T> stage, CancellationToken cancellation)
        where T : class
    {
        if (options.TimeLimit is not { } wanted || wanted > Longest)
            return stage(cancellation);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromTicks(Math.Max(0, Math.Max(wanted.Ticks, Shortest.Ticks) - Spent.Ticks)));
        try
        {
            return stage(limit.Token);
        }
        catch (OperationCanceledException) when (limit.IsCancellationRequested && !cancellation.IsCancellationRequested)
        {
            return null;
        }
    }

    /// <summary>The two updates of a solve that was cut off before it had a problem.</summary>
    public (SolveStarted Started, SolveFinished Finished) Stop(ModelClass modelClass = ModelClass.Pseudolinear)
    {
        const string Reason = "The time limit was reached while the model was being read and built.";
        var (method, none) = (options.Method == SolveMethod.Auto ? SolveMethod.Simplex : options.Method, new NamedValues([], null));
        return (
            new(new(Verdict.Unproven, modelClass, Reason, []), method, new([], [])),
            new(new(new(SolveStatus.Stopped, Reason, method, null, null, none, none, none, none, none, none, [], 0, Spent, default)))
        );
    }
}
