using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Runtime.Reporting;

/// <summary>A result's status, and the step that led to it, each in a sentence.</summary>
internal static class ResultWording
{
    public static string Of(SolveResult result, Solving.BuiltModel model) =>
        (result.Status, result.Caveat) switch
        {
            (SolveStatus.Optimal, Caveat.RoughDuals) =>
                "No feasible point is better by more than the gap. The duals are approximate: they come from the prices that prove that.",
            (SolveStatus.Optimal, _) when result.Gap > 0 => "No feasible point is better by more than the gap.",
            (SolveStatus.Optimal, _) => "No feasible point is better.",
            (SolveStatus.Infeasible, Caveat.UndefinedEverywhere) =>
                "The constraints can be met only where a denominator is zero, which is outside the model.",
            (SolveStatus.Infeasible, Caveat.NoWholePoint) when model.Problem.Whole.Length == 0 =>
                "The continuous relaxation has points, but none keeps to the limits on `used`.",
            (SolveStatus.Infeasible, Caveat.NoWholePoint) =>
                "The continuous relaxation has points, but no point with whole values meets the constraints and bounds.",
            (SolveStatus.Infeasible, _) => "No point meets the constraints and bounds of the conflict together.",
            (SolveStatus.Unbounded, Caveat.AtPole) =>
                "The objective improves without limit along the ray, which ends after one step, where the objective has no value.",
            (SolveStatus.Unbounded, _) => "The objective improves without limit along the ray.",
            (SolveStatus.NotAttained, Caveat.AtPole) =>
                "The objective approaches its limit along the ray, which ends after one step, where a denominator is zero.",
            (SolveStatus.NotAttained, _) => "The objective approaches its limit along the ray, and no point reaches it.",
            (SolveStatus.Feasible, Caveat.NeedsBound) => "The point is feasible, but the objective could not be bounded, because "
                + $"{Text.Code(model.Variables[result.Culprit])} can move without limit. Give it a finite bound.",
            (SolveStatus.Feasible, Caveat.NeedsClearance) =>
                "The point is feasible, but the objective could not be bounded, because the denominator of "
                    + $"`{model.Source.Excerpt(result.Culprit < 0 ? model.ObjectivePlace : result.Culprit)}` can reach zero. Add a constraint that keeps it away from zero.",
            (SolveStatus.Feasible, var caveat) => $"The point is feasible but not proven optimal, because {Cause(caveat)}.",
            (_, Caveat.Overflow) =>
                "The objective at the best point is too large for a 64-bit number. Use larger units, or optimise its logarithm.",
            (_, var caveat) => $"No feasible point was confirmed, because {Cause(caveat)}.",
        };

    public static string Of(MoveReason reason, SolveMethod method) =>
        reason switch
        {
            MoveReason.BetterPoint when method == SolveMethod.Hospital =>
                "The pivots only give a start. The exact search that follows them found a better point.",
            MoveReason.BetterPoint => "After the last pivot, the search found a better point without pivoting.",
            MoveReason.BestKept => "The method went back from its last pivot to the best point that it had kept.",
            MoveReason.Rounding => "The last pivot's point was worked out again, with less rounding error.",
            _ => "The method worked the result's point out directly, and not by a pivot.",
        };

    private static string Cause(Caveat caveat) =>
        caveat switch
        {
            Caveat.TimeLimit => "the time limit was reached",
            Caveat.DefaultLimit =>
                $"the default limit of {ProblemClass.LongSearch.TotalSeconds:0} seconds was reached; set a time limit to search for longer",
            Caveat.ServerLimit => "the server's limit on the time of a solve (--max-seconds) was reached",
            Caveat.PivotLimit => "the pivot limit was reached",
            Caveat.TrialsEnded => "SWIFT is a heuristic; the method auto goes on to a proof",
            Caveat.MemoryLimit => "the search filled the memory that it may use; allow a wider gap, or tighten the bounds",
            Caveat.EndlessRelaxation =>
                "the continuous relaxation improves without limit, and no way of whole steps was found that does; give the variables finite bounds",
            Caveat.Cancelled => "the solve was cancelled",
            Caveat.LocalOptimum => "this method stops at any local optimum and the objective is not proven pseudolinear",
            Caveat.Repeated => "this method began to repeat itself, as it can on an objective that is not pseudolinear",
            _ => "rounding error spoilt the proof; bring the model's largest and smallest numbers closer together",
        };
}
