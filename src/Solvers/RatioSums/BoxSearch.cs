using Plm.Solvers.Methods;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.RatioSums;

/// <summary>
/// Explores one box of ratios and denominators: bounds it, narrows it to where a better point could be, and splits it. The relaxation's
/// error is the product of a ratio's two widths, so it falls quickly as the boxes shrink, whatever the number of variables.
/// </summary>
internal sealed class BoxSearch(
    RatioSumProof proof,
    Relaxation relaxation,
    BestFirstSearch<BoxSearch.Node> search,
    Incumbent incumbent,
    Budget budget
)
{
    /// <summary>A split lies this share of the way from the relaxation's point to the middle of the range.</summary>
    private const double TowardsMiddle = 0.25;

    /// <summary>The first box is narrowed by linear programs while a round takes this share off its ranges. Later boxes do not repay that.</summary>
    private const double WorthAnotherRound = 0.2;

    /// <summary>An end that the relaxation comes this near, as a share of the range, is not worth a program.</summary>
    private const double Reached = 0.05;

    /// <summary>Relative to its usual values: a narrowed range keeps this much slack for rounding error.</summary>
    private const double Narrowest = 1e-9;

    /// <summary>As a share of that slack: a narrower range is not split.</summary>
    private const double FinestSplit = 1.0 / 16;

    /// <summary>Relative to its size: a denominator this small may owe its ratio to the tolerances.</summary>
    private const double NearZero = 1e-6;

    /// <summary>As a share of the gap: a proven bound this near the relaxation's value is not worth settling.</summary>
    private const double NearEnough = 0.01;

    private const int MostRounds = 20;

    private readonly double[] sizes = Array.ConvertAll(relaxation.Scales, scale => scale.Size);
    private readonly double[] slacks = Array.ConvertAll(relaxation.Scales, scale => Narrowest * scale.Usual);
    private readonly SimplexEngine engine = relaxation.Engine;

    /// <summary>The basis that the engine holds, which then needs no restoring.</summary>
    private byte[]? loaded;
    private Interval[] root = [];

    public long BytesOfNode => 200 + (24 * sizes.Length) + (engine.Basis.Count / 2);

    /// <summary>The proof minimises.</summary>
    private double Cutoff => -search.Cutoff;

    public void Explore(Node node)
    {
        var part = node.Part;
        if (node.Start is { } start && !ReferenceEquals(start, loaded))
            engine.Basis.Restore(start);
        loaded = null;
        for (var round = 0; ; round++)
        {
            proof.Propagate(part, Cutoff, slacks);
            var outcome = search.IsWorthExploring(part) ? Bound(part) : SimplexOutcome.Infeasible;
            if (outcome != SimplexOutcome.Optimal)
            {
                Leave(node, outcome);
                return;
            }

            var point = relaxation.Point;
            var (values, numerators) = (
                Enumerable.Range(0, sizes.Length).Select(relaxation.ValueOf).ToArray(),
                Enumerable.Range(0, sizes.Length / 2).Select(relaxation.NumeratorOf).ToArray()
            );
            var basis = loaded = engine.Basis.Save();
            incumbent.Offer(point);
            if (search.IsWorthExploring(part))
                LeaveZero(part, values, point);
            if (!search.IsWorthExploring(part))
            {
                proof.Close(part);
                return;
            }

            if (round == MostRounds || root.Length > 0 || NarrowByPrograms(part, values) < WorthAnotherRound)
            {
                Branch(new(part, basis), values, numerators);
                return;
            }
        }
    }

    /// <summary>Solves the relaxation, and settles it only if its multipliers or its point are not good enough as they are.</summary>
    private SimplexOutcome Bound(SearchProof.Part part, bool mayBeRough = true)
    {
        relaxation.Load(RatioSumProof.RangesOf(part), search.Cutoff);
        var (outcome, cutoff) = (relaxation.Maximize(), Cutoff);
        if ((Prove(outcome) && mayBeRough) || !search.IsWorthExploring(part))
            return outcome;
        relaxation.Load(RatioSumProof.RangesOf(part), search.Cutoff);
        Prove(outcome = engine.Settle(relaxation.Maximize()));
        return outcome;

        bool Prove(SimplexOutcome found)
        {
            if (found != SimplexOutcome.Optimal)
                return found != SimplexOutcome.Infeasible || proof.Refute(part, engine.InfeasibilityProof(), cutoff);
            proof.Bound(part, engine.Duals(), cutoff, slacks);
            var value = relaxation.Value;
            return -part.Least - value <= NearEnough * (Math.Abs(value - search.Cutoff) + search.Cutoff - search.Best)
                && !incumbent.IsLostToRounding(relaxation.Point);
        }
    }

    private void Leave(Node node, SimplexOutcome outcome)
    {
        if (outcome == SimplexOutcome.Stopped)
            search.Add(node);
        else if (node.Start is not null)
            search.Add(node with { Start = null });
        else
            proof.Close(node.Part);
    }

    /// <summary>Pushes each entry both ways within the relaxation. Returns the mean share of a range that this took away.</summary>
    private double NarrowByPrograms(SearchProof.Part part, double[] values)
    {
        // An end that some point of the relaxation has reached cannot move.
        var box = RatioSumProof.RangesOf(part);
        var (before, seen) = (box.ToArray(), Array.ConvertAll(values, value => new Interval(value, value)));
        loaded = null;
        foreach (var upwards in new[] { false, true })
        {
            for (var entry = 0; entry < box.Length; entry++)
            {
                var (range, reached) = (box[entry], seen[entry]);
                if ((upwards ? range.High - reached.High : reached.Low - range.Low) < Reached * (range.High - range.Low))
                    continue;
                relaxation.Load(box, search.Cutoff);
                var outcome = budget.IsSpent ? SimplexOutcome.Stopped : relaxation.Push(entry, upwards);
                if (outcome == SimplexOutcome.Unbounded)
                    continue;
                if (outcome != SimplexOutcome.Optimal)
                    return outcome == SimplexOutcome.Infeasible ? 1 : 0;
                for (var other = 0; other < box.Length; other++)
                    seen[other] = seen[other].Union(relaxation.ValueOf(other));
                proof.Limit(part, entry, upwards, engine.Duals(), Cutoff, slacks[entry]);
            }
        }

        return box.ToArray()
            .Zip(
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
    private void LeaveZero(SearchProof.Part part, double[] values, double[] point)
    {
        var box = RatioSumProof.RangesOf(part).ToArray();
        var vanishing = Enumerable.Range(0, box.Length / 2).Where(k => IsAtZero(box, values, k)).ToHashSet();
        foreach (
            var denominator in vanishing.Order().Select(k => (2 * k) + 1).TakeWhile(_ => search.IsWorthExploring(part) && !budget.IsSpent)
        )
        {
            loaded = null;
            relaxation.Load(
                [
                    .. box.Select(
                        (range, entry) =>
                            entry % 2 == 1 ? new(0, double.PositiveInfinity)
                            : vanishing.Contains(entry / 2) ? range
                            : new(double.NegativeInfinity, double.PositiveInfinity)
                    ),
                ],
                double.NegativeInfinity
            );
            relaxation.Cap(denominator);
            if (engine.Settle(relaxation.Push(denominator, upwards: true)) != SimplexOutcome.Optimal)
                continue;
            if (relaxation.ValueOf(denominator) <= slacks[denominator])
                proof.Limit(part, denominator, isHigh: true, engine.Duals(), double.PositiveInfinity, 0);
            else
                incumbent.Offer(point, side: relaxation.Point);
        }
    }

    private bool IsAtZero(Interval[] box, double[] values, int ratio) =>
        box[(2 * ratio) + 1].Low == 0 && values[(2 * ratio) + 1] <= NearZero * sizes[(2 * ratio) + 1];

    private static double Width(Interval range) => range.High - range.Low;

    /// <summary>Splits the ratio that the relaxation overrates most, in whichever of its two ranges has shrunk less.</summary>
    private void Branch(Node node, double[] values, double[] numerators)
    {
        var box = RatioSumProof.RangesOf(node.Part).ToArray();
        root = root.Length == 0 ? box : root;
        var ratio =
            2
            * Enumerable
                .Range(0, numerators.Length)
                .MaxBy(k => IsAtZero(box, values, k) ? Width(box[2 * k]) : values[2 * k] - (numerators[k] / values[(2 * k) + 1]));
        var isAtZero = IsAtZero(box, values, ratio / 2);
        var entry =
            !isAtZero && !relaxation.IsFar(ratio + 1, box[ratio + 1], box[ratio + 1].High) && Shrinkage(ratio + 1) > Shrinkage(ratio)
                ? ratio + 1
                : ratio;
        var (low, high) = box[entry];
        if (high - low <= FinestSplit * slacks[entry] || !search.IsWorthExploring(node.Part))
        {
            // What is left of the gap may be the simplex's tolerance.
            if (search.IsWorthExploring(node.Part))
                Bound(node.Part, mayBeRough: false);
            proof.Close(node.Part);
            return;
        }

        // A far end gives way to one that is only some way beyond the point.
        var reach = 4 * Math.Max(sizes[entry], Math.Abs(values[entry]));
        (low, high) = (
            relaxation.IsFar(entry, box[entry], low) ? Math.Max(low, Math.Min(high, values[entry]) - reach) : low,
            relaxation.IsFar(entry, box[entry], high) ? Math.Min(high, Math.Max(low, values[entry]) + reach) : high
        );
        var (middle, at) = (
            (low + high) / 2,
            entry == ratio && !isAtZero ? (values[ratio] + (numerators[ratio / 2] / values[ratio + 1])) / 2 : values[entry]
        );
        var split = isAtZero ? middle : double.Lerp(Math.Clamp(at, low, high), middle, TowardsMiddle);
        var (below, above) = proof.Split(node.Part, entry, split);
        search.Add(node with { Part = below });
        search.Add(node with { Part = above });

        double Shrinkage(int index) =>
            Width(box[index]) / Math.Max(Narrowest * sizes[index], Math.Min(Width(root[index]), 2 * sizes[index]));
    }

    /// <summary>A box, and the basis of the box that it was cut from.</summary>
    internal sealed record Node(SearchProof.Part Part, byte[]? Start) : ISearchNode;
}
