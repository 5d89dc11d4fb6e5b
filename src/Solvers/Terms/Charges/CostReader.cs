using Plm.Solvers.Checking;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Reads an objective as concave costs of separate quantities, or throws the finding that says why it is not one. Each term is
/// first spelt out as the least of its alternatives, which needs no constraints. Those then show where each quantity starts.
/// </summary>
internal sealed class CostReader
{
    /// <summary>A <c>min</c> of sums of <c>min</c> has an alternative for each combination.</summary>
    private const int MostAlternatives = 100_000;

    private readonly LinearFormBuilder linear = new();
    private readonly List<Curve> curves = [];

    /// <summary>The cost is the formula times the factor.</summary>
    public CostReader(Formula formula, double factor)
    {
        linear.Add(factor, formula.Linear);
        foreach (var (weight, node) in formula.Terms)
            Add(AlternativesOf(node, factor * weight), node.Origin);
    }

    /// <summary>Costs of the same quantity are added up, which leaves fewer to search and a tighter bound.</summary>
    public SumShape Shape(Ranges ranges)
    {
        var (costs, places) = (new List<ConcaveCost>(), new Dictionary<LinearForm, int>(ParallelForms.Comparer));
        foreach (var cost in curves.Select(curve => FromItsStart(curve, ranges)))
        {
            if (places.TryGetValue(cost.Quantity, out var k) && cost.Quantity.ProportionTo(costs[k].Quantity) is > 0 and var factor)
            {
                var sums = costs[k]
                    .Segments.SelectMany(a => cost.Segments, (a, b) => new Segment(a.Charge + b.Charge, a.Slope + (factor * b.Slope)));
                costs[k] = costs[k] with { Segments = ConcaveCost.LowerEnvelope(sums) };
                continue;
            }

            places[cost.Quantity] = costs.Count;
            costs.Add(cost);
        }

        // The last slope is an affine cost.
        foreach (var (quantity, segments, _) in costs)
        {
            var last = segments[^1].Slope;
            linear.Add(last, quantity);
            foreach (ref var segment in segments.AsSpan())
                segment = segment with { Slope = segment.Slope - last };
        }

        return new(linear.Build(), costs.FindAll(cost => cost.Segments is not [{ Charge: 0 }]));
    }

    private static FindingException Fault(CostFault fault, int origin, LinearForm quantity, double value = 0, double[]? point = null) =>
        new(new BadCost(fault, origin, quantity, value, point));

    private static List<Alternative> AlternativesOf(Node node, double weight) =>
        node switch
        {
            { Operation: Operation.Used, Arguments: [{ IsAffine: true } quantity] } => weight > 0
                ? [new(LinearForm.Zero, weight, quantity.Linear)]
                : throw Fault(CostFault.NegativeCharge, node.Origin, quantity.Linear, weight),
            { Operation: Operation.Min or Operation.Max or Operation.Abs } when weight > 0 != (node.Operation == Operation.Min) =>
                throw Fault(CostFault.NotConcave, node.Origin, LinearForm.Zero),
            { Operation: Operation.Min or Operation.Max } =>
            [
                .. node.Arguments.SelectMany(part => AlternativesOf(part, weight, node.Origin)),
            ],
            { Operation: Operation.Abs, Arguments: [var part] } =>
            [
                .. AlternativesOf(part, weight, node.Origin),
                .. AlternativesOf(part, -weight, node.Origin),
            ],
            _ => throw new FindingException(new OutsideClass(node.Origin, null)),
        };

    private static List<Alternative> AlternativesOf(Formula formula, double weight, int origin)
    {
        List<Alternative> sums = [new(formula.Linear.Times(weight), 0, null)];
        foreach (var term in formula.Terms)
        {
            var others = AlternativesOf(term.Node, weight * term.Weight);
            sums =
                (long)sums.Count * others.Count <= MostAlternatives
                    ? [.. sums.SelectMany(_ => others, Sum)]
                    : throw Fault(CostFault.NotOneQuantity, origin, LinearForm.Zero);
        }

        return sums;

        Alternative Sum(Alternative a, Alternative b) =>
            a.Used is null || b.Used is null || a.Used.ProportionTo(b.Used) > 0
                ? new(a.Linear.Plus(1, b.Linear), a.Charge + b.Charge, a.Used ?? b.Used)
                : throw Fault(CostFault.NotOneQuantity, origin, LinearForm.Zero);
    }

