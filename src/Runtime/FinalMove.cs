using Plm.Solvers.Model;

namespace Plm;

/// <summary>The step from the last pivot to the result's point, which is no pivot.</summary>
public sealed class FinalMove
{
    private readonly ProblemNames names;

    internal FinalMove(Jump jump, string message, ProblemNames names) => (Jump, Message, this.names) = (jump, message, names);

    /// <summary>Why the result is not at the last pivot.</summary>
    public MoveReason Reason => Jump.Reason;

    /// <summary>The reason in a sentence.</summary>
    public string Message { get; }

    /// <summary>The objective at the result's point.</summary>
    public double Objective => Jump.Objective;

    /// <summary>
    /// With <see cref="StreamDetail.ChangedValues"/>: each variable whose value differs from that at the last pivot, with its value in the
    /// result. Otherwise it is empty.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, double>> Changes => names.Of(Jump.Changes);

    internal Jump Jump { get; }
}
