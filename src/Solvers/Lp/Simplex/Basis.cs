using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>
/// The state that the primal and dual simplex share, for the scaled program <c>min c·x</c>, <c>A·x + s = 0</c>, with bounds on
/// <c>x</c> and <c>s</c>. Variables below <see cref="ColumnCount"/> are columns of A, and the rest are the rows' slacks.
/// Bounds and costs have a true and a working copy, since pivoting shifts the working ones a little to get past degeneracy.
/// </summary>
internal sealed class Basis
{
    public const byte AtLower = 0;
    public const byte AtUpper = 1;
    public const byte IsBasic = 2;

    private readonly SparseVector work;
    private readonly double[] saved;
    private readonly double[] residual;
    private bool factorsAreStale;

    /// <summary>Whether any variable may have been put at a value beyond <see cref="SimplexTolerances.Far"/>.</summary>
    private bool hasFarValues;

    public Basis(SparseMatrix rows, double[] lower, double[] upper)
    {
        (RowCount, ColumnCount, Count) = (rows.LineCount, rows.Width, rows.LineCount + rows.Width);
        (Rows, Columns) = (rows, rows.Transpose());
        (TrueLower, TrueUpper, Lower, Upper) = (lower, upper, [.. lower], [.. upper]);
        var padded = Dense.Padded(Count);
        (TrueCost, Cost, Reduced, Value) = (new double[padded], new double[padded], new double[padded], new double[padded]);
        (CanRise, CanFall, saved) = (new double[padded], new double[padded], new double[padded]);
        var paddedRows = Dense.Padded(RowCount);
        (BasicValue, BasicLower, BasicUpper) = (new double[paddedRows], new double[paddedRows], new double[paddedRows]);
        (RowWeight, Prices, residual) = (Dense.Filled(paddedRows, 1), new double[RowCount], new double[RowCount]);
        (Basic, RowOf, work) = ([.. Enumerable.Range(ColumnCount, RowCount)], new int[Count], new(RowCount));
        Inverse = new(Columns);
        Array.Fill(RowOf, -1);
        for (var j = 0; j < ColumnCount; j++)
            PlaceNearest(j, 0);
        PivotRow = new(this);
        Factorize();
    }

    public int RowCount { get; }

    public int ColumnCount { get; }

    public int Count { get; }

    public SparseMatrix Rows { get; }

    public SparseMatrix Columns { get; }

    public BasisInverse Inverse { get; }

    public PivotRow PivotRow { get; }

    public PreciseSolver Precise => field ??= new(this);

    public double[] TrueLower { get; }

    public double[] TrueUpper { get; }

    public double[] TrueCost { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] Cost { get; }

    /// <summary>The nonbasic values. Basic variables have zero here.</summary>
    public double[] Value { get; }

    public double[] Reduced { get; }

    /// <summary>One for a nonbasic variable that may increase, else zero. A number, so that pricing needs no branch.</summary>
    public double[] CanRise { get; }

    public double[] CanFall { get; }

    /// <summary>The basic variable of each row.</summary>
    public int[] Basic { get; }

    /// <summary>The row of each basic variable, and -1 for the others.</summary>
    public int[] RowOf { get; }

    public double[] BasicValue { get; }

    public double[] BasicLower { get; }

    public double[] BasicUpper { get; }

    /// <summary>The squared norms of the rows of B⁻¹, as far as the dual simplex has kept them.</summary>
    public double[] RowWeight { get; }

    /// <summary>The simplex multipliers, as of the last <see cref="ComputeReducedCosts()"/>.</summary>
    public double[] Prices { get; }

    public bool BoundsAreShifted { get; set; }

    public bool CostsAreShifted { get; set; }

    public double Tolerance { get; set; } = SimplexTolerances.Working;

    /// <summary>Set once a ray or a proof of infeasibility has turned out to rest on rounding error, or on a small pivot.</summary>
    public bool IsCareful { get; set; }

    public double PivotTolerance => IsCareful ? SimplexTolerances.LeastPivot : SimplexTolerances.Pivot;

    /// <summary>Whether an upper bound is infinite, or so far beyond both zero and the lower one that it may as well be.</summary>
    public static bool IsFar(double lower, double upper) => upper > SimplexTolerances.Far && upper > 2 * lower;

