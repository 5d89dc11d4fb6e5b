namespace Plm.Solvers.Verification;

/// <summary>
/// Multipliers for a block at one size s of its denominator. With a priced cost c, the block's value there is <c>(s·c·x + N)/s</c>. That is
/// at least <c>ν + G/s</c>, where G is the least of <c>s·c·x + N - ν·D</c>, less multiples of the block's rows, over the box. If ν and
/// the multiples go linearly from one knot to the next, G is concave in s. So its chord gives a bound for every size in between.
/// </summary>
/// <param name="Size">s.</param>
/// <param name="Price">ν.</param>
/// <param name="Multipliers">One for each of the block's rows.</param>
/// <param name="Least">G, as the method has it. The proof works out its own.</param>
internal readonly record struct Knot(double Size, double Price, double[] Multipliers, double Least)
{
    public double Value => Price + (Least / Size);

    /// <summary>The least value of the bound between two knots, and where it is. It has the form <c>A·s + B/s + C</c>.</summary>
    public static (double Value, double Size) Lowest(in Knot left, in Knot right)
    {
        var end = left.Value <= right.Value ? (left.Value, left.Size) : (right.Value, right.Size);
        var width = right.Size - left.Size;
        var (a, b) = ((right.Price - left.Price) / width, left.Least - (left.Size * (right.Least - left.Least) / width));
        if (!(a > 0 && Math.Sqrt(b / a) is var size && size > left.Size && size < right.Size))
            return double.IsNaN(left.Value + right.Value) ? (double.NegativeInfinity, left.Size) : end;
        var share = (size - left.Size) / width;
        var value = double.Lerp(left.Price, right.Price, share) + (double.Lerp(left.Least, right.Least, share) / size);
        return value < end.Item1 ? (value, size) : end;
    }
}
