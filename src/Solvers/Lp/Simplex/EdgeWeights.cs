using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>
/// Harris's Devex estimates of the primal edges' squared lengths, measured in the variables that were nonbasic at the last reset.
/// </summary>
internal sealed class EdgeWeights(Basis basis)
{
    /// <summary>A weight this many times its true value is a miss, and a few misses reset them all.</summary>
    private const double WorstEstimate = 9;
    private const int ToleratedMisses = 3;

    private readonly bool[] inReference = new bool[basis.Count];
    private int misses;

    public double[] Values { get; } = new double[basis.Reduced.Length];

    public void Reset()
    {
        Array.Fill(Values, 1);
        for (var j = 0; j < basis.Count; j++)
            inReference[j] = basis.RowOf[j] < 0;
        misses = 0;
    }

    public void BeforePivot(int entering, int row, SparseVector column)
    {
        if (misses > ToleratedMisses)
            Reset();
        var exact = inReference[entering] ? 1.0 : 0.0;
        foreach (var i in column.Nonzeros)
            exact += inReference[basis.Basic[i]] ? column.Values[i] * column.Values[i] : 0;
        misses += Values[entering] > WorstEstimate * Math.Max(1, exact) ? 1 : 0;

        var (pivotRow, scale) = (basis.PivotRow, exact / (column.Values[row] * column.Values[row]));
        for (var k = 0; k < pivotRow.Count; k++)
        {
            ref var weight = ref Values[pivotRow.Variable[k]];
            weight = double.MaxNative(weight, scale * pivotRow.Entry[k] * pivotRow.Entry[k]);
        }

        Values[basis.Basic[row]] = Math.Max(1, scale);
    }
}
