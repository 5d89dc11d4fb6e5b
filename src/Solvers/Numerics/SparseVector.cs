using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Plm.Solvers.Numerics;

/// <summary>A work vector: all its values, and the list of places where they may be nonzero.</summary>
internal sealed class SparseVector(int length)
{
    /// <summary>Absolute, after scaling: smaller results of a solve are rounding error.</summary>
    public const double Negligible = 1e-14;

    /// <summary>Stands for a listed entry that has cancelled, so that it is not listed twice.</summary>
    public const double ListedZero = 1e-100;

    public double[] Values { get; } = new double[length];

    // One spare place lets a loop store an index before it knows whether to count it.
    public int[] Index { get; } = new int[length + 1];

    public int Count { get; set; }

    /// <summary>The running mean share of nonzeros after a solve. A vector serves one purpose, so this predicts the next.</summary>
    public double UsualDensity { get; private set; }

    public ReadOnlySpan<int> Nonzeros => Index.AsSpan(0, Count);

    public void Clear()
    {
        if (Count > Values.Length / 4)
        {
            Array.Clear(Values);
        }
        else
        {
            foreach (var i in Nonzeros)
                Values[i] = 0;
        }

        Count = 0;
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    public void Add(int i, double value)
    {
        var old = Values[i];
        if (old == 0)
            Index[Count++] = i;
        var sum = old + value;
        Values[i] = sum == 0 ? ListedZero : sum;
    }

    public void CopyFrom(SparseVector other)
    {
        Clear();
        foreach (var i in other.Nonzeros)
            Values[i] = other.Values[i];
        other.Nonzeros.CopyTo(Index);
        Count = other.Count;
    }

    /// <summary>Rebuilds the list from the values.</summary>
    public void Reindex()
    {
        var (values, index, count) = (Values, Index, 0);
        var i = 0;

        // Sixteen values at a time give a mask, whose set bits are the nonzeros.
        for (
            ref var first = ref MemoryMarshal.GetArrayDataReference(values);
            Vector256.IsHardwareAccelerated && i + 16 <= values.Length;
            i += 16
        )
        {
            var zeros =
                ZerosAt(ref first, i)
                | (ZerosAt(ref first, i + 4) << 4)
                | (ZerosAt(ref first, i + 8) << 8)
                | (ZerosAt(ref first, i + 12) << 12);
            for (var mask = ~zeros & 0xFFFF; mask != 0; mask &= mask - 1)
                index[count++] = i + BitOperations.TrailingZeroCount(mask);
        }

        for (; i < values.Length; i++)
        {
            index[count] = i;
            count += values[i] != 0 ? 1 : 0;
        }

        Count = count;

        static uint ZerosAt(ref double first, int place) =>
            Vector256.IsZero(Vector256.LoadUnsafe(ref first, (nuint)place)).ExtractMostSignificantBits();
    }

    public double SquaredNorm()
    {
        var (values, sum) = (Values, 0.0);
        foreach (var i in Nonzeros)
            sum += values[i] * values[i];
        return sum;
    }

    public void RecordDensity() => UsualDensity += 0.1 * (((double)Count / Math.Max(1, Values.Length)) - UsualDensity);
}
