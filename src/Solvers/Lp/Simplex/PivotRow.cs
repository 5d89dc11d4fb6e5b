using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>
/// One row of the tableau, <c>α = ρᵀ·[A I]</c> with <c>ρ = B⁻ᵀ·e</c>, over the nonbasic variables. A sparse ρ is multiplied
/// by rows, in a copy of A that keeps each row's nonbasic entries at its front; a dense one by columns.
/// </summary>
internal sealed unsafe class PivotRow(Basis basis)
{
    /// <summary>The product goes by columns once the rows would touch this share of the entries.</summary>
    private const double DenseShare = 0.4;

    private readonly int[] rowIndex = [.. basis.Rows.Index];
    private readonly double[] rowValue = [.. basis.Rows.Value];
    private readonly int[] nonbasicEnd = new int[basis.RowCount];
    private readonly double[] sums = new double[basis.ColumnCount];

    /// <summary>ρ, the row of B⁻¹.</summary>
    public SparseVector Multipliers { get; } = new(basis.RowCount);

    public int[] Variable { get; } = new int[basis.Count + 1];

    public double[] Entry { get; } = new double[basis.Count + 1];

    public int Count { get; private set; }

    public void Compute(int row)
    {
        SolveMultipliers(row);
        Multiply();
    }

    public void SolveMultipliers(int row)
    {
        Multipliers.Clear();
        Multipliers.Add(row, 1);
        basis.Inverse.SolveTransposed(Multipliers, leaving: true);
    }

    public void Multiply()
    {
        long work = 0;
        foreach (var i in Multipliers.Nonzeros)
            work += nonbasicEnd[i] - basis.Rows.Start[i];
        var count = work > DenseShare * basis.Rows.EntryCount ? ByColumns() : ByRows(listAsWeGo: 4 * work < basis.ColumnCount);
        var (rho, rowOf, slacks) = (Multipliers.Values, basis.RowOf, basis.ColumnCount);
        foreach (var i in Multipliers.Nonzeros)
        {
            (Variable[count], Entry[count]) = (slacks + i, rho[i]);
            count += rowOf[slacks + i] < 0 ? 1 : 0;
        }

        Count = count;
    }

    public double EntryOf(int variable) => Variable.AsSpan(0, Count).IndexOf(variable) is >= 0 and var at ? Entry[at] : 0;

    public void SubtractFrom(double[] reduced, double factor)
    {
        fixed (int* variable = Variable)
        fixed (
            double* entry = Entry,
                target = reduced
        )
        {
            for (nint k = 0, count = factor == 0 ? 0 : Count; k < count; k++)
                target[variable[k]] -= factor * entry[k];
        }
    }

    public void Partition()
    {
        for (var i = 0; i < basis.RowCount; i++)
        {
            var end = basis.Rows.Start[i];
            for (var k = end; k < basis.Rows.Start[i + 1]; k++)
            {
                if (basis.RowOf[rowIndex[k]] < 0)
                    Swap(k, end++);
            }

            nonbasicEnd[i] = end;
        }
    }

    public void Exchange(int entering, int leaving)
    {
        var start = basis.Rows.Start;
        foreach (var i in entering < basis.ColumnCount ? basis.Columns.Indices(entering) : [])
            Swap(start[i] + rowIndex.AsSpan(start[i]).IndexOf(entering), --nonbasicEnd[i]);
        foreach (var i in leaving < basis.ColumnCount ? basis.Columns.Indices(leaving) : [])
            Swap(nonbasicEnd[i] + rowIndex.AsSpan(nonbasicEnd[i]).IndexOf(leaving), nonbasicEnd[i]++);
    }

    public void SetEntry(int row, int column, double value) =>
        rowValue[basis.Rows.Start[row] + rowIndex.AsSpan(basis.Rows.Start[row]).IndexOf(column)] = value;

    private void Swap(int a, int b) =>
        (rowIndex[a], rowIndex[b], rowValue[a], rowValue[b]) = (rowIndex[b], rowIndex[a], rowValue[b], rowValue[a]);

    private int ByColumns()
    {
        nint count = 0;
        fixed (
            int* start = basis.Columns.Start,
                index = basis.Columns.Index,
                rowOf = basis.RowOf,
                variable = Variable
        )
        fixed (
            double* value = basis.Columns.Value,
                rho = Multipliers.Values,
                entry = Entry
        )
        {
            for (int j = 0, columns = basis.ColumnCount; j < columns; j++)
            {
                var sum = 0.0;
                for (nint k = start[j], end = start[j + 1]; k < end; k++)
                    sum += value[k] * rho[index[k]];
                variable[count] = j;
                entry[count] = sum;
                count += (Math.Abs(sum) > SparseVector.Negligible ? 1 : 0) & (rowOf[j] >>> 31);
            }
        }

        return (int)count;
    }

    private int ByRows(bool listAsWeGo)
    {
        nint listed = 0,
            count = 0;
        fixed (
            int* start = basis.Rows.Start,
                stop = nonbasicEnd,
                index = rowIndex,
                variable = Variable
        )
        fixed (
            double* value = rowValue,
                rho = Multipliers.Values,
                sum = sums,
                entry = Entry
        )
        {
            foreach (var i in Multipliers.Nonzeros)
            {
                var factor = rho[i];
                for (nint k = start[i], end = stop[i]; k < end; k++)
                {
                    // A column may be listed twice; the second time finds its sum already taken.
                    if (listAsWeGo)
                        variable[listed++] = index[k];
                    sum[index[k]] += factor * value[k];
                }
            }

            for (nint k = 0, end = listAsWeGo ? listed : basis.ColumnCount; k < end; k++)
            {
                var j = listAsWeGo ? variable[k] : (int)k;
                var total = sum[j];
                sum[j] = 0;
                variable[count] = j;
                entry[count] = total;
                count += Math.Abs(total) > SparseVector.Negligible ? 1 : 0;
            }
        }

        return (int)count;
    }
}
