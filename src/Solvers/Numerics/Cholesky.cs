using System.Numerics;

namespace Plm.Solvers.Numerics;

/// <summary>The dense factor R of <c>H = Rᵀ·R</c>, kept upper triangular by plane rotations while the variables of H come and go.</summary>
internal sealed class Cholesky(int capacity)
{
    private readonly double[][] rows = new double[capacity][];

    public int Count { get; private set; }

    public bool IsFull => Count == capacity;

    public void Clear() => Count = 0;

    /// <summary>Adds a variable, given <c>R⁻ᵀ</c> times its column of H, and the root of the curvature that the others leave it.</summary>
    public void Append(ReadOnlySpan<double> solved, double diagonal)
    {
        for (var i = 0; i < Count; i++)
            rows[i][Count] = solved[i];
        var row = rows[Count] ??= new double[capacity];
        Array.Clear(row, 0, Count);
        row[Count++] = diagonal;
    }

    /// <summary>Overwrites b with <c>R⁻ᵀ·b</c>.</summary>
    public void SolveTransposed(Span<double> b)
    {
        for (var i = 0; i < Count; i++)
        {
            if ((b[i] /= rows[i][i]) != 0)
                Dense.AddScaled(b[(i + 1)..Count], -b[i], rows[i].AsSpan(i + 1));
        }
    }

    /// <summary>Overwrites b with <c>R⁻¹·b</c>.</summary>
    public void Solve(Span<double> b)
    {
        for (var i = Count - 1; i >= 0; i--)
            b[i] = (b[i] - Dense.Dot(b[(i + 1)..Count], rows[i].AsSpan(i + 1))) / rows[i][i];
    }

    /// <summary>Takes out a variable that from now on follows the others at the given rates, or stays still if there are none.</summary>
    public void Remove(int place, ReadOnlySpan<double> rates = default)
    {
        if (!rates.IsEmpty)
        {
            // Rotations gather the variable's column into the first row, so that only that row changes.
            for (var i = place; i > 0; i--)
                Rotate(i - 1, place, from: i - 1);
            Dense.AddScaled(rows[0].AsSpan(0, Count), rows[0][place], rates);
        }

        for (var i = 0; i < Count; i++)
        {
            var from = Math.Max(place, i - 1);
            rows[i].AsSpan((from + 1)..Count).CopyTo(rows[i].AsSpan(from));
        }

        Count--;
        for (var i = rates.IsEmpty ? place : 0; i < Count; i++)
            Rotate(i, i, from: i);
    }

    /// <summary>Turns a row and the next so that the next has zero in a column. Both have only zeros before <paramref name="from"/>.</summary>
    private void Rotate(int row, int column, int from)
    {
        var (a, b) = (rows[row][column], rows[row + 1][column]);
        if (b == 0)
            return;
        var length = double.Hypot(a, b);
        var (cosine, sine) = (a / length, b / length);
        Span<double> upper = rows[row].AsSpan(from..Count),
            lower = rows[row + 1].AsSpan(from..Count);
        Span<Vector<double>> uppers = Dense.Lanes(upper),
            lowers = Dense.Lanes(lower);
        for (var k = 0; k < uppers.Length; k++)
            (uppers[k], lowers[k]) = ((cosine * uppers[k]) + (sine * lowers[k]), (cosine * lowers[k]) - (sine * uppers[k]));
        for (var k = uppers.Length * Vector<double>.Count; k < upper.Length; k++)
            (upper[k], lower[k]) = ((cosine * upper[k]) + (sine * lower[k]), (cosine * lower[k]) - (sine * upper[k]));
        rows[row + 1][column] = 0;
    }
}
