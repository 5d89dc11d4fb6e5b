namespace Plm.Solvers.Numerics;

/// <summary>
/// Sparse Gaussian elimination by Markowitz's rule: among entries that are at least a threshold times the largest of their
/// column, pivot on the one with the least <c>(row count - 1)·(column count - 1)</c>, which bounds the fill. Values are held
/// by column, and only the pattern by row. Once the rest is dense enough it goes to <see cref="DenseKernel"/>.
/// </summary>
internal sealed class MarkowitzKernel(int size)
{
    private const int LinesToSearch = 4;
    private const double DenseShare = 0.3;
    private const int SmallestDenseSize = 12;

    private readonly LineStore columns = new(size);
    private readonly LineStore rows = new(size);
    private readonly CountBuckets columnBuckets = new(size);
    private readonly CountBuckets rowBuckets = new(size);
    private readonly double[] columnMax = new double[size];
    private readonly double[] multiplier = new double[size];
    private readonly long[] seenIn = new long[size];
    private readonly DenseKernel dense = new(size);
    private long update;
    private long entries;

    public void Eliminate(LineStore basis, int[] rowCount, double threshold, LuFactors factors)
    {
        Load(basis, rowCount, factors);
        while (factors.Rank < size)
        {
            long left = size - factors.Rank;
            if (left >= SmallestDenseSize && entries > DenseShare * left * left)
            {
                dense.Eliminate(columns, factors);
                return;
            }

            var (row, column) = ChoosePivot(threshold, (int)left);
            if (row < 0)
                return;
            Pivot(row, column, factors);
        }
    }

    private void Load(LineStore basis, int[] rowCount, LuFactors factors)
    {
        columns.Clear();
        rows.Clear();
        columnBuckets.Clear();
        rowBuckets.Clear();
        entries = 0;
        for (var row = 0; row < size; row++)
        {
            if (factors.ColumnOfRow[row] < 0)
                rows.Open(row, (2 * rowCount[row]) + 2);
        }

        for (var column = 0; column < size; column++)
        {
            if (factors.RowOfColumn[column] >= 0)
                continue;
            columns.Open(column, (2 * basis.Count[column]) + 2);
            for (int k = basis.Start[column], end = k + basis.Count[column]; k < end; k++)
            {
                if (factors.ColumnOfRow[basis.Index[k]] >= 0)
                    continue;
                columns.Put(column, basis.Index[k], basis.Value[k]);
                rows.Put(basis.Index[k], column, 0);
            }

            entries += columns.Count[column];
            columnMax[column] = -1;
            columnBuckets.Add(column, columns.Count[column]);
        }

        for (var row = 0; row < size; row++)
        {
            if (factors.ColumnOfRow[row] < 0)
                rowBuckets.Add(row, rows.Count[row]);
        }
    }

    private (int Row, int Column) ChoosePivot(double threshold, int left)
    {
        var (best, bestFill, searched) = ((Row: -1, Column: -1), long.MaxValue, 0);
        for (var count = 1; count <= left; count++)
        {
            long others = count - 1;
            for (var column = columnBuckets.First(count); column >= 0; column = columnBuckets.Next(column))
            {
                var least = LeastPivot(column, threshold);
                for (int k = columns.Start[column], end = k + count; k < end; k++)
                {
                    var fill = others * (rows.Count[columns.Index[k]] - 1);
                    if (fill < bestFill && Math.Abs(columns.Value[k]) >= least)
                        (best, bestFill) = ((columns.Index[k], column), fill);
                }

                if (best.Row >= 0 && (++searched >= LinesToSearch || bestFill <= others * others))
                    return best;
            }

            for (var row = rowBuckets.First(count); row >= 0; row = rowBuckets.Next(row))
            {
                foreach (var column in rows.Indices(row))
                {
                    var fill = others * (columns.Count[column] - 1);
                    if (
                        fill < bestFill
                        && Math.Abs(columns.Values(column)[columns.Indices(column).IndexOf(row)]) >= LeastPivot(column, threshold)
                    )
                    {
                        (best, bestFill) = ((row, column), fill);
                    }
                }

                if (best.Row >= 0 && (++searched >= LinesToSearch || bestFill <= others * count))
                    return best;
            }
        }

        return best;
    }

    private double LeastPivot(int column, double threshold)
    {
        if (columnMax[column] < 0)
            columnMax[column] = Dense.MaxAbs(columns.Values(column));
        return Math.Max(threshold * columnMax[column], LuFactors.SmallestPivot);
    }

    private void Pivot(int row, int column, LuFactors factors)
    {
        entries -= columns.Count[column] + rows.Count[row] - 1;
        columnBuckets.Remove(column);
        rowBuckets.Remove(row);
        var pivot = columns.Remove(column, row);
        rows.Remove(row, column);
        factors.AddPivot(row, column, pivot);

        factors.LowerColumns.Open(row, columns.Count[column]);
        for (int k = columns.Start[column], end = k + columns.Count[column]; k < end; k++)
        {
            var below = columns.Index[k];
            multiplier[below] = columns.Value[k] / pivot;
            factors.LowerColumns.Put(row, below, multiplier[below]);
            rowBuckets.Remove(below);
            rows.Remove(below, column);
        }

        var changedRows = factors.LowerColumns.Indices(row);
        factors.UpperRows.Open(row, rows.Count[row]);
        for (var k = 0; k < rows.Count[row]; k++)
        {
            var other = rows.Index[rows.Start[row] + k];
            var value = columns.Remove(other, row);
            factors.UpperRows.Put(row, other, value);
            columnBuckets.Remove(other);
            if (!changedRows.IsEmpty)
                Subtract(other, value, changedRows);
            factors.Work += 20 + (2 * (columns.Count[other] + changedRows.Length));
            columnMax[other] = -1;
            columnBuckets.Add(other, columns.Count[other]);
        }

        foreach (var below in changedRows)
        {
            multiplier[below] = 0;
            rowBuckets.Add(below, rows.Count[below]);
        }
    }

    /// <summary>Takes <c>factor</c> times the multipliers from a column, dropping what cancels and adding the fill.</summary>
    private void Subtract(int column, double factor, ReadOnlySpan<int> changedRows)
    {
        var (stamp, before, kept) = (++update, columns.Count[column], 0);
        var indices = columns.Indices(column);
        var values = columns.Values(column);
        for (var k = 0; k < indices.Length; k++)
        {
            var row = indices[k];
            seenIn[row] = stamp;
            var value = values[k] - (factor * multiplier[row]);
            if (Math.Abs(value) > SparseVector.Negligible || multiplier[row] == 0)
                (indices[kept], values[kept++]) = (row, value);
            else
                rows.Remove(row, column);
        }

        columns.Count[column] = kept;
        foreach (var row in changedRows)
        {
            if (seenIn[row] == stamp)
                continue;
            columns.Append(column, row, -factor * multiplier[row]);
            rows.Append(row, column, 0);
        }

        entries += columns.Count[column] - before;
    }
}
