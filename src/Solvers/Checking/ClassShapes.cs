using Plm.Solvers.FixedCharges;

namespace Plm.Solvers.Checking;

/// <summary>Which terms belong in the objectives of the fixed-charge and allocation classes.</summary>
internal static class ClassShapes
{
    /// <summary>The first term that does not belong in the allocation class, or null.</summary>
    public static Node? Misfit(Problem problem) =>
        problem.Objective.Terms.FirstOrDefault(term => !IsDiminishingLoss(term.Node, (int)problem.Sense * term.Weight)).Node;

    public static ModelClass? FittingClass(Problem problem, NormalForm normal) =>
        normal.IsRatioSum ? ModelClass.RatioSum
        : CostReader.CanRead(problem.Objective, problem.Sense) ? ModelClass.FixedCharge
        : Misfit(problem) is null ? ModelClass.Allocation
        : null;

    private static bool IsDiminishingLoss(Node node, double weight) =>
        node switch
        {
            { Operation: Operation.Exp, Arguments: [{ IsAffine: true } exponent] } => weight > 0
                && Array.TrueForAll(exponent.Linear.Coefficients, a => a < 0),
            { Operation: Operation.Quotient, Arguments: [{ IsConstant: true } top, { IsAffine: true, Linear: var bottom }] } => weight
                * top.Linear.Constant
                * bottom.Constant
                > 0
                && Array.TrueForAll(bottom.Coefficients, a => a * bottom.Constant > 0),
            _ => false,
        };
}
