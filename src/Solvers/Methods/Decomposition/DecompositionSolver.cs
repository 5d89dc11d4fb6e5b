using System.Numerics;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>
/// Branch and price, for ratios over separate variables under any linear rows. Any prices for the coupling rows give a bound, and the
/// master program finds the best. Its mixture is a point, which costs more than that bound only where a block is torn between sizes of
/// its denominator. No more blocks are torn than rows bind (Shapley and Folkman), and the search splits the range of the worst.
/// </summary>
internal sealed class DecompositionSolver
{
    /// <summary>With fewer variables a descent from a vertex takes no time, and it gives the first point and the first prices.</summary>
    private const int FewVariables = 500;

    /// <summary>A split lies this share of the way from the mixture's size to the middle of those that it mixes.</summary>
    private const double TowardsMiddle = 0.25;

    /// <summary>Relative: sizes this close are not split.</summary>
    private const double FinestSplit = 1e-8;

    private readonly BlockProof proof;
    private readonly Tree tree;
    private readonly Coupling coupling;
    private readonly Master master;
    private readonly PricedBlocks blocks;
    private readonly PriceSearch search;
    private readonly Peaks peaks;

    /// <summary>For each open part, the best prices of its parent.</summary>
    private readonly Dictionary<SearchProof.Part, double[]> starts = [];

    /// <summary>Those of the part in which the best point was found.</summary>
    private double[] bestPrices;

    /// <summary>How many mixtures have been better than the best point, but have missed a held row.</summary>
    private int temptations;
    private Claim? ending;

    private DecompositionSolver(BlockProof proof, SolveContext context)
    {
        (this.proof, tree, coupling) = (
            proof,
            new(proof, context, context.Gap, Tolerances.Resolution),
            new(proof.Statement, proof.Separation)
        );
        (master, peaks) = (new(proof.Statement, proof.Separation, coupling), new(tree, coupling));
        blocks = new(proof, coupling, master, context);
        search = new(proof, tree, coupling, master, blocks);
        bestPrices = search.Prices;
    }

    public static Method Method { get; } =
        new(
            SolveMethod.Decomposition,
            "a sum of two ratios or more over separate variables, with bounds that keep each denominator away from zero",
            analysis =>
                analysis is { Shape: SumShape { Ratios.Count: > 1 }, Region.Guards: [], Statement.Separation: not null }
                    ? (context, _) => new DecompositionSolver(BlockProof.Of(analysis.Statement)!, context).Solve()
                    : null
        );

    private Claim Solve()
    {
        if (!blocks.Prepare())
            return FirstPoint.Of(proof.Statement, tree.Context).Ending ?? tree.Conclude(tree.Budget.Interruption);
        if (proof.Statement.Problem.VariableCount < FewVariables && !ClimbFromVertex())
            return ending!;
        var claim = tree.Run(Explore, () => 300 + (4L * bestPrices.Length));
        return ending ?? (claim is { Status: SolveStatus.Optimal, Point: not null } ? peaks.WithDuals(claim, bestPrices) : claim);
    }

    private void Explore(TreeNode node)
    {
        proof.Enter(node.Part);
        search.Prices = starts.Remove(node.Part, out var start) ? start : search.Prices;
        var before = tree.Best.Cost;
        var isSplit = Tighten(node) && Split(node);
        bestPrices = tree.Best.Cost < before ? search.Prices : bestPrices;
        if (isSplit)
            return;
        if (tree.Budget.IsSpent)
            tree.Add(node);
        else
            proof.Close(node.Part);
    }

    /// <summary>Prices the part, again after anything that makes its relaxation stronger. Returns whether it still needs a split.</summary>
    private bool Tighten(TreeNode node)
    {
        while (true)
        {
            master.Restart();
            if (!search.Run(node.Depth == 0))
            {
                // Prices that rise without limit close a part that has no point, once there is a cost to pass.
                if (tree.Best.Point is null && !tree.Budget.IsSpent && ClimbFromVertex())
                    continue;
                return false;
            }

            var (point, cost, loss, isInBox) = (
                master.Point(),
                master.Cost,
                master.Torn().Sum(block => block.Loss),
                master.IsWithin(proof)
            );
            var isTempting = cost + loss < tree.Best.Cutoff && (!coupling.HasHeldRows || BitOperations.IsPow2(++temptations));
            var isRepriced = (peaks.Best is null || isTempting) && Climb(point);
            tree.Best.Offer(point);
            if (tree.Best.Point is null && !(isRepriced = ClimbFromVertex()) || tree.IsDone)
                return false;
            if (isRepriced || !isInBox)
                continue;

            // Where torn blocks explain little of the gap, the held rows' prices are to blame.
            if (!(loss < (tree.Best.Cost - cost) / 2 && coupling.Promote(point)))
                return true;
            master.Reappraise();
        }
    }

    private bool Split(TreeNode node)
    {
        var torn = master.Torn().FindAll(block => block.Loss > 0 && block.Sizes.Width > FinestSplit * block.Size);
        if (torn.Count == 0)
            return false;
        var (b, _, size, (low, high)) = torn.MaxBy(block => block.Loss);
        var (below, above) = proof.Split(b, double.Lerp(size, (low + high) / 2, TowardsMiddle));
        foreach (var piece in new[] { below, above })
        {
            starts[piece] = search.Prices;
            tree.Add(new(piece, Depth: node.Depth + 1));
        }

        return true;
    }

    /// <summary>Returns whether it has found a point. If there is none, it leaves the claim that ends the solve.</summary>
    private bool ClimbFromVertex()
    {
        (var vertex, ending) = FirstPoint.Of(proof.Statement, tree.Context);
        if (vertex is null)
            return false;
        tree.Best.Offer(vertex);
        Climb(vertex);
        search.Prices = peaks.Best?.Multipliers ?? search.Prices;
        ending = tree.Best.Point is null ? new(SolveStatus.Stopped) { Caveat = tree.Budget.Interruption } : null;
        return ending is null;
    }

    /// <summary>Returns whether a better peak has given the held rows new prices.</summary>
    private bool Climb(double[] start)
    {
        if (!peaks.ClimbFrom(start, search.Prices) || !coupling.HasHeldRows)
            return false;
        coupling.Hold(peaks.Best!.Point, search.Prices = peaks.Best.Multipliers);
        master.Reappraise();
        return true;
    }
}
