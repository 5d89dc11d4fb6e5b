using System.Diagnostics;

namespace Plm.Solvers.Numerics;

/// <summary>How long the work may go on. Every pivot loop asks once a pivot, and every other long loop polls.</summary>
internal sealed class Budget(TimeSpan? timeLimit, CancellationToken cancellation, long? pivotLimit = null)
{
    private long deadline = timeLimit is { TotalDays: < 1000 } limit
        ? Stopwatch.GetTimestamp() + (long)(limit.TotalSeconds * Stopwatch.Frequency)
        : long.MaxValue;

    /// <summary>Null if pivots are not limited.</summary>
    private long? pivotsLeft;

    public static Budget Unlimited { get; } = new(null, CancellationToken.None);

    /// <summary>Whose time limit it is.</summary>
    public Caveat TimeCaveat { get; init; } = Caveat.TimeLimit;

    /// <summary>Stands in for the clock: the time is up once it has been asked for this often.</summary>
    public long? AskLimit { get; init; }

    /// <summary>How often the time has been asked for, if that is limited.</summary>
    public long Asks { get; private set; }

    public bool IsSpent => pivotsLeft <= 0 || IsOverdue;

    private bool IsOverdue =>
        cancellation.IsCancellationRequested
        || (AskLimit is { } most ? ++Asks > most : deadline != long.MaxValue && Stopwatch.GetTimestamp() >= deadline);

    /// <summary>Why the budget is spent.</summary>
    public Caveat Caveat =>
        cancellation.IsCancellationRequested ? Caveat.Cancelled
        : pivotsLeft <= 0 ? Caveat.PivotLimit
        : TimeCaveat;

    /// <summary>Why a method ended early: the budget if that is spent, and otherwise rounding error.</summary>
    public Caveat Interruption => IsSpent ? Caveat : Caveat.RoundingError;

    /// <summary>The same time and cancellation without the counts, so that several threads can ask.</summary>
    public Budget ForThreads() => new(null, cancellation) { deadline = deadline };

    /// <summary>The same time and cancellation, for work on the side that may make only so many pivots.</summary>
    public Budget ForPivots(long most) => new(null, cancellation, most) { deadline = deadline, AskLimit = AskLimit - Asks };

    /// <summary>For work that has nothing to show until it ends. A limit on pivots does not stop it.</summary>
    /// <exception cref="UnfinishedException">The time is up, or the solve is cancelled.</exception>
    public void Poll()
    {
        if (IsOverdue)
            throw new UnfinishedException(ranOutOfTime: true);
    }

    /// <summary>Only a method's pivots count, so the check is never cut short by them.</summary>
    public void CountPivot()
    {
        if (pivotLimit is not null)
            pivotsLeft = (pivotsLeft ?? pivotLimit) - 1;
    }
}

/// <summary>Ends work that has nothing to show: the budget ran out, or else rounding error defeated a linear program that it needs.</summary>
internal sealed class UnfinishedException(bool ranOutOfTime) : Exception
{
    public bool RanOutOfTime => ranOutOfTime;
}
