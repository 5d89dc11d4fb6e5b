namespace Plm.Solvers.Numerics;

/// <summary>
/// Finishes an elimination whose remainder is dense, with partial pivoting. Columns are taken in panels, and each later column
/// meets a whole panel at once, so the matrix passes through the cache once a panel rather than once a pivot.
/// </summary>
internal sealed class DenseKernel(int size)
{
    private const int PanelWidth = 32;

    private readonly int[] rowAt = new int[size];
    private readonly int[] placeOfRow = new int[size];
    private readonly int[] columnAt = new int[size];
    private readonly int[] pivotColumn = new int[size];
    private double[] matrix = [];
    private int order;

    public void Eliminate(LineStore columns, LuFactors factors)
    {
        Load(columns, factors);
        var rank = 0;
        for (var panel = 0; panel < order; panel += PanelWidth)
        {
            var (firstPivot, end) = (rank, Math.Min(panel + PanelWidth, order));
            for (var j = panel; j < end; j++)
            {
                ApplyPivots(j, firstPivot, rank);
                if (TakePivot(j, rank))
                    pivotColumn[rank++] = j;
            }

            for (var j = end; j < order; j++)
                ApplyPivots(j, firstPivot, rank);
        }

        Store(rank, factors);
        factors.Work += ((long)order * order * order / 24) + (4L * order * order);
    }

    private Span<double> Column(int j) => matrix.AsSpan(j * order, order);

    private void Load(LineStore columns, LuFactors factors)
    {
        order = 0;
        for (var row = 0; row < size; row++)
        {
            if (factors.ColumnOfRow[row] < 0)
                (rowAt[order], placeOfRow[row]) = (row, order++);
        }

        var cells = checked(order * order);
        if (matrix.Length < cells)
            matrix = new double[Math.Min(Array.MaxLength, cells * 3L / 2)];
        Array.Clear(matrix, 0, cells);
        for (int column = 0, j = 0; column < size; column++)
        {
            if (factors.RowOfColumn[column] >= 0)
                continue;
            for (int k = columns.Start[column], end = k + columns.Count[column]; k < end; k++)
                matrix[(j * order) + placeOfRow[columns.Index[k]]] = columns.Value[k];
            columnAt[j++] = column;
        }
    }

    private void ApplyPivots(int j, int first, int end)
    {
        var column = Column(j);
        for (var p = first; p < end; p++)
        {
            if (column[p] != 0)
                Dense.AddScaled(column[(p + 1)..], -column[p], Column(pivotColumn[p])[(p + 1)..]);
        }
    }

    private bool TakePivot(int j, int rank)
    {
        var column = Column(j);
        var best = rank;
        for (var i = rank + 1; i < order; i++)
            best = Math.Abs(column[i]) > Math.Abs(column[best]) ? i : best;
        if (Math.Abs(column[best]) < LuFactors.SmallestPivot)
            return false;
        if (best != rank)
        {
            (rowAt[rank], rowAt[best]) = (rowAt[best], rowAt[rank]);
            for (var at = 0; at < order * order; at += order)
                (matrix[at + rank], matrix[at + best]) = (matrix[at + best], matrix[at + rank]);
        }

        var inverse = 1 / column[rank];
        foreach (ref var value in column[(rank + 1)..])
            value *= inverse;
        return true;
    }

    private void Store(int rank, LuFactors factors)
    {
        for (var p = 0; p < rank; p++)
        {
            var row = rowAt[p];
            var column = Column(pivotColumn[p]);
            factors.AddPivot(row, columnAt[pivotColumn[p]], column[p]);
            factors.LowerColumns.Open(row, order - p - 1);
            for (var i = p + 1; i < order; i++)
            {
                if (Math.Abs(column[i]) > SparseVector.Negligible)
                    factors.LowerColumns.Put(row, rowAt[i], column[i]);
            }

            factors.UpperRows.Open(row, rank - p - 1);
            for (var i = 0; i < p; i++)
            {
                if (Math.Abs(column[i]) > SparseVector.Negligible)
                    factors.UpperRows.Put(rowAt[i], columnAt[pivotColumn[p]], column[i]);
            }
        }
    }
}
