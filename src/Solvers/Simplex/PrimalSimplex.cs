namespace Plm.Solvers.Simplex;

/// <summary>
/// The primal simplex from a feasible basis, with Harris's two-pass ratio test. After a run of steps of length zero the bounds of
/// the basic variables are widened by small random amounts, which leaves no ties to cycle on; the caller restores them.
/// </summary>
internal sealed class PrimalSimplex(Basis basis, Budget budget)
{
    private const int StallLength = 30;

    /// <summary>A step, or a miss of a bound, this small counts as none.</summary>
    private const double Negligible = SimplexTolerances.Final / 100;

    private readonly EdgeWeights weights = new(basis);
    private readonly SeededRandom random = new(2);
    private readonly int[] blocking = new int[basis.RowCount + 1];

    public IPivotListener? Listener { get; set; }

    /// <summary>Called whenever the values are fresh, so that the caller can keep a point.</summary>
    public Action? OnFreshPoint { get; set; }

    /// <summary>The last entering column. With <see cref="RayVariable"/> and <see cref="RaySign"/> it gives an unbounded ray.</summary>
    public SparseVector Column { get; } = new(basis.RowCount);

    public int RayVariable { get; private set; }

    public double RaySign { get; private set; }

    /// <summary>Needs fresh values. With a <paramref name="level"/>, the costs follow the ratio as it improves.</summary>
    public SimplexOutcome Run(MovingLevel? level, long mostPivots)
    {
        var (fresh, stalled) = (true, 0);
        weights.Reset();
        level?.Recompute();
        for (long attempts = 0; attempts < mostPivots; attempts++)
        {
            if (basis.Inverse.IsWorn)
                Refresh(factorize: true);
            var entering = Pricing.ChooseEntering(basis, weights.Values);
            if (entering < 0)
            {
                if (fresh)
                    return SimplexOutcome.Optimal;
                Refresh(factorize: false);
                continue;
            }

            if (budget.IsSpent)
                return SimplexOutcome.Stopped;
            if (attempts == 0)
                OnFreshPoint?.Invoke();
            var sign = basis.Reduced[entering] < 0 ? 1.0 : -1.0;
            basis.SolveColumn(entering, Column);
            if (!ConfirmReducedCost(entering, sign))
                continue;

            var (row, length) = RatioTest(entering, sign);
            if (double.IsInfinity(length))
            {
                (RayVariable, RaySign) = (entering, sign);
                if (fresh)
                    return SimplexOutcome.Unbounded;
                Refresh(factorize: false);
                continue;
            }

            if (row >= 0)
            {
                basis.PivotRow.Compute(row);
                var error = Math.Abs(Column.Values[row] - basis.PivotRow.EntryOf(entering));
                if (error > SimplexTolerances.PivotAgreement * Math.Abs(Column.Values[row]) && basis.Inverse.Updates > 0)
                {
                    Refresh(factorize: true);
                    continue;
                }
            }

            Step(entering, row, sign, length, level);
            fresh = false;
            if (length > SimplexTolerances.LongStep)
                Refresh(factorize: false);
            stalled = length <= Negligible ? stalled + 1 : 0;
            if (stalled == StallLength)
            {
                OnFreshPoint?.Invoke();
                PerturbBounds();
                stalled = 0;
            }
        }

        return SimplexOutcome.Stuck;

        void Refresh(bool factorize)
        {
            basis.Recompute(factorize);
            OnFreshPoint?.Invoke();
            for (var row = 0; row < basis.RowCount; row++)
                Admit(row, basis.Tolerance);
            level?.Recompute();
            fresh = true;
        }
    }

    /// <summary>Moves the entering variable by <paramref name="length"/>. For a row that blocks, the pivot row must be computed.</summary>
    public void Step(int entering, int row, double sign, double length, MovingLevel? level)
    {
        var (leaving, step) = (row < 0 ? entering : basis.Basic[row], sign * length);
        level?.BeforePivot(entering, row, step, row < 0 ? 0 : Column.Values[row]);
        if (row < 0)
        {
            basis.MoveBasics(Column, step);
            basis.Place(entering, atUpper: sign > 0);
        }
        else
        {
            var pivot = Column.Values[row];
            Admit(row, 0);
            weights.BeforePivot(entering, row, Column);
            basis.MoveBasics(Column, step);
            basis.Exchange(entering, row, pivot, step, leavesAtUpper: sign * pivot < 0);
        }

        level?.AfterPivot();
        Listener?.OnPivot(2, entering, leaving, step);
    }

