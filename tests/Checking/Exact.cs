using System.Globalization;
using System.Numerics;

namespace Plm.Tests.Checking;

/// <summary>A fraction of big integers, which shares nothing with the product's own exact arithmetic.</summary>
internal readonly record struct Exact(BigInteger Top, BigInteger Bottom)
{
    public int Sign => Top.Sign * Bottom.Sign;

    public static implicit operator Exact(decimal value) => Parse(value.ToString(CultureInfo.InvariantCulture));

    public static Exact operator +(Exact a, Exact b) => new((a.Top * b.Bottom) + (b.Top * a.Bottom), a.Bottom * b.Bottom);

    public static Exact operator -(Exact a, Exact b) => a + new Exact(-b.Top, b.Bottom);

    public static Exact operator *(Exact a, Exact b) => new(a.Top * b.Top, a.Bottom * b.Bottom);

    public static Exact operator /(Exact a, Exact b) => new(a.Top * b.Bottom, a.Bottom * b.Top);

    /// <summary>The decimal that a user sees for this number.</summary>
    public static Exact Of(double value) => Parse(value.ToString("R", CultureInfo.InvariantCulture));

    private static Exact Parse(string text)
    {
        var parts = text.Split('E');
        var point = parts[0].IndexOf('.', StringComparison.Ordinal);
        var exponent =
            (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - (point < 0 ? 0 : parts[0].Length - point - 1);
        var digits = BigInteger.Parse(parts[0].Replace(".", "", StringComparison.Ordinal), CultureInfo.InvariantCulture);
        return exponent >= 0 ? new(digits * BigInteger.Pow(10, exponent), 1) : new(digits, BigInteger.Pow(10, -exponent));
    }
}
