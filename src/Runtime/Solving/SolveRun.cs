using System.Diagnostics;
using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Runtime.Solving;

/// <summary>One solve of a built model: the check and the choice of method first, and then the method.</summary>
internal sealed class SolveRun
{
    private readonly BuiltModel model;
    private readonly Analysis analysis;
    private readonly Optimizer optimizer;
    private readonly Budget budget;
    private readonly SolveOptions options;
    private readonly TimeSpan buildTime;

    /// <exception cref="ModelException">The model fails its check, or the method does not fit.</exception>
    public SolveRun(BuiltModel model, SolveOptions options, CancellationToken cancellation)
    {
        var start = Stopwatch.GetTimestamp();
        (this.model, this.options) = (model, options);
        budget = Within(options.TimeLimit - options.Spent, Caveat.TimeLimit);
        (var report, analysis) = model.Check(budget);
        optimizer = new(analysis);
        buildTime = model.BuildTime + Stopwatch.GetElapsedTime(start);

        // A limit that falls during the check says nothing against the model, so it gives a result and not a refusal.
        if (analysis.Finding is Unfinished { RanOutOfTime: true })
        {
            Started = new(
                new(report.Verdict, report.Class, report.Reason, model.Warnings),
                options.Method == SolveMethod.Auto ? SolveMethod.Simplex : options.Method,
                model.Names
            );
            return;
        }

        Started = new(report, report.IsAccepted ? Choose(options.Method, report) : throw new ModelException(report), model.Names)
        {
            DefaultTimeLimit = options is { TimeLimit: null, PivotLimit: null } ? optimizer.DefaultLimit : null,
        };
        if (Started.DefaultTimeLimit is { } limit)
            budget = Within(limit, Caveat.DefaultLimit);

        Budget Within(TimeSpan? wanted, Caveat caveat) =>
            options.Ceiling - options.Spent - Stopwatch.GetElapsedTime(start) is { } left && !(wanted <= left)
                ? new(left, cancellation, options.PivotLimit) { TimeCaveat = Caveat.ServerLimit }
                : new(wanted, cancellation, options.PivotLimit) { TimeCaveat = caveat };
    }

    public SolveStarted Started { get; }

    public Solution Solve(ISolveObserver? observer)
    {
        var (start, context) = (
            Stopwatch.GetTimestamp(),
            new SolveContext(budget, observer, options.Gap)
            {
                StartingBasis = options.Basis,
                WantsRanges = options.Ranges,
                SteepestDescent = options.SteepestDescent,
                Point = observer is not null && options.Detail == StreamDetail.ChangedValues ? new(model.Variables.Count) : null,
            }
        );
        var result = analysis.Finding is Unfinished ? new(SolveStatus.Stopped, budget.Caveat) : optimizer.Solve(Started.Method, context);
        return new(
            new Outcome(
                result.Status,
                Text.Printable(ResultWording.Of(result, model)),
                Started.Method,
                result.Objective,
                result.Bound,
                new(model.Variables, result.Point),
                new(model.Constraints, result.Duals),
                new(model.Variables, result.ReducedCosts),
                new(model.Constraints, result.Ranges?.Select(range => 0 - range.Low).ToArray()),
                new(model.Constraints, result.Ranges?.Select(range => range.High).ToArray()),
                new(model.Variables, result.Ray),
                [
                    .. result.Conflict.Select(Describe),
                    .. result.WholeInConflict.Select(j => Describe(model.Variables, j, ConflictKind.Whole)),
                ],
                context.Pivots,
                buildTime,
                Stopwatch.GetElapsedTime(start)
            )
            {
                Basis = result.Basis,
                Nodes = result.Nodes,
                Move = result.Jump is { } jump ? new(jump, ResultWording.Of(jump.Reason, Started.Method), model.Names) : null,
            }
        );
    }

    private ConflictMember Describe(Limit limit) =>
        limit.IsRow
            ? Describe(model.Constraints, limit.Index, ConflictKind.Constraint)
            : Describe(model.Variables, limit.Index, limit.IsUpper ? ConflictKind.UpperBound : ConflictKind.LowerBound);

    private ConflictMember Describe(BlockNames names, int index, ConflictKind kind) =>
        new(names[index], kind, model.Source.LineOf(names.BlockOf(index).Place));

    private SolveMethod Choose(SolveMethod asked, CheckReport report)
    {
        var methods = optimizer.Methods;
        if (asked == SolveMethod.Auto || methods.Contains(asked))
            return asked == SolveMethod.Auto ? methods.First() : asked;
        var needs = analysis.Statement.IsDiscrete
            ? "continuous variables, with no `used` in a constraint or a ratio"
            : Catalog.Of(asked).Needs;
        var message =
            $"The method {Text.Spelling(asked)} does not fit this model: it needs {needs}. "
            + $"The methods that fit are {Text.List(methods.Prepend(SolveMethod.Auto).Select(Text.Spelling), most: 20)}.";
        var misfit = Rule.MethodMisfit.At(model.Source.Locate(model.ObjectivePlace), message);
        throw new ModelException(new CheckReport(report.Verdict, report.Class, report.Reason, [.. report.Diagnostics, misfit]));
    }
}