    /// <summary>The row that stops the move along <see cref="Column"/>, or -1 if the variable's own bound does, and the length.</summary>
    public (int Row, double Length) RatioTest(int entering, double sign, bool lowestIndex = false)
    {
        var range = sign > 0 ? basis.Upper[entering] - basis.Value[entering] : basis.Value[entering] - basis.Lower[entering];
        var (alpha, count, reach, smallestPivot) = (Column.Values, 0, range, basis.PivotTolerance);
        foreach (var i in Column.Nonzeros)
        {
            var size = Math.Abs(alpha[i]);
            var room = Room(i, sign * alpha[i]);
            if (size <= smallestPivot || room >= reach * size)
                continue;
            blocking[count++] = i;
            reach = Math.Min(reach, Math.Max(0, room + basis.Tolerance) / size);
        }

        var (row, largest) = (-1, 0.0);
        foreach (var i in blocking.AsSpan(0, count))
        {
            var size = Math.Abs(alpha[i]);
            var isPreferred = lowestIndex ? row < 0 || basis.Basic[i] < basis.Basic[row] : size > largest;
            if (isPreferred && Room(i, sign * alpha[i]) / size <= reach)
                (row, largest) = (i, size);
        }

        return row < 0 ? (-1, range) : (row, Math.Max(0, Room(row, sign * alpha[row])) / largest);
    }

    private double Room(int row, double rateOfFall) =>
        rateOfFall > 0 ? basis.BasicValue[row] - basis.BasicLower[row] : basis.BasicUpper[row] - basis.BasicValue[row];

    /// <summary>Replaces the updated reduced cost by the one from the column, and tells whether the edge still descends.</summary>
    private bool ConfirmReducedCost(int entering, double sign)
    {
        var (reduced, magnitude) = (basis.Cost[entering], Math.Abs(basis.Cost[entering]));
        foreach (var row in Column.Nonzeros)
        {
            var term = basis.Cost[basis.Basic[row]] * Column.Values[row];
            (reduced, magnitude) = (reduced - term, magnitude + Math.Abs(term));
        }

        reduced = Tolerances.Snap(reduced, magnitude, SimplexTolerances.Residual);
        var descends = -sign * reduced > basis.Tolerance / 2;
        if (!descends)
        {
            // Two computations disagree, so this is rounding error. The shift keeps a recomputation from raising it again.
            basis.Cost[entering] -= basis.Reduced[entering];
            basis.CostsAreShifted = true;
        }

        basis.Reduced[entering] = descends ? reduced : 0;
        return descends;
    }

    /// <summary>Moves a bound that the row's basic variable has passed by more than the margin.</summary>
    private void Admit(int row, double margin)
    {
        var (value, lower, upper) = (basis.BasicValue[row], basis.BasicLower[row], basis.BasicUpper[row]);
        var excess = Math.Max(lower - value, value - upper);
        if (excess <= Math.Max(margin, Negligible))
            return;
        basis.SetBounds(basis.Basic[row], Math.Min(lower, value), Math.Max(upper, value));
        basis.BoundsAreShifted = true;
    }

    private void PerturbBounds()
    {
        var size = SimplexTolerances.Perturbation * basis.Tolerance / SimplexTolerances.Working;
        for (var row = 0; row < basis.RowCount; row++)
        {
            var (j, shift) = (basis.Basic[row], size * (1 + Math.Abs(basis.BasicValue[row])) * (1 + (9 * random.NextDouble())));
            if (basis.TrueLower[j] < basis.TrueUpper[j])
                basis.SetBounds(j, basis.Lower[j] - shift, basis.Upper[j] + shift);
        }

        basis.BoundsAreShifted = true;
    }
}
