using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>A task of an allocation, which loses <c>Value * exp(-y)</c> or <c>Value / (1 + y)</c> at a potential of y.</summary>
internal sealed record Loss(double Value, LinearForm Potential, bool IsReciprocal)
{
    public static Loss[] Of(Problem problem) => Array.ConvertAll(problem.Objective.Terms, term => term.Node switch
            {
                { Operation: Operation.Exp, Arguments: [var power] } => new Loss(term.Weight, power.Linear.Times(-1), false),
                { Operation: Operation.Quotient, Arguments: [{ IsConstant: true } above, var below] } => new Loss(
                    term.Weight * above.Linear.Constant,
                    below.Linear.WithConstant(below.Linear.Constant - 1),
                    true
                ),
                _ => throw new ArgumentException("The objective is not a sum of losses.", nameof(problem)),
            });

    /// <summary>Makes each potential a variable, so a least cover is a bound.</summary>
    public static LiftedProblem Lift(Problem problem) => new(problem, [.. Of(problem).Select(loss => new[] { loss.Potential })]);

    public double At(double y) => IsReciprocal ? Value / (1 + y) : Value * Math.Exp(-y);

    public double SlopeAt(double y) => IsReciprocal ? -At(y) / (1 + y) : -At(y);

    public double CurvatureAt(double y) => IsReciprocal ? 2 * At(y) / ((1 + y) * (1 + y)) : At(y);
}
