namespace Plm.Solvers.Evaluation;

/// <summary>
/// A range that holds every value an expression takes. Ends may be infinite; an undefined result has NaN ends. An end of zero is
/// kept exact and others are rounded outwards, so a sign that is shown is certain.
/// </summary>
internal readonly record struct Interval(double Low, double High)
{
    public static Interval Undefined { get; } = new(double.NaN, double.NaN);

    public bool IsDefined => Low <= High;

    /// <summary>Whether the value is known not to be zero, even if an end has underflowed to that.</summary>
    public bool AvoidsZero
    {
        get => field || Low > 0 || High < 0;
        private init;
    }

    /// <summary>1 or -1 if the ends show that side of zero, and otherwise 0.</summary>
    private int Side =>
        Low >= 0 && High > 0 ? 1
        : High <= 0 && Low < 0 ? -1
        : 0;

    private bool IsZero => Low == 0 && High == 0 && !AvoidsZero;

    public static implicit operator Interval(double value) => new(value, value);

    public static Interval operator -(Interval a) => a with { Low = -a.High, High = -a.Low };

    public static Interval operator +(Interval a, Interval b) =>
        Outward(a.Low + b.Low, a.High + b.High) with
        {
            AvoidsZero = (a.AvoidsZero || b.AvoidsZero) && (a.IsZero || b.IsZero || a.Side * b.Side > 0),
        };

    public static Interval operator -(Interval a, Interval b) => a + -b;

    public static Interval operator *(Interval a, Interval b)
    {
        if (!a.IsDefined || !b.IsDefined)
            return Undefined;
        var (p, q, r, s) = (Times(a.Low, b.Low), Times(a.Low, b.High), Times(a.High, b.Low), Times(a.High, b.High));
        return Outward(Math.Min(Math.Min(p, q), Math.Min(r, s)), Math.Max(Math.Max(p, q), Math.Max(r, s))) with
        {
            AvoidsZero = a.AvoidsZero && b.AvoidsZero && a.Side * b.Side != 0,
        };

        static double Times(double x, double y) =>
            x == 0 || y == 0 ? 0
            : x * y is not 0 and var product ? product
            : Math.CopySign(double.Epsilon, x * y);
    }

    /// <summary>A zero at an end of the divisor is a pole that is approached, not reached.</summary>
    public static Interval operator /(Interval a, Interval b) =>
        b.Low >= 0 && b.High > 0 ? a * Outward(1 / b.High, 1 / Math.Abs(b.Low))
        : b.High <= 0 && b.Low < 0 ? -a / -b
        : Undefined;

    public Interval Exp() => Outward(Math.Exp(Low), Math.Max(Math.Exp(High), double.Epsilon)) with { AvoidsZero = true };

    public Interval Log() => Low >= 0 ? Outward(Math.Log(Low), Math.Log(High)) : Undefined;

    public Interval Abs() =>
        Low >= 0 ? this
        : High <= 0 ? -this
        : new(0, Math.Max(-Low, High));

    public Interval Power(double exponent)
    {
        if (exponent <= 0)
            return exponent == 0 ? 1 : 1 / Power(-exponent);
        if (Low < 0 && !double.IsInteger(exponent))
            return Undefined;
        var range = double.IsEvenInteger(exponent) ? Abs() : this;
        return Outward(Math.Pow(range.Low, exponent), Math.Pow(range.High, exponent));
    }

    public Interval Union(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    private static Interval Outward(double low, double high) =>
        new(low == 0 ? 0 : Math.BitDecrement(low), high == 0 ? 0 : Math.BitIncrement(high));
}
