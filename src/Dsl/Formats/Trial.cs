using Plm.Runtime.Solving;

namespace Plm.Dsl.Formats;

/// <summary>
/// A solve that only informs a warning or a choice of units. It is short, so that it stays a small part of the work on a large model.
/// </summary>
internal static class Trial
{
    private const int MostPivots = 5000;

    public static Outcome Of(BuiltModel model, CancellationToken cancellation) =>
        new SolveRun(model, new() { PivotLimit = MostPivots }, cancellation).Solve(null).Outcome;
}
