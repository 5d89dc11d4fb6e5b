using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// The record of a search over the size of each block's denominator. At any prices for the coupling rows the blocks' least values add up
/// to a bound, and <see cref="Knot"/>s show each of those.
/// </summary>
internal sealed class BlockProof : SearchProof
{
    private readonly Combination sum;

    private BlockProof(Statement statement, Separation separation)
        : base(
            statement,
            Array.ConvertAll(separation.Blocks, block => block.Sizes.Low),
            Array.ConvertAll(separation.Blocks, block => block.Sizes.High)
        ) => (Separation, sum) = (separation, new(statement.Problem.VariableCount));

    public Separation Separation { get; }

    public static BlockProof? Of(Statement statement) => statement.Separation is { } separation ? new(statement, separation) : null;

    /// <summary>Takes multipliers of a block's rows that show the least value of its denominator or, for an upper bound, of minus that.</summary>
    public void Limit(int block, bool isUpper, double[] multipliers)
    {
        var (_, _, denominator, polyhedron, _) = Separation.Blocks[block];
        var floor = sum.Clear()
            .Add(isUpper ? -1 : 1, denominator)
            .SubtractRows(polyhedron, multipliers)
            .Over(polyhedron.Lower, polyhedron.Upper);
        Narrow(new(new(block), isUpper, isUpper ? -floor.Safe : floor.Safe));
    }

    /// <summary>Bounds the part. Sizes at which one block alone loses what the bound has to spare cannot beat the cutoff.</summary>
    /// <param name="prices">One for each row of the region.</param>
    /// <param name="knots">For each block, by rising size, from one end of its range to the other.</param>
    /// <param name="cutoff">The cost that a point must beat.</param>
    public void Bound(double[] prices, IReadOnlyList<IReadOnlyList<Knot>> knots, double cutoff)
    {
        sum.Clear().Add(1, Statement.Sum.Linear).SubtractRows(Statement.Region.Polyhedron, prices);
        var (total, terms, stretches) = (sum.Constant, sum.Constant.Terms, new double[Separation.Blocks.Length][]);
        foreach (var floor in Separation.Loose.Select(j => sum.FloorOf(j, Separation.Lower[j], Separation.Upper[j])))
        {
            total.Add(floor.Value);
            terms += floor.Terms;
        }

        for (var b = 0; b < stretches.Length; b++)
        {
            if (!Covers(knots[b], RangeOf(new(b))))
                return;
            (stretches[b], var size) = Stretches(Separation.Blocks[b], knots[b]);
            total.Add(stretches[b].Min());
            terms += size;
        }

        var bound = Floor.Of(total.Value, terms);
        Raise(bound);
        var spare = cutoff - bound.Value + (Tolerances.FewRoundings * bound.Terms);
        for (var b = 0; b < stretches.Length && Focus.Least < cutoff && double.IsFinite(spare) && knots[b] is var own; b++)
        {
            var highest = stretches[b].Min() + spare;
            var (first, last) = (Array.FindIndex(stretches[b], Stays), Array.FindLastIndex(stretches[b], Stays));
            if (
                own.Count > 1
                && first >= 0
                && Narrow(new(new(b), IsUpper: false, own[first].Size)) | Narrow(new(new(b), IsUpper: true, own[last + 1].Size))
            )
            {
                GiveUp(cutoff);
            }

            bool Stays(double least) => least <= highest;
        }
    }

    public (Part Below, Part Above) Split(int block, double at)
    {
        var pieces = (Piece(new Change(new(block), IsUpper: true, at)), Piece(new Change(new(block), IsUpper: false, at)));
        Drop();
        return pieces;
    }

    private static bool Covers(IReadOnlyList<Knot> knots, Interval range) =>
        knots.Count > 0
        && knots[0].Size > 0
        && knots[0].Size <= range.Low
        && knots[^1].Size >= range.High
        && Enumerable.Range(1, knots.Count - 1).All(k => knots[k].Size > knots[k - 1].Size);

    /// <summary>The least value from each knot to the next, or at the only one, and the terms of the least of those.</summary>
    private (double[] Least, double Terms) Stretches(Block block, IReadOnlyList<Knot> knots)
    {
        var (count, polyhedron) = (block.Columns.Length, block.Polyhedron);
        var (cost, rates, reach) = (new double[count], new double[count], new double[count]);
        for (var k = 0; k < count; k++)
            (cost[k], reach[k]) = (sum.RateOf(block.Columns[k]), sum.TermsOf(block.Columns[k]));
        var (least, previous, lowest) = (
            new double[Math.Max(1, knots.Count - 1)],
            default(Knot),
            (Value: double.PositiveInfinity, Terms: 0.0)
        );
        for (var k = 0; k < knots.Count; k++)
        {
            var floor = FloorAt(knots[k]);
            var known = knots[k] with { Least = floor.Value };
            least[Math.Max(0, k - 1)] = Knot.Lowest(k == 0 ? known : previous, known).Value;
            lowest = known.Value < lowest.Value ? (known.Value, floor.Terms / known.Size) : lowest;
            previous = known;
        }

        return (least, lowest.Terms);

        Floor FloorAt(Knot knot)
        {
            var (top, bottom, total, terms) = (block.Numerator.Coefficients, block.Denominator.Coefficients, new Tally(), 0.0);
            total.Add(block.Numerator.Constant);
            total.Add(-knot.Price, block.Denominator.Constant);
            top.CopyTo(rates, 0);
            Dense.AddScaled(rates, knot.Size, cost);
            Dense.AddScaled(rates, -knot.Price, bottom);
            for (var i = 0; i < Math.Min(polyhedron.RowCount, knot.Multipliers.Length); i++)
            {
                if (knot.Multipliers[i] is not 0 and var y && Combination.LimitOf(polyhedron, i, y) is { } limit)
                {
                    polyhedron.Rows.AddLineTo(i, rates, -y);
                    total.Add(y, limit);
                }
            }

            for (var j = 0; j < rates.Length; j++)
            {
                var value = rates[j] > 0 ? polyhedron.Lower[j] : polyhedron.Upper[j];
                total.Add(rates[j], value);
                terms += ((knot.Size * reach[j]) + Math.Abs(top[j]) + Math.Abs(knot.Price * bottom[j])) * Math.Abs(value);
            }

            return Floor.Of(total.Value, terms + total.Terms);
        }
    }
}