    public bool IsUpperFar(int j) => IsFar(Lower[j], Upper[j]);

    public bool IsLowerFar(int j) => IsFar(-Upper[j], -Lower[j]);

    /// <summary>Whether a variable may be sent from one bound to the other at will.</summary>
    public bool IsBoxed(int j) => !IsUpperFar(j) && !IsLowerFar(j);

    public double ValueOf(int variable) => RowOf[variable] >= 0 ? BasicValue[RowOf[variable]] : Value[variable];

    /// <summary>The rate at which the cost falls if the variable moves the way that it can, or at most zero.</summary>
    public double Attraction(int j) => Math.Max(-Reduced[j] * CanRise[j], Reduced[j] * CanFall[j]);

    public double Evaluate(double[] cost)
    {
        var sum = Dense.Dot(Value, cost);
        for (var row = 0; row < RowCount; row++)
            sum += cost[Basic[row]] * BasicValue[row];
        return sum;
    }

    public double WorstViolation()
    {
        var worst = 0.0;
        for (var row = 0; row < RowCount; row++)
            worst = Math.Max(worst, Math.Max(BasicLower[row] - BasicValue[row], BasicValue[row] - BasicUpper[row]));
        return worst;
    }

    /// <summary>Puts a nonbasic variable anywhere within its bounds.</summary>
    public void Put(int j, double value)
    {
        (Value[j], CanRise[j], CanFall[j]) = (value, value < Upper[j] ? 1 : 0, value > Lower[j] ? 1 : 0);
        hasFarValues |= Math.Abs(value) > SimplexTolerances.Far;
    }

    /// <summary>Puts a nonbasic variable at the bound asked for, however far that is, if it has it.</summary>
    public void Place(int j, bool atUpper)
    {
        if ((atUpper ? Upper[j] : Lower[j]) is var bound && double.IsFinite(bound))
            Put(j, bound);
        else
            Rest(j, atUpper);
    }

    /// <summary>Puts it at the bound asked for unless that is far, and then at the other, or at zero if both are.</summary>
    public void Rest(int j, bool atUpper) =>
        Put(
            j,
            !IsUpperFar(j) && (atUpper || IsLowerFar(j)) ? Upper[j]
                : IsLowerFar(j) ? 0
                : Lower[j]
        );

    /// <summary>Brings back what an earlier solve left at a far limit. The basic values are then stale.</summary>
    public void LeaveFarLimits()
    {
        if (!hasFarValues)
            return;
        hasFarValues = false;
        for (var j = 0; j < Count; j++)
        {
            if (RowOf[j] < 0)
                Rest(j, CanFall[j] > CanRise[j]);
        }
    }

    /// <summary>Sets working bounds. A nonbasic variable follows its bound, which leaves the basic values stale.</summary>
    public void SetBounds(int j, double lower, double upper)
    {
        (Lower[j], Upper[j]) = (lower, upper);
        if (RowOf[j] >= 0)
            (BasicLower[RowOf[j]], BasicUpper[RowOf[j]]) = (lower, upper);
        else if (CanRise[j] != CanFall[j] && Math.Abs(Value[j]) > SimplexTolerances.Far)
            Place(j, CanFall[j] > 0);
        else
            Rest(j, CanRise[j] == CanFall[j] ? Reduced[j] < 0 : CanFall[j] > 0);
    }

    public void RestoreBounds()
    {
        for (var j = 0; j < Count; j++)
        {
            if (Lower[j] != TrueLower[j] || Upper[j] != TrueUpper[j])
                SetBounds(j, TrueLower[j], TrueUpper[j]);
        }

        BoundsAreShifted = false;
    }

    public void RestoreCosts()
    {
        TrueCost.CopyTo(Cost, 0);
        CostsAreShifted = false;
    }

    public void AddColumnTo(int variable, double factor, SparseVector vector)
    {
        if (variable >= ColumnCount)
        {
            vector.Add(variable - ColumnCount, factor);
            return;
        }

        for (int k = Columns.Start[variable], end = Columns.Start[variable + 1]; k < end; k++)
            vector.Add(Columns.Index[k], factor * Columns.Value[k]);
    }

