using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>
/// Reaches a feasible basis by the dual simplex, with steepest-edge pricing (Forrest and Goldfarb). The reduced costs keep their
/// optimal signs throughout, so the first feasible point is optimal for the working costs. Those are the true costs, perturbed
/// at random against cycling and shifted wherever a sign would be wrong.
/// </summary>
internal sealed class DualSimplex(Basis basis, Budget budget)
{
    /// <summary>Cancellation in the update could take a squared norm to zero or below.</summary>
    private const double SmallestWeight = 1e-4;

    /// <summary>In the auxiliary problem a free variable has this wider box, which draws it into the basis.</summary>
    private const double FreeBox = 1000;

    /// <summary>After each run of this many pivots without progress the costs are perturbed, more each time.</summary>
    private const int StallLength = 50;

    private const int LargestPerturbation = 1000;

    /// <summary>Accuracy that is lost within this many updates is the fault of the factorisation.</summary>
    private const int FewUpdates = 10;

    /// <summary>A reduced cost that is off by less is shifted, and does not call for the auxiliary problem.</summary>
    private const double WrongSign = 100 * SimplexTolerances.Working;

    private readonly DualRatioTest ratioTest = new(basis);
    private readonly SparseVector column = new(basis.RowCount);
    private readonly SparseVector flipColumn = new(basis.RowCount);
    private readonly SparseVector weightColumn = new(basis.RowCount);
    private readonly SeededRandom random = new(1);

    public IPivotListener? Listener { get; set; }

    /// <summary>The objective only rises, so the method may stop once that is above this.</summary>
    public double Ceiling { get; set; } = double.PositiveInfinity;

    /// <summary>Whether the values belong to the auxiliary problem that finds reduced costs of the right sign.</summary>
    public bool IsAuxiliary { get; private set; }

    /// <summary>After <see cref="SimplexOutcome.Infeasible"/>: the basic variable that cannot reach its bounds, and the side that it is on.</summary>
    public (int Variable, bool IsAbove) Stranded { get; private set; }

    /// <summary>
    /// Needs fresh values.
    /// A <paramref name="cold"/> start is far from the end, which is worth perturbing the costs at once. Costs that only steer
    /// are not worth the auxiliary problem, and are shifted instead.
    /// </summary>
    public SimplexOutcome Run(bool cold, bool costsMatter, long mostPivots)
    {
        if (cold)
            PerturbCosts(1);
        if (costsMatter && NeedsAuxiliaryProblem() && SolveAuxiliaryProblem(mostPivots) == SimplexOutcome.Stopped)
            return SimplexOutcome.Stopped;
        RepairSigns();
        return Iterate(mostPivots);
    }

    /// <summary>Goes on for some pivots under costs that have changed a little. Wrong signs are shifted away, for the primal simplex to settle.</summary>
    public SimplexOutcome Continue(long pivots)
    {
        RepairSigns();
        PerturbCosts(1);
        return Iterate(pivots);
    }

