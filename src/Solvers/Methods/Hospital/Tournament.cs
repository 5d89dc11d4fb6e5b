using System.Numerics;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Hospital;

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
