using System.Numerics;

namespace Plm.Solvers.Methods.Hospital;

/// <summary>A set of numbers below a size, whose least and greatest are found in one step for each power of 64.</summary>
internal sealed class BitTree
{
    private readonly ulong[] words;
    private readonly BitTree? summary;

    public BitTree(int size)
    {
        words = new ulong[Math.Max(1, (size + 63) / 64)];
        summary = words.Length > 1 ? new(words.Length) : null;
    }

    /// <summary>Negative if the set is empty.</summary>
    public int Least =>
        (summary?.Least ?? 0) is >= 0 and var word && words[word] != 0 ? (64 * word) + BitOperations.TrailingZeroCount(words[word]) : -1;

    public int Greatest =>
        (summary?.Greatest ?? 0) is >= 0 and var word && words[word] != 0 ? (64 * word) + BitOperations.Log2(words[word]) : -1;

    public void Add(int number)
    {
        if (words[number >> 6] == 0)
            summary?.Add(number >> 6);
        words[number >> 6] |= 1UL << number;
    }

    public void Remove(int number)
    {
        if ((words[number >> 6] &= ~(1UL << number)) == 0)
            summary?.Remove(number >> 6);
    }
}
