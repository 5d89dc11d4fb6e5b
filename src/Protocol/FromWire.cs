using Plm.Runtime.Reporting;
using Plm.Solvers.Model;

namespace Plm.Protocol;

/// <summary>Turns messages into the product's types.</summary>
internal static class FromWire
{
    /// <exception cref="ArgumentException">A data file is given in two ways.</exception>
    public static ModelInput Read(V1.ModelInput input) =>
        new(input.Path == "" ? "model.plm" : input.Path, input.Text)
        {
            Data = [.. input.Data.Select(Read)],
            Settings = input.Settings.ToDictionary(),
        };

    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static SolveOptions Read(V1.SolveRequest request) =>
        new()
        {
            Method = Enum.IsDefined(request.Method)
                ? request.Method.As<SolveMethod>()
                : throw new ArgumentException($"There is no method {(int)request.Method}."),
            Detail = (request.ResultOnly, request.ChangedValues) switch
            {
                (true, true) => throw new ArgumentException("A request for the result only cannot have changed values."),
                (true, _) => StreamDetail.ResultOnly,
                (_, true) => StreamDetail.ChangedValues,
                _ => StreamDetail.Steps,
            },
            Ranges = request.Ranges,
            SteepestDescent = request.SteepestDescent,
            PivotLimit =
                !request.HasPivotLimit ? null
                : request.PivotLimit >= 1 ? request.PivotLimit
                : throw new ArgumentException("The pivot limit must be at least 1."),
            Basis = request.Basis.IsEmpty ? null : request.Basis.ToByteArray(),
            Gap =
                !request.HasGap ? SolveContext.DefaultGap
                : request.Gap is >= 0 and < 1 ? request.Gap
                : throw new ArgumentException("The gap must be at least 0 and below 1."),
            TimeLimit =
                !request.HasTimeLimitSeconds ? null
                : request.TimeLimitSeconds >= 0 ? TimeSpan.FromSeconds(Math.Min(request.TimeLimitSeconds, int.MaxValue))
                : throw new ArgumentException("The time limit must be at least 0."),
        };

    public static CheckReport Read(V1.CheckReport report) =>
        new(
            report.Verdict.As<Verdict>(),
            report.ModelClass.As<ModelClass>(),
            report.Reason,
            [
                .. report.Diagnostics.Select(d => new Diagnostic(
                    d.Code,
                    d.Severity.As<Severity>(),
                    new(d.File, d.Line, d.Column, d.Length, d.SourceLine),
                    d.Message
                )),
            ],
            report.Witness is { } witness ? new(Read(witness.A, witness), Read(witness.Between, witness), Read(witness.B, witness)) : null
        );

    public static SolveStarted Read(V1.Started started) =>
        new(
            Read(started.Report),
            started.Method.As<SolveMethod>(),
            new(started.Variables, started.Constraints)
            {
                Integers = [.. started.IntegerVariables],
                Binaries = [.. started.BinaryVariables],
            }
        )
        {
            DefaultTimeLimit = started.HasDefaultTimeLimitSeconds ? TimeSpan.FromSeconds(started.DefaultTimeLimitSeconds) : null,
        };

    public static Pivot Read(V1.Pivot pivot, ProblemNames names) =>
        new(
            new(
                SolveEventKind.Pivot,
                pivot.Index,
                pivot.Phase,
                pivot.Entering,
                pivot.Leaving,
                pivot.Step,
                pivot.HasObjective ? pivot.Objective : double.NaN,
                pivot.HasMultiplier ? pivot.Multiplier : double.NaN
            )
            {
                AlsoLeaving = pivot.AlsoLeaving.Count > 0 ? [.. pivot.AlsoLeaving] : null,
                Changes = Read(pivot.Changes),
            },
            names
        );

    public static IncumbentFound Read(V1.Progress incumbent, ProblemNames names) =>
        new(incumbent.Value, incumbent.Nodes, Read(incumbent.Differences), names);

    public static Solution Read(V1.Result result, V1.Move? move, SolveStarted started) =>
        new(
            new Outcome(
                result.Status.As<SolveStatus>(),
                result.Message,
                started.Method,
                result.HasObjective ? result.Objective : null,
                result.HasBound ? result.Bound : null,
                new(started.Variables, [.. result.Variables]),
                new(started.Constraints, [.. result.Duals]),
                new(started.Variables, [.. result.ReducedCosts]),
                new(started.Constraints, [.. result.AllowedDecrease]),
                new(started.Constraints, [.. result.AllowedIncrease]),
                new(started.Variables, [.. result.Ray]),
                [.. result.Conflict.Select(member => new ConflictMember(member.Name, member.Kind.As<ConflictKind>(), member.Line))],
                result.Pivots,
                TimeSpan.FromSeconds(result.BuildSeconds),
                TimeSpan.FromSeconds(result.SolveSeconds)
            )
            {
                Nodes = result.Nodes,
                Basis = result.Basis.IsEmpty ? null : result.Basis.ToByteArray(),
                Move = move is null
                    ? null
                    : new(new(move.Reason.As<MoveReason>(), move.Objective, Read(move.Changes)), move.Message, started.Names),
            }
        );

    private static Changes? Read(V1.Changes? changes) => changes is null ? null : new([.. changes.Variables], [.. changes.Values]);

    private static DataFile Read(V1.DataFile file) =>
        file.Text == "" ? new(file.Name, file.Content.Memory)
        : file.Content.IsEmpty ? new(file.Name, System.Text.Encoding.UTF8.GetBytes(file.Text))
        : throw new ArgumentException("A data file has both content and text. Give one.");

    private static WitnessPoint Read(V1.WitnessPoint point, V1.Witness witness) =>
        new(new(witness.Variables, [.. point.Variables]), point.Value);
}
