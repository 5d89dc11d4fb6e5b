using Plm.Solvers.Checking;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.Results;

/// <summary>What a method says that it found, with its evidence. <see cref="ResultChecker"/> decides how much of it stands.</summary>
internal sealed record Claim(SolveStatus Status, Region Region)
{
    public Caveat Caveat { get; init; }

    /// <summary>What the caveat is about, if it says so.</summary>
    public int Culprit { get; init; }

    public double[]? Point { get; init; }

    /// <summary>The way from <see cref="Point"/> to a limit that is not reached.</summary>
    public Approach? Approach { get; init; }

    /// <summary>Shows that nothing is better, for a pseudolinear objective.</summary>
    public Certificate? Certificate { get; init; }

    /// <summary>A value of the user's objective that nothing beats, from a method that searches.</summary>
    public double? Bound { get; init; }

    /// <summary>Multipliers of the rows that show that no point is feasible.</summary>
    public double[]? Farkas { get; init; }

    /// <summary>For each constraint, the changes of its right-hand side over which the basis stays optimal.</summary>
    public Interval[]? Ranges { get; init; }

    /// <summary>The optimal basis.</summary>
    public byte[]? Basis { get; init; }

    /// <summary>The units in which the method's tolerances were absolute.</summary>
    public Scaling? Units { get; init; }
}

/// <summary>The objective tends to <see cref="Limit"/> along a ray or, if <see cref="Ends"/>, as the step along it tends to one.</summary>
internal sealed record Approach(double[] Direction, bool Ends, double Limit);

/// <summary>Row multipliers with which a point meets the Karush-Kuhn-Tucker conditions.</summary>
/// <param name="Point">The point.</param>
/// <param name="Multipliers">For each row, the rate at which the least value changes with its limit.</param>
/// <param name="Cost">What the point minimises, or null if that is the objective itself.</param>
internal sealed record Certificate(double[] Point, double[] Multipliers, LinearForm? Cost = null);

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
