using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>The line <c>Charge + Slope·q</c>.</summary>
internal readonly record struct Segment(double Charge, double Slope);

/// <summary>A cost of a quantity <c>q ≥ 0</c>: nothing at zero, and the least of its segments beyond.</summary>
/// <param name="Quantity">An affine form that is never negative on the feasible set.</param>
/// <param name="Segments">In the order in which they are least: charges rise from at least zero, and slopes fall to zero.</param>
/// <param name="Origin">The <see cref="Node.Origin"/> of a term that it came from.</param>
internal sealed record ConcaveCost(LinearForm Quantity, Segment[] Segments, int Origin) : SumTerm(Origin)
{
    public override (double Finite, double Growth) LimitOn(double[] start, Approach approach)
    {
        var (first, outlook) = (Quantity.SnappedAt(start), approach.Outlook(Quantity));
        if (approach.End is null && outlook > 0)
            return (Segments[^1].Charge, 0);
        var last = approach.End is null ? first : outlook;
        return (first > 0 || last > 0 ? Segments.Min(segment => segment.Charge + (segment.Slope * last)) : 0, 0);
    }

    /// <summary>
    /// By Walker's appendix, the quantity is the sum of one column for each segment. Splitting it never costs less than its best segment
    /// does, so the optimum stays the same, and need not pass any segment's end (his theorem 2).
    /// </summary>
    public override void Lift(LiftingBuilder lifting)
    {
        if (Segments is [var only] && lifting.ColumnOf(Quantity) is { } known)
        {
            lifting.AddCharge(known, only.Charge);
            return;
        }

        Column[] parts = [.. Segments.Select((segment, k) => lifting.AddColumn(this, 0, segment.Slope, EndOf(k)))];
        foreach (var (part, segment) in parts.Zip(Segments))
            lifting.AddCharge(part, segment.Charge);
        lifting.Split(Quantity, parts);
    }

    /// <summary>The quantity at which a segment gives way to the next.</summary>
    private double EndOf(int segment) =>
        segment + 1 < Segments.Length ? Crossing(Segments[segment], Segments[segment + 1]) : double.PositiveInfinity;

    /// <summary>The lines that are least somewhere on <c>q > 0</c>, from left to right.</summary>
    public static Segment[] LowerEnvelope(IEnumerable<Segment> lines)
    {
        var hull = new List<Segment>();
        foreach (var line in lines.OrderBy(line => line.Charge).ThenBy(line => line.Slope))
        {
            if (hull.Count > 0 && line.Slope >= hull[^1].Slope)
                continue;
            while (hull.Count > 1 && Crossing(hull[^1], line) <= Crossing(hull[^2], hull[^1]))
                hull.RemoveAt(hull.Count - 1);
            hull.Add(line);
        }

        return [.. hull];
    }

    private static double Crossing(Segment steep, Segment flat) => (flat.Charge - steep.Charge) / (steep.Slope - flat.Slope);
}
