using System.Diagnostics;
using Plm.Solvers.Results;

namespace Plm.Solvers;

/// <summary>How long the work may go on. Every pivot loop asks once a pivot.</summary>
internal sealed class Budget(TimeSpan? timeLimit, CancellationToken cancellation)
{
    private readonly long deadline = timeLimit is { TotalDays: < 1000 } limit
        ? Stopwatch.GetTimestamp() + (long)(limit.TotalSeconds * Stopwatch.Frequency)
        : long.MaxValue;

    public static Budget Unlimited { get; } = new(null, CancellationToken.None);

    public bool IsSpent => cancellation.IsCancellationRequested || (deadline != long.MaxValue && Stopwatch.GetTimestamp() >= deadline);

    /// <summary>Why the budget is spent.</summary>
    public Caveat Caveat => cancellation.IsCancellationRequested ? Caveat.Cancelled : Caveat.TimeLimit;
}
