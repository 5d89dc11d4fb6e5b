namespace Plm.Solvers.Model;

/// <summary>Hears each event on the solving thread. A slow observer slows the solve.</summary>
internal interface ISolveObserver
{
    /// <summary>If not, pivots come without the values that would cost time to work out.</summary>
    bool WantsPivots => true;

    void On(in SolveEvent solveEvent);
}

internal enum SolveEventKind
{
    Pivot,

    /// <summary>A search has a better feasible point.</summary>
    Incumbent,

    /// <summary>A search has a tighter bound, which the event holds in place of the objective.</summary>
    Bound,

    /// <summary>SWIFT is about to force a variable into the basis, and with it the one in place of the leaving one, unless that is -1.</summary>
    Trial,

    /// <summary>SWIFT has gone back to its best vertex.</summary>
    Return,
}

/// <summary>One step of a solve. Values are in the user's units, and NaN where there is none.</summary>
/// <param name="Kind">What happened.</param>
/// <param name="Index">The number of pivots so far.</param>
/// <param name="Phase">1 until the point is feasible, then 2.</param>
/// <param name="Entering">A variable, or the count of variables plus a constraint. The next number is anything that the method has added.</param>
/// <param name="Leaving">What reached a bound. In a move from bound to bound, that is what entered. It is -1 if nothing did.</param>
/// <param name="Step">The change in what entered.</param>
/// <param name="Objective">The objective after the step.</param>
/// <param name="Multiplier">The multiplier of the one constraint, for the methods that have only one.</param>
internal readonly record struct SolveEvent(
    SolveEventKind Kind,
    long Index,
    int Phase,
    int Entering,
    int Leaving,
    double Step,
    double Objective,
    double Multiplier
)
{
    /// <summary>Any further variables that left at the same pivot.</summary>
    public int[]? AlsoLeaving { get; init; }

    /// <summary>If asked for: how the point of a pivot or an incumbent differs from that of the pivot before.</summary>
    public Changes? Changes { get; init; }

    /// <summary>For a bound or an incumbent: the nodes that the search has visited so far.</summary>
    public long Nodes { get; init; }

    /// <summary>The variables of a trial.</summary>
    public int[] Forced => Leaving < 0 ? [Entering] : [Entering, Leaving];

    public static SolveEvent Of(SolveEventKind kind, long pivots, double value) =>
        new(kind, pivots, 2, -1, -1, double.NaN, value, double.NaN);
}
