using Plm.Dsl.Binding;
using Plm.Runtime.Solving;
using Plm.Solvers.Checking;

namespace Plm.Dsl.Lowering;

/// <summary>Builds a model for one member after another, where only the objective depends on the member. All else is built and checked once.</summary>
internal sealed class SharedConstraints(Interpreter interpreter, BuiltModel first, ChoiceSymbol choice)
{
    private readonly Lock turn = new();
    private readonly KnownRegion region = new();

    public ChoiceSymbol Choice => choice;

    public static bool Applies(BoundModel model, ChoiceSymbol choice) =>
        model.Steps.All(step => step is ObjectiveStep || !step.Uses.Contains(choice));

    /// <summary>Null if the member or the objective is wrong. A whole build then gives the error.</summary>
    public BuiltModel? Build(string member)
    {
        var start = System.Diagnostics.Stopwatch.GetTimestamp();
        lock (turn)
        {
            return interpreter.ObjectiveFor(choice, member) is { } goal
                ? first with
                {
                    Problem = first.Problem with { Objective = goal },
                    KnownRegion = region,
                    BuildTime = System.Diagnostics.Stopwatch.GetElapsedTime(start),
                }
                : null;
        }
    }
}
