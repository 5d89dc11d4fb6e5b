using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Lp;

// A solve ends within absolute tolerances. Settling goes on until the answer holds by its own terms: what is still wrong is magnified to the
// size one, and the same simplex pivots on that (Gleixner, Steffy and Wolter's iterative refinement).
internal sealed partial class SimplexEngine
{
    private const int MostMagnifications = 8;

    /// <summary>The refined point and multipliers, until the next solve.</summary>
    private Refinement? settled;

    /// <summary>How many times larger the basis's values are than those of the program.</summary>
    private double magnification = 1;

    /// <summary>Minimises, and settles the outcome.</summary>
    public SimplexOutcome MinimizeExactly(LinearForm cost) => Settle(Minimize(cost));

    /// <summary>Takes the outcome of phase one, and makes sure of it: of a point that the check would pass, or of the proof that there is none.</summary>
    public SimplexOutcome SettleVertex(SimplexOutcome outcome) =>
        outcome switch
        {
            SimplexOutcome.Optimal when Feasibility.Holds(Polyhedron, Point()) => outcome,
            SimplexOutcome.Infeasible when Settle(outcome) == outcome => outcome,
            SimplexOutcome.Optimal or SimplexOutcome.Infeasible => MinimizeExactly(LinearForm.Zero),
            _ => outcome,
        };

    /// <summary>Takes the outcome of the last solve, and returns the true one. Where rounding allows no better, it leaves that outcome.</summary>
    public SimplexOutcome Settle(SimplexOutcome outcome)
    {
        var refinement = new Refinement(basis, costs);
        var (mendsPoint, mendsPrices) = (true, true);
        for (var round = 0; ; round++)
        {
            var isLast = round >= MostMagnifications;
            if (outcome is SimplexOutcome.Stopped or SimplexOutcome.Stuck)
                return outcome;
            if (outcome == SimplexOutcome.Infeasible)
            {
                if (isLast || refinement.IsStranded(dual.Stranded.Variable, dual.Stranded.IsAbove) || !TakeMoreCare())
                    return outcome;
                outcome = Optimize(null);
            }
            else if (!refinement.RefinePoint() && mendsPoint && !isLast)
            {
                (outcome, mendsPoint) = MendPoint(refinement, outcome);
            }
            else if (
                outcome == SimplexOutcome.Unbounded
                && !isLast
                && !refinement.Ray(primal.RayVariable, primal.RaySign).Holds
                && TakeMoreCare()
            )
            {
                outcome = Optimize(null);
            }
            else if (outcome == SimplexOutcome.Optimal && !refinement.RefinePrices() && mendsPrices && !isLast)
            {
                (outcome, mendsPrices) = MendPrices(refinement);
            }
            else
            {
                settled = refinement;
                return outcome;
            }
        }
    }

    /// <summary>Allows small pivots and solves for values to the last digit, until the next solve. Returns false if that was so already.</summary>
    private bool TakeMoreCare()
    {
        (var was, basis.IsCareful) = (basis.IsCareful, true);
        return !was;
    }

    /// <summary>Solves for the correction to the point. A program that is infeasible only by what the check allows keeps its point.</summary>
    private (SimplexOutcome Outcome, bool IsMended) MendPoint(Refinement refinement, SimplexOutcome before)
    {
        double[] violations = [.. Enumerable.Range(0, basis.Count).Select(refinement.ViolationOf)];
        if (Dense.MaxAbs(violations) is not (> 0 and var worst))
            return (before, false);
        double[] lower = [.. basis.TrueLower],
            upper = [.. basis.TrueUpper];
        var home = Places();
        magnification = Scaling.PowerOfTwo(-Scaling.Log(worst));
        basis.LeaveFarLimits();
        for (var j = 0; j < basis.Count; j++)
        {
            var value = violations[j] > 0 ? refinement.Values[j] : Math.Max(lower[j], Math.Min(refinement.Values[j], upper[j]));
            (basis.TrueLower[j], basis.TrueUpper[j]) = (magnification * (lower[j] - value), magnification * (upper[j] - value));
        }

        Return(home);
        var outcome = Optimize(null);
        var (isMended, reached) = (
            outcome is SimplexOutcome.Optimal or SimplexOutcome.Unbounded or SimplexOutcome.Stopped
                || (outcome == SimplexOutcome.Infeasible && !refinement.IsPassable),
            Places()
        );
        lower.CopyTo(basis.TrueLower, 0);
        upper.CopyTo(basis.TrueUpper, 0);
        magnification = 1;
        Return(isMended ? reached : home);
        return (isMended ? outcome : before, isMended);
    }

    /// <summary>Pivots on the reduced costs that were too small to see. A ray that only rounding makes descend is no reason to leave.</summary>
    private (SimplexOutcome Outcome, bool IsMended) MendPrices(Refinement refinement)
    {
        if (refinement.MagnifiedCosts() is not { } magnified)
            return (SimplexOutcome.Optimal, false);
        double[] cost = [.. basis.TrueCost];
        var home = Places();
        magnified.CopyTo(basis.TrueCost, 0);
        var outcome = Optimize(null);
        cost.CopyTo(basis.TrueCost, 0);
        var isMended =
            outcome is SimplexOutcome.Optimal or SimplexOutcome.Stopped
            || (outcome == SimplexOutcome.Unbounded && refinement.Descends(refinement.Ray(primal.RayVariable, primal.RaySign).Ray));
        Return(isMended ? Places() : home);
        return (isMended ? outcome : SimplexOutcome.Optimal, isMended);
    }

    /// <summary>The basis, and which variables are at no bound. That tells one at a far lower bound from one that rests at zero.</summary>
    private (byte[] Statuses, bool[] IsLoose) Places() =>
        (basis.Save(), [.. Enumerable.Range(0, basis.Count).Select(j => basis.CanRise[j] + basis.CanFall[j] == 2)]);

    private void Return((byte[] Statuses, bool[] IsLoose) places)
    {
        basis.RestoreBounds();
        basis.RestoreCosts();
        basis.Restore(places.Statuses);
        for (var j = 0; j < basis.Count; j++)
        {
            if (basis.RowOf[j] < 0 && !places.IsLoose[j])
                basis.Place(j, places.Statuses[j] == Basis.AtUpper);
        }

        basis.Recompute(factorize: false);
    }
}
