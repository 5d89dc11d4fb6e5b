using System.Numerics;

namespace Plm.Solvers.Numerics;

/// <summary>The exact number <c>Numerator / Denominator · 2^Exponent</c>, with a positive denominator. It is not kept in lowest terms.</summary>
internal readonly record struct Rational(BigInteger Numerator, BigInteger Denominator, int Exponent)
{
    public int Sign => Numerator.Sign;

    public long BitLength => Numerator.GetBitLength() + Denominator.GetBitLength();

    /// <summary>Every finite double is a whole number times a power of two.</summary>
    public static implicit operator Rational(double value)
    {
        if (value == 0)
            return new(0, 1, 0);
        var exponent = Math.ILogB(value) - 52;
        var mantissa = (long)Math.ScaleB(value, -exponent);
        var zeros = BitOperations.TrailingZeroCount(mantissa);
        return new(mantissa >> zeros, 1, exponent + zeros);
    }

    public static Rational operator -(Rational a) => a with { Numerator = -a.Numerator };

    public static Rational operator +(Rational a, Rational b)
    {
        if (a.Sign == 0 || b.Sign == 0)
            return a.Sign == 0 ? b : a;
        var exponent = Math.Min(a.Exponent, b.Exponent);
        var (left, right) = (a.Numerator << (a.Exponent - exponent), b.Numerator << (b.Exponent - exponent));
        return a.Denominator == b.Denominator
            ? new(left + right, a.Denominator, exponent)
            : new((left * b.Denominator) + (right * a.Denominator), a.Denominator * b.Denominator, exponent);
    }

    public static Rational operator -(Rational a, Rational b) => a + -b;

    public static Rational operator *(Rational a, Rational b) =>
        new(a.Numerator * b.Numerator, a.Denominator * b.Denominator, a.Exponent + b.Exponent);

    public static Rational Min(Rational a, Rational b) => (a - b).Sign <= 0 ? a : b;

    public static Rational Max(Rational a, Rational b) => (a - b).Sign >= 0 ? a : b;

    public Rational Reciprocal() => new(Denominator * Sign, BigInteger.Abs(Numerator), -Exponent);

    /// <summary>A number with about so many bits that is at least this one, or at most.</summary>
    public Rational Rounded(int bits, bool up)
    {
        var shift = (int)(bits - Numerator.GetBitLength() + Denominator.GetBitLength());
        var quotient = shift >= 0 ? (Numerator << shift) / Denominator : Numerator / (Denominator << -shift);
        return Sign == 0 ? 0.0 : new Rational(quotient + (up ? 1 : -1), 1, Exponent - shift);
    }

    /// <summary>A double that is at least this number, or at most.</summary>
    public double ToDouble(bool up)
    {
        var rounded = Rounded(50, up);
        return Math.ScaleB((double)rounded.Numerator, rounded.Exponent);
    }
}
