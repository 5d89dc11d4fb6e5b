using Plm.Solvers.Checking;

namespace Plm.Runtime.Reporting;

/// <summary>The words for what keeps a model out of the classes fixed_charge and allocation.</summary>
internal sealed partial class VerdictWriter
{
    private IEnumerable<Diagnostic> ForcedCharges(Proof proof) =>
        ((proof as ShapeProof)?.ForcingRatios ?? [])
            .DistinctBy(constraint => constraints.BlockOf(constraint).Place)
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
            CostFault.UnsureDenominator => (
                Rule.SignChange,
                $"The denominator of {term} could not be shown to keep one sign. With its charges at their worst it is {quantity}, which is "
                    + $"{Text.Number(cost.Value)} at {Point(cost.Point!, [.. cost.Quantity.Columns])}. Add a bound or a constraint that keeps that at or above zero."
            ),
            _ => (
                Rule.NegativeQuantity,
                $"{term} is a cost of {quantity}, which can fall and rise without limit. Add a bound or a constraint on either side."
            ),
        };
    }

    private string Refusal(NotDiminishing finding) =>
        $"{Term(finding.Origin)} does not have diminishing returns, because it has the wrong sign for this objective, or a value too large to hold. "
        + "Minimise the value left, such as `V*exp(-y)`, or maximise the value gained, such as `V*(1 - exp(-y))`, with V >= 0.";
}
