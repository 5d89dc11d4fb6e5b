using System.Numerics;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>
/// The least cost over a block's box at a given denominator. Variables are filled in order of their cost for a unit of the denominator,
/// so only the marginal one must be found, which takes a selection and no sort.
/// </summary>
internal sealed class Knapsack
{
    private readonly double[] rates;
    private readonly double[] lower;
    private readonly double[] upper;

    /// <summary>For each variable: one over its rate, and the most that it adds to the denominator. Both are zero if it has no rate.</summary>
    private readonly double[] inverses;
    private readonly double[] capacities;
    private readonly double empty;
    private readonly double[] keys;
    private readonly double[] weights;

    public Knapsack(Block block)
    {
        (rates, lower, upper, empty) = (
            block.Denominator.Coefficients,
            block.Polyhedron.Lower,
            block.Polyhedron.Upper,
            block.Denominator.Constant
        );
        (inverses, capacities) = (new double[rates.Length], new double[rates.Length]);
        (keys, weights) = (new double[rates.Length + 1], new double[rates.Length + 1]);
        for (var j = 0; j < rates.Length; j++)
        {
            (inverses[j], capacities[j]) = (rates[j] == 0 ? 0 : 1 / rates[j], Math.Abs(rates[j]) * (upper[j] - lower[j]));
            empty += rates[j] * (rates[j] > 0 ? lower[j] : upper[j]);
        }
    }

    /// <summary>The marginal variable's cost for a unit. A good guess at it saves time.</summary>
    public double PriceAt(double size, double[] cost, double guess)
    {
        var (count, left, found) = (0, size - empty, 0.0);
        for (var j = 0; j < cost.Length; j++)
        {
            (keys[count], weights[count]) = (cost[j] * inverses[j], capacities[j]);
            count += capacities[j] > 0 ? 1 : 0;
        }

        for (var pivot = double.IsFinite(guess) && count > 16 ? guess : keys[0]; count > 0; pivot = Median(count))
        {
            var (below, equal) = WeightsUpTo(pivot, count);
            if (equal > 0 && left >= below && left <= below + equal)
                return pivot;

            // A size beyond the range ends at the last variable on that side.
            var (sign, kept) = (left < below + (equal / 2) || (below > 0 && equal == 0 && left == below) ? -1 : 1, 0);
            for (var k = 0; k < count; k++)
            {
                var key = keys[k];
                (keys[kept], weights[kept]) = (key, weights[k]);
                kept += sign * (key - pivot) > 0 ? 1 : 0;
            }

            (count, left, found) = (kept, sign > 0 ? left - below - equal : left, pivot);
        }

        return found;
    }

    /// <summary>The least value over the box of the cost less a multiple of the denominator's terms.</summary>
    public double Least(double[] cost, double price)
    {
        ReadOnlySpan<Vector<double>> costs = Dense.Lanes(cost.AsSpan()),
            slopes = Dense.Lanes(rates.AsSpan()),
            lows = Dense.Lanes(lower.AsSpan()),
            highs = Dense.Lanes(upper.AsSpan());
        var lanes = Vector<double>.Zero;
        for (var k = 0; k < costs.Length; k++)
        {
            var rate = costs[k] - (price * slopes[k]);
            lanes += Vector.MinNative(rate * lows[k], rate * highs[k]);
        }

        var sum = Vector.Sum(lanes);
        for (var j = costs.Length * Vector<double>.Count; j < cost.Length; j++)
            sum += (cost[j] - (price * rates[j])) is var rate ? double.MinNative(rate * lower[j], rate * upper[j]) : 0;
        return sum;
    }

    /// <summary>Writes the best point at a size with its price. Returns the marginal variable, or -1.</summary>
    public int Fill(double size, double[] cost, double price, double[] point)
    {
        var (left, marginal) = (size - empty, -1);
        for (var j = 0; j < cost.Length; j++)
        {
            var isFull = rates[j] == 0 ? cost[j] >= 0 : cost[j] * inverses[j] < price;
            point[j] = isFull == rates[j] > 0 ? upper[j] : lower[j];
            left -= isFull ? capacities[j] : 0;
        }

        for (var j = 0; j < cost.Length && (left > 0 || marginal < 0); j++)
        {
            if (capacities[j] == 0 || cost[j] * inverses[j] != price)
                continue;
            point[marginal = j] = Math.Clamp(point[j] + (left * inverses[j]), lower[j], upper[j]);
            left -= capacities[j];
        }

        return marginal;
    }

    private double Median(int count)
    {
        if (count < 3)
            return keys[0];
        var (a, b, c) = (keys[count / 4], keys[count / 2], keys[3 * count / 4]);
        return double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));
    }

    private (double Below, double Equal) WeightsUpTo(double pivot, int count)
    {
        ReadOnlySpan<Vector<double>> lanes = Dense.Lanes(keys.AsSpan(0, count)),
            sizes = Dense.Lanes(weights.AsSpan(0, count));
        var (limit, less, same) = (new Vector<double>(pivot), Vector<double>.Zero, Vector<double>.Zero);
        for (var k = 0; k < lanes.Length; k++)
        {
            less += Vector.LessThan<double>(lanes[k], limit) & sizes[k];
            same += Vector.Equals<double>(lanes[k], limit) & sizes[k];
        }

        var (below, equal) = (Vector.Sum(less), Vector.Sum(same));
        for (var k = lanes.Length * Vector<double>.Count; k < count; k++)
            (below, equal) = (below + (keys[k] < pivot ? weights[k] : 0), equal + (keys[k] == pivot ? weights[k] : 0));
        return (below, equal);
    }
}
