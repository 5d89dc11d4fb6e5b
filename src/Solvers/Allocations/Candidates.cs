namespace Plm.Solvers.Allocations;

/// <summary>Chooses the entering edge.</summary>
internal sealed class Candidates(EdgeTable edges, double[] logRates, int taskCount, int[] supplies)
{
    private const double Resolution = 1e-13;
    private static readonly double Keep = K("KEEP", 0.3);
    private static readonly double Share = K("SHARE", 1);

    private readonly int[] listed = new int[supplies.Length];
    private readonly double[] keys = new double[supplies.Length];
    private int next;
    private int count;

    public static double K(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, null) : value;

    /// <summary>A factor on the tolerance.</summary>
    public double Coarseness { get; set; } = 1;

    public (int Supply, int Slot)? Next()
    {
        while (next < count || Refill())
        {
            var (supply, listedExcess) = (listed[next], -keys[next++]);
            if (Price(supply) is var (slot, excess) && excess > Keep * listedExcess)
                return (supply, slot);
        }

        return null;
    }

    private (int Slot, double Excess) Price(int supply)
    {
        var ((slot, offered), own) = (edges.Best(supply, logRates), logRates[taskCount + supply]);
        return (slot, offered - own - (Coarseness * Resolution * (10 + Math.Abs(own))));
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
        count = (int)Math.Ceiling(count * Share);
        return count > 0;
    }
}
