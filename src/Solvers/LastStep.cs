using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers;

/// <summary>Finds the step from a stream's last pivot to the checked result, from the events alone, so that no method has to report it.</summary>
internal static class LastStep
{
    /// <summary>Relative to a point's largest value: the simplex's own points are no more exact than this.</summary>
    private const double SamePoint = 1e-7;

    /// <summary>Null if the result has no point, or if the pivots end there.</summary>
    public static Jump? To(SolveResult result, Statement statement, SolveContext context)
    {
        if (result.Point is not { } point)
            return null;

        // The objective of a result with a ray is a limit, and not the value at its point.
        var tape = new Lazy<Tape>(() => new(statement.Problem.Objective));
        var objective = result is { Ray: null, Objective: { } value } ? value : tape.Value.At(point) + 0.0;
        var changes = context.Point?.To(point);
        if (IsWorth(context.PivotObjective))
        {
            if (changes is not { Variables.Length: > 0 })
                return null;
            if (IsSlight(changes, context.Point!.AtPivot, Dense.MaxAbs(point)))
                return new(MoveReason.Rounding, objective, changes);
        }

        var (best, pivotsBefore) = context.LatestIncumbent;
        var reason =
            context.Pivots == 0 || result.Ray is not null ? MoveReason.Direct
            : IsWorth(best) ? (pivotsBefore == context.Pivots ? MoveReason.BetterPoint : MoveReason.BestKept)
            : result.Status == SolveStatus.Feasible ? MoveReason.BestKept
            : MoveReason.Direct;
        return new(reason, objective, changes);

        bool IsWorth(double reported) =>
            Math.Abs(reported - objective) is var distance
            && double.IsFinite(distance)
            && (
                distance <= Tolerances.ExactGap * Math.Abs(objective)
                || distance <= Tolerances.Vanishing * statement.MagnitudeAt(tape.Value, point)
            );
    }

    private static bool IsSlight(Changes changes, ReadOnlySpan<double> before, double largest)
    {
        for (var k = 0; k < changes.Variables.Length; k++)
        {
            if (Math.Abs(changes.Values[k] - before[changes.Variables[k]]) > SamePoint * (largest > 0 ? largest : 1))
                return false;
        }

        return true;
    }
}
