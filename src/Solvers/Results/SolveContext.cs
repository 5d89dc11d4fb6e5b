namespace Plm.Solvers.Results;

/// <summary>What every method shares in one solve: its limits, its count of pivots, and whoever watches.</summary>
internal sealed class SolveContext(Budget budget, ISolveObserver? observer = null, double gap = SolveContext.DefaultGap)
{
    public const double DefaultGap = 1e-6;

    public Budget Budget => budget;

    /// <summary>The relative gap at which a search may stop.</summary>
    public double Gap => gap;

    /// <summary>If not, a method need not work out the values that it reports.</summary>
    public bool IsWatched { get; } = observer is { WantsPivots: true };

    /// <summary>A basis from an earlier solve. It may come from anywhere, so one that does not fit is passed over.</summary>
    public byte[]? StartingBasis { get; init; }

    public bool WantsRanges { get; init; }

    /// <summary>Whether SWIFT takes the best neighbour, rather than the first that is better.</summary>
    public bool SteepestDescent { get; init; }

    /// <summary>If each pivot is to carry the values that have changed: where a method puts its point before it reports one.</summary>
    public PointChanges? Point { get; init; }

    public long Pivots { get; private set; }

    public void Pivot(int phase, int entering, int leaving, double step, double objective, double multiplier = double.NaN)
    {
        Pivots++;
        budget.CountPivot();
        observer?.On(new(SolveEventKind.Pivot, Pivots, phase, entering, leaving, step, objective, multiplier) { Changes = Point?.Take() });
    }

    /// <summary>A pivot at which any number of variables leave.</summary>
    public void Pivot(int entering, int[] left, double step, double objective)
    {
        Pivots++;
        budget.CountPivot();
        observer?.On(
            new(SolveEventKind.Pivot, Pivots, 2, entering, left is [var first, ..] ? first : -1, step, objective, double.NaN)
            {
                AlsoLeaving = left.Length > 1 ? left[1..] : null,
                Changes = Point?.Take(),
            }
        );
    }

    public void Incumbent(double objective) => observer?.On(SolveEvent.Of(SolveEventKind.Incumbent, Pivots, objective));

    public void Bound(double bound) => observer?.On(SolveEvent.Of(SolveEventKind.Bound, Pivots, bound));

    public void Trial(int first, int second) =>
        observer?.On(SolveEvent.Of(SolveEventKind.Trial, Pivots, double.NaN) with { Entering = first, Leaving = second });

    public void Return(double objective) => observer?.On(SolveEvent.Of(SolveEventKind.Return, Pivots, objective));
}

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

    /// <summary>What a pivot has changed, if that was asked for.</summary>
    public Changes? Changes { get; init; }

    /// <summary>The variables of a trial.</summary>
    public int[] Forced => Leaving < 0 ? [Entering] : [Entering, Leaving];

    public static SolveEvent Of(SolveEventKind kind, long pivots, double value) =>
        new(kind, pivots, 2, -1, -1, double.NaN, value, double.NaN);
}
