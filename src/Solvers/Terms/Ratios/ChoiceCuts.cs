using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Ratios;

/// <summary>
/// Finds the deepest cut of a <see cref="ChoiceRatio"/> at a point. For a given ρ the bound is convex and piecewise linear in y, with one
/// bend for each fractional choice, and its least value is concave in ρ. So a walk over the bends lies inside a bisection.
/// </summary>
internal sealed class ChoiceCuts
{
    private const int Bisections = 30;

    /// <summary>A choice this near to 0 or 1 counts as that.</summary>
    private const double Whole = 1e-7;

    private readonly ChoiceRatio ratio;
    private readonly double[] shares;
    private readonly double leastY;
    private readonly double mostY;

    /// <summary>The numerator and the denominator with the choices that are 1.</summary>
    private readonly double top;
    private readonly double bottom;

    /// <summary>For the two sides of each fractional choice, in order: the y at which its bounds cross, and their values without y.</summary>
    private readonly List<(double Y, int Place, bool IsLower, double Without, double With)> bends = [];

    private ChoiceCuts(ChoiceRatio ratio, double size, double[] point)
    {
        var (low, high) = ratio.Sizes;
        (this.ratio, shares, top, bottom, size) = (
            ratio,
            new double[ratio.Choices.Length],
            ratio.Top,
            ratio.Bottom,
            Math.Clamp(size, low, high)
        );
        (leastY, mostY) = (1 / size, (low + high - size) / low / high);
        foreach (var (k, choice) in ratio.Choices.Index())
        {
            var value = choice.At(point);
            if (value >= 1 - Whole)
                (shares[k], top, bottom) = (1, top + choice.Top, bottom + choice.Bottom);
            foreach (var isLower in value is > Whole and < 1 - Whole ? (ReadOnlySpan<bool>)[true, false] : [])
            {
                var (without, with) = (ValueOf(isLower, hasY: false), ValueOf(isLower, hasY: true));
                bends.Add((without - with, k, isLower, without, with));
            }

            double ValueOf(bool isLower, bool hasY) =>
                ratio.BoundOn(choice, value, size, isLower, hasY) is var (constant, ofChoice, ofSize)
                    ? constant + (ofChoice * value) + (ofSize * size)
                    : 0;
        }

        bends.Sort((a, b) => a.Y.CompareTo(b.Y));
    }

    public static (double Rho, double[] Shares) Recipe(ChoiceRatio ratio, double size, double[] point)
    {
        var cuts = new ChoiceCuts(ratio, size, point);
        var own = cuts
            .bends.Select(bend => ratio.Choices[bend.Place])
            .Select(choice => choice.Top / choice.Bottom)
            .Append(cuts.top / cuts.bottom);
        var known = own.Where(double.IsFinite).DefaultIfEmpty().ToList();
        var (low, high) = (known.Min(), known.Max());
        for (var count = 0; count < Bisections && low < high; count++)
            (low, high) = cuts.SlopeAt((low + high) / 2) >= 0 ? ((low + high) / 2, high) : (low, (low + high) / 2);
        cuts.SlopeAt(low);
        return (low, cuts.shares);
    }

    /// <summary>Sets the shares for the least bound over y. Returns the rate at which that changes with ρ, which is <c>1 - d₀·y - Σ d·z</c>.</summary>
    private double SlopeAt(double rho)
    {
        var (slope, y) = (top - (rho * bottom), leastY);
        foreach (var (_, place, isLower, _, _) in bends)
        {
            if (!isLower)
                slope += (shares[place] = WeightOf(place) > 0 ? 0 : 1) * WeightOf(place);
        }

        foreach (var (at, place, isLower, _, _) in bends)
        {
            if (at >= mostY || (at > leastY && slope >= 0))
                break;
            if (WeightOf(place) is var weight && (weight == 0 || weight > 0 != isLower))
                continue;
            var passed = at > leastY ? Math.Min(1, -slope / Math.Abs(weight)) : 1;
            (shares[place], slope, y) = (isLower ? passed : 1 - passed, passed < 1 ? 0 : slope + Math.Abs(weight), Math.Max(y, at));
        }

        y = slope < 0 ? mostY : y;
        var rate = 1 - (bottom * y);
        foreach (var (_, place, isLower, without, with) in bends)
            rate -= WeightOf(place) > 0 != isLower ? 0 : ratio.Choices[place].Bottom * double.Lerp(without, with + y, shares[place]);
        return rate;

        double WeightOf(int place) => ratio.Choices[place].Top - (rho * ratio.Choices[place].Bottom);
    }
}
