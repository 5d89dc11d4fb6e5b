namespace Plm;

/// <summary>One message of a solve: first <see cref="SolveStarted"/>, then every step in order, and last <see cref="SolveFinished"/>.</summary>
public abstract class SolveUpdate
{
    private protected SolveUpdate() { }
}

/// <summary>The model has passed its check.</summary>
public sealed class SolveStarted : SolveUpdate
{
    internal SolveStarted(CheckReport report, SolveMethod method, ProblemNames names) => (Report, Method, Names) = (report, method, names);

    /// <summary>The verdict, and any warnings.</summary>
    public CheckReport Report { get; }

    /// <summary>The method that runs, which is never <see cref="SolveMethod.Auto"/>.</summary>
    public SolveMethod Method { get; }

    /// <summary>The variables' names, such as <c>x[a,b]</c>.</summary>
    public IReadOnlyList<string> Variables => Names.Variables;

    /// <summary>The constraints' names.</summary>
    public IReadOnlyList<string> Constraints => Names.Constraints;

    /// <summary>The time after which the method will stop, if it was given no limit and has one of its own.</summary>
    public TimeSpan? DefaultTimeLimit { get; internal init; }

    internal ProblemNames Names { get; }
}

/// <summary>One pivot.</summary>
public sealed class Pivot : SolveUpdate
{
    private readonly Solvers.Model.SolveEvent pivot;
    private readonly ProblemNames names;

    internal Pivot(in Solvers.Model.SolveEvent pivot, ProblemNames names) => (this.pivot, this.names) = (pivot, names);

    /// <summary>Its number, counted from 1.</summary>
    public long Index => pivot.Index;

    /// <summary>1 while the method looks for a feasible point, and 2 from there on.</summary>
    public int Phase => pivot.Phase;

    /// <summary>The variable or constraint that left its limit.</summary>
    public string Entering => names.OfPivot(pivot.Entering);

    /// <summary>The one that reached a limit. In a move from bound to bound, it is the one that entered. For an allocation it is the first of <see cref="Left"/>, if any.</summary>
    public string? Leaving => pivot.Leaving < 0 ? null : names.OfPivot(pivot.Leaving);

    /// <summary>All that reached a limit. That is always one, except in an allocation, where it may be none or several.</summary>
    public IReadOnlyList<string> Left => Leaving is { } first ? [first, .. (pivot.AlsoLeaving ?? []).Select(names.OfPivot)] : [];

    /// <summary>
    /// With <see cref="StreamDetail.ChangedValues"/>: each variable whose value differs from that at the pivot before, with its new value.
    /// Before the first pivot every value counts as zero. Otherwise it is empty.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, double>> Changes => names.Of(pivot.Changes);

    /// <summary>The change in what entered.</summary>
    public double Step => pivot.Step + 0.0;

    /// <summary>The objective after the pivot, if it has a value there. In phase 1 the point is not yet feasible.</summary>
    public double? Objective => double.IsFinite(pivot.Objective) ? pivot.Objective + 0.0 : null;

    /// <summary>The multiplier λ of the one constraint, for the methods that have only one.</summary>
    public double? Multiplier => double.IsFinite(pivot.Multiplier) ? pivot.Multiplier : null;
}

/// <summary>A search has found a better feasible point.</summary>
public sealed class IncumbentFound : SolveUpdate
{
    private readonly Solvers.Model.Changes? differences;
    private readonly ProblemNames names;

    internal IncumbentFound(double objective, long nodes, Solvers.Model.Changes? differences, ProblemNames names) =>
        (Objective, Nodes, this.differences, this.names) = (objective, nodes, differences, names);

    /// <summary>The objective there.</summary>
    public double Objective { get; }

    /// <summary>The nodes that the search has visited so far.</summary>
    public long Nodes { get; }

    /// <summary>
    /// With <see cref="StreamDetail.ChangedValues"/>: each variable whose value there differs from that at the latest pivot. Apply them to
    /// a copy, because the next pivot goes on from that pivot. It is null otherwise, and where the search gives no point, as for a limit.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, double>>? Differences => differences is null ? null : names.Of(differences);
}

/// <summary>A search has proven a tighter bound, or repeats its bound to tell of more nodes.</summary>
public sealed class BoundImproved : SolveUpdate
{
    internal BoundImproved(double bound, long nodes) => (Bound, Nodes) = (bound, nodes);

    /// <summary>A value that no feasible point beats.</summary>
    public double Bound { get; }

    /// <summary>The nodes that the search has visited so far.</summary>
    public long Nodes { get; }
}

/// <summary>SWIFT is about to force variables into the basis, whatever that costs.</summary>
public sealed class ForcingTrial : SolveUpdate
{
    internal ForcingTrial(IReadOnlyList<string> forced) => Forced = forced;

    /// <summary>One or two variables or constraints.</summary>
    public IReadOnlyList<string> Forced { get; }
}

/// <summary>A trial has failed, and SWIFT has gone back to its best vertex without a pivot.</summary>
public sealed class ReturnedToBest : SolveUpdate
{
    internal ReturnedToBest(double objective) => Objective = objective;

    /// <summary>The objective there.</summary>
    public double Objective { get; }
}

/// <summary>The result.</summary>
public class SolveFinished : SolveUpdate
{
    internal SolveFinished(Solution solution) => Solution = solution;

    /// <summary>The result, with values by name.</summary>
    public Solution Solution { get; }

    /// <summary>The step from the last pivot to the result's point. It is null if they agree, if there is no point, or if no steps were asked for.</summary>
    public FinalMove? Move => Solution.Outcome.Move;
}

/// <summary>The result of a generated class.</summary>
/// <typeparam name="TSolution">The class's own solution type.</typeparam>
public sealed class SolveFinished<TSolution> : SolveFinished
    where TSolution : Solution
{
    internal SolveFinished(TSolution solution)
        : base(solution) { }

    /// <summary>The result, with typed values.</summary>
    public new TSolution Solution => (TSolution)base.Solution;
}