    private SimplexOutcome Iterate(long mostPivots)
    {
        var (fresh, pivots, stalls, record, pivotRow) = (true, 0, 0, basis.Evaluate(basis.Cost), basis.PivotRow);
        for (long attempts = 0; attempts < mostPivots; attempts++)
        {
            if (basis.Inverse.IsWorn)
                Refresh(factorize: true);
            var row = Pricing.ChooseLeaving(basis);
            if (row < 0)
            {
                if (fresh)
                    return SimplexOutcome.Optimal;
                Refresh(factorize: false);
                continue;
            }

            if (budget.IsSpent)
                return SimplexOutcome.Stopped;
            pivotRow.SolveMultipliers(row);
            var estimate = basis.RowWeight[row];
            basis.RowWeight[row] = pivotRow.Multipliers.SquaredNorm();
            if (estimate < basis.RowWeight[row] / 4)
                continue;
            pivotRow.Multiply();

            var value = basis.BasicValue[row];
            var bound = value > basis.BasicUpper[row] ? basis.BasicUpper[row] : basis.BasicLower[row];
            var place = ratioTest.Choose(value - bound);
            if (place < 0)
            {
                Stranded = (basis.Basic[row], value > bound);
                if (!fresh)
                    Refresh(factorize: false);
                else if (ratioTest.Shortfall > SimplexTolerances.Noise * RowMagnitude(bound))
                    return SimplexOutcome.Infeasible;
                else
                    Forgive(row);
                continue;
            }

            var entering = pivotRow.Variable[place];
            basis.SolveColumn(entering, column);
            var pivot = column.Values[row];
            if (Math.Abs(pivot - pivotRow.Entry[place]) > SimplexTolerances.PivotAgreement * Math.Abs(pivot) && basis.Inverse.Updates > 0)
            {
                if (basis.Inverse.Updates < FewUpdates)
                    basis.Inverse.RaiseThreshold();
                Refresh(factorize: true);
                continue;
            }

            if (pivot * pivotRow.Entry[place] <= 0)
                return SimplexOutcome.Stuck;
            Pivot(row, entering, bound, leavesAtUpper: value > bound);
            fresh = false;
            if (
                Math.Abs(value - bound) > SimplexTolerances.LongStep * Math.Min(1, Math.Abs(pivot))
                && Math.Abs(value - bound) > SimplexTolerances.Far
            )
            {
                Refresh(factorize: false);
            }

            if (Ceiling < double.PositiveInfinity && !IsAuxiliary && basis.Evaluate(basis.Cost) > Ceiling)
            {
                basis.ComputeReducedCosts();
                return SimplexOutcome.AboveCeiling;
            }

            if (++pivots % StallLength != 0)
                continue;

            // Harris's tolerance lets a cycle have steps of some length, so only the objective shows one.
            var objective = basis.Evaluate(basis.Cost);
            stalls = objective > record + (basis.Tolerance / 100 * (1 + Math.Abs(record))) ? 0 : stalls + 1;
            if (stalls > 0)
                PerturbCosts(Math.Min(stalls * stalls, LargestPerturbation));
            record = stalls > 0 ? basis.Evaluate(basis.Cost) : objective;
        }

        return SimplexOutcome.Stuck;

        void Refresh(bool factorize)
        {
            basis.Recompute(factorize);
            RepairSigns();
            fresh = true;
        }
    }

    private void Pivot(int row, int entering, double bound, bool leavesAtUpper)
    {
        var (leaving, pivot) = (basis.Basic[row], column.Values[row]);

        // Harris's tolerance may leave the entering cost a hair on the wrong side, and the step must not go backwards.
        if (basis.Reduced[entering] * pivot * (leavesAtUpper ? 1 : -1) < 0)
            ShiftCost(entering, -basis.Reduced[entering]);
        Flip(ratioTest.Flips);
        UpdateWeights(row, pivot);
        var step = (basis.BasicValue[row] - bound) / pivot;
        basis.MoveBasics(column, step);
        basis.Exchange(entering, row, pivot, step, leavesAtUpper);
        Listener?.OnPivot(1, entering, leaving, step);
    }

    private void Flip(ReadOnlySpan<int> variables)
    {
        if (variables.IsEmpty)
            return;
        flipColumn.Clear();
        foreach (var j in variables)
        {
            var before = basis.Value[j];
            basis.Place(j, atUpper: basis.CanRise[j] > 0);
            basis.AddColumnTo(j, basis.Value[j] - before, flipColumn);
        }

        basis.Inverse.Solve(flipColumn);
        basis.MoveBasics(flipColumn, 1);
    }

