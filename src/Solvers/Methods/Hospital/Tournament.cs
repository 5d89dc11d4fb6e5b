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

    /// <summary>Who wins a match cannot be predicted, so that is worked out by a mask and not by a branch.</summary>
    public void Set(int player, double score)
    {
        var (scores, winners) = (this.scores, this.winners);
        for (var (node, winner) = ((scores.Length / 2) + player, player); node > 0; node >>= 1)
        {
            (scores[node], winners[node]) = (score, winner);
            var rival = scores[node ^ 1];
            winner ^= (winner ^ winners[node ^ 1]) & -(rival > score ? 1 : 0);
            score = double.MaxNative(rival, score);
        }
    }
}