    /// <summary>Computes <c>B⁻¹·a</c> for a variable. The basic values fall by this for each unit that it rises.</summary>
    public void SolveColumn(int variable, SparseVector column)
    {
        column.Clear();
        AddColumnTo(variable, 1, column);
        Inverse.Solve(column, entering: true);
    }

    public void MoveBasics(SparseVector column, double step)
    {
        var (values, basics) = (column.Values, BasicValue);
        foreach (var row in column.Nonzeros)
            basics[row] -= step * values[row];
    }

    /// <summary>
    /// Makes the pivot. The entering column and the pivot row must be the last ones solved, and the basic values must already
    /// have moved by <paramref name="step"/>.
    /// </summary>
    public void Exchange(int entering, int row, double pivot, double step, bool leavesAtUpper)
    {
        var leaving = Basic[row];
        var dualStep = Reduced[entering] / pivot;
        PivotRow.SubtractFrom(Reduced, dualStep);
        (Reduced[entering], Reduced[leaving]) = (0, -dualStep);
        BasicValue[row] = Value[entering] + step;
        MakeBasic(entering, row);
        RowOf[leaving] = -1;
        Place(leaving, leavesAtUpper);
        Inverse.Update(row, pivot);
        PivotRow.Exchange(entering, leaving);
    }

    /// <summary>
    /// The same for a method that keeps no reduced costs, and places the leaving variable itself. The simplex can go on from there only
    /// after <see cref="Restore"/>.
    /// </summary>
    public void Swap(int entering, int row, double pivot)
    {
        PivotRow.SolveMultipliers(row);
        (RowOf[Basic[row]], BasicValue[row]) = (-1, Value[entering]);
        MakeBasic(entering, row);
        Inverse.Update(row, pivot);
    }

    /// <summary>Changes an entry that the matrix has. The factors are stale until <see cref="Recompute"/>.</summary>
    public void SetEntry(int row, int column, double value)
    {
        ref var entry = ref Rows.Value[Rows.Start[row] + Rows.Indices(row).IndexOf(column)];
        if (entry == value)
            return;
        entry = Columns.Value[Columns.Start[column] + Columns.Indices(column).IndexOf(row)] = value;
        PivotRow.SetEntry(row, column, value);
        factorsAreStale |= RowOf[column] >= 0;
    }

    /// <summary>One byte for each variable: at its lower bound, at its upper bound, or basic. Any higher value is basic too.</summary>
    public byte[] Save()
    {
        var statuses = new byte[Count];
        for (var j = 0; j < Count; j++)
        {
            statuses[j] =
                RowOf[j] >= 0 ? IsBasic
                : CanFall[j] > CanRise[j] ? AtUpper
                : AtLower;
        }

        return statuses;
    }

    public bool Fits(byte[] statuses) =>
        statuses.Length == Count && statuses.AsSpan().Count(AtLower) + statuses.AsSpan().Count(AtUpper) == ColumnCount;

    /// <summary>The factors and values are stale until <see cref="Recompute"/>.</summary>
    public void Restore(byte[] statuses)
    {
        Array.Fill(RowWeight, 1);
        Array.Fill(RowOf, -1);
        for (int j = 0, row = 0; j < Count; j++)
        {
            if (statuses[j] >= IsBasic)
                MakeBasic(j, row++);
            else
                Rest(j, statuses[j] == AtUpper);
        }

        PivotRow.Partition();
        factorsAreStale = true;
    }

    /// <summary>Computes values and reduced costs from scratch, on new factors if asked or if the old ones have lost accuracy.</summary>
    public void Recompute(bool factorize)
    {
        if (factorsAreStale || (factorize && Inverse.Updates > 0))
            Factorize();
        RefreshValues();
        ComputeReducedCosts();
    }

    /// <summary>Computes the values, on new factors if the old ones have lost accuracy.</summary>
    public void RefreshValues()
    {
        if (ComputeBasicValues() || Inverse.Updates == 0)
            return;
        Factorize();
        ComputeBasicValues();
    }

    /// <summary>Factorises afresh, which reorders the rows. Each variable keeps its value, unless the basis turns out to be singular.</summary>
    public void Refactorize()
    {
        int[] variables = [.. Basic];
        double[] values = [.. BasicValue];
        Factorize();
        if (Array.Exists(variables, j => RowOf[j] < 0))
        {
            ComputeBasicValues();
            return;
        }

        for (var k = 0; k < variables.Length; k++)
            BasicValue[RowOf[variables[k]]] = values[k];
    }

