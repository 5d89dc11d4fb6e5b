using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Presolve;

/// <summary>A ratio over a polyhedron, held by rows and by columns so that either can be taken out. It lists what has changed.</summary>
internal sealed class EditableProgram
{
    /// <summary>Relative to its terms: an entry this small after a substitution has cancelled.</summary>
    private const double Cancelled = 1e-12;

    private readonly double[][] costs;
    private readonly double[] constants;

    public EditableProgram(Polyhedron polyhedron, Ratio ratio)
    {
        var (n, m) = (polyhedron.VariableCount, polyhedron.RowCount);
        (Lower, Upper, RowLower, RowUpper) = (
            [.. polyhedron.Lower],
            [.. polyhedron.Upper],
            [.. polyhedron.RowLower],
            [.. polyhedron.RowUpper]
        );
        (Rows, Columns, IsGone) = (LineStore.Of(polyhedron.Rows), LineStore.Of(polyhedron.Rows.Transpose()), new bool[n + m]);
        (costs, constants, HasChanged) = (
            [new double[n], new double[n]],
            [ratio.Numerator.Constant, ratio.Denominator.Constant],
            new bool[n + m]
        );
        ratio.Numerator.AddTo(costs[0], 1);
        ratio.Denominator.AddTo(costs[1], 1);
        Array.Fill(HasChanged, true);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public double[] RowLower { get; }

    public double[] RowUpper { get; }

    public LineStore Rows { get; }

    public LineStore Columns { get; }

    /// <summary>For each column and then each row.</summary>
    public bool[] IsGone { get; }

    /// <inheritdoc cref="IsGone"/>
    public bool[] HasChanged { get; }

    /// <summary>The sign of the ratio's slope in a variable, if it is the same everywhere.</summary>
    public int? SlopeOf(int column) => costs[1][column] == 0 ? Math.Sign(costs[0][column]) : null;

    public void RemoveRow(int row)
    {
        foreach (var j in Rows.Indices(row))
        {
            Columns.Remove(j, row);
            HasChanged[j] = true;
        }

        (Rows.Count[row], IsGone[Lower.Length + row]) = (0, true);
    }

    /// <summary>Takes a column out at a value.</summary>
    public void RemoveColumn(int column, double value)
    {
        foreach (var i in Columns.Indices(column))
            Shift(i, Rows.Remove(i, column) * value);
        for (var k = 0; k < costs.Length; k++)
            constants[k] = Tolerances.Add(constants[k], costs[k][column] * value, Cancelled);
        (Columns.Count[column], IsGone[column]) = (0, true);
    }

    public void SetBounds(int column, double lower, double upper)
    {
        (Lower[column], Upper[column], HasChanged[column]) = (lower, upper, true);
        foreach (var i in Columns.Indices(column))
            HasChanged[Lower.Length + i] = true;
    }

    /// <summary>Solves an equation for a column, and puts that into the costs and the other rows. The equation keeps its other entries.</summary>
    public LinearForm Substitute(int column, int row)
    {
        var pivot = Rows.Remove(row, column);
        Columns.Remove(column, row);
        var solved = new LinearForm(Rows.Indices(row).ToArray(), Rows.Values(row).ToArray(), -RowLower[row]).Times(-1 / pivot);
        for (var k = 0; k < costs.Length; k++)
        {
            for (var place = 0; place < solved.Count && costs[k][column] != 0; place++)
            {
                ref var cost = ref costs[k][solved.Columns[place]];
                cost = Tolerances.Add(cost, costs[k][column] * solved.Coefficients[place], Cancelled);
            }
        }

        for (var k = 0; k < Columns.Count[column]; k++)
        {
            var (other, entry) = (Columns.Indices(column)[k], Columns.Values(column)[k]);
            for (var place = 0; place < solved.Count; place++)
                AddToEntry(other, solved.Columns[place], entry * solved.Coefficients[place]);
        }

        RemoveColumn(column, solved.Constant);
        return solved;
    }

    /// <summary>What is left, with the numbers that its columns and rows had.</summary>
    public (Polyhedron Polyhedron, Ratio Ratio, int[] Columns, int[] Rows) Remainder()
    {
        int[] columns = [.. Enumerable.Range(0, Lower.Length).Where(j => !IsGone[j])],
            rows = [.. Enumerable.Range(0, RowLower.Length).Where(i => !IsGone[Lower.Length + i])];
        var (start, numberOf) = (new int[columns.Length + 1], new int[RowLower.Length]);
        for (var i = 0; i < rows.Length; i++)
            numberOf[rows[i]] = i;
        for (var j = 0; j < columns.Length; j++)
            start[j + 1] = start[j] + Columns.Count[columns[j]];
        var (index, value) = (new int[start[^1]], new double[start[^1]]);
        for (var j = 0; j < columns.Length; j++)
        {
            Columns.Indices(columns[j]).CopyTo(index.AsSpan(start[j]));
            Columns.Values(columns[j]).CopyTo(value.AsSpan(start[j]));
        }

        foreach (ref var row in index.AsSpan())
            row = numberOf[row];
        return (
            new(
                Pick(Lower, columns),
                Pick(Upper, columns),
                new SparseMatrix(start, index, value, rows.Length).Transpose(),
                Pick(RowLower, rows),
                Pick(RowUpper, rows)
            ),
            new(LinearForm.FromDense(Pick(costs[0], columns), constants[0]), LinearForm.FromDense(Pick(costs[1], columns), constants[1])),
            columns,
            rows
        );

        static double[] Pick(double[] values, int[] places) => Array.ConvertAll(places, place => values[place]);
    }

    private void Shift(int row, double amount) =>
        (RowLower[row], RowUpper[row], HasChanged[Lower.Length + row]) = (
            Tolerances.Add(RowLower[row], -amount, Cancelled),
            Tolerances.Add(RowUpper[row], -amount, Cancelled),
            true
        );

    private void AddToEntry(int row, int column, double amount)
    {
        if (Columns.Indices(column).Contains(row))
        {
            Columns.Remove(column, row);
            amount = Tolerances.Add(Rows.Remove(row, column), amount, Cancelled);
        }

        if (amount != 0)
        {
            Rows.Append(row, column, amount);
            Columns.Append(column, row, amount);
        }

        HasChanged[column] = true;
    }
}
