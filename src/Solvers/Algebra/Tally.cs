using System.Runtime.CompilerServices;

namespace Plm.Solvers.Algebra;

/// <summary>A sum of finite products that loses nothing to cancellation (Ogita, Rump and Oishi), with the sizes of its terms.</summary>
internal struct Tally()
{
    private double high;
    private double low;

    public readonly double Value => high + low;

    /// <summary>The sum of the absolute terms.</summary>
    public double Terms { get; private set; }

    /// <summary>The smallest term that is not zero.</summary>
    public double LeastTerm { get; private set; } = double.PositiveInfinity;

    /// <summary>The value, or zero where a few roundings of the terms could have made it.</summary>
    public readonly double Significant => Math.Abs(Value) <= Tolerances.FewRoundings * Terms ? 0 : Value;

    public static Tally Of(ReadOnlySpan<int> places, ReadOnlySpan<double> values, ReadOnlySpan<double> dense)
    {
        var sum = new Tally();
        for (var k = 0; k < places.Length; k++)
            sum.Add(values[k], dense[places[k]]);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double a, double b = 1)
    {
        var product = a * b;
        if (product == 0)
            return;
        var sum = high + product;
        var taken = sum - high;
        low += high - (sum - taken) + (product - taken) + Math.FusedMultiplyAdd(a, b, -product);
        high = sum;
        Terms += Math.Abs(product);
        LeastTerm = double.MinNative(LeastTerm, Math.Abs(product));
    }

    public void Add(double factor, in Tally other)
    {
        if (factor == 0)
            return;
        var (terms, least) = (Terms, LeastTerm);
        Add(factor, other.high);
        Add(factor, other.low);
        (Terms, LeastTerm) = (terms + (Math.Abs(factor) * other.Terms), Math.Min(least, Math.Abs(factor) * other.LeastTerm));
    }
}
