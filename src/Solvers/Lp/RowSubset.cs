using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Model;

namespace Plm.Solvers.Lp;

/// <summary>Some of a program's rows, with a basis for them alone. Rows that the solver has added to the program stay at the end of it.</summary>
internal sealed class RowSubset
{
    /// <summary>In a saved basis: a row that does not bind, but has before.</summary>
    private const byte Remembered = Basis.IsBasic + 1;

    private readonly int n;
    private readonly int m;

    /// <summary>Takes the rows that have mattered to a saved basis of the whole, which must be long enough.</summary>
    public RowSubset(Polyhedron whole, byte[] saved)
    {
        (n, m) = (whole.VariableCount, whole.RowCount);
        for (var i = 0; i < m; i++)
        {
            if (saved[n + i] != Basis.IsBasic)
                Rows.Add(i);
        }

        if (Rows.Count > m / 4)
            Rows.RemoveAll(i => saved[n + i] == Remembered);
        Start = [.. saved.AsSpan(0, n), .. Rows.ConvertAll(i => saved[n + i]), .. saved.AsSpan(n + m)];
    }

    public List<int> Rows { get; } = [];

    public byte[] Start { get; private set; }

    /// <summary>Goes on from a basis for the present rows.</summary>
    public void Add(List<int> rows, byte[] basis)
    {
        Start = [.. basis.AsSpan(0, n + Rows.Count), .. rows.ConvertAll(_ => Basis.IsBasic), .. basis.AsSpan(n + Rows.Count)];
        Rows.AddRange(rows);
    }

    public double[] MultipliersOfWhole(double[] multipliers)
    {
        var whole = new double[m];
        for (var k = 0; k < Rows.Count; k++)
            whole[Rows[k]] = multipliers[k];
        return whole;
    }

    public byte[] BasisOfWhole(byte[] basis)
    {
        var whole = new byte[basis.Length - Rows.Count + m];
        whole.AsSpan(n, m).Fill(Basis.IsBasic);
        basis.AsSpan(0, n).CopyTo(whole);
        basis.AsSpan(n + Rows.Count).CopyTo(whole.AsSpan(n + m));
        for (var k = 0; k < Rows.Count; k++)
            whole[n + Rows[k]] = basis[n + k] == Basis.IsBasic ? Remembered : basis[n + k];
        return whole;
    }
}
