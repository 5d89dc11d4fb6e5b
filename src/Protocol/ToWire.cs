using Google.Protobuf;
using Plm.Solvers.Model;

namespace Plm.Protocol;

/// <summary>Turns the product's types into messages. <see cref="FromWire"/> turns them back.</summary>
internal static class ToWire
{
    /// <summary>The two sides' enumerations have the same names.</summary>
    public static TOther As<TOther>(this Enum value)
        where TOther : struct, Enum => Enum.Parse<TOther>(value.ToString());

    public static V1.ModelInput Message(ModelInput input) =>
        new()
        {
            Path = input.Path,
            Text = input.Text,
            Data =
            {
                input.Data.Select(file => new V1.DataFile { Name = file.Name, Content = UnsafeByteOperations.UnsafeWrap(file.Content) }),
            },
            Settings = { input.Settings.ToDictionary() },
        };

    public static V1.SolveRequest Message(ModelInput input, SolveOptions options)
    {
        var request = new V1.SolveRequest
        {
            Model = Message(input),
            Method = options.Method.As<V1.Method>(),
            Gap = options.Gap,
            ResultOnly = options.Detail == StreamDetail.ResultOnly,
            ChangedValues = options.Detail == StreamDetail.ChangedValues,
            Ranges = options.Ranges,
            SteepestDescent = options.SteepestDescent,
            Basis = UnsafeByteOperations.UnsafeWrap(options.Basis),
        };
        if (options.TimeLimit is { } limit)
            request.TimeLimitSeconds = Math.Max(0, (limit - options.Spent).TotalSeconds);
        if (options.PivotLimit is { } pivots)
            request.PivotLimit = pivots;
        return request;
    }

    public static V1.CheckReport Message(CheckReport report) =>
        new()
        {
            Verdict = report.Verdict.As<V1.Verdict>(),
            ModelClass = report.Class.As<V1.ModelClass>(),
            Reason = report.Reason,
            Diagnostics = { report.Diagnostics.Select(Message) },
            Witness = report.Witness is { } witness
                ? new()
                {
                    Variables = { witness.A.Point.Names },
                    A = Message(witness.A),
                    Between = Message(witness.Between),
                    B = Message(witness.B),
                }
                : null,
        };

    public static V1.Started Message(SolveStarted started)
    {
        var message = new V1.Started
        {
            Report = Message(started.Report),
            Method = started.Method.As<V1.Method>(),
            Variables = { started.Variables },
            Constraints = { started.Constraints },
            IntegerVariables = { started.Names.Integers },
            BinaryVariables = { started.Names.Binaries },
        };
        if (started.DefaultTimeLimit is { } limit)
            message.DefaultTimeLimitSeconds = limit.TotalSeconds;
        return message;
    }

    /// <summary>Any event but a pivot.</summary>
    public static V1.SolveResponse Response(in SolveEvent step)
    {
        var progress = new V1.Progress
        {
            Value = step.Objective,
            Pivots = step.Index,
            Nodes = step.Nodes,
            Differences = Message(step.Changes),
        };
        return step.Kind switch
        {
            SolveEventKind.Incumbent => new() { Incumbent = progress },
            SolveEventKind.Trial => new() { Trial = new() { Forced = { step.Forced } } },
            SolveEventKind.Return => new() { Returned = progress },
            _ => new() { Bound = progress },
        };
    }

    /// <summary>Overwrites a message, which spares a long stream an object for each pivot.</summary>
    public static V1.Pivot Fill(V1.Pivot message, in SolveEvent pivot)
    {
        (message.Index, message.Phase, message.Step) = (pivot.Index, pivot.Phase, pivot.Step);
        (message.Entering, message.Leaving) = (pivot.Entering, pivot.Leaving);
        message.Changes = Message(pivot.Changes);
        message.AlsoLeaving.Clear();
        if (pivot.AlsoLeaving is { } others)
            message.AlsoLeaving.AddRange(others);
        message.ClearObjective();
        message.ClearMultiplier();
        if (double.IsFinite(pivot.Objective))
            message.Objective = pivot.Objective;
        if (double.IsFinite(pivot.Multiplier))
            message.Multiplier = pivot.Multiplier;
        return message;
    }

    public static V1.Move Message(FinalMove move) =>
        new()
        {
            Reason = move.Reason.As<V1.MoveReason>(),
            Message = move.Message,
            Objective = move.Objective,
            Changes = Message(move.Jump.Changes),
        };

    public static V1.Result Message(Solution solution)
    {
        var outcome = solution.Outcome;
        var result = new V1.Result
        {
            Status = outcome.Status.As<V1.Status>(),
            Message = outcome.Message,
            Variables = { outcome.Variables.Vector },
            Duals = { outcome.Duals.Vector },
            Ray = { outcome.Ray.Vector },
            ReducedCosts = { outcome.ReducedCosts.Vector },
            AllowedDecrease = { outcome.AllowedDecrease.Vector },
            AllowedIncrease = { outcome.AllowedIncrease.Vector },
            Basis = UnsafeByteOperations.UnsafeWrap(outcome.Basis),
            Conflict =
            {
                outcome.Conflict.Select(member => new V1.ConflictMember
                {
                    Name = member.Name,
                    Kind = member.Kind.As<V1.ConflictKind>(),
                    Line = member.Line,
                }),
            },
            Pivots = outcome.Pivots,
            Nodes = outcome.Nodes,
            BuildSeconds = outcome.BuildTime.TotalSeconds,
            SolveSeconds = outcome.SolveTime.TotalSeconds,
        };
        if (solution.Objective is { } objective)
            result.Objective = objective;
        if (solution.Bound is { } bound)
            result.Bound = bound;
        if (solution.Gap is { } gap)
            result.Gap = gap;
        return result;
    }

    public static V1.Diagnostic Message(Diagnostic diagnostic) =>
        new()
        {
            Code = diagnostic.Code,
            Severity = diagnostic.Severity.As<V1.Severity>(),
            Message = diagnostic.Message,
            File = diagnostic.File,
            Line = diagnostic.Line,
            Column = diagnostic.Column,
            Length = diagnostic.Length,
            SourceLine = diagnostic.SourceLine,
            HelpLink = diagnostic.HelpLink,
        };

    private static V1.Changes? Message(Changes? changes) =>
        changes is var (variables, values) ? new() { Variables = { variables }, Values = { values } } : null;

    private static V1.WitnessPoint Message(WitnessPoint point) => new() { Variables = { point.Point.Vector }, Value = point.Value };
}
