using System.Numerics;

namespace Plm.Solvers.Hospital;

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

/// <summary>Keeps the greatest of some scores, at a logarithmic cost for each change.</summary>
internal sealed class Tournament
{
    private readonly double[] scores;
    private readonly int[] winners;

    public Tournament(int count)
    {
        var leaves = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, count));
        (scores, winners) = (Dense.Filled(2 * leaves, double.NegativeInfinity), new int[2 * leaves]);
    }

    public int Winner => winners[1];

    public double Best => scores[1];

    public void Set(int player, double score)
    {
        for (var (node, winner) = ((scores.Length / 2) + player, player); node > 0; node /= 2)
        {
            if (scores[node] == score && winners[node] == winner)
                return;
            (scores[node], winners[node]) = (score, winner);
            var rival = scores[node ^ 1] > score ? node ^ 1 : node;
            (score, winner) = (scores[rival], winners[rival]);
        }
    }
}
