using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.FixedCharges;

/// <summary>Looks for better points, in rounds.</summary>
internal sealed class PointSearch(ChargedProgram program, ChargedVertex vertex, double[] upper, SolveContext context, BestPoint best)
{
    private readonly SeededRandom random = new((ulong)K("SEED", 1));
    private readonly SimplexEngine engine = vertex.Engine;
    private readonly Basis basis = vertex.Engine.Basis;
    private int[] candidates = [];
    private int rounds;
    private double typicalCharge;

    public static double K(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, null) : value;

    /// <summary>At the relaxation's optimum.</summary>
    public void Prepare()
    {
        var used = program.Charged.Where(vertex.IsUsed).ToList();
        typicalCharge = (used.Count > 0 ? used : [.. program.Charged]).Average(j => program.Charge[j]);
        var penalty = Enumerable.Range(0, basis.Count).Select(j => j < program.ColumnCount && double.IsFinite(upper[j]) ? Math.Abs(engine.ReducedCostOf(j)) * upper[j] : 0).ToArray();
        var order = Enumerable.Range(0, basis.Count).Where(j => basis.TrueLower[j] < basis.TrueUpper[j]).OrderBy(j => penalty[j]).ToArray();
        var scale = K("SCALE", 0.5) * typicalCharge;
        candidates = [.. order.SelectMany(j => Enumerable.Repeat(j, (int)Math.Ceiling(K("REP", 16) * Math.Exp(-penalty[j] / scale) - K("CUT", 0.0))))];
    }

    public void Round()
    {
        var length = (int)(K("LEN", 10) * basis.RowCount * Math.Min(K("MAXG", 64), Math.Pow(K("GROW", 1.5), rounds++)));
        var (hot, cold) = (K("HOT", 0.3) * typicalCharge, K("COLD", 0.05) * typicalCharge);
        var degenerate = K("DEG", 1);
        var (temperature, cooling) = (hot, Math.Pow(cold / hot, 1.0 / length));
        for (var step = 0; step < length; step++, temperature *= cooling)
        {
            var j = candidates[random.Next(candidates.Length)];
            if (!vertex.CanEnter(j))
            {
                continue;
            }

            var move = vertex.Examine(j);
            if (move.Edge.Length <= BestPoint.Slight ? random.NextDouble() > degenerate : move.Change > 0 && move.Change > -temperature * Math.Log(1 - random.NextDouble()))
                continue;
            if (context.Budget.IsSpent)
                return;
            vertex.Take(move);
            if (vertex.Cost < best.Cost - vertex.Noise)
                vertex.Offer();
        }

        new Swift(vertex, context, j => j, false).Descend();
    }
}
