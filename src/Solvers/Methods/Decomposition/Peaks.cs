using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>Takes points to local optima by the active-set method, and keeps the best of those with its multipliers.</summary>
internal sealed class Peaks(Tree tree, Coupling coupling)
{
    /// <summary>With more variables, the last digits of a local optimum would take many times as long as its proof.</summary>
    private const int ManyVariables = 250_000;

    /// <summary>The passes of a descent with that many. With fewer it is allowed more, and this many times the variables besides.</summary>
    private const int FewPasses = 2;
    private const int UsualPasses = 20;
    private const int PassesOfVariables = 10_000_000;

    /// <summary>The search stops further short of the gap than this share of it.</summary>
    private const double Harmless = 0.05;

    private readonly Statement statement = tree.Statement;
    private ActiveSet? climber;
    private double cost = double.PositiveInfinity;

    public LocalOptimum? Best { get; private set; }

    /// <summary>Whether no point that the search has found is better by a share of the gap that matters.</summary>
    public bool IsCurrent => cost <= tree.Best.PointCost + (Harmless * (tree.Best.PointCost - tree.Best.Cutoff));

    /// <summary>Returns whether it finds a better peak. A descent that is cut short takes the working rows' multipliers from the prices.</summary>
    public bool ClimbFrom(double[] start, double[] prices)
    {
        climber ??= new(statement, SmoothCost.OfRatios(statement.Sum), start, tree.Context);
        var found = climber.From(start, start.Length > ManyVariables ? FewPasses : UsualPasses + (PassesOfVariables / start.Length));
        if (
            found is not { Ray: null }
            || !Feasibility.Holds(statement.Problem, statement.Region, found.Point)
            || !(tree.Best.CostAt(found.Point) is var value && value < cost)
        )
        {
            return false;
        }

        tree.Best.Offer(found.Point);
        (Best, cost) = (
            found.IsStationary || tree.Budget.IsSpent
                ? found
                : found with
                {
                    Multipliers = climber.MultipliersGiven(coupling.Rows, prices),
                },
            value
        );
        return true;
    }

    /// <summary>Gives an optimal claim the duals of its point, after one last climb if it is not a peak.</summary>
    public Claim WithDuals(Claim claim, double[] prices)
    {
        if (!IsCurrent && !tree.Budget.IsSpent)
            ClimbFrom(claim.Point!, prices);
        return IsCurrent
            ? claim with
            {
                Point = Best!.Point,
                Multipliers = Best.Multipliers,
                Caveat = Best.IsStationary ? Caveat.None : Caveat.RoughDuals,
            }
            : claim;
    }
}
