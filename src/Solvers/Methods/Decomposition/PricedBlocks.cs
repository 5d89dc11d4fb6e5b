using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>
/// Solves all the blocks at given prices. Each has its own state, and their results are added up in their order, so the answer is the
/// same on any number of threads.
/// </summary>
internal sealed class PricedBlocks
{
    /// <summary>Fewer variables than this are not worth a second thread.</summary>
    private const int VariablesForEachThread = 500;

    private readonly BlockProof proof;
    private readonly Coupling coupling;
    private readonly Master master;
    private readonly Budget budget;
    private readonly BlockSearch[] searches;
    private readonly int threads;

    public PricedBlocks(BlockProof proof, Coupling coupling, Master master, SolveContext context)
    {
        (this.proof, this.coupling, this.master, budget) = (proof, coupling, master, context.Budget.ForThreads());
        (searches, threads) = (
            new BlockSearch[proof.Separation.Blocks.Length],
            Math.Min(context.Threads, proof.Statement.Problem.VariableCount / VariablesForEachThread)
        );
    }

    /// <summary>Narrows each denominator to what its block's rows allow. Returns false if some block has no point, or the time is up.</summary>
    public bool Prepare()
    {
        var reaches = new (double[] Lower, double[] Upper)?[searches.Length];
        ForEach(b => reaches[b] = (searches[b] = new(proof.Separation.Blocks[b], budget)).FindReach());
        for (var b = 0; b < searches.Length; b++)
        {
            if (reaches[b] is not var (lower, upper))
                return false;
            if (lower.Length == 0)
                continue;
            proof.Limit(b, isUpper: false, lower);
            proof.Limit(b, isUpper: true, upper);
        }

        return true;
    }

    /// <summary>Gives the master each block's best point. Returns a bound that is within the tolerance of the best one at these prices, if the time allows.</summary>
    public double Solve(double[] prices, double tolerance)
    {
        double[] working = [.. coupling.Rows.Select(i => prices[i])];
        var (polyhedron, separation) = (proof.Statement.Region.Polyhedron, proof.Separation);
        var isWhole = ForEach(b =>
        {
            var (search, columns) = (searches[b], separation.Blocks[b].Columns);
            for (var k = 0; k < columns.Length; k++)
                search.Cost[k] = PricedCost(columns[k], working);
            search.Run(proof.RangeOf(new(b)), tolerance / searches.Length);
            if (double.IsFinite(search.Value))
                master.Propose(b, search.Point);
        });
        var bound = isWhole ? coupling.Constant + searches.Sum(search => search.Bound) : double.NaN;
        foreach (var i in coupling.Rows)
            bound += prices[i] * (Combination.LimitOf(polyhedron, i, prices[i]) ?? 0);
        foreach (var j in separation.Loose)
        {
            var rate = Tolerances.Snap(
                PricedCost(j, working),
                Math.Abs(coupling.Cost[j]) + coupling.Columns.Magnitude(j, working),
                Tolerances.FewRoundings
            );
            bound += rate == 0 ? 0 : rate * (rate > 0 ? separation.Lower : separation.Upper)[j];
        }

        return bound;
    }

    /// <summary>What the last solve has to show for its bound.</summary>
    public Knot[][] Knots() => Array.ConvertAll(searches, search => search.Knots.ToArray());

    private double PricedCost(int variable, double[] prices)
    {
        var (cost, columns) = (coupling.Cost[variable], coupling.Columns);
        for (int k = columns.Start[variable], end = columns.Start[variable + 1]; k < end; k++)
            cost -= columns.Value[k] * prices[columns.Index[k]];
        return cost;
    }

    /// <summary>Returns false if the time ran out first.</summary>
    private bool ForEach(Action<int> work)
    {
        var (next, batch) = (0, 1 + (searches.Length / 256));
        if (threads > 1)
            Parallel.For(0, threads, _ => Work());
        else
            Work();
        return !budget.IsSpent;

        void Work()
        {
            for (int end; (end = Interlocked.Add(ref next, batch)) - batch < searches.Length && !budget.IsSpent;)
            {
                for (var b = end - batch; b < Math.Min(end, searches.Length); b++)
                    work(b);
            }
        }
    }
}
