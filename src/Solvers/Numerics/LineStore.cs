namespace Plm.Solvers.Numerics;

/// <summary>Sparse lines that grow and shrink in place. A line that outgrows its room moves to the end of the store.</summary>
internal sealed class LineStore(int lineCount)
{
    private readonly int[] room = new int[lineCount];
    private int used;

    public int[] Start { get; } = new int[lineCount];

    public int[] Count { get; } = new int[lineCount];

    public int[] Index { get; private set; } = new int[64 + lineCount];

    public double[] Value { get; private set; } = new double[64 + lineCount];

    public static LineStore Of(SparseMatrix matrix)
    {
        var store = new LineStore(matrix.LineCount);
        store.Grow(matrix.EntryCount);
        for (var line = 0; line < matrix.LineCount; line++)
        {
            store.Open(line, matrix.Indices(line).Length);
            store.Count[line] = matrix.Indices(line).Length;
        }

        matrix.Index.AsSpan(0, matrix.EntryCount).CopyTo(store.Index);
        matrix.Value.AsSpan(0, matrix.EntryCount).CopyTo(store.Value);
        return store;
    }

    public Span<int> Indices(int line) => Index.AsSpan(Start[line], Count[line]);

    public Span<double> Values(int line) => Value.AsSpan(Start[line], Count[line]);

    public void Clear()
    {
        Array.Clear(Start);
        Array.Clear(Count);
        Array.Clear(room);
        used = 0;
    }

    /// <summary>Makes the line empty, with room for the given number of entries.</summary>
    public void Open(int line, int size)
    {
        if (used + size > Index.Length)
            Grow(used + size);
        (Start[line], Count[line], room[line]) = (used, 0, size);
        used += size;
    }

    /// <summary>Makes sure of room for more entries. Spans taken before the call are stale after it.</summary>
    public void Reserve(int line, int extra)
    {
        var (from, count) = (Start[line], Count[line]);
        if (count + extra <= room[line])
            return;
        Open(line, count + extra + (count / 2) + 4);
        Array.Copy(Index, from, Index, Start[line], count);
        Array.Copy(Value, from, Value, Start[line], count);
        Count[line] = count;
    }

    /// <summary>Adds an entry to a line that has room for it.</summary>
    public void Put(int line, int index, double value)
    {
        var at = Start[line] + Count[line]++;
        (Index[at], Value[at]) = (index, value);
    }

    public void Append(int line, int index, double value)
    {
        if (Count[line] == room[line])
            Reserve(line, 1);
        Put(line, index, value);
    }

    /// <summary>Removes an entry that the line has, and returns its value.</summary>
    public double Remove(int line, int index)
    {
        var at = Start[line] + Indices(line).IndexOf(index);
        var last = Start[line] + --Count[line];
        var removed = Value[at];
        (Index[at], Value[at]) = (Index[last], Value[last]);
        return removed;
    }

    /// <summary>Becomes the transpose of a store with as many lines, and returns the number of entries.</summary>
    public int Transpose(LineStore source, int spare)
    {
        Array.Clear(room);
        for (var line = 0; line < room.Length; line++)
        {
            foreach (var index in source.Indices(line))
                room[index]++;
        }

        used = 0;
        for (var line = 0; line < room.Length; line++)
            Open(line, room[line] + spare);
        for (var line = 0; line < room.Length; line++)
        {
            for (int k = source.Start[line], end = k + source.Count[line]; k < end; k++)
                Put(source.Index[k], line, source.Value[k]);
        }

        return used - (spare * room.Length);
    }

    private void Grow(int needed)
    {
        var (index, value) = (Index, Value);
        Array.Resize(ref index, 2 * needed);
        Array.Resize(ref value, 2 * needed);
        (Index, Value) = (index, value);
    }
}
