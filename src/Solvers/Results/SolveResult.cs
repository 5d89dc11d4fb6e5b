namespace Plm.Solvers.Results;

/// <summary>Why a result claims less than it might, or what else its reader should know.</summary>
internal enum Caveat
{
    None,
    TimeLimit,

    /// <summary>The user set no limit, and the method has one of its own.</summary>
    DefaultLimit,

    /// <summary>A server allows less time than the user or the method would.</summary>
    ServerLimit,
    PivotLimit,
    Cancelled,
    RoundingError,

    /// <summary>The method stops at any local optimum, and the objective is not proven pseudolinear.</summary>
    LocalOptimum,

    /// <summary>SWIFT has made all its trials.</summary>
    TrialsEnded,

    /// <summary>The best point of the polyhedron is one where a constraint's denominator is zero.</summary>
    BestIsUndefined,

    /// <summary>The method came back to a vertex, or its steps stopped improving.</summary>
    Repeated,

    /// <summary>The constraints can be met, but only where a denominator is zero.</summary>
    UndefinedEverywhere,

    /// <summary>The limit lies where a denominator is zero, one step along the ray.</summary>
    AtPole,

    /// <summary>The objective at the best point is too large for a double.</summary>
    Overflow,

    /// <summary>A search had as many parts open as memory allows.</summary>
    MemoryLimit,

    /// <summary>A term has no bound, because the culprit is a variable that can grow without limit.</summary>
    NeedsBound,

    /// <summary>A ratio has no bound, because its denominator can reach zero. The culprit is the ratio's origin.</summary>
    NeedsClearance,
}

/// <summary>A checked result, in the user's terms.</summary>
internal sealed record SolveResult(SolveStatus Status, Caveat Caveat)
{
    public int Culprit { get; init; }

    public double? Objective { get; init; }

    public double? Bound { get; init; }

    public double? Gap => Objective is { } value && Bound is { } bound ? RelativeGap(value, bound) : null;

    public double[]? Point { get; init; }

    /// <summary>For each constraint, the rate at which the objective changes with its right-hand side.</summary>
    public double[]? Duals { get; init; }

    public double[]? ReducedCosts { get; init; }

    public Interval[]? Ranges { get; init; }

    public byte[]? Basis { get; init; }

    public double[]? Ray { get; init; }

    /// <summary>Constraints and bounds that no point meets together. A row here is a constraint of the problem.</summary>
    public IReadOnlyList<Limit> Conflict { get; init; } = [];

    public static double RelativeGap(double value, double bound) =>
        value == bound ? 0 : Math.Abs(value - bound) / Math.Max(Math.Abs(value), Math.Abs(bound));
}
