using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>
/// Solves with a basis to the last digit, by Newton steps on residuals that are summed without error. Each equation then holds to a
/// rounding of its own terms, and a value that should be zero is left near the square of the precision.
/// </summary>
internal sealed class PreciseSolver(Basis basis)
{
    /// <summary>Relative to the largest value that far limits bring: what is left of them where they cancel.</summary>
    private const double FarNoise = 1e-14;

    private readonly SparseVector work = new(basis.RowCount);

    /// <summary>
    /// Every variable's value. Nonbasic values of very different sizes are solved for one band after another, so that two limits of 1e30
    /// that cancel leave the ordinary numbers beside them whole.
    /// </summary>
    public double[] Values()
    {
        var (total, ceiling) = (new double[basis.Count], double.MaxValue);
        for (var isLast = false; !isLast;)
        {
            var (band, top) = (new double[basis.Count], 0.0);
            foreach (var value in basis.Value)
                top = Math.Abs(value) <= ceiling ? Math.Max(top, Math.Abs(value)) : top;
            isLast = top <= SimplexTolerances.Far;
            var bottom = isLast ? 0 : Math.Max(SimplexTolerances.Far, top / SimplexTolerances.Far);
            for (var j = 0; j < band.Length; j++)
                band[j] = Math.Abs(basis.Value[j]) is var size && size > bottom && size <= ceiling ? basis.Value[j] : 0;
            SolveBasics(band);
            var noise = isLast ? 0 : FarNoise * top;
            for (var j = 0; j < band.Length; j++)
                total[j] += Math.Abs(band[j]) > noise ? band[j] : 0;
            ceiling = bottom;
        }

        return total;
    }

    /// <summary>Takes a value for every variable, and corrects those of the basic ones.</summary>
    public void SolveBasics(double[] values)
    {
        for (var step = 0; step < 3; step++)
        {
            for (var i = 0; i < basis.RowCount; i++)
            {
                var sum = basis.Rows.TallyOf(i, values);
                sum.Add(values[basis.ColumnCount + i]);
                work.Values[i] = -sum.Value;
            }

            if (Normalize() is not (> 0 and var size))
                return;
            basis.Inverse.Solve(work);
            foreach (var row in work.Nonzeros)
                values[basis.Basic[row]] += size * work.Values[row];
        }
    }

    /// <summary>Corrects the multipliers, so that the reduced cost of each basic variable is zero.</summary>
    public void SolvePrices(double[] cost, double[] shift, double[] prices, int steps)
    {
        for (var step = 0; step < steps; step++)
        {
            for (var row = 0; row < basis.RowCount; row++)
                work.Values[row] = ReducedCost(basis.Basic[row], cost, prices).Value + shift[basis.Basic[row]];
            if (Normalize() is not (> 0 and var size))
                return;
            basis.Inverse.SolveTransposed(work);
            foreach (var i in work.Nonzeros)
                prices[i] += size * work.Values[i];
        }
    }

    public Tally ReducedCost(int variable, double[] cost, double[] prices)
    {
        var sum = new Tally();
        sum.Add(cost[variable]);
        if (variable >= basis.ColumnCount)
        {
            sum.Add(-prices[variable - basis.ColumnCount]);
            return sum;
        }

        var columns = basis.Columns;
        for (int k = columns.Start[variable], end = columns.Start[variable + 1]; k < end; k++)
            sum.Add(-columns.Value[k], prices[columns.Index[k]]);
        return sum;
    }

    /// <summary>The solves drop what is absolutely small, so a residual is brought to the size one. Returns its size.</summary>
    private double Normalize()
    {
        var largest = Dense.MaxAbs(work.Values);
        var size = largest is > 0 and < double.PositiveInfinity ? Scaling.PowerOfTwo(Scaling.Log(largest)) : 0;
        foreach (ref var value in work.Values.AsSpan())
            value = size == 0 ? 0 : value / size;
        work.Reindex();
        return size;
    }
}
