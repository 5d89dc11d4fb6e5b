namespace Plm.Solvers.Numerics;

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

    /// <summary>The point is optimal to within the gap, but not stationary. Its duals come from the prices that prove the bound.</summary>
    RoughDuals,

    /// <summary>The constraints can be met, but not with whole values.</summary>
    NoWholePoint,

    /// <summary>Without wholeness the objective improves for ever, and no way of whole steps was found that does.</summary>
    EndlessRelaxation,
}
