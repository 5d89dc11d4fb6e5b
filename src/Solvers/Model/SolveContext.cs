using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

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

    /// <summary>The most threads that a method may use. The answer does not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The memory for the open parts of a search. Past it, the search goes depth first.</summary>
    public long MostBytes { get; init; } = 1L << 29;

    public bool WantsRanges { get; init; }

    /// <summary>Whether SWIFT takes the best neighbour, rather than the first that is better.</summary>
    public bool SteepestDescent { get; init; }

    /// <summary>If each pivot is to carry the values that have changed: where a method puts its point before it reports one.</summary>
    public PointChanges? Point { get; init; }

    public long Pivots { get; private set; }

    /// <summary>The nodes that a search has visited so far.</summary>
    public long Nodes { get; set; }

    /// <summary>What the latest pivot reported, or NaN.</summary>
    public double PivotObjective { get; private set; } = double.NaN;

    /// <summary>The objective of the latest better point, or NaN, and the number of pivots before it.</summary>
    public (double Objective, long Pivots) LatestIncumbent { get; private set; } = (double.NaN, 0);

    /// <summary>For a solve on the side, which nobody watches.</summary>
    public SolveContext Aside(Budget limits) => new(limits) { MostBytes = MostBytes };

    public void Pivot(int phase, int entering, int leaving, double step, double objective, double multiplier = double.NaN)
    {
        Count(objective);
        observer?.On(new(SolveEventKind.Pivot, Pivots, phase, entering, leaving, step, objective, multiplier) { Changes = Point?.Take() });
    }

    /// <summary>A pivot at which any number of variables leave.</summary>
    public void Pivot(int entering, int[] left, double step, double objective, int phase)
    {
        Count(objective);
        observer?.On(
            new(SolveEventKind.Pivot, Pivots, phase, entering, left is [var first, ..] ? first : -1, step, objective, double.NaN)
            {
                AlsoLeaving = left.Length > 1 ? left[1..] : null,
                Changes = Point?.Take(),
            }
        );
    }

    /// <summary>The point is written out only if changed values were asked for.</summary>
    public void Incumbent(double objective, Func<double[]?>? write = null)
    {
        LatestIncumbent = (objective, Pivots);
        observer?.On(
            SolveEvent.Of(SolveEventKind.Incumbent, Pivots, objective) with
            {
                Changes = Point is not null && write?.Invoke() is { } point ? Point.To(point) : null,
                Nodes = Nodes,
            }
        );
    }

    public void Bound(double bound) => observer?.On(SolveEvent.Of(SolveEventKind.Bound, Pivots, bound) with { Nodes = Nodes });

    public void Trial(int first, int second) =>
        observer?.On(SolveEvent.Of(SolveEventKind.Trial, Pivots, double.NaN) with { Entering = first, Leaving = second });

    public void Return(double objective) => observer?.On(SolveEvent.Of(SolveEventKind.Return, Pivots, objective));

    private void Count(double objective)
    {
        Pivots++;
        PivotObjective = objective;
        budget.CountPivot();
    }
}
