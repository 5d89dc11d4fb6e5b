using System.ComponentModel;

namespace Plm;

/// <summary>A result that has been checked against the model as it was written.</summary>
public class Solution
{
    internal Solution(Outcome outcome) => Outcome = outcome;

    /// <summary>For generated classes.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected Solution(CompilerServices.SolvedModel solved)
        : this(solved.Solution.Outcome) { }

    /// <summary>What the result claims.</summary>
    public SolveStatus Status => Outcome.Status;

    /// <summary>The status in a sentence, with the reason if it falls short of optimal.</summary>
    public string Message => Outcome.Message;

    /// <summary>The method that ran.</summary>
    public SolveMethod Method => Outcome.Method;

    /// <summary>The objective at the point or, if it is not attained, its limit.</summary>
    public double? Objective => Outcome.Objective;

    /// <summary>A value that no feasible point beats, if one is known.</summary>
    public double? Bound => Outcome.Bound;

    /// <summary>The distance from the objective to the bound, relative to the larger.</summary>
    public double? Gap => Objective is { } value && Bound is { } bound ? Solvers.Model.SolveResult.RelativeGap(value, bound) : null;

    /// <summary>Every variable, by names such as <c>x[a,b]</c>. It is empty if there is no feasible point to give.</summary>
    public IReadOnlyDictionary<string, double> Variables => Outcome.Variables;

    /// <summary>At an optimum: the rate at which the objective changes with each constraint's right-hand side.</summary>
    public IReadOnlyDictionary<string, double> Duals => Outcome.Duals;

    /// <summary>At an optimum: the rate at which the objective changes with the bound that holds each variable, or zero if none does.</summary>
    public IReadOnlyDictionary<string, double> ReducedCosts => Outcome.ReducedCosts;

    /// <summary>
    /// How far each constraint's right-hand side can fall before other constraints or bounds come to hold the optimum. It is empty unless
    /// <see cref="SolveOptions.Ranges"/> asks, and the simplex has found the optimum of an affine objective or one ratio.
    /// </summary>
    public IReadOnlyDictionary<string, double> AllowedDecrease => Outcome.AllowedDecrease;

    /// <summary>The same, for a rise.</summary>
    public IReadOnlyDictionary<string, double> AllowedIncrease => Outcome.AllowedIncrease;

    /// <summary>If the objective is unbounded or not attained: the direction, from the point, in which it improves.</summary>
    public IReadOnlyDictionary<string, double> Ray => Outcome.Ray;

    /// <summary>If the model is infeasible: constraints, bounds and whole variables that no point meets together.</summary>
    public IReadOnlyList<ConflictMember> Conflict => Outcome.Conflict;

    /// <summary>The number of pivots.</summary>
    public long Pivots => Outcome.Pivots;

    /// <summary>The number of nodes that a search visited, or zero if there was no search.</summary>
    public long Nodes => Outcome.Nodes;

    /// <summary>The time taken to read the data, build the problem and check it.</summary>
    public TimeSpan BuildTime => Outcome.BuildTime;

    /// <summary>The time taken to solve, and to check the result.</summary>
    public TimeSpan SolveTime => Outcome.SolveTime;

    internal Outcome Outcome { get; }

    /// <summary>The status and the objective.</summary>
    public override string ToString() => Objective is { } value ? $"{Status} {Text.Number(value, 10)}" : Status.ToString();
}

/// <summary>What a <see cref="Solution"/> holds, from a local solve or from the wire.</summary>
internal sealed record Outcome(
    SolveStatus Status,
    string Message,
    SolveMethod Method,
    double? Objective,
    double? Bound,
    NamedValues Variables,
    NamedValues Duals,
    NamedValues ReducedCosts,
    NamedValues AllowedDecrease,
    NamedValues AllowedIncrease,
    NamedValues Ray,
    IReadOnlyList<ConflictMember> Conflict,
    long Pivots,
    TimeSpan BuildTime,
    TimeSpan SolveTime
)
{
    /// <summary>The simplex's optimal basis, from which a solve of similar data can start.</summary>
    public byte[]? Basis { get; init; }

    public FinalMove? Move { get; init; }

    public long Nodes { get; init; }
}
