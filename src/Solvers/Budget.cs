using System.Diagnostics;

namespace Plm.Solvers;

/// <summary>How long the work may go on. Every pivot loop asks once a pivot.</summary>
internal sealed class Budget(TimeSpan? timeLimit, CancellationToken cancellation)
{
    private readonly long deadline = timeLimit is { TotalDays: < 1000 } limit
        ? Stopwatch.GetTimestamp() + (long)(limit.TotalSeconds * Stopwatch.Frequency)
        : long.MaxValue;

    public static Budget Unlimited { get; } = new(null, CancellationToken.None);

    public bool IsSpent => IsCancelled || (deadline != long.MaxValue && Stopwatch.GetTimestamp() >= deadline);

    public bool IsCancelled => cancellation.IsCancellationRequested;
}
