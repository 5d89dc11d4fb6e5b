namespace Plm.Solvers.Numerics;

/// <summary>Sorts items by finite keys. Spreading them over buckets first leaves little for comparisons, whose branches cannot be predicted.</summary>
internal static class KeySort
{
    private const int FewestForBuckets = 32;

    /// <summary>Items with equal keys end in an order that is always the same, but need not be the one given.</summary>
    public static void Ascending(double[] keys, int[] items)
    {
        var (least, greatest) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var key in keys)
            (least, greatest) = (double.MinNative(least, key), double.MaxNative(greatest, key));
        var scale = (keys.Length - 1) / (greatest - least);
        if (keys.Length < FewestForBuckets || !double.IsFinite(scale) || scale == 0)
        {
            Array.Sort(keys, items);
            return;
        }

        var (ends, oldKeys, oldItems) = (new int[keys.Length + 1], (double[])keys.Clone(), (int[])items.Clone());
        foreach (var key in keys)
            ends[1 + (int)((key - least) * scale)]++;
        for (var bucket = 1; bucket < ends.Length; bucket++)
            ends[bucket] += ends[bucket - 1];
        for (var k = 0; k < keys.Length; k++)
        {
            var place = ends[(int)((oldKeys[k] - least) * scale)]++;
            (keys[place], items[place]) = (oldKeys[k], oldItems[k]);
        }

        for (int bucket = 0, start = 0; bucket < keys.Length; start = ends[bucket++])
        {
            if (ends[bucket] - start > FewestForBuckets / 2)
                Array.Sort(keys, items, start, ends[bucket] - start);
        }

        for (var k = 1; k < keys.Length; k++)
        {
            var (key, item, place) = (keys[k], items[k], k);
            for (; place > 0 && keys[place - 1] > key; place--)
                (keys[place], items[place]) = (keys[place - 1], items[place - 1]);
            (keys[place], items[place]) = (key, item);
        }
    }
}
