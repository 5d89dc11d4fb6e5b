namespace Plm.Solvers.Results;

/// <summary>What every method shares in one solve: its limits, its count of pivots, and whoever watches.</summary>
internal sealed class SolveContext(Budget budget, ISolveObserver? observer = null, double gap = SolveContext.DefaultGap)
{
    public const double DefaultGap = 1e-6;

    public Budget Budget => budget;

    /// <summary>The relative gap at which a search may stop.</summary>
    public double Gap => gap;

    /// <summary>If not, a method need not work out the values that it reports.</summary>
    public bool IsWatched => observer is not null;

    /// <summary>A basis from an earlier solve. It may come from anywhere, so one that does not fit is passed over.</summary>
    public byte[]? StartingBasis { get; init; }

    public bool WantsRanges { get; init; }

    public long Pivots { get; private set; }

    public void Pivot(int phase, int entering, int leaving, double step, double objective, double multiplier = double.NaN)
    {
        Pivots++;
        observer?.On(new(SolveEventKind.Pivot, Pivots, phase, entering, leaving, step, objective, multiplier));
    }

    public void Incumbent(double objective) => observer?.On(SolveEvent.Of(SolveEventKind.Incumbent, Pivots, objective));

    public void Bound(double bound) => observer?.On(SolveEvent.Of(SolveEventKind.Bound, Pivots, bound));
}

/// <summary>Hears each event on the solving thread. A slow observer slows the solve.</summary>
internal interface ISolveObserver
{
    void On(in SolveEvent solveEvent);
}

internal enum SolveEventKind
{
    Pivot,

    /// <summary>A search has a better feasible point.</summary>
    Incumbent,

    /// <summary>A search has a tighter bound, which the event holds in place of the objective.</summary>
    Bound,
}

/// <summary>One step of a solve. Values are in the user's units, and NaN where there is none.</summary>
/// <param name="Kind">What happened.</param>
/// <param name="Index">The number of pivots so far.</param>
/// <param name="Phase">1 until the point is feasible, then 2.</param>
/// <param name="Entering">A variable, or the count of variables plus a constraint. The next number is anything that the method has added.</param>
/// <param name="Leaving">What reached a bound. In a move from bound to bound, that is what entered.</param>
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
    public static SolveEvent Of(SolveEventKind kind, long pivots, double value) =>
        new(kind, pivots, 2, -1, -1, double.NaN, value, double.NaN);
}
