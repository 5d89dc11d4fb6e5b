using Plm.Solvers.Methods;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.RatioSums;

/// <summary>
/// Explores one box of ratios and denominators: bounds it, narrows it to where a better point could be, and splits it. The relaxation's
/// error is the product of a ratio's two widths, so it falls quickly as the boxes shrink, whatever the number of variables.
/// </summary>
internal sealed class BoxSearch(Relaxation relaxation, BestFirstSearch<BoxSearch.Node> search, Incumbent incumbent, double[] sizes, double greatestLinear)
{
    internal static readonly double T1 = double.Parse(Environment.GetEnvironmentVariable("T1") ?? "0.25", null), T2 = double.Parse(Environment.GetEnvironmentVariable("T2") ?? "0.3", null), T3 = double.Parse(Environment.GetEnvironmentVariable("T3") ?? "4", null);

    /// <summary>Relative to its size: a range this narrow is not split, and a narrowed range keeps this much slack for rounding error.</summary>
    private const double Narrowest = 1e-9;

    private const int MostRounds = 20;

    /// <summary>The basis that the engine holds, which then needs no restoring.</summary>
    private SavedBasis? loaded;
    private Interval[] root = [];

    public long BytesOfNode => 100 + (16 * sizes.Length) + (2 * relaxation.Engine.Basis.RowCount) + (relaxation.Engine.Basis.Count / 16);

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
            var (values, numerators) = (box.Select((_, entry) => relaxation.ValueOf(entry)).ToArray(), Enumerable.Range(0, box.Length / 2).Select(relaxation.NumeratorOf).ToArray());
            var basis = loaded = relaxation.Engine.Basis.Save();
            bound = Math.Min(bound, value);
            incumbent.Offer(point);
            NarrowByPrices(box, value, values);
            if (bound <= search.Cutoff || !LeavesZero(box, values, point))
            {
                search.Discard(Math.Min(bound, search.Cutoff));
                return;
            }

            if (round == MostRounds || node.Depth % T3 != 0 || NarrowByPrograms(box, values) < T2)
            {
                Branch(new(box, basis, node.Depth), bound, values, numerators);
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
        var narrowed = new Interval(Math.Min(Math.Max(range.Low, low - slack), range.High), Math.Max(Math.Min(range.High, high + slack), range.Low));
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
                if ((upwards ? range.High - reached.High : reached.Low - range.Low) < 0.05 * (range.High - range.Low))
                    continue;
                relaxation.Load(box, search.Cutoff);
                var outcome = relaxation.Push(entry, upwards);
                if (outcome == SimplexOutcome.Unbounded)
                    continue;
                if (outcome != SimplexOutcome.Optimal)
                    return outcome == SimplexOutcome.Infeasible ? 1 : 0;
                for (var other = 0; other < box.Length; other++)
                    seen[other] = new(Math.Min(seen[other].Low, relaxation.ValueOf(other)), Math.Max(seen[other].High, relaxation.ValueOf(other)));
                Narrow(box, entry, upwards ? double.NegativeInfinity : relaxation.ValueOf(entry), upwards ? relaxation.ValueOf(entry) : double.PositiveInfinity);
            }
        }

        return box.Zip(before, (now, old) => now == old ? 0 : double.IsFinite(Width(old)) ? 1 - (Width(now) / Width(old)) : double.IsFinite(Width(now)) ? 1 : 0).Average();
    }

    /// <summary>
    /// At 0/0 the relaxation gives a ratio any value in its range. The box counts only if it has points where the denominator is
    /// positive, and the way to one of them has a true ratio in that range.
    /// </summary>
    private bool LeavesZero(Interval[] box, double[] values, double[] point)
    {
        for (var entry = 1; entry < box.Length; entry += 2)
        {
            if (box[entry].Low > 0 || values[entry] > Narrowest * sizes[entry])
                continue;
            loaded = null;
            relaxation.Load([.. box[..entry], new(0, Math.Min(box[entry].High, sizes[entry])), .. box[(entry + 1)..]], double.NegativeInfinity);
            if (relaxation.Push(entry, upwards: true) != SimplexOutcome.Optimal)
                continue;
            if (relaxation.ValueOf(entry) <= Narrowest * sizes[entry] / 10)
                return false;
            incumbent.Offer(point, side: relaxation.Point);
        }

        return true;
    }

    private static double Width(Interval range) => range.High - range.Low;

    /// <summary>Splits the ratio that the relaxation overrates most, in whichever of its two ranges has shrunk less.</summary>
    private void Branch(Node node, double bound, double[] values, double[] numerators)
    {
        var box = node.Box;
        root = root.Length == 0 ? (Interval[])box.Clone() : root;
        var ratio = 2 * Enumerable.Range(0, numerators.Length).MaxBy(k => IsAtZero(k) ? Width(box[2 * k]) : values[2 * k] - (numerators[k] / values[(2 * k) + 1]));
        var entry = !IsAtZero(ratio / 2) && double.IsFinite(Width(box[ratio + 1])) && Shrinkage(ratio + 1) > Shrinkage(ratio) ? ratio + 1 : ratio;
        var (low, high) = box[entry];
        if (high - low <= 4 * Narrowest * sizes[entry])
        {
            search.Discard(bound);
            return;
        }

        var (middle, at) = ((low + high) / 2, entry == ratio && !IsAtZero(ratio / 2) ? (values[ratio] + (numerators[ratio / 2] / values[ratio + 1])) / 2 : values[entry]);
        var split = IsAtZero(ratio / 2) ? middle : double.Lerp(Math.Clamp(at, low, high), middle, T1);
        foreach (var range in new Interval[] { new(low, split), new(split, high) })
            search.Add(new([.. box[..entry], range, .. box[(entry + 1)..]], node.Start, node.Depth + 1), bound);

        bool IsAtZero(int k) => box[(2 * k) + 1].Low == 0 && values[(2 * k) + 1] <= Narrowest * sizes[(2 * k) + 1];

        double Shrinkage(int index) => Width(box[index]) / Math.Max(Narrowest * sizes[index], double.IsFinite(Width(root[index])) ? Width(root[index]) : sizes[index]);
    }

    /// <summary>A box, and the basis of the box that it was cut from.</summary>
    internal sealed record Node(Interval[] Box, SavedBasis? Start, int Depth);
}
