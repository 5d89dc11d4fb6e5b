using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>
/// Looks for the prices that bound a part of the search best. The master proposes prices and the blocks answer with their best points, in
/// turn. The prices stay in a box around the best so far, which grows while it holds back a rising bound (Marsten's boxstep).
/// </summary>
internal sealed class PriceSearch(BlockProof proof, Tree tree, Coupling coupling, Master master, PricedBlocks blocks)
{
    /// <summary>The box's radius in the prices' units: around no prices, around good ones, and where the rows seem to have no point.</summary>
    private const double WideRadius = 0.25;
    private const double NarrowRadius = 1.0 / 256;
    private const double HugeRadius = 256;

    /// <summary>As a share of the gap that is asked for: prices that bound a part this nearly as well as any are good enough.</summary>
    private const double NearEnough = 0.05;

    /// <summary>As a share of what the master still promises: how well the blocks are solved. It is also the share of what a part lacks that is not worth finding.</summary>
    private const double Loosely = 0.1;

    /// <summary>As a share of the cost's range: how well the prices are found while held rows have none.</summary>
    private const double Provisional = 1e-5;

    private const int MostRounds = 500;

    private Knot[][] knots = [];

    /// <summary>The best so far, for every row of the region.</summary>
    public double[] Prices { get; set; } = new double[proof.Statement.Region.Rows.Count];

    /// <summary>Returns whether it ends with a mixture that meets the working rows, in a part that is still worth exploring.</summary>
    public bool Run(bool isRoot)
    {
        var (best, radius) = (tree.Best, Dense.MaxAbs(Prices) == 0 ? WideRadius : NarrowRadius);
        var tolerance = double.IsFinite(best.Cost - proof.Focus.Least) ? best.Cost - proof.Focus.Least : coupling.CostUnit / 100;
        var (bound, announced, isSettled) = (
            blocks.Solve(Prices = coupling.WithHeld(Prices), NearEnough * tolerance),
            double.NegativeInfinity,
            false
        );
        if (double.IsNaN(bound))
            return false;
        knots = blocks.Knots();
        for (var round = 0; round < MostRounds && bound < best.Cutoff && !tree.Budget.IsSpent; round++)
        {
            if (radius > HugeRadius && (best.Point is null || radius > HugeRadius / Tolerances.Resolution))
                break;
            if (master.Solve(proof, Prices, radius, tree.Budget) is not { } trial)
            {
                // Only prices beyond the box keep the loose variables from gaining without limit.
                radius *= 4;
                continue;
            }

            var (promise, wanted) = (master.Cost - bound, NearEnough * Wanted(master.Cost));
            if (master.IsMet && !coupling.HasHeldRows && master.Cost + master.Torn().Sum(block => block.Loss) < best.Cost - (2 * promise))
                best.Offer(master.Point());
            if (isSettled = master.IsMet ? promise <= Math.Max(wanted, Needless()) : radius > HugeRadius && promise <= wanted)
                break;
            if (isRoot && bound - announced > promise / Loosely / Loosely)
            {
                proof.Bound(Prices, knots, double.PositiveInfinity);
                tree.Announce(announced = proof.Focus.Least);
            }

            var found = blocks.Solve(trial, Math.Max(wanted / 2, Loosely * (double.IsFinite(promise) ? promise : tolerance)));
            var share = double.IsFinite(promise) ? (found - bound) / promise : 1;
            radius *=
                !master.IsMet && (share > 0.5 || promise <= wanted) ? 2
                : share < -1 ? 0.5
                : 1;
            if (found > bound)
                (bound, Prices, knots) = (found, trial, blocks.Knots());
        }

        proof.Bound(Prices, knots, best.Cutoff);
        if (isRoot)
            tree.Announce(proof.Focus.Least);
        return isSettled && !tree.IsDone;
    }

    /// <summary>How much better a bound may be left unfound. No prices close a part whose mixture beats the cutoff.</summary>
    private double Needless() =>
        double.IsFinite(tree.Best.Cutoff) ? Loosely * (tree.Best.Cutoff - master.Cost)
        : coupling.HasHeldRows ? Provisional * coupling.CostUnit
        : 0;

    /// <summary>The distance between a cost and its bound that closes the search.</summary>
    private double Wanted(double cost) =>
        Math.Max(Math.Max(tree.Context.Gap, Tolerances.ExactGap) * Math.Abs(cost), Tolerances.FewRoundings * coupling.CostUnit);
}
