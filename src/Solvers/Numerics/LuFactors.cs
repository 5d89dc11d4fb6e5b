namespace Plm.Solvers.Numerics;

/// <summary>
/// The outcome of Gaussian elimination on a square matrix, <c>B = L·U</c>. Every pivot is known by its row: line <c>r</c> of
/// <see cref="LowerColumns"/> holds the multipliers of the pivot in row <c>r</c>, and line <c>r</c> of <see cref="UpperRows"/>
/// the rest of that row.
/// </summary>
internal sealed class LuFactors(int size)
{
    /// <summary>Absolute, after scaling: a column with no larger entry depends on the others.</summary>
    public const double SmallestPivot = 1e-11;

    public LineStore LowerColumns { get; } = new(size);

    public LineStore UpperRows { get; } = new(size);

    public double[] Diagonal { get; } = new double[size];

    /// <summary>The pivot rows, in the order of elimination.</summary>
    public int[] Order { get; } = new int[size];

    /// <summary>For each row, the column that it pivots on, or -1.</summary>
    public int[] ColumnOfRow { get; } = new int[size];

    /// <summary>For each column, the row that pivots on it, or -1.</summary>
    public int[] RowOfColumn { get; } = new int[size];

    public int Rank { get; private set; }

    /// <summary>A rough count of the operations spent, to weigh a new factorisation against further updates.</summary>
    public long Work { get; set; }

    public void Clear()
    {
        LowerColumns.Clear();
        UpperRows.Clear();
        Array.Fill(ColumnOfRow, -1);
        Array.Fill(RowOfColumn, -1);
        (Rank, Work) = (0, 0);
    }

    public void AddPivot(int row, int column, double value)
    {
        (ColumnOfRow[row], RowOfColumn[column], Diagonal[row]) = (column, row, value);
        Order[Rank++] = row;
    }
}
