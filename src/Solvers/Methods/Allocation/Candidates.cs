namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// Chooses entering edges by the paper's ratio <c>μ·E/λ</c>. A pass over all the edges lists the supplies with the greatest ratios. Each is
/// priced again when its turn comes, and passed over if the pivots since have taken much of its ratio away.
/// </summary>
/// <param name="edges">The edges.</param>
/// <param name="logRates">The multipliers' logarithms, which change as the method pivots.</param>
/// <param name="taskCount">The number of nodes before the supplies.</param>
/// <param name="supplies">Those that are in the basis.</param>
internal sealed class Candidates(EdgeTable edges, double[] logRates, int taskCount, int[] supplies)
{
    /// <summary>Relative to the logarithms: a smaller difference between them may be rounding error.</summary>
    private const double Resolution = 1e-14;

    /// <summary>A pass lists this share of the supplies that could gain.</summary>
    private const double Listed = 0.3;

    /// <summary>A listed supply must keep this share of its ratio's logarithm.</summary>
    private const double Kept = 0.9;

    private readonly int[] listed = new int[supplies.Length];
    private readonly double[] keys = new double[supplies.Length];
    private int next;
    private int count;

    /// <summary>A factor on the resolution.</summary>
    public double Coarseness { get; set; } = 1;

    /// <summary>Null if no edge can gain.</summary>
    public (int Supply, int Slot)? Next()
    {
        while (next < count || Refill())
        {
            var (supply, listedExcess) = (listed[next], -keys[next++]);
            if (Price(supply) is var (slot, excess) && excess >= Kept * listedExcess)
                return (supply, slot);
        }

        return null;
    }

    private (int Slot, double Excess) Price(int supply)
    {
        var ((slot, offered), own) = (edges.Best(supply, logRates), logRates[taskCount + supply]);
        return (slot, offered - own - (Coarseness * Resolution * (100 + Math.Abs(own))));
    }

    private bool Refill()
    {
        (next, count) = (0, 0);
        foreach (var supply in supplies)
        {
            if (Price(supply).Excess is > 0 and var excess)
                (listed[count], keys[count++]) = (supply, -excess);
        }

        keys.AsSpan(0, count).Sort(listed.AsSpan(0, count));
        count = (int)Math.Ceiling(Listed * count);
        return count > 0;
    }
}