    /// <summary>Row i of B⁻¹ loses <c>αᵢ/α</c> times the pivot row ρ, so its norm needs only <c>τ = B⁻¹·ρ</c>.</summary>
    private void UpdateWeights(int row, double pivot)
    {
        weightColumn.CopyFrom(basis.PivotRow.Multipliers);
        basis.Inverse.Solve(weightColumn);
        var (weight, alpha, tau) = (basis.RowWeight, column.Values, weightColumn.Values);
        var (pivotWeight, cross) = (weight[row] / (pivot * pivot), -2 / pivot);
        foreach (var i in column.Nonzeros)
            weight[i] = double.MaxNative(SmallestWeight, weight[i] + (alpha[i] * ((alpha[i] * pivotWeight) + (cross * tau[i]))));
        weight[row] = Math.Max(SmallestWeight, pivotWeight);
    }

    private double RowMagnitude(double bound)
    {
        var (row, sum) = (basis.PivotRow, Math.Abs(bound));
        for (var k = 0; k < row.Count; k++)
            sum += Math.Abs(row.Entry[k] * basis.Value[row.Variable[k]]);
        return sum;
    }

    /// <summary>Accepts a violation that is only rounding error, by moving the bound.</summary>
    private void Forgive(int row)
    {
        var value = basis.BasicValue[row];
        basis.SetBounds(basis.Basic[row], Math.Min(value, basis.BasicLower[row]), Math.Max(value, basis.BasicUpper[row]));
    }

    private bool NeedsAuxiliaryProblem()
    {
        for (var j = 0; j < basis.Count; j++)
        {
            if (basis.Attraction(j) > WrongSign && !basis.IsBoxed(j))
                return true;
        }

        return false;
    }

    /// <summary>
    /// Minimises the sum of the wrong signs. That is the same program with near bounds put at zero and far ones at ±1,
    /// where every variable is boxed and so any basis can start (Koberstein's subproblem approach).
    /// </summary>
    private SimplexOutcome SolveAuxiliaryProblem(long mostPivots)
    {
        for (var j = 0; j < basis.Count; j++)
        {
            var (hasLower, hasUpper) = (!basis.IsLowerFar(j), !basis.IsUpperFar(j));
            var size = hasLower || hasUpper ? 1 : FreeBox;
            basis.SetBounds(j, hasLower ? 0 : -size, hasUpper ? 0 : size);
        }

        IsAuxiliary = true;
        basis.ComputeBasicValues();
        RepairSigns();
        var outcome = Iterate(mostPivots);
        IsAuxiliary = false;
        basis.RestoreBounds();
        basis.ComputeBasicValues();
        return outcome;
    }

    /// <summary>Gives every reduced cost its optimal sign: boxed variables change bound, and the others have their cost shifted.</summary>
    private void RepairSigns()
    {
        var flipped = false;
        for (var j = 0; j < basis.Count; j++)
        {
            if (basis.Attraction(j) <= basis.Tolerance)
                continue;
            if (basis.IsBoxed(j))
                basis.Place(j, atUpper: basis.Reduced[j] < 0);
            else
                ShiftCost(j, ((basis.CanRise[j] - basis.CanFall[j]) * basis.Tolerance * (1 + random.NextDouble())) - basis.Reduced[j]);
            flipped |= basis.IsBoxed(j);
        }

        if (flipped)
            basis.ComputeBasicValues();
    }

    private void PerturbCosts(double factor)
    {
        var size = factor * SimplexTolerances.Perturbation * basis.Tolerance / SimplexTolerances.Working;
        for (var j = 0; j < basis.Count; j++)
        {
            var side = basis.IsBoxed(j) && basis.Reduced[j] != 0 ? Math.Sign(basis.Reduced[j]) : basis.CanRise[j] - basis.CanFall[j];
            if (side != 0)
                ShiftCost(j, side * size * (1 + Math.Abs(basis.TrueCost[j])) * (1 + random.NextDouble()));
        }
    }

    private void ShiftCost(int j, double shift)
    {
        basis.Cost[j] += shift;
        basis.Reduced[j] += shift;
        basis.CostsAreShifted = true;
    }
}
