namespace Plm.Solvers.Numerics;

/// <summary>The affine function <c>a·x + constant</c>. Columns ascend and no coefficient is zero.</summary>
internal sealed class LinearForm(int[] columns, double[] coefficients, double constant)
{
    public static LinearForm Zero { get; } = Of(0);

    public static LinearForm One { get; } = Of(1);

    public int[] Columns { get; } = columns;

    public double[] Coefficients { get; } = coefficients;

    public double Constant { get; } = constant;

    public int Count => Columns.Length;

    public bool IsConstant => Columns.Length == 0;

    public static LinearForm Of(double constant) => new([], [], constant);

    public static LinearForm Variable(int column) => new([column], [1], 0);

    public static LinearForm FromDense(ReadOnlySpan<double> dense, double constant = 0)
    {
        var count = dense.Length - dense.Count(0.0);
        var (columns, coefficients) = (new int[count], new double[count]);
        for (int j = 0, k = 0; j < dense.Length; j++)
        {
            if (dense[j] != 0)
                (columns[k], coefficients[k++]) = (j, dense[j]);
        }

        return new(columns, coefficients, constant);
    }

    public double CoefficientOf(int column) => Array.BinarySearch(Columns, column) is >= 0 and var k ? Coefficients[k] : 0;

    /// <summary>The factor that turns the other form's coefficients into these, if there is one. Constants do not count.</summary>
    public double? MultipleOf(LinearForm other)
    {
        if (IsConstant)
            return 0;
        if (!Columns.AsSpan().SequenceEqual(other.Columns))
            return null;
        var factor = Coefficients[0] / other.Coefficients[0];
        for (var k = 1; k < Count; k++)
        {
            if (Math.Abs(Coefficients[k] - (factor * other.Coefficients[k])) > Tolerances.Proportional * Math.Abs(Coefficients[k]))
                return null;
        }

        return factor;
    }

    /// <summary>The same, constants included.</summary>
    public double? ProportionTo(LinearForm other) =>
        MultipleOf(other) is { } factor && Tolerances.Add(Constant, -factor * other.Constant, Tolerances.Proportional) == 0 ? factor : null;

    public double At(ReadOnlySpan<double> point) => Along(point) + Constant;

    /// <summary>The rate of change along a direction: the value without the constant.</summary>
    public double Along(ReadOnlySpan<double> direction) => Dense.Dot(Columns, Coefficients, direction);

    /// <summary>The sum of the terms' absolute values, which is what rounding errors in <see cref="At"/> are relative to.</summary>
    public double MagnitudeAt(ReadOnlySpan<double> point) => MagnitudeAlong(point) + Math.Abs(Constant);

    public double MagnitudeAlong(ReadOnlySpan<double> direction) => Dense.Magnitude(Columns, Coefficients, direction);

    /// <summary>The value and the sum of the absolute terms, in one pass.</summary>
    public (double Value, double Magnitude) Measure(ReadOnlySpan<double> point)
    {
        var (columns, coefficients, value, magnitude) = (Columns, Coefficients, 0.0, Math.Abs(Constant));
        for (var k = 0; k < columns.Length; k++)
        {
            var term = coefficients[k] * point[columns[k]];
            (value, magnitude) = (value + term, magnitude + Math.Abs(term));
        }

        return (value + Constant, magnitude);
    }

    /// <summary>The value without cancellation error.</summary>
    public Tally TallyAt(ReadOnlySpan<double> point)
    {
        var sum = TallyAlong(point);
        sum.Add(Constant);
        return sum;
    }

    public Tally TallyAlong(ReadOnlySpan<double> direction) => Tally.Of(Columns, Coefficients, direction);

    /// <summary>The value, or exactly zero where it is lost in the rounding of its terms. Far values that cancel do not take the constant too.</summary>
    public double SnappedAt(ReadOnlySpan<double> point)
    {
        var (value, magnitude) = Measure(point);
        var noise = Tolerances.Vanishing * magnitude;
        return !(Math.Abs(value) <= noise && double.IsFinite(value)) ? value
            : Constant != 0 && Math.Abs(Constant) <= noise ? TallyAt(point).Value
            : 0;
    }

