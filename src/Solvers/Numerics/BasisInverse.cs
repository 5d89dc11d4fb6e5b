namespace Plm.Solvers.Numerics;

/// <summary>
/// Solves with a simplex basis B and its transpose, as <c>B = L·R₁⁻¹⋯Rₖ⁻¹·U</c>.
/// <para>
/// A change of column is Forrest and Tomlin's update: the new column, solved as far as U, replaces the old one in U and moves
/// to the end, and a row transformation R clears the row that then lies below the diagonal. Basis positions are pivot rows,
/// so <see cref="Factorize"/> reorders the basis.
/// </para>
/// </summary>
internal sealed class BasisInverse
{
    private const int MostUpdates = 1000;
    private const int FewestUpdates = 20;

    /// <summary>A solve searches for the rows that it reaches if its input, and its usual result, have less than these shares of nonzeros.</summary>
    private const double HypersparseInput = 0.05;
    private const double HypersparseResult = 0.1;

    /// <summary>A pivot is at least this share of its column's largest entry. Trouble raises the share, up to the last.</summary>
    private const double FirstThreshold = 0.1;
    private const double LastThreshold = 0.9;

    private readonly int size;
    private readonly int columnCount;
    private readonly LuFactorizer factorizer;
    private readonly LuFactors factors;
    private readonly LineStore lowerRows;
    private readonly LineStore upperColumns;
    private readonly LineStore transformations;
    private readonly int[] transformedRow;
    private readonly TriangularSolver solver;
    private readonly SparseVector spike;
    private readonly SparseVector partialRow;
    private readonly int[] upperOrder;
    private readonly int[] placeInUpperOrder;
    private readonly int[] lowerColumnOrder;
    private readonly int[] lowerRowOrder;
    private readonly int[] reordered;
    private int lowerColumnCount;
    private int lowerRowCount;
    private double threshold = FirstThreshold;
    private long factorizationWork;
    private long updateEntries;
    private long updateWork;

    /// <param name="columns">The structural columns. Variable <c>columns.LineCount + i</c> is the unit column of row <c>i</c>.</param>
    public BasisInverse(SparseMatrix columns)
    {
        (size, columnCount) = (columns.Width, columns.LineCount);
        var mostUpdates = Math.Min(MostUpdates, 50 + (10 * size));
        (transformations, transformedRow) = (new(mostUpdates), new int[mostUpdates]);
        (factorizer, factors, solver) = (new(columns), new(size), new(size));
        (lowerRows, upperColumns, spike, partialRow) = (new(size), new(size), new(size), new(size));
        (upperOrder, placeInUpperOrder, reordered) = (new int[size + mostUpdates], new int[size], new int[size]);
        (lowerColumnOrder, lowerRowOrder) = (new int[size], new int[size]);
    }

    public int Updates { get; private set; }

    /// <summary>Whether the updates have by now cost the solves as much as a new factorisation would.</summary>
    public bool IsWorn => Updates >= transformedRow.Length || (Updates >= FewestUpdates && updateWork > factorizationWork);

    /// <summary>Trades sparsity for accuracy in later factorisations.</summary>
    public void RaiseThreshold() => threshold = Math.Min(LastThreshold, 2 * threshold);

    /// <summary>
    /// Reorders <paramref name="basic"/> by pivot row and replaces dependent columns by unit columns.
    /// Returns whether the basis was regular as given.
    /// </summary>
    public bool Factorize(int[] basic)
    {
        factorizer.Factorize(basic, threshold, factors);
        var regular = factors.Rank == size;
        for (var row = 0; row < size; row++)
            reordered[row] = factors.ColumnOfRow[row] >= 0 ? basic[factors.ColumnOfRow[row]] : columnCount + row;
        reordered.CopyTo(basic, 0);
        if (!regular)
        {
            RaiseThreshold();
            Factorize(basic);
            return false;
        }

        for (var row = 0; row < size; row++)
        {
            foreach (ref var column in factors.UpperRows.Indices(row))
                column = factors.RowOfColumn[column];
        }

        long entries = lowerRows.Transpose(factors.LowerColumns, spare: 0) + upperColumns.Transpose(factors.UpperRows, spare: 0);
        lowerColumnCount = lowerRowCount = 0;
        for (var place = 0; place < size; place++)
        {
            var row = upperOrder[place] = factors.Order[place];
            placeInUpperOrder[row] = place;
            if (factors.LowerColumns.Count[row] > 0)
                lowerColumnOrder[lowerColumnCount++] = row;
            if (lowerRows.Count[row] > 0)
                lowerRowOrder[lowerRowCount++] = row;
        }

        transformations.Clear();
        (Updates, updateEntries, updateWork) = (0, 0, 0);
        // The weights turn each count into entries of a solve, which is what the work of the updates is counted in.
        factorizationWork = (4 * factors.Work) + (60 * entries) + (120L * size) + (8L * columnCount);
        return true;
    }

