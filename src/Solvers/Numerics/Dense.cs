using System.Numerics;
using System.Runtime.InteropServices;

namespace Plm.Solvers.Numerics;

/// <summary>Vectorised loops over dense arrays.</summary>
internal static class Dense
{
    public static Span<Vector<double>> Lanes(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    public static ReadOnlySpan<Vector<double>> Lanes(ReadOnlySpan<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>The length rounded up to whole vectors. Arrays of this length need no scalar tail.</summary>
    public static int Padded(int length) => (length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    public static double[] Filled(int length, double value)
    {
        var array = GC.AllocateUninitializedArray<double>(length);
        Array.Fill(array, value);
        return array;
    }

    /// <summary><c>y += factor·x</c>.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        var ys = Lanes(y);
        var xs = Lanes(x[..y.Length]);
        var scale = new Vector<double>(factor);
        for (var k = 0; k < ys.Length; k++)
            ys[k] += scale * xs[k];
        for (var i = ys.Length * Vector<double>.Count; i < y.Length; i++)
            y[i] += factor * x[i];
    }

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var left = Lanes(a);
        var right = Lanes(b[..a.Length]);
        var sums = Vector<double>.Zero;
        for (var k = 0; k < left.Length; k++)
            sums += left[k] * right[k];
        var sum = Vector.Sum(sums);
        for (var i = left.Length * Vector<double>.Count; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>The product of a sparse vector and a dense one. Four sums keep an addition from waiting for the last.</summary>
    public static double Dot(ReadOnlySpan<int> places, ReadOnlySpan<double> values, ReadOnlySpan<double> dense)
    {
        double a = 0,
            b = 0,
            c = 0,
            d = 0;
        var k = 0;
        for (; k + 3 < places.Length; k += 4)
        {
            a += values[k] * dense[places[k]];
            b += values[k + 1] * dense[places[k + 1]];
            c += values[k + 2] * dense[places[k + 2]];
            d += values[k + 3] * dense[places[k + 3]];
        }

        for (; k < places.Length; k++)
            a += values[k] * dense[places[k]];
        return a + b + (c + d);
    }

    /// <summary>The sum of the absolute terms of that product.</summary>
    public static double Magnitude(ReadOnlySpan<int> places, ReadOnlySpan<double> values, ReadOnlySpan<double> dense)
    {
        var sum = 0.0;
        for (var k = 0; k < places.Length; k++)
            sum += Math.Abs(values[k] * dense[places[k]]);
        return sum;
    }

    /// <summary>Puts each value within its bounds, in place, and returns the same array.</summary>
    public static double[] Clamp(double[] values, double[] lower, double[] upper)
    {
        for (var j = 0; j < values.Length; j++)
            values[j] = double.MinNative(double.MaxNative(values[j], lower[j]), upper[j]);
        return values;
    }

    public static double MaxAbs(ReadOnlySpan<double> values)
    {
        var (lanes, largest) = (Vector<double>.Zero, 0.0);
        foreach (var lane in Lanes(values))
            lanes = Vector.ConditionalSelect(Vector.GreaterThan(Vector.Abs(lane), lanes), Vector.Abs(lane), lanes);
        for (var i = 0; i < Vector<double>.Count; i++)
            largest = double.MaxNative(largest, lanes[i]);
        foreach (var value in values[^(values.Length % Vector<double>.Count)..])
            largest = Math.Abs(value) > largest ? Math.Abs(value) : largest;
        return largest;
    }

    /// <summary><c>point + step·direction</c>, as a new array.</summary>
    public static double[] Moved(double[] point, double step, ReadOnlySpan<double> direction)
    {
        double[] moved = [.. point];
        AddScaled(moved, step, direction);
        return moved;
    }

    /// <summary><c>a - b</c>, as a new array.</summary>
    public static double[] Difference(double[] a, double[] b) => Moved(a, -1, b);

    /// <summary>The point that lies a share of the way from one to the other.</summary>
    public static double[] Between(double[] from, double[] to, double share) => Moved(from, share, Difference(to, from));
}
