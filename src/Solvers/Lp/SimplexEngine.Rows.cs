using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp;

/// <summary>A row that comes or goes. If it has a partner, it binds and that column is basic in it, so that the vertex stays the same.</summary>
internal readonly record struct RowChange<TRow>(TRow Row, Column? Partner = null);

// Changes to the program. Each takes effect at the next solve, which starts from the present basis.
internal sealed partial class SimplexEngine
{
    public void SetBounds(Column column, double lower, double upper) =>
        (basis.TrueLower[column], basis.TrueUpper[column]) = (lower / Scaling.ColumnUnit[column], upper / Scaling.ColumnUnit[column]);

    public void SetLimits(Row row, double lower, double upper) =>
        (basis.TrueLower[VariableCount + row], basis.TrueUpper[VariableCount + row]) = (
            -upper / Scaling.RowUnit[row],
            -lower / Scaling.RowUnit[row]
        );

    /// <summary>The row must have had an entry there, whose size set the scale.</summary>
    public void SetEntry(Row row, Column column, double value) =>
        basis.SetEntry(row, column, value * Scaling.ColumnUnit[column] / Scaling.RowUnit[row]);

    /// <summary>Whether the row, with its partner, can go without moving the point.</summary>
    public bool IsIdle(Row row, Column? partner = null) =>
        basis.RowOf[VariableCount + row] >= 0 || (partner is { } column && basis.RowOf[column] >= 0);

    /// <summary>
    /// Takes rows out, and adds others at the end. The rest keep their order, their units and their part in the basis. If a row that goes
    /// was not idle, the next solve starts from nothing unless a basis is restored.
    /// </summary>
    public void ChangeRows(IReadOnlyList<RowChange<Row>> removed, IReadOnlyList<RowChange<LinearRow>> added)
    {
        var (n, old, goes) = (VariableCount, basis.Save(), new bool[RowCount]);
        foreach (var (row, partner) in removed)
        {
            goes[row] = true;
            if (old[n + row] != Basis.IsBasic && partner is { } column)
                old[column] = Basis.AtLower;
        }

        var kept = Enumerable.Range(0, RowCount).Where(i => !goes[i]).ToList();
        List<int> variables = [.. Enumerable.Range(0, n), .. kept.Select(i => n + i)];
        var (statuses, units) = (variables.ConvertAll(j => old[j]), kept.ConvertAll(i => Scaling.RowUnit[i]));
        var (lower, upper) = (variables.ConvertAll(j => basis.TrueLower[j]), variables.ConvertAll(j => basis.TrueUpper[j]));
        var lines = new List<LinearForm>(added.Count);
        foreach (var ((form, least, most), partner) in added)
        {
            var (line, unit) = Scaling.Apply(form);
            lines.Add(line);
            units.Add(unit);
            lower.Add(-(most - form.Constant) / unit);
            upper.Add(-(least - form.Constant) / unit);
            var binds = partner is { } column && statuses[column] != Basis.IsBasic;
            statuses.Add(binds ? Basis.AtLower : Basis.IsBasic);
            if (binds)
                statuses[partner!.Value] = Basis.IsBasic;
        }

        Scaling = Scaling with { RowUnit = [.. units] };
        Load(basis.Rows.Only(kept).Append(lines), [.. lower], [.. upper]);
        Restore([.. statuses]);
    }

    /// <summary>For each of the columns that is basic: the weights that sum the rows into one with that column and no other basic variable.</summary>
    public IEnumerable<(int Row, double Weight)[]> TableauRows(IEnumerable<Column> columns)
    {
        basis.Recompute(factorize: false);
        foreach (var column in columns.Where(column => basis.RowOf[column] >= 0))
        {
            basis.PivotRow.SolveMultipliers(basis.RowOf[column]);
            var (found, unit) = (basis.PivotRow.Multipliers, Scaling.ColumnUnit[column]);
            var weights = new List<(int, double)>(found.Count);
            for (var k = 0; k < found.Count; k++)
            {
                if (found.Index[k] is var i && Math.Abs(found.Values[i]) > SimplexTolerances.Residual)
                    weights.Add((i, found.Values[i] * unit / Scaling.RowUnit[i]));
            }

            yield return [.. weights];
        }
    }

    /// <summary>The present basis. Only an engine for the same rows can read it.</summary>
    public byte[] SaveBasis() => basis.Save();

    /// <summary>Starts the next solve from a saved basis, which may come from anywhere. Returns whether it fits.</summary>
    public bool Restore(byte[] saved)
    {
        if (!basis.Fits(saved))
            return false;
        basis.Restore(saved);
        isCold = false;
        return true;
    }

    /// <summary>The same, and works out the point of that basis at once.</summary>
    public bool Restart(byte[] saved)
    {
        var fits = Restore(saved);
        if (fits)
            basis.Recompute(factorize: true);
        return fits;
    }
}
