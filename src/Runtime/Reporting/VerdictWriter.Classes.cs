using Plm.Solvers.Checking;

namespace Plm.Runtime.Reporting;

/// <summary>The words for what keeps a model out of the classes fixed_charge and allocation.</summary>
internal sealed partial class VerdictWriter
{
    private IEnumerable<Diagnostic> ForcedCharges(Analysis analysis) =>
        analysis
            .ForcingRatios.DistinctBy(constraint => constraints.BlockOf(constraint).Place)
            .Select(constraint =>
                Rule.ForcedCharge.At(
                    source.Locate(constraints.BlockOf(constraint).Place),
                    $"The ratio in {Text.Code(constraints[constraint])} has no value where its denominator is zero, so it rules out making nothing, "
                        + "and a charge is always paid. To allow that choice, multiply the constraint through by its denominator."
                )
            );

    private (Rule, string) Refusal(BadCost cost)
    {
        var (term, quantity) = (Term(cost.Origin), Form(cost.Quantity));
        return cost.Fault switch
        {
            CostFault.NegativeCharge => (
                Rule.NegativeCharge,
                $"The charge on {term} is negative: using {quantity} changes the cost by {Text.Number(cost.Value)}. Any amount above zero would earn that, "
                    + "so there may be no best one. A charge must be at least 0, and in a `maximize` it is subtracted."
            ),
            CostFault.NotConcave => (
                Rule.NotConcave,
                $"{term} is not concave as a cost: its slope rises. A cost may add a `min` or subtract a `max`, and a profit the reverse. "
                    + "Write a price that falls in tiers as one `min`, such as `min(5*x, 30 + 2*x)`. For a cost whose slope rises, minimise a new variable with a constraint that keeps it above each piece."
            ),
            CostFault.NotOneQuantity => (
                Rule.NotConcave,
                $"The alternatives of {term} are not costs of one quantity. They may differ only in a constant, a multiple of one affine term, "
                    + "and a charge for using that term. Give each choice a variable of its own."
            ),
            CostFault.NegativeQuantity => (
                Rule.NegativeQuantity,
                $"The argument of {term} can be negative: {quantity} is {Text.Number(cost.Value)} at {Point(cost.Point!, [.. cost.Quantity.Columns])}. "
                    + "Add a bound or a constraint that keeps it at or above zero."
            ),
            _ => (
                Rule.NegativeQuantity,
                $"{term} is a cost of {quantity}, which can fall and rise without limit. Add a bound or a constraint on either side."
            ),
        };
    }

    private int PlaceOf(BadAllocation finding) =>
        finding.Fault is AllocationFault.NoLowerBound or AllocationFault.UpperBound ? variables.BlockOf(finding.Variable).Place
        : finding.Constraint >= 0 ? constraints.BlockOf(finding.Constraint).Place
        : Known(finding.Origin);

    private string Refusal(BadAllocation finding)
    {
        var (term, variable, constraint) = (Term(finding.Origin), Name(variables, finding.Variable), Name(constraints, finding.Constraint));
        return finding.Fault switch
        {
            AllocationFault.NoLowerBound =>
                $"{variable} has no lower bound. An allocation needs one in its `var`, which is usually `>= 0`.",
            AllocationFault.UpperBound =>
                $"The upper bound of {variable} is below what {constraint} would let it take. In an allocation only the supplies limit the variables.",
            AllocationFault.LinearTerm =>
                $"{variable} is in a linear term of the objective, which may only be {ShapeOf(ModelClass.Allocation)}.",
            AllocationFault.NegativeValue =>
                $"{term} does not have diminishing returns, because it has the wrong sign for this objective, or a value too large to hold. Minimise the value left, "
                    + "such as `V*exp(-y)`, or maximise the value gained, such as `V*(1 - exp(-y))`, with V >= 0.",
            AllocationFault.NegativeEffect =>
                $"{variable} has a negative effect in {term}: more of it leaves more of the value. An effectiveness must be at least 0.",
            AllocationFault.MixedFunctions =>
                $"{term} is not the same function as the terms before it. The tasks of an allocation all use `exp(-y)`, or all `1/(1 + y)`.",
            AllocationFault.TwoTasks =>
                $"{variable} counts towards {term} and towards an earlier term. In an allocation each variable serves one task.",
            AllocationFault.NotASupply =>
                $"{constraint} is not a supply. Each constraint of an allocation adds up variables, with positive weights, to a finite amount or at most that. "
                    + "A lower limit on one variable goes in its `var`.",
            AllocationFault.NoSupply => $"{variable} counts towards {term}, but no constraint limits it. Add it to a supply.",
            _ =>
                $"{variable} is in {constraint} and in {Name(constraints, finding.OtherConstraint)}. In an allocation each variable draws on one supply, and there are no other constraints.",
        };

        static string Name(BlockNames names, int index) => index < 0 ? "" : Text.Code(names[index]);
    }
}
