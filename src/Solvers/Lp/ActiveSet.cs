using Plm.Solvers.Lp.Smooth;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Lp;

/// <summary>Where a descent ended.</summary>
/// <param name="Point">It is feasible.</param>
/// <param name="Multipliers">Those of the rows.</param>
/// <param name="IsStationary">Whether the descent could go no further, and was not cut short.</param>
/// <param name="Ray">A direction from the point in which the cost falls for ever, if the descent met one.</param>
internal sealed record LocalOptimum(double[] Point, double[] Multipliers, bool IsStationary, double[]? Ray);

/// <summary>
/// Descends to a local minimum of a smooth cost, on the simplex's basis with superbasic variables (Murtagh and Saunders). Rows that the
/// start breaks pay a penalty, which rises until they hold.
/// <para>
/// At first a round moves each attractive variable alone, for the price of one sparse solve, and ends with Newton's steps by conjugate
/// gradients. That zigzags where many rows tie the terms together. From then on each variable that enters takes the others with it.
/// </para>
/// </summary>
internal sealed class ActiveSet
{
    /// <summary>The first penalty as a share of the mean gradient, what each pass multiplies it by, and the passes before it gives up.</summary>
    private const double FirstPenalty = 1.0 / 256;
    private const double PenaltyGrowth = 3;
    private const int MostPenalties = 40;

    /// <summary>A start that misses its rows by less, in the simplex's units, pays this much more. A mild penalty would let it leave its peak.</summary>
    private const double NearlyFeasible = 1e-6;
    private const double Stiffer = 1 << 20;

    /// <summary>The relative residual of conjugate gradients while the active set still changes, and once it does not.</summary>
    private const double Rough = 0.03;
    private const double Fine = 1e-4;

    /// <summary>Relative to their terms: rates this small may be all that rounding allows.</summary>
    private const double NearlyLevel = 1e-10;

    /// <summary>Passes that gain nothing, before the descent ends: with nearly level rates, and with any.</summary>
    private const int MostLevelPasses = 3;
    private const int MostIdlePasses = 100;

    private const int MostRoundsOfPass = 12;
    private const int MostNewtonSteps = 3;

    /// <summary>A round with a subspace tries this many candidates, while some keep this share of the first one's attraction.</summary>
    private const int MostCandidates = 300;
    private const double WorthEntering = 0.1;

    private readonly Position position;
    private readonly Shortlist shortlist;
    private readonly Steps steps;
    private readonly Gradients gradients;
    private readonly Subspace subspace;
    private readonly SolveContext context;
    private readonly int rowCount;

    /// <summary>Whether the variables move as a subspace, and whether that must be gathered afresh.</summary>
    private bool isTied;
    private bool isStale;

    /// <param name="statement">Its region is the feasible set.</param>
    /// <param name="cost">What to minimise.</param>
    /// <param name="typical">A point whose values are of the usual size.</param>
    /// <param name="context">Hears of the pivots.</param>
    public ActiveSet(Statement statement, SmoothCost cost, double[] typical, SolveContext context)
    {
        var polyhedron = statement.Region.Polyhedron;
        var lifted = polyhedron.With([.. cost.Forms.Select(form => LinearRow.AtLeast(form, double.NegativeInfinity))]);
        position = new(new(lifted, context.Budget, Scaling.Of(lifted, cost.Linear).Around(typical)), cost);
        (shortlist, steps, this.context, rowCount) = (new(position), new(position, statement, context), context, polyhedron.RowCount);
        (gradients, subspace) = (new(position, steps), new(position, steps, context.Budget));
    }

    private bool IsOver => steps.Ray is not null || context.Budget.IsSpent;

