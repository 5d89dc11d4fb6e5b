namespace Plm.Solvers.Numerics;

/// <summary>
/// Factorises a simplex basis. Rows and columns with one entry pivot first, since they cause no fill and need no arithmetic.
/// What is left, the kernel, goes to <see cref="MarkowitzKernel"/>.
/// </summary>
internal sealed class LuFactorizer(SparseMatrix columns)
{
    private readonly int size = columns.Width;
    private readonly LineStore byColumn = new(columns.Width);
    private readonly LineStore byRow = new(columns.Width);
    private readonly int[] rowCount = new int[columns.Width];
    private readonly int[] columnCount = new int[columns.Width];
    private readonly int[] pending = new int[columns.Width];
    private MarkowitzKernel? kernel;

    /// <summary>
    /// Column <c>k</c> of the basis is variable <c>basic[k]</c>: a column of the matrix or, past those, a unit column.
    /// Dependent columns get no pivot, and leave as many rows without one.
    /// </summary>
    public void Factorize(int[] basic, double threshold, LuFactors factors)
    {
        factors.Clear();
        Load(basic);
        TakeColumnSingletons(factors);
        TakeRowSingletons(factors);
        if (factors.Rank < size)
            (kernel ??= new(size)).Eliminate(byColumn, rowCount, threshold, factors);
    }

    private void Load(int[] basic)
    {
        byColumn.Clear();
        for (var k = 0; k < size; k++)
        {
            var variable = basic[k];
            if (variable >= columns.LineCount)
            {
                byColumn.Open(k, 1);
                byColumn.Put(k, variable - columns.LineCount, 1);
                continue;
            }

            byColumn.Open(k, columns.Start[variable + 1] - columns.Start[variable]);
            for (var at = columns.Start[variable]; at < columns.Start[variable + 1]; at++)
            {
                if (columns.Value[at] != 0)
                    byColumn.Put(k, columns.Index[at], columns.Value[at]);
            }
        }

        byRow.Transpose(byColumn, spare: 0);
        byRow.Count.CopyTo(rowCount, 0);
        byColumn.Count.CopyTo(columnCount, 0);
    }

    private void TakeColumnSingletons(LuFactors factors)
    {
        for (int next = 0, end = ListSingletons(columnCount, factors.RowOfColumn); next < end; next++)
        {
            var column = pending[next];
            if (FindPivot(byColumn, column, factors.ColumnOfRow) is not (>= 0 and var at))
                continue;
            var row = byColumn.Index[at];
            factors.AddPivot(row, column, byColumn.Value[at]);
            factors.UpperRows.Open(row, byRow.Count[row] - 1);
            for (int k = byRow.Start[row], stop = k + byRow.Count[row]; k < stop; k++)
            {
                var other = byRow.Index[k];
                if (factors.RowOfColumn[other] >= 0)
                    continue;
                factors.UpperRows.Put(row, other, byRow.Value[k]);
                if (--columnCount[other] == 1)
                    pending[end++] = other;
            }
        }
    }

    private void TakeRowSingletons(LuFactors factors)
    {
        for (int next = 0, end = ListSingletons(rowCount, factors.ColumnOfRow); next < end; next++)
        {
            var row = pending[next];
            if (FindPivot(byRow, row, factors.RowOfColumn) is not (>= 0 and var at))
                continue;
            var (column, pivot) = (byRow.Index[at], byRow.Value[at]);
            factors.AddPivot(row, column, pivot);
            factors.LowerColumns.Open(row, columnCount[column] - 1);
            for (int k = byColumn.Start[column], stop = k + byColumn.Count[column]; k < stop; k++)
            {
                var other = byColumn.Index[k];
                if (factors.ColumnOfRow[other] >= 0)
                    continue;
                factors.LowerColumns.Put(row, other, byColumn.Value[k] / pivot);
                if (--rowCount[other] == 1)
                    pending[end++] = other;
            }
        }
    }

    private int ListSingletons(int[] counts, int[] partner)
    {
        var listed = 0;
        for (var line = 0; line < size; line++)
        {
            if (counts[line] == 1 && partner[line] < 0)
                pending[listed++] = line;
        }

        return listed;
    }

    /// <summary>The place of a singleton's remaining entry, or -1 if it is gone or too small.</summary>
    private static int FindPivot(LineStore lines, int line, int[] partner)
    {
        for (int k = lines.Start[line], end = k + lines.Count[line]; k < end; k++)
        {
            if (partner[lines.Index[k]] < 0)
                return Math.Abs(lines.Value[k]) >= LuFactors.SmallestPivot ? k : -1;
        }

        return -1;
    }
}
