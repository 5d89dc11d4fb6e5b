using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// A ratio <c>(a₀ + Σ a·ξ)/s</c> in a box where each ξ is 0 or 1, measured so that <c>s = d₀ + Σ d·ξ</c> has <c>d ≥ 0</c>. With
/// <c>y = 1/s</c>, <c>z = ξ·y</c> and any ρ, it equals <c>ρ + c₀·y + Σ c·z</c>, where <c>c = a - ρ·d</c>. Each z has affine bounds: McCormick's,
/// from the range of s when ξ is 0 and when it is 1, and tangents of <c>ξ²/s</c> and <c>(1 - ξ)²/s</c>, which are convex (Şen, Atamtürk and
/// Kaminsky). So has y: its tangent and its chord. Putting those in gives a cut without a column for y or any z.
/// </summary>
internal sealed class ChoiceRatio
{
    private readonly Product product;

    private ChoiceRatio(Product product, Choice[] choices, double top, double bottom, Interval sizes) =>
        (this.product, Choices, Top, Bottom, Sizes) = (product, choices, top, bottom, sizes);

    public Choice[] Choices { get; }

    /// <summary>a₀ and d₀.</summary>
    public double Top { get; }

    public double Bottom { get; }

    /// <summary>The range of s.</summary>
    public Interval Sizes { get; }

    /// <summary>Null unless each of the ratio's variables is fixed or has two whole values, and s is clear of zero.</summary>
    public static ChoiceRatio? Of(Product product, bool[] isWhole, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        var (tops, bottoms) = product.Ratio;
        var (choices, top, bottom, all) = (new List<Choice>(), tops.Constant, bottoms.Constant, 0.0);
        for (int p = 0, q = 0; p < tops.Count || q < bottoms.Count;)
        {
            var j = Math.Min(p < tops.Count ? tops.Columns[p] : int.MaxValue, q < bottoms.Count ? bottoms.Columns[q] : int.MaxValue);
            var a = p < tops.Count && tops.Columns[p] == j ? tops.Coefficients[p++] : 0;
            var d = q < bottoms.Count && bottoms.Columns[q] == j ? bottoms.Coefficients[q++] : 0;
            var (sign, start) = d < 0 ? (-1, upper[j]) : (1, lower[j]);
            (top, bottom) = (top + (a * start), bottom + (d * start));
            if (lower[j] == upper[j])
                continue;
            if (!isWhole[j] || upper[j] - lower[j] != 1)
                return null;
            choices.Add(new(j, sign, start, sign * a, sign * d, 0, 0));
            all += sign * d;
        }

        var (low, high) = (Math.Max(bottom, lower[product.Denominator]), Math.Min(bottom + all, upper[product.Denominator]));
        if (!(low > Tolerances.Vanishing * high))
            return null;
        high = Math.Max(low, high);
        return new(
            product,
            [
                .. choices.Select(one =>
                    one with
                    {
                        LeastWith = Math.Max(low, bottom + one.Bottom),
                        MostWithout = Math.Clamp(bottom + all - one.Bottom, low, high),
                    }
                ),
            ],
            top,
            bottom,
            new(low, high)
        );
    }

    /// <summary>The bound on z, without y, that is tightest at a value of ξ and of s: from below or from above, and with y in it or not.</summary>
    public (double Constant, double OfChoice, double OfSize) BoundOn(
        in Choice choice,
        double value,
        double size,
        bool isLower,
        bool hasY
    ) =>
        (isLower, hasY) switch
        {
            (true, false) => value / size > 1 / Sizes.High ? (0, 2 * value / size, -value * value / size / size) : (0, 1 / Sizes.High, 0),
            (true, true) => (-1 / Sizes.Low, 1 / Sizes.Low, 0),
            (false, false) => (0, 1 / choice.LeastWith, 0),
            _ => (1 - value) / size is var touch && touch > 1 / choice.MostWithout
                ? (-2 * touch, 2 * touch, touch * touch)
                : (-1 / choice.MostWithout, 1 / choice.MostWithout, 0),
        };

    /// <summary>The bound less the ratio's column. Each choice takes so much of its bound with y, and the rest of the one without.</summary>
    public LinearForm? Cut(double rho, double[] shares, double[] point)
    {
        var (cut, constant) = (new LinearFormBuilder(), new Tally());
        var (size, ofY, ofSize) = (Math.Clamp(point[product.Denominator], Sizes.Low, Sizes.High), Top - (rho * Bottom), 0.0);
        var terms = (Math.Abs(Top) + Math.Abs(rho * Bottom)) / Sizes.High;
        constant.Add(rho);
        for (var k = 0; k < Choices.Length; k++)
        {
            var (choice, share) = (Choices[k], Math.Clamp(shares[k], 0, 1));
            var (weight, value, rate) = (choice.Top - (rho * choice.Bottom), choice.At(point), 0.0);
            foreach (var (amount, hasY) in (ReadOnlySpan<(double, bool)>)[(weight * share, true), (weight * (1 - share), false)])
            {
                var bound = amount == 0 ? default : BoundOn(choice, value, size, weight > 0, hasY);
                constant.Add(amount, bound.Constant);
                (rate, ofSize, ofY) = (rate + (amount * bound.OfChoice), ofSize + (amount * bound.OfSize), ofY + (hasY ? amount : 0));
            }

            cut.Add(choice.Sign * rate, choice.Column);
            constant.Add(-choice.Sign * rate, choice.Start);
        }

        var (first, second) = ofY > 0 ? (size, size) : (Sizes.Low, Sizes.High);
        constant.Add(ofY, (1 / first) + (1 / second));
        ofSize -= ofY / first / second;
        cut.Add(-1, product.Value);

        // What is left of a rate that has cancelled would make a poor pivot.
        if (Math.Abs(ofSize) * Sizes.High > Tolerances.Resolution * (constant.Terms + terms))
            cut.Add(ofSize, product.Denominator);
        else
            constant.Add(ofSize, ofSize > 0 ? Sizes.Low : Sizes.High);
        cut.Add(constant.Value - (Tolerances.Rounding * (constant.Terms + terms)));
        return double.IsFinite(constant.Value + ofSize) ? cut.Build() : null;
    }

    /// <summary>One ξ, which is <c>Sign·(x - Start)</c>, with its a and d, the least s when it is 1, and the greatest when it is 0.</summary>
    internal readonly record struct Choice(
        int Column,
        int Sign,
        double Start,
        double Top,
        double Bottom,
        double LeastWith,
        double MostWithout
    )
    {
        public double At(double[] point) => Math.Clamp(Sign * (point[Column] - Start), 0, 1);
    }
}
