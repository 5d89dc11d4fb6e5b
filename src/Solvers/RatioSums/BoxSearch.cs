using Plm.Solvers.Methods;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.RatioSums;

/// <summary>
/// Explores one box of ratios and denominators: bounds it, narrows it to where a better point could be, and splits it. The relaxation's
/// error is the product of a ratio's two widths, so it falls quickly as the boxes shrink, whatever the number of variables.
/// </summary>
internal sealed class BoxSearch(
    Relaxation relaxation,
    BestFirstSearch<BoxSearch.Node> search,
    Incumbent incumbent,
    double[] sizes,
    double greatestLinear
)
{
    /// <summary>A split lies this share of the way from the relaxation's point to the middle of the range.</summary>
    private const double TowardsMiddle = 0.25;

    /// <summary>The first box is narrowed by linear programs while a round takes this share off its ranges. Later boxes do not repay that.</summary>
    private const double WorthAnotherRound = 0.2;

    /// <summary>An end that the relaxation comes this near, as a share of the range, is not worth a program.</summary>
    private const double Reached = 0.05;

    /// <summary>Relative to its size: a range this narrow is not split, and a narrowed range keeps this much slack for rounding error.</summary>
    private const double Narrowest = 1e-9;

    /// <summary>Relative to its size: a denominator this small may owe its ratio to the tolerances.</summary>
    private const double NearZero = 1e-6;

    private const int MostRounds = 20;

    /// <summary>The basis that the engine holds, which then needs no restoring.</summary>
    private byte[]? loaded;
    private Interval[] root = [];

    public long BytesOfNode => 100 + (16 * sizes.Length) + (relaxation.Engine.Basis.Count / 2);

    public void Explore(Node node, double bound)
    {
        var box = node.Box;
        if (node.Start is { } start && !ReferenceEquals(start, loaded))
            relaxation.Engine.Basis.Restore(start);
        loaded = null;
        for (var round = 0; ; round++)
        {
            var outcome = Propagate(box) ? Solve(box) : SimplexOutcome.Infeasible;
            if (outcome != SimplexOutcome.Optimal)
            {
                Leave(node, bound, outcome);
                return;
            }

            var (value, point) = (relaxation.Value, relaxation.Point);
            var (values, numerators) = (
                box.Select((_, entry) => relaxation.ValueOf(entry)).ToArray(),
                Enumerable.Range(0, box.Length / 2).Select(relaxation.NumeratorOf).ToArray()
            );
            var basis = loaded = relaxation.Engine.Basis.Save();
            bound = Math.Min(bound, value);
            incumbent.Offer(point);
            NarrowByPrices(box, value, values);
            if (bound > search.Cutoff && !LeavesZero(box, values, point))
                return;
            if (bound <= search.Cutoff)
            {
                search.Discard(bound);
                return;
            }

            if (round == MostRounds || root.Length > 0 || NarrowByPrograms(box, values) < WorthAnotherRound)
            {
                Branch(new(box, basis), bound, values, numerators);
                return;
            }
        }
    }

    private SimplexOutcome Solve(Interval[] box)
    {
        relaxation.Load(box, search.Cutoff);
        return relaxation.Maximize();
    }

    private void Leave(Node node, double bound, SimplexOutcome outcome)
    {
        if (outcome == SimplexOutcome.Stopped)
            search.Add(node, bound);
        else if (outcome != SimplexOutcome.Infeasible && node.Start is not null)
            search.Add(node with { Start = null }, bound);
        else
            search.Discard(outcome == SimplexOutcome.Infeasible ? Math.Min(bound, search.Cutoff) : bound);
    }

    /// <summary>To pass the cutoff, each ratio must make up what the others cannot. Returns false if they cannot together.</summary>
    private bool Propagate(Interval[] box)
    {
        var spare = greatestLinear - search.Cutoff;
        for (var entry = 0; entry < box.Length; entry += 2)
            spare += box[entry].High;
        for (var entry = 0; entry < box.Length && spare >= 0; entry += 2)
            Narrow(box, entry, box[entry].High - spare, double.PositiveInfinity);
        return spare >= 0;
    }

    private void Narrow(Interval[] box, int entry, double low, double high)
    {
        var (range, slack) = (box[entry], Narrowest * sizes[entry]);
        var narrowed = new Interval(
            Math.Min(Math.Max(range.Low, low - slack), range.High),
            Math.Max(Math.Min(range.High, high + slack), range.Low)
        );
        if (narrowed != range)
            search.Discard(search.Cutoff);
        box[entry] = narrowed;
    }

    /// <summary>An entry at the end of its range can leave it only as far as the bound has to spare.</summary>
    private void NarrowByPrices(Interval[] box, double value, double[] values)
    {
        for (var entry = 0; entry < box.Length && value > search.Cutoff; entry++)
        {
            if (relaxation.LossRateOf(entry) is not 0 and var rate && values[entry] + ((value - search.Cutoff) / rate) is var limit)
                Narrow(box, entry, rate < 0 ? limit : double.NegativeInfinity, rate > 0 ? limit : double.PositiveInfinity);
        }
    }

    /// <summary>Pushes each entry both ways within the relaxation. Returns the mean share of a range that this took away.</summary>
    private double NarrowByPrograms(Interval[] box, double[] values)
    {
        // An end that some point of the relaxation has reached cannot move.
        var (before, seen) = ((Interval[])box.Clone(), Array.ConvertAll(values, value => new Interval(value, value)));
        loaded = null;
        foreach (var upwards in new[] { false, true })
        {
            for (var entry = 0; entry < box.Length; entry++)
            {
                var (range, reached) = (box[entry], seen[entry]);
                if ((upwards ? range.High - reached.High : reached.Low - range.Low) < Reached * (range.High - range.Low))
                    continue;
                relaxation.Load(box, search.Cutoff);
                var outcome = relaxation.Push(entry, upwards);
                if (outcome == SimplexOutcome.Unbounded)
                    continue;
                if (outcome != SimplexOutcome.Optimal)
                    return outcome == SimplexOutcome.Infeasible ? 1 : 0;
                for (var other = 0; other < box.Length; other++)
                    seen[other] = seen[other].Union(relaxation.ValueOf(other));

                Narrow(
                    box,
                    entry,
                    upwards ? double.NegativeInfinity : relaxation.ValueOf(entry),
                    upwards ? relaxation.ValueOf(entry) : double.PositiveInfinity
                );
            }
        }

        return box.Zip(
                before,
                (now, old) =>
                    now == old ? 0
                    : double.IsFinite(Width(old)) ? 1 - (Width(now) / Width(old))
                    : double.IsFinite(Width(now)) ? 1
                    : 0
            )
            .Average();
    }

    /// <summary>
    /// At 0/0 the relaxation gives a ratio any value in its range. The box counts only if some direction from there has those ratios in
    /// their ranges, and the way along it then has true values. The test lifts the box's other limits, so it holds at any scale.
    /// </summary>
    private bool LeavesZero(Interval[] box, double[] values, double[] point)
    {
        var vanishing = Enumerable.Range(0, box.Length / 2).Where(k => IsAtZero(box, values, k)).ToList();
        foreach (var k in vanishing)
        {
            loaded = null;
            relaxation.Load(
                [
                    .. box.Select(
                        (range, entry) =>
                            entry % 2 == 1 ? new(0, entry / 2 == k ? sizes[entry] : double.PositiveInfinity)
                            : vanishing.Contains(entry / 2) ? range
                            : new(double.NegativeInfinity, double.PositiveInfinity)
                    ),
                ],
                double.NegativeInfinity
            );
            if (relaxation.Push((2 * k) + 1, upwards: true) != SimplexOutcome.Optimal)
                continue;
            if (relaxation.ValueOf((2 * k) + 1) <= Narrowest * sizes[(2 * k) + 1])
                return false;
            incumbent.Offer(point, side: relaxation.Point);
        }

        return true;
    }

    private bool IsAtZero(Interval[] box, double[] values, int ratio) =>
        box[(2 * ratio) + 1].Low == 0 && values[(2 * ratio) + 1] <= NearZero * sizes[(2 * ratio) + 1];

    private static double Width(Interval range) => range.High - range.Low;

    /// <summary>Splits the ratio that the relaxation overrates most, in whichever of its two ranges has shrunk less.</summary>
    private void Branch(Node node, double bound, double[] values, double[] numerators)
    {
        var box = node.Box;
        root = root.Length == 0 ? (Interval[])box.Clone() : root;
        var ratio =
            2
            * Enumerable
                .Range(0, numerators.Length)
                .MaxBy(k => IsAtZero(box, values, k) ? Width(box[2 * k]) : values[2 * k] - (numerators[k] / values[(2 * k) + 1]));
        var isAtZero = IsAtZero(box, values, ratio / 2);
        var entry = !isAtZero && double.IsFinite(Width(box[ratio + 1])) && Shrinkage(ratio + 1) > Shrinkage(ratio) ? ratio + 1 : ratio;
        var (low, high) = box[entry];
        if (high - low <= 4 * Narrowest * sizes[entry])
        {
            search.Discard(bound);
            return;
        }

        var (middle, at) = (
            (low + high) / 2,
            entry == ratio && !isAtZero ? (values[ratio] + (numerators[ratio / 2] / values[ratio + 1])) / 2 : values[entry]
        );
        var split = isAtZero ? middle : double.Lerp(Math.Clamp(at, low, high), middle, TowardsMiddle);
        foreach (var range in new Interval[] { new(low, split), new(split, high) })
            search.Add(new([.. box[..entry], range, .. box[(entry + 1)..]], node.Start), bound);

        double Shrinkage(int index) =>
            Width(box[index]) / Math.Max(Narrowest * sizes[index], double.IsFinite(Width(root[index])) ? Width(root[index]) : sizes[index]);
    }

    /// <summary>A box, and the basis of the box that it was cut from.</summary>
    internal sealed record Node(Interval[] Box, byte[]? Start);
}