    public double SnappedAlong(ReadOnlySpan<double> direction) =>
        Tolerances.Snap(Along(direction), MagnitudeAlong(direction), Tolerances.Vanishing);

    public LinearForm WithConstant(double constant) => new(Columns, Coefficients, constant);

    public LinearForm Times(double factor)
    {
        if (factor is 0 or 1)
            return factor == 0 ? Zero : this;
        var scaled = new double[Count];
        for (var k = 0; k < scaled.Length; k++)
            scaled[k] = factor * Coefficients[k];
        return new(Columns, scaled, factor * Constant);
    }

    /// <summary><c>this + factor·other</c>. Coefficients that cancel to rounding error are dropped.</summary>
    public LinearForm Plus(double factor, LinearForm other, double tolerance = Tolerances.Rounding)
    {
        var constant = Tolerances.Add(Constant, factor * other.Constant, tolerance);
        if (factor == 0 || other.IsConstant)
            return WithConstant(constant);
        var columns = new int[Count + other.Count];
        var coefficients = new double[columns.Length];
        var count = 0;
        for (int a = 0, b = 0; a < Count || b < other.Count;)
        {
            var (left, right) = (a < Count ? Columns[a] : int.MaxValue, b < other.Count ? other.Columns[b] : int.MaxValue);
            var sum = Tolerances.Add(
                left <= right ? Coefficients[a++] : 0,
                right <= left ? factor * other.Coefficients[b++] : 0,
                tolerance
            );
            if (sum != 0)
                (columns[count], coefficients[count++]) = (Math.Min(left, right), sum);
        }

        Array.Resize(ref columns, count);
        Array.Resize(ref coefficients, count);
        return new(columns, coefficients, constant);
    }

    public void AddTo(Span<double> dense, double factor)
    {
        var (columns, coefficients) = (Columns, Coefficients);
        for (var k = 0; k < columns.Length; k++)
            dense[columns[k]] += factor * coefficients[k];
    }

    public void AddMagnitudesTo(Span<double> dense, double factor)
    {
        for (var k = 0; k < Columns.Length; k++)
            dense[Columns[k]] += Math.Abs(factor * Coefficients[k]);
    }

    /// <summary>The least and greatest value over a box. An end that cancels to the rounding of the user's numbers is exactly zero.</summary>
    public (double Least, double Greatest) RangeOver(double[] lower, double[] upper)
    {
        var (columns, coefficients) = (Columns, Coefficients);
        var (least, greatest, leastTerms, greatestTerms) = (Constant, Constant, Math.Abs(Constant), Math.Abs(Constant));
        for (var k = 0; k < columns.Length; k++)
        {
            var (a, b) = (coefficients[k] * lower[columns[k]], coefficients[k] * upper[columns[k]]);
            (a, b) = coefficients[k] > 0 ? (a, b) : (b, a);
            (least, greatest, leastTerms, greatestTerms) = (least + a, greatest + b, leastTerms + Math.Abs(a), greatestTerms + Math.Abs(b));
        }

        return (End(least, leastTerms, lower, upper), End(greatest, greatestTerms, upper, lower));
    }

    private double End(double sum, double magnitude, double[] whereRising, double[] whereFalling)
    {
        if (!(Math.Abs(sum) <= Tolerances.Vanishing * magnitude) || magnitude == 0 || double.IsInfinity(sum))
            return sum;

        // Far bounds that cancel exactly must not take the small terms with them.
        var exact = new Tally();
        exact.Add(Constant);
        for (var k = 0; k < Columns.Length; k++)
            exact.Add(Coefficients[k], (Coefficients[k] > 0 ? whereRising : whereFalling)[Columns[k]]);
        return Math.Abs(exact.Value) >= exact.LeastTerm / 2 ? exact.Value : Tolerances.Snap(exact.Value, magnitude, Tolerances.Rounding);
    }
}
