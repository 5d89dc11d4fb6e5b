using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>
/// Two rationals with a number between them. Arithmetic is exact, so they are equal, until a value is irrational or has thousands
/// of digits; then they are rounded outwards. Null stands for a value that is undefined or cannot be enclosed.
/// </summary>
internal sealed record Enclosure(Rational Low, Rational High)
{
    private const int MostBits = 4096;
    private const int KeptBits = 256;
    private const int LargestExactPower = 64;

    /// <summary>Relative: far more than the error of the runtime's exp, log and pow.</summary>
    private const double LibraryError = 1e-15;

    public static Enclosure Of(Rational value) => new(value, value);

    public static Enclosure operator +(Enclosure a, Enclosure b) => Trimmed(a.Low + b.Low, a.High + b.High);

    public static Enclosure operator *(Enclosure a, Enclosure b)
    {
        if (a.Low == a.High && b.Low == b.High)
            return Trimmed(a.Low * b.Low);
        Rational[] corners = [a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High];
        return Trimmed(corners.Aggregate(Rational.Min), corners.Aggregate(Rational.Max));
    }

    public static Enclosure? Apply(Operation operation, Enclosure? a, Enclosure? b) =>
        a is null || b is null
            ? null
            : operation switch
            {
                Operation.Product => a * b,
                Operation.Quotient => b.Reciprocal() is { } reciprocal ? a * reciprocal : null,
                Operation.Power => Power(a, b),
                Operation.Exp => a.Increasing(Math.Exp),
                Operation.Log => a.Increasing(Math.Log),
                Operation.Sqrt => a.Increasing(Math.Sqrt),
                Operation.Abs => new(Rational.Max(0.0, Rational.Max(a.Low, -a.High)), Rational.Max(-a.Low, a.High)),
                Operation.Min => new(Rational.Min(a.Low, b.Low), Rational.Min(a.High, b.High)),
                Operation.Max => new(Rational.Max(a.Low, b.Low), Rational.Max(a.High, b.High)),
                _ => a.Low.Sign >= 0 ? new((double)a.Low.Sign, (double)a.High.Sign) : null,
            };

    private static Enclosure Trimmed(Rational value) => Trimmed(value, value);

    private static Enclosure Trimmed(Rational low, Rational high) =>
        Math.Max(low.BitLength, high.BitLength) <= MostBits
            ? new(low, high)
            : new(low.Rounded(KeptBits, up: false), high.Rounded(KeptBits, up: true));

    private static Enclosure? Power(Enclosure a, Enclosure b)
    {
        var whole = Math.Round(b.Low.ToDouble(up: true));
        if (Math.Abs(whole) <= LargestExactPower && (b.Low - whole).Sign == 0 && (b.High - whole).Sign == 0)
        {
            var power = Enumerable.Repeat(a, (int)Math.Abs(whole)).Aggregate(Of(1.0), (product, factor) => product * factor);
            return whole < 0 ? power.Reciprocal() : power;
        }

        if (a.Low.Sign == 0 && a.High.Sign == 0)
            return b.Low.Sign > 0 ? a : null;
        return a.Increasing(Math.Log) is { } log ? (b * log).Increasing(Math.Exp) : null;
    }

    private Enclosure? Reciprocal() => Low.Sign * High.Sign > 0 ? new(High.Reciprocal(), Low.Reciprocal()) : null;

    private Enclosure? Increasing(Func<double, double> function)
    {
        var (low, high) = (function(Low.ToDouble(up: false)), function(High.ToDouble(up: true)));
        (low, high) = (low - (LibraryError * Math.Abs(low)), Math.BitIncrement(high + (LibraryError * Math.Abs(high))));
        return double.IsFinite(low) && double.IsFinite(high) ? new(low, high) : null;
    }
}
