using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using static Plm.Solvers.Lp.Simplex.Basis;

namespace Plm.Solvers.Lp.Presolve;

/// <summary>Remembers each reduction, to undo them last to first. Variables are numbered as in a basis: the columns, and then the rows' slacks.</summary>
internal sealed class Postsolver(int columnCount, int rowCount)
{
    private readonly List<Action<byte[]>> statusSteps = [];
    private readonly List<(int Column, LinearForm Value)> valueSteps = [];
    private readonly List<(int Column, byte Status, double Value)> fixedColumns = [];
    private readonly Dictionary<int, (int Column, double Entry)> slacks = [];

    public void Fixed(int column, bool atUpper, double value) => fixedColumns.Add((column, atUpper ? AtUpper : AtLower, value));

    /// <summary>The column is basic, and the equation that gave it binds.</summary>
    public void Substituted(int column, int row, LinearForm value)
    {
        valueSteps.Add((column, value));
        statusSteps.Add(statuses => statuses[columnCount + row] = AtLower);
    }

    /// <summary>The column takes over the status of the row, which is an equation again.</summary>
    public void BecameSlack(int column, int row, double entry, LinearForm value)
    {
        valueSteps.Add((column, value));
        slacks[row] = (column, entry);
        statusSteps.Add(statuses =>
            (statuses[column], statuses[columnCount + row]) = (
                entry > 0 ? statuses[columnCount + row] : Opposite(statuses[columnCount + row]),
                AtLower
            )
        );
    }

    /// <summary>A column that rests on a bound that it took from another variable is basic, and that variable is on its own bound.</summary>
    public void Inherited(int column, int from, bool tookLower, bool tookUpper, bool isReversed)
    {
        if (tookLower || tookUpper)
        {
            statusSteps.Add(statuses =>
            {
                if (statuses[column] == AtLower ? tookLower : statuses[column] == AtUpper && tookUpper)
                    (statuses[from], statuses[column]) = (isReversed ? Opposite(statuses[column]) : statuses[column], IsBasic);
            });
        }
    }

    /// <summary>The variable that a row's activity stands for, and that variable's change for each unit of it.</summary>
    public (int Variable, double Rate) Behind(int row) =>
        slacks.TryGetValue(row, out var slack) ? (slack.Column, -1 / slack.Entry) : (columnCount + row, 1);

    /// <summary>Whatever has gone is basic, unless a step says otherwise.</summary>
    public byte[] Statuses(byte[] reduced, int[] columns, int[] rows)
    {
        var statuses = new byte[columnCount + rowCount];
        Array.Fill(statuses, IsBasic);
        for (var k = 0; k < reduced.Length; k++)
            statuses[k < columns.Length ? columns[k] : columnCount + rows[k - columns.Length]] = reduced[k];
        fixedColumns.ForEach(column => statuses[column.Column] = column.Status);
        for (var k = statusSteps.Count - 1; k >= 0; k--)
            statusSteps[k](statuses);
        return statuses;
    }

    /// <summary>A point, or a direction, in the original's variables.</summary>
    public double[] Values(double[] reduced, int[] columns, bool isDirection)
    {
        var values = new double[columnCount];
        for (var k = 0; k < reduced.Length; k++)
            values[columns[k]] = reduced[k];
        fixedColumns.ForEach(column => values[column.Column] = isDirection ? 0 : column.Value);
        foreach (var (column, value) in Enumerable.Reverse(valueSteps))
            values[column] = isDirection ? value.SnappedAlong(values) : value.SnappedAt(values);
        return values;
    }

    private static byte Opposite(byte status) =>
        status == AtLower ? AtUpper
        : status == AtUpper ? AtLower
        : status;
}

/// <summary>A smaller program, the original numbers of its columns and rows, and the way back.</summary>
internal sealed record ReducedProgram(Polyhedron Polyhedron, Ratio Ratio, int[] Columns, int[] Rows, Postsolver Undo)
{
    public byte[] Statuses(byte[] reduced) => Undo.Statuses(reduced, Columns, Rows);

    public double[] Values(double[] reduced, bool isDirection) => Undo.Values(reduced, Columns, isDirection);

    /// <summary>The original of one of the smaller program's variables, and its change for each unit of that one's.</summary>
    public (int Variable, double Rate) Original(int variable) =>
        variable < Columns.Length ? (Columns[variable], 1) : Undo.Behind(Rows[variable - Columns.Length]);
}
