using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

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

    /// <summary>With <see cref="Caveat.NoWholePoint"/>: the variables whose wholeness takes part in the conflict.</summary>
    public int[] WholeInConflict { get; init; } = [];

    /// <summary>The nodes that a search visited.</summary>
    public long Nodes { get; init; }

    /// <summary>If someone watched the pivots, and they do not end at <see cref="Point"/>.</summary>
    public Jump? Jump { get; init; }

    public static double RelativeGap(double value, double bound) =>
        value == bound ? 0 : Math.Abs(value - bound) / Math.Max(Math.Abs(value), Math.Abs(bound));
}

/// <summary>The step from the last pivot to a result's point, with the objective there and, if they were asked for, the changed values.</summary>
internal sealed record Jump(MoveReason Reason, double Objective, Changes? Changes);
