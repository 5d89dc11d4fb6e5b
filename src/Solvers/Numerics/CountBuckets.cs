namespace Plm.Solvers.Numerics;

/// <summary>Rows or columns linked by their number of entries, so that the sparsest are found at once.</summary>
internal sealed class CountBuckets(int size)
{
    private readonly int[] first = new int[size + 1];
    private readonly int[] next = new int[size];

    // The first item of a bucket holds the complement of the bucket's count here.
    private readonly int[] previous = new int[size];

    public void Clear() => Array.Fill(first, -1);

    public int First(int count) => first[count];

    public int Next(int item) => next[item];

    public void Add(int item, int count)
    {
        var head = first[count];
        (next[item], previous[item], first[count]) = (head, ~count, item);
        if (head >= 0)
            previous[head] = item;
    }

    public void Remove(int item)
    {
        var (before, after) = (previous[item], next[item]);
        if (before >= 0)
            next[before] = after;
        else
            first[~before] = after;
        if (after >= 0)
            previous[after] = before;
    }
}
