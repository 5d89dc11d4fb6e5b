using Plm.Solvers.Checking;
using Plm.Solvers.Model;

namespace Plm.Solvers.Terms.Charges;

internal sealed class FixedChargeClass()
    : ProblemClass(
        ModelClass.FixedCharge,
        "a concave cost to minimise: an affine term, charges `k*used(e)` with k >= 0, and piecewise-linear costs written with `min`; or one ratio of such terms"
    )
{
    /// <summary>Each takes a linear program, and is only for a warning.</summary>
    private const int MostForcingRatios = 20;

    public override TimeSpan? DefaultLimit => LongSearch;

    public override bool MayFit(Sketch sketch) =>
        sketch.Calls.TrueForAll(call => call.Operation is Operation.Used or Operation.Min or Operation.Max or Operation.Abs);

    public override Fit FitOf(Subject subject) =>
        ObstacleTo(() => ChargedRatio.Of(subject) is { HasCharges: true } ratio ? ratio : ReaderOf(subject.Problem)) is null
            ? Fit.Fits
            : Fit.None;

    public override (Finding, Shape?) Decide(Subject subject)
    {
        if (ChargedRatio.Of(subject)?.Shape() is { } ratio)
            return (new ChargedRatioProof(ratio.Terms.Count + ratio.Divisor!.Costs.Count), ratio);
        var shape = ReaderOf(subject.Problem).Shape(subject.Ranges);
        var proof = new ShapeProof(shape.Terms.Count, "concave cost", ", each of one quantity that cannot be negative");
        return (proof with { ForcingRatios = subject.Region.Guards.Count == 0 ? [] : ForcingRatios(shape, subject) }, shape);
    }

    private static CostReader ReaderOf(Problem problem) => new(problem.Objective, (int)problem.Sense);

    private static List<int> ForcingRatios(SumShape shape, Subject subject)
    {
        var charged = shape
            .Terms.OfType<ConcaveCost>()
            .Where(cost => cost is { Quantity.Constant: 0, Segments: [{ Charge: > 0 }, ..] })
            .SelectMany(cost => cost.Quantity.Columns)
            .ToHashSet();
        return
        [
            .. subject
                .Region.Rows.Where(row =>
                    row.Multiplier is { Constant: 0 } form && form.Columns.All(charged.Contains) && subject.Region.IsGuard(form)
                )
                .Take(MostForcingRatios)
                .Where(row => subject.Ranges.Least(Ratio.Of(row.Multiplier!)) is { Value: <= 0 })
                .Select(row => row.Constraint),
        ];
    }
}
