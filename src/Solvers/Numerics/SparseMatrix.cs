namespace Plm.Solvers.Numerics;

/// <summary>A compressed matrix: line <c>i</c> has the entries from <c>Start[i]</c> up to <c>Start[i + 1]</c>. Lines are rows or columns.</summary>
internal sealed class SparseMatrix(int[] start, int[] index, double[] value, int width)
{
    public int[] Start { get; } = start;

    public int[] Index { get; } = index;

    public double[] Value { get; } = value;

    /// <summary>The length of a line.</summary>
    public int Width { get; } = width;

    public int LineCount => Start.Length - 1;

    public int EntryCount => Start[^1];

    public ReadOnlySpan<int> Indices(int line) => Index.AsSpan(Start[line], Start[line + 1] - Start[line]);

    public ReadOnlySpan<double> Values(int line) => Value.AsSpan(Start[line], Start[line + 1] - Start[line]);

    /// <summary>An only line may be very long, and is not copied.</summary>
    public LinearForm Form(int line) =>
        LineCount == 1 && Index.Length == EntryCount ? new(Index, Value, 0) : new(Indices(line).ToArray(), Values(line).ToArray(), 0);

    public double Dot(int line, ReadOnlySpan<double> dense) => Dense.Dot(Indices(line), Values(line), dense);

    public Tally TallyOf(int line, ReadOnlySpan<double> dense) => Tally.Of(Indices(line), Values(line), dense);

    /// <summary>The sum of the absolute terms of <see cref="Dot"/>.</summary>
    public double Magnitude(int line, ReadOnlySpan<double> dense) => Dense.Magnitude(Indices(line), Values(line), dense);

    public void AddLineTo(int line, Span<double> dense, double factor)
    {
        var (index, value) = (Index, Value);
        for (int k = Start[line], end = Start[line + 1]; k < end; k++)
            dense[index[k]] += factor * value[k];
    }

    public void AddMagnitudesTo(int line, Span<double> dense, double factor)
    {
        for (var k = Start[line]; k < Start[line + 1]; k++)
            dense[Index[k]] += Math.Abs(factor * Value[k]);
    }

    public SparseMatrix Append(IReadOnlyList<LinearForm> lines)
    {
        var start = new int[Start.Length + lines.Count];
        Start.CopyTo(start, 0);
        for (var i = 0; i < lines.Count; i++)
            start[LineCount + i + 1] = start[LineCount + i] + lines[i].Count;
        var (index, value) = (new int[start[^1]], new double[start[^1]]);
        Array.Copy(Index, index, EntryCount);
        Array.Copy(Value, value, EntryCount);
        for (var i = 0; i < lines.Count; i++)
        {
            lines[i].Columns.CopyTo(index, start[LineCount + i]);
            lines[i].Coefficients.CopyTo(value, start[LineCount + i]);
        }

        return new(start, index, value, Width);
    }

    public SparseMatrix Only(List<int> lines)
    {
        var start = new int[lines.Count + 1];
        for (var i = 0; i < lines.Count; i++)
            start[i + 1] = start[i] + Indices(lines[i]).Length;
        var (index, value) = (new int[start[^1]], new double[start[^1]]);
        for (var i = 0; i < lines.Count; i++)
        {
            Indices(lines[i]).CopyTo(index.AsSpan(start[i]));
            Values(lines[i]).CopyTo(value.AsSpan(start[i]));
        }

        return new(start, index, value, Width);
    }

    public SparseMatrix Scaled(double[] lineFactors, double[] indexFactors)
    {
        var value = new double[EntryCount];
        for (var line = 0; line < LineCount; line++)
        {
            for (var k = Start[line]; k < Start[line + 1]; k++)
                value[k] = Value[k] * lineFactors[line] * indexFactors[Index[k]];
        }

        return new(Start, Index, value, Width);
    }

    public SparseMatrix Transpose()
    {
        var start = new int[Width + 1];
        foreach (var i in Index.AsSpan(0, EntryCount))
            start[i]++;
        for (var i = 1; i <= Width; i++)
            start[i] += start[i - 1];
        var (index, value) = (new int[EntryCount], new double[EntryCount]);
        for (var line = LineCount - 1; line >= 0; line--)
        {
            for (var k = Start[line]; k < Start[line + 1]; k++)
            {
                var at = --start[Index[k]];
                (index[at], value[at]) = (line, Value[k]);
            }
        }

        return new(start, index, value, LineCount);
    }
}