    /// <summary>Null if the descent finds no feasible point, or the cost has no value on the way. Each pass prices every variable once.</summary>
    public LocalOptimum? From(double[] start, int mostPasses = int.MaxValue)
    {
        position.Place(start);
        position.Refresh(0);
        context.Point?.Set(position.Engine.Point());
        (steps.Ray, isTied, isStale) = (null, false, true);
        var (penalty, penalties, record, idle, isDone) = (FirstPenalty * position.MeanGradient(), 0, double.PositiveInfinity, 0, false);
        if (position.Shortfall is > 0 and < NearlyFeasible)
            position.Refresh(penalty *= Stiffer);
        for (var passes = 0; !IsOver && !isDone && (passes < mostPasses || !position.IsFeasible); position.Refresh(penalty))
        {
            var wasFeasible = position.IsFeasible;
            if (!double.IsFinite(position.Value) || (!wasFeasible && ++penalties > MostPenalties))
                return null;
            idle = wasFeasible && position.Value >= record - (Tolerances.FewRoundings * position.Magnitude) ? idle + 1 : 0;
            (record, penalty) = wasFeasible
                ? (Math.Min(record, position.Value), penalty)
                : (double.PositiveInfinity, PenaltyGrowth * penalty);
            passes += wasFeasible ? 1 : 0;
            shortlist.Renew();

            // More superbasic variables than forms have flat directions among them, which single moves do not find.
            isTied |=
                passes > MostLevelPasses && Math.Min(shortlist.Superbasic.Count(), Subspace.MostVariables) > position.Smooth.Forms.Length;
            var isLevel = !Round(isStalled: idle > MostLevelPasses);
            isDone = wasFeasible && (isLevel || idle >= (steps.Steepest < NearlyLevel ? MostLevelPasses : MostIdlePasses));
            for (var round = 1; round < MostRoundsOfPass && position.IsFeasible && shortlist.IsShort && !isLevel && !IsOver; round++)
            {
                position.Price();
                isLevel = !Round(isStalled: false);
            }
        }

        return position.IsFeasible ? new(position.Point(), position.Multipliers(rowCount), isDone && !IsOver, steps.Ray) : null;
    }

    /// <summary>
    /// After a descent that was cut short: the multipliers that go with given prices for some rows. The basis's own prices for long rows
    /// rest on a few variables, and swing from pivot to pivot until the very end.
    /// </summary>
    public double[] MultipliersGiven(IReadOnlyList<int> rows, double[] prices)
    {
        var (basis, column) = (position.Basis, new SparseVector(position.Basis.RowCount));
        HashSet<int> slacks = [.. rows.Select(i => basis.ColumnCount + i)];
        foreach (var slack in slacks.Where(slack => basis.RowOf[slack] < 0))
        {
            basis.SolveColumn(slack, column);
            var row = column
                .Nonzeros.ToArray()
                .Where(i => basis.Basic[i] < position.FirstForm && !slacks.Contains(basis.Basic[i]))
                .OrderByDescending(i => Math.Abs(column.Values[i]))
                .FirstOrDefault(-1);
            if (row >= 0)
            {
                position.Exchange(
                    slack,
                    row,
                    column.Values[row],
                    Math.Clamp(basis.BasicValue[row], basis.BasicLower[row], basis.BasicUpper[row])
                );
            }
        }

        foreach (var i in rows)
            basis.Cost[basis.ColumnCount + i] = prices[i] * position.Engine.Scaling.RowUnit[i];
        var multipliers = position.Multipliers(rowCount);
        foreach (var slack in slacks)
            basis.Cost[slack] = 0;
        return multipliers;
    }

    /// <summary>Needs fresh prices. Returns whether any rate was not level.</summary>
    private bool Round(bool isStalled)
    {
        var (attractive, pivots) = (shortlist.Attractive(isStalled), steps.Pivots);
        steps.Steepest = 0;
        if (isTied)
        {
            if (isStale || subspace.IsOld)
                subspace.Gather(shortlist.Superbasic);
            subspace.Settle();
            Explore(attractive.AsSpan(0, Math.Min(attractive.Length, MostCandidates)));
            isStale = steps.Pivots == pivots;
        }
        else
        {
            Sweep(attractive);
            var accuracy = steps.Pivots > pivots ? Rough : Fine;
            for (var count = 0; count < MostNewtonSteps && !IsOver && gradients.Step(shortlist.Superbasic, accuracy);)
                count++;
            isTied = (gradients.HasFailed || isStalled) && shortlist.Superbasic.Count() < Subspace.MostVariables;
        }

        return steps.Steepest > 0 || steps.Pivots > pivots;
    }

    /// <summary>The last prices pass over most variables without a solve. They are solved for again once they have misled a few times.</summary>
    private void Sweep(int[] attractive)
    {
        var (misled, patience) = (0, 2 + (rowCount / 500));
        foreach (var j in attractive)
        {
            if (shortlist.AttractionOf(j) == 0)
                continue;
            if (IsOver)
                return;
            if (!steps.Follow(j) && ++misled % patience == 0)
                position.Price();
        }
    }

    /// <summary>Lets the most attractive of the candidates enter the subspace, again and again.</summary>
    private void Explore(Span<int> candidates)
    {
        for (var first = 0.0; !IsOver; candidates = candidates[..^1])
        {
            var (best, most) = (-1, WorthEntering * first);
            for (var k = 0; k < candidates.Length; k++)
            {
                if (shortlist.AttractionOf(candidates[k]) is var attraction && attraction > most && !subspace.Has(candidates[k]))
                    (best, most) = (k, attraction);
            }

            if (best < 0)
                return;
            first = subspace.Enter(candidates[best]) && first == 0 ? most : first;
            candidates[best] = candidates[^1];
        }
    }
}