    /// <summary>Overwrites <c>a</c> with <c>B⁻¹·a</c>. An entering column is remembered for <see cref="Update"/>.</summary>
    public void Solve(SparseVector vector, bool entering = false)
    {
        SolveLower(factors.LowerColumns, lowerColumnOrder.AsSpan(0, lowerColumnCount), backwards: false, vector);
        for (var t = 0; t < Updates; t++)
        {
            var sum = 0.0;
            var rows = transformations.Indices(t);
            var values = transformations.Values(t);
            for (var k = 0; k < rows.Length; k++)
                sum += values[k] * vector.Values[rows[k]];
            if (sum != 0)
                vector.Add(transformedRow[t], sum);
        }

        if (entering)
            spike.CopyFrom(vector);
        SolveUpper(upperColumns, backwards: true, vector);
        Finish(vector);
    }

    /// <summary>Overwrites <c>c</c> with <c>B⁻ᵀ·c</c>. The unit vector of a leaving row is remembered for <see cref="Update"/>.</summary>
    public void SolveTransposed(SparseVector vector, bool leaving = false)
    {
        SolveUpper(factors.UpperRows, backwards: false, vector);
        if (leaving)
            partialRow.CopyFrom(vector);
        for (var t = Updates - 1; t >= 0; t--)
        {
            var known = vector.Values[transformedRow[t]];
            if (Math.Abs(known) <= SparseVector.Negligible)
                continue;
            var rows = transformations.Indices(t);
            var values = transformations.Values(t);
            for (var k = 0; k < rows.Length; k++)
                vector.Add(rows[k], known * values[k]);
        }

        SolveLower(lowerRows, lowerRowOrder.AsSpan(0, lowerRowCount), backwards: true, vector);
        Finish(vector);
    }

    /// <summary>Puts the last entering column in the place of the last leaving row. <paramref name="pivot"/> is its solved entry there.</summary>
    public void Update(int row, double pivot)
    {
        var upperRows = factors.UpperRows;
        foreach (var above in upperColumns.Indices(row))
            upperRows.Remove(above, row);
        foreach (var later in upperRows.Indices(row))
            upperColumns.Remove(later, row);
        updateEntries -= upperRows.Count[row] + upperColumns.Count[row];
        upperRows.Count[row] = 0;

        upperColumns.Open(row, spike.Count);
        foreach (var i in spike.Nonzeros)
        {
            if (i == row || Math.Abs(spike.Values[i]) <= SparseVector.Negligible)
                continue;
            upperColumns.Put(row, i, spike.Values[i]);
            upperRows.Append(i, row, spike.Values[i]);
        }

        // Row `row` of U⁻¹, scaled to a unit diagonal, is the combination of rows that clears it.
        transformations.Open(Updates, partialRow.Count);
        foreach (var i in partialRow.Nonzeros)
        {
            if (i != row)
                transformations.Put(Updates, i, partialRow.Values[i] * factors.Diagonal[row]);
        }

        factors.Diagonal[row] *= pivot;
        upperOrder[placeInUpperOrder[row]] = -1;
        upperOrder[placeInUpperOrder[row] = size + Updates] = row;
        transformedRow[Updates++] = row;
        updateEntries += spike.Count + partialRow.Count + 4;
    }

    private bool IsHypersparse(SparseVector vector) => vector.Count < HypersparseInput * size && vector.UsualDensity < HypersparseResult;

    private void SolveLower(LineStore lines, ReadOnlySpan<int> nonempty, bool backwards, SparseVector vector)
    {
        if (nonempty.IsEmpty)
            return;
        if (IsHypersparse(vector))
        {
            solver.SweepReachable(lines, null, vector);
            return;
        }

        solver.Sweep(lines, null, nonempty, backwards, vector);
        vector.Reindex();
    }

    private void SolveUpper(LineStore lines, bool backwards, SparseVector vector)
    {
        if (IsHypersparse(vector))
            solver.SweepReachable(lines, factors.Diagonal, vector);
        else
            solver.Sweep(lines, factors.Diagonal, upperOrder.AsSpan(0, size + Updates), backwards, vector);
    }

    private void Finish(SparseVector vector)
    {
        vector.RecordDensity();
        updateWork += Math.Max(updateEntries, Updates) / 2;
    }
}