    /// <summary>Solves for the basic values, refining once if need be. Returns whether the first solve was accurate.</summary>
    public bool ComputeBasicValues()
    {
        if (hasFarValues || IsCareful)
        {
            ComputePreciseValues();
            return true;
        }

        for (var row = 0; row < RowCount; row++)
            (residual[row], BasicValue[row]) = (-Value[ColumnCount + row], 0);
        for (var j = 0; j < ColumnCount; j++)
        {
            if (Value[j] != 0)
                Columns.AddLineTo(j, residual, -Value[j]);
        }

        var size = Dense.MaxAbs(residual);
        for (var attempt = 0; attempt < 2; attempt++)
        {
            residual.CopyTo(work.Values, 0);
            work.Reindex();
            Inverse.Solve(work);
            foreach (var row in work.Nonzeros)
            {
                BasicValue[row] += work.Values[row];
                if (Basic[row] < ColumnCount)
                    Columns.AddLineTo(Basic[row], residual, -work.Values[row]);
                else
                    residual[Basic[row] - ColumnCount] -= work.Values[row];
            }

            if (Dense.MaxAbs(residual) <= SimplexTolerances.Residual * Math.Max(size, Dense.MaxAbs(BasicValue)))
                return attempt == 0;
        }

        return false;
    }

    /// <summary>A large value that is within a few roundings of a bound is put on it, since no absolute tolerance would cover the miss.</summary>
    public void ComputePreciseValues()
    {
        var values = Precise.Values();
        for (var row = 0; row < RowCount; row++)
        {
            var value = values[Basic[row]];
            var within = Math.Max(BasicLower[row], Math.Min(value, BasicUpper[row]));
            BasicValue[row] = Math.Abs(value - within) <= Tolerances.Rounding * Math.Abs(value) ? within : value;
        }
    }

    public void ComputeReducedCosts() => ComputeReducedCosts(Cost, Reduced, Prices);

    /// <summary>Solves <c>Bᵀ·y = c_B</c>, refining once if need be, and sets <c>d = c - Aᵀ·y</c>.</summary>
    public void ComputeReducedCosts(double[] cost, double[] reduced, double[] prices)
    {
        Array.Clear(prices);
        cost.CopyTo(reduced, 0);
        var size = 0.0;
        for (var attempt = 0; attempt < 2; attempt++)
        {
            for (var row = 0; row < RowCount; row++)
                work.Values[row] = reduced[Basic[row]];
            var error = Dense.MaxAbs(work.Values);
            if (error <= SimplexTolerances.Residual * size)
                break;
            size = error;
            work.Reindex();
            Inverse.SolveTransposed(work);
            foreach (var row in work.Nonzeros)
            {
                prices[row] += work.Values[row];
                reduced[ColumnCount + row] -= work.Values[row];
                Rows.AddLineTo(row, reduced, -work.Values[row]);
            }
        }

        foreach (var variable in Basic)
            reduced[variable] = 0;
    }

    private void PlaceNearest(int j, double value) => Rest(j, Math.Abs(Upper[j] - value) < Math.Abs(value - Lower[j]));

    private void MakeBasic(int variable, int row)
    {
        (Basic[row], RowOf[variable]) = (variable, row);
        (BasicLower[row], BasicUpper[row]) = (Lower[variable], Upper[variable]);
        Value[variable] = CanRise[variable] = CanFall[variable] = 0;
    }

    private void Factorize()
    {
        var isNew = RowCount == 0 || RowOf[Basic[0]] < 0;
        for (var row = 0; row < RowCount; row++)
            (saved[Basic[row]], Value[Basic[row]]) = (RowWeight[row], BasicValue[row]);
        var regular = Inverse.Factorize(Basic);
        factorsAreStale = false;
        for (var j = 0; j < Count && !regular; j++)
        {
            if (RowOf[j] >= 0 || isNew)
                PlaceNearest(j, Value[j]);
            (RowOf[j], saved[j]) = (-1, 1);
        }

        for (var row = 0; row < RowCount; row++)
        {
            RowWeight[row] = saved[Basic[row]];
            MakeBasic(Basic[row], row);
        }

        if (isNew || !regular)
            PivotRow.Partition();
    }
}