    private static bool IsFar(double end) => end >= SimplexTolerances.Far;

    private static double Least(LinearForm form, Ranges ranges, out Extreme? extreme)
    {
        extreme = ranges.Least(Ratio.Of(form));
        return extreme?.Value ?? 0;
    }

    /// <summary>The alternatives may differ only in a constant, a multiple of one quantity, and a charge for using it.</summary>
    private void Add(List<Alternative> alternatives, int origin)
    {
        var (shared, used) = (alternatives[0].Linear, alternatives.Find(alternative => alternative.Used is not null)?.Used);
        var differences = alternatives.ConvertAll(alternative => alternative.Linear.Plus(-1, shared));
        linear.Add(1, shared);
        if ((used ?? differences.Find(difference => !difference.IsConstant)?.WithConstant(0)) is not { } quantity)
        {
            linear.Add(differences.Min(difference => difference.Constant));
            return;
        }

        quantity = used ?? quantity.Times(1 / quantity.Coefficients[0]);
        var lines = alternatives.Zip(differences, (alternative, difference) =>
            difference.MultipleOf(quantity) is { } slope && (alternative.Used is null || alternative.Used.ProportionTo(quantity) > 0)
                ? new Line(Tolerances.Add(difference.Constant, -slope * quantity.Constant), alternative.Charge, slope)
                : throw Fault(CostFault.NotOneQuantity, origin, quantity)
        );
        curves.Add(new(quantity, IsCharged: used is not null, [.. lines], origin));
    }

    /// <summary>Measures the quantity from its least value, or back from its greatest. What is paid even there is a constant.</summary>
    private ConcaveCost FromItsStart(Curve curve, Ranges ranges)
    {
        var (quantity, isCharged, lines, origin) = curve;
        var ((start, greatest), way) = (quantity.RangeOver(ranges.Polyhedron.Lower, ranges.Polyhedron.Upper), 1);
        if (isCharged && start < 0 && (start = Least(quantity, ranges, out var extreme)) < 0)
        {
            var point = extreme!.PointBelowZero(quantity);
            throw Fault(CostFault.NegativeQuantity, origin, quantity, quantity.At(point), point);
        }

        // Measured from a far bound, a quantity would lose the digits of its ordinary values.
        if (IsFar(-start) && IsFar(-(start = Least(quantity, ranges, out _))))
        {
            greatest = IsFar(greatest) ? -Least(quantity.Times(-1), ranges, out _) : greatest;
            (start, way) = Math.Abs(greatest) < -start ? (greatest, -1) : (start, 1);
        }

        if (double.IsInfinity(start))
            throw Fault(CostFault.NoStart, origin, quantity);
        var atStart = lines.Min(line => line.Constant + (start > 0 ? line.Charge : 0) + (line.Slope * start));
        linear.Add(atStart);
        var segments = lines.Select(line => new Segment(
            Math.Max(0, Tolerances.Add(line.Constant + line.Charge + (line.Slope * start), -atStart)),
            way * line.Slope
        ));
        return new(quantity.Plus(-start, LinearForm.One).Times(way), ConcaveCost.LowerEnvelope(segments), origin);
    }

    /// <summary><c>Linear + Charge·used(Used)</c>.</summary>
    private sealed record Alternative(LinearForm Linear, double Charge, LinearForm? Used);

    /// <summary><c>Constant + Charge·used(q) + Slope·q</c>.</summary>
    private readonly record struct Line(double Constant, double Charge, double Slope);

    private sealed record Curve(LinearForm Quantity, bool IsCharged, Line[] Lines, int Origin);
}
