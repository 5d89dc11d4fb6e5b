using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Whole;

/// <summary>
/// Marchand and Wolsey's complemented mixed-integer rounding of a sum of rows, which gives Gomory's cuts and flow covers too. Take its
/// <see cref="Distances"/>, divided by δ, and let f be the fraction of b. Then <c>Σ F(a)·v ≤ ⌊b⌋</c>, where F is
/// <c>⌊a⌋ + max(0, a - ⌊a⌋ - f)/(1 - f)</c> for a whole v and <c>min(0, a)/(1 - f)</c> for any other.
/// </summary>
internal sealed class RowRounding(RelaxationProof proof, Distances distances)
{
    /// <summary>A fraction nearer than this to a whole number would magnify rounding error.</summary>
    private const double LeastFraction = 0.005;
    private const double LargestQuotient = 1e6;

    /// <summary>The least violation for each unit of the rounded coefficients' norm.</summary>
    private const double LeastScore = 1e-4;

    private const int MostDivisors = 8;
    private const int MostComplements = 10;

    /// <summary>The places of the whole distances that are not zero at the point.</summary>
    private readonly List<int> active = [];
    private readonly List<double> divisors = [];

    /// <summary>What the continuous distances with negative rates add up to at the point.</summary>
    private double loose;

    /// <summary>The better cut from the sum and from its negative, if the point breaks one that has few enough terms.</summary>
    public Cut? Of(List<(Line Line, double Weight)> lines, double[] point, int mostTerms)
    {
        if (!distances.Measure(lines, 1, point))
            return null;
        var plus = BestDivisor();
        if (active.Count == 0)
            return null;
        Turn(-1);
        var (score, divisor) = BestDivisor();
        if (plus.Score > score)
        {
            Turn(1);
            Survey();
            (score, divisor) = plus;
        }

        if (double.IsNegativeInfinity(score))
            return null;
        foreach (var smaller in (ReadOnlySpan<double>)[divisor / 2, divisor / 4, divisor / 8])
            (score, divisor) = Score(smaller) is var other && other > score + Distances.Touching ? (other, smaller) : (score, divisor);
        var tried = 0;
        foreach (var k in active)
        {
            ref var one = ref distances.All[k];
            if (one.Limits.Width - one.Value is not (> Distances.Touching and < double.MaxValue) || tried++ >= MostComplements)
                continue;
            distances.Complement(ref one);
            if (Score(divisor) is var other && other > score + Distances.Touching)
                score = other;
            else
                distances.Complement(ref one);
        }

        return score > LeastScore ? Build(divisor, mostTerms) : null;

        void Turn(int sign)
        {
            if (distances.HasChoice)
                distances.Measure(lines, sign, point);
            else
                distances.Negate();
        }
    }

    private static double Rounded(double quotient, double fraction) =>
        Math.Floor(quotient) + (double.MaxNative(0, quotient - Math.Floor(quotient) - fraction) / (1 - fraction));

    /// <summary>Lists the distances that count at the point, and the divisors to try.</summary>
    private void Survey()
    {
        active.Clear();
        divisors.Clear();
        var all = distances.All;
        (loose, var largest) = (0, 0.0);
        for (var k = 0; k < all.Length; k++)
        {
            var size = Math.Abs(all[k].Rate);
            loose += all[k].IsWhole || all[k].IsFixed ? 0 : double.MinNative(0, all[k].Rate) * all[k].Value;
            largest = all[k].IsWhole ? double.MaxNative(largest, size) : largest;
            if (!all[k].IsWhole || all[k].Value <= Distances.Touching)
                continue;
            active.Add(k);
            if (divisors.Count < MostDivisors && !divisors.Contains(size))
                divisors.Add(size);
        }

        divisors.AddRange(largest, largest + 1);
    }

    private (double Score, double Divisor) BestDivisor()
    {
        Survey();
        var best = (Score: double.NegativeInfinity, Divisor: 0.0);
        foreach (var divisor in divisors)
            best = Score(divisor) is var score && score > best.Score ? (score, divisor) : best;
        return best;
    }

    private double Score(double divisor)
    {
        var (right, inverse) = (distances.Limit / divisor, 1 / divisor);
        var fraction = right - Math.Floor(right);
        if (fraction is not (> LeastFraction and < 1 - LeastFraction) || Math.Abs(right) > LargestQuotient)
            return double.NegativeInfinity;
        var all = distances.All;
        var (violation, norm) = ((loose * inverse / (1 - fraction)) - Math.Floor(right), 0.0);
        foreach (var k in active)
        {
            var coefficient = Rounded(all[k].Rate * inverse, fraction);
            (violation, norm) = (violation + (coefficient * all[k].Value), norm + (coefficient * coefficient));
        }

        return violation / Math.Sqrt(Math.Max(norm, 1));
    }

    /// <summary>The cut holds on either side of the whole form that has each rate rounded, down if its fraction is at most f.</summary>
    private Cut? Build(double divisor, int mostTerms)
    {
        var (right, whole, shares, terms) = (
            distances.Limit / divisor,
            new LinearFormBuilder(),
            new List<Share>(),
            new List<(Distance, double)>()
        );
        var fraction = right - Math.Floor(right);
        whole.Add(-Math.Floor(right));
        foreach (ref var distance in distances.All)
        {
            var rate = distance.Rate / divisor;
            var near =
                !distance.IsWhole ? 0
                : rate - Math.Floor(rate) <= fraction ? Math.Floor(rate)
                : Math.Ceiling(rate);
            var coefficient =
                distance.IsWhole ? Rounded(rate, fraction)
                : distance.IsFixed ? 0
                : Math.Min(0, rate) / (1 - fraction);
            if (near != 0)
                distance.AddTo(whole, near);
            if (coefficient != 0)
                terms.Add((distance, coefficient));
            distance.ShareIn(shares, near - coefficient, ((rate - (fraction * near)) / (1 - fraction)) - coefficient);
        }

        return distances.FormOf(terms) is { IsConstant: false } cut && cut.Count <= mostTerms
            ? proof.Admit(cut, new([], whole.Build(0), (0, 1), (0, fraction / (1 - fraction))) { Shares = shares })
            : null;
    }
}
