namespace Plm.Solvers.Checking;

/// <summary>Which terms belong in the objectives of the fixed-charge and allocation classes.</summary>
internal static class ClassShapes
{
    /// <summary>The first term that does not belong in the class, or null.</summary>
    public static Node? Misfit(Problem problem, ModelClass modelClass) =>
        modelClass == ModelClass.FixedCharge
            ? FixedChargeMisfit(problem.Objective, (int)problem.Sense)
            : problem.Objective.Terms.FirstOrDefault(term => !IsDiminishingLoss(term.Node, (int)problem.Sense * term.Weight)).Node;

    public static ModelClass? FittingClass(Problem problem, NormalForm normal) =>
        normal.IsRatioSum ? ModelClass.RatioSum
        : Misfit(problem, ModelClass.FixedCharge) is null ? ModelClass.FixedCharge
        : Misfit(problem, ModelClass.Allocation) is null ? ModelClass.Allocation
        : null;

    /// <summary>The cost to minimise may hold charges that are not negative, and least values of such costs.</summary>
    private static Node? FixedChargeMisfit(Formula cost, int sign, bool nested = false) =>
        cost
            .Terms.Select(term =>
                term.Node switch
                {
                    { Operation: Operation.Used, Arguments: [{ IsAffine: true }] } when sign * term.Weight > 0 => null,
                    { Operation: Operation.Min or Operation.Max } node
                        when !nested && sign * term.Weight > 0 == (node.Operation == Operation.Min) => node
                        .Arguments.Select(piece => FixedChargeMisfit(piece, Math.Sign(sign * term.Weight), nested: true))
                        .FirstOrDefault(misfit => misfit is not null),
                    var node => node,
                }
            )
            .FirstOrDefault(misfit => misfit is not null);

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
