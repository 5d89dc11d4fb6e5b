namespace Plm.Solvers.Verification;

/// <summary>
/// One side of the polygon that a department's (s, M) can reach within the box: the greatest M for each s, or the least. A value that is
/// linear in M is best on one of the two.
/// </summary>
internal sealed class Outline
{
    private readonly DepartmentValue value;
    private readonly double[] s;
    private readonly double[] m;
    private readonly double[] slopes;

    private Outline(DepartmentValue value, double[] s, double[] m, double[] slopes) =>
        (this.value, this.s, this.m, this.slopes) = (value, s, m, slopes);

    public Interval Range => new(s[0], s[^1]);

    /// <summary>Null unless the order lists each variable that can move s once, by rising slope.</summary>
    public static Outline? Of(DepartmentTerms terms, int[] order, double[] lower, double[] upper, bool isTop)
    {
        var (columns, d, top) = (terms.Denominator.Columns, terms.Denominator.Coefficients, terms.Numerator);
        var (s, m, slopes) = (Fresh(order.Length + 1), Fresh(order.Length + 1), Fresh(order.Length));
        var (size, sum, movers, isTaken) = (terms.Denominator.Constant, terms.NumeratorConstant, 0, new bool[columns.Length]);
        for (var k = 0; k < columns.Length; k++)
        {
            var start = (d[k] == 0 ? top[k] > 0 != isTop : d[k] > 0) ? lower[columns[k]] : upper[columns[k]];
            (size, sum) = (size + (d[k] * start), sum + (top[k] * start));
            movers += d[k] != 0 && lower[columns[k]] < upper[columns[k]] ? 1 : 0;
        }

        (s[0], m[0]) = (size, sum);
        for (var step = 0; step < order.Length; step++)
        {
            var k = order[isTop ? order.Length - 1 - step : step];
            var (slope, width) = (top[k] / d[k], Math.Abs(d[k]) * (upper[columns[k]] - lower[columns[k]]));
            if (isTaken[k] || d[k] == 0 || (step > 0 && (isTop ? slope > slopes[step - 1] : slope < slopes[step - 1])))
                return null;
            (isTaken[k], slopes[step]) = (true, slope);
            (s[step + 1], m[step + 1]) = (size += width, sum += slope * width);
            movers -= lower[columns[k]] < upper[columns[k]] ? 1 : 0;
        }

        return movers == 0 && double.IsFinite(size + sum) ? new(terms.Value, s, m, slopes) : null;

        static double[] Fresh(int length) => GC.AllocateUninitializedArray<double>(length);
    }

    public bool IsSameAs(Outline other) => value == other.value && s.AsSpan().SequenceEqual(other.s) && m.AsSpan().SequenceEqual(other.m);

    /// <summary>The most that the value less <c>price·s</c> can be over a range of s.</summary>
    public double Surplus(double price, Interval range)
    {
        if (slopes.Length == 0)
            return At(s[0], m[0], 0, price);
        var (first, last) = Edges(range);
        var most = StartOf(first, range, price);
        for (var k = first; k <= last; k++)
            most = Math.Max(most, Beyond(k, range, price));
        return most;
    }

    /// <summary>The range less the edges at its ends on which the surplus stays below a floor. Null if it does on all.</summary>
    public Interval? Above(double floor, double price, Interval range)
    {
        if (slopes.Length == 0)
            return range;
        var (first, last) = Edges(range);
        while (first <= last && IsBelow(first))
            first++;
        while (first < last && IsBelow(last))
            last--;
        return first > last ? null : new(Math.Max(range.Low, s[first]), Math.Min(range.High, s[last + 1]));

        bool IsBelow(int k) => Math.Max(StartOf(k, range, price), Beyond(k, range, price)) < floor;
    }

    private (int First, int Last) Edges(Interval range)
    {
        var (first, last) = (Array.BinarySearch(s, range.Low), Array.BinarySearch(s, range.High));
        first = Math.Clamp(first >= 0 ? first : ~first - 1, 0, slopes.Length - 1);
        return (first, Math.Clamp(last >= 0 ? last - 1 : ~last - 1, first, slopes.Length - 1));
    }

    private double StartOf(int edge, Interval range, double price) => On(edge, double.MaxNative(s[edge], range.Low), price);

    /// <summary>The most on an edge past its start. There the surplus is <c>A·s + B/s</c> and a constant, so only a concave one peaks inside.</summary>
    private double Beyond(int edge, Interval range, double price)
    {
        var (start, end) = (double.MaxNative(s[edge], range.Low), double.MinNative(s[edge + 1], range.High));
        var (a, b) = (value.P + (value.Q * slopes[edge]) - price, (value.U * (m[edge] - (slopes[edge] * s[edge]))) + value.K);
        return On(edge, b < 0 && a * start * start > b && a * end * end < b ? Math.Sqrt(b / a) : end, price);
    }

    private double On(int edge, double size, double price) => At(size, m[edge] + (slopes[edge] * (size - s[edge])), slopes[edge], price);

    /// <summary>At 0/0 the ratio tends to the edge's slope. Beside any other zero of s it has no bound here.</summary>
    private double At(double size, double sum, double slope, double price) =>
        value.IsLinear || size > 0 ? value.At(size, sum) - (price * size)
        : size == 0 && sum == 0 && value.K == 0 ? value.U * slope
        : double.PositiveInfinity;
}
