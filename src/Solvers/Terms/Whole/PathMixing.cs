using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Whole;

/// <summary>
/// Mixes the sums along a path of rows (Günlük and Pochet), which gives the cuts of lot sizing. The <see cref="Distances"/> of the i-th sum show
/// that <c>bᵢ ≤ s</c> unless <c>Yᵢ ≥ 1</c>, where Yᵢ adds up its whole distances with large positive rates, and s has every other distance
/// at its largest rate in any sum. With rising b, it follows that <c>Σ (bᵢ - bᵢ₋₁)·(1 - Yᵢ) ≤ s</c>.
/// </summary>
internal sealed class PathMixing(RelaxationProof proof, Distances distances)
{
    /// <summary>Relative to the last b: a cut that is broken by less is left out.</summary>
    private const double LeastViolation = 1e-3;

    private readonly List<(Distance[] Sum, double Rise)> links = [];
    private readonly Dictionary<(int Column, Line? Line, bool FromUpper), (Distance Distance, double Rate)> loose = [];
    private double limit;
    private double violation;
    private (int Length, double Violation) best;

    public void Clear()
    {
        links.Clear();
        loose.Clear();
        (limit, violation, best) = (0, 0, default);
    }

    /// <summary>Takes the next sum, in which what flows in has positive rates. Returns false if the path can go no further.</summary>
    public bool Add(List<(Line Line, double Weight)> lines, double[] point)
    {
        // What flows in is to be measured from its whole bound, as a negative rate is in a rounding.
        if (!distances.Measure(lines, -1, point))
            return false;
        distances.Negate();
        foreach (ref var one in distances.All)
        {
            if (one is { IsWhole: true, Rate: < 0, Value: > Distances.Touching, Limits.Width: < double.MaxValue })
                distances.Complement(ref one);
        }

        var rise = distances.Limit - limit;
        if (!(rise > Tolerances.Resolution * Math.Abs(limit)))
            return rise >= 0 && links.Count > 0;
        (limit, violation) = (distances.Limit, violation + rise);
        links.Add((distances.All.ToArray(), rise));
        foreach (var one in links[^1].Sum)
            violation -= one.Value * (Opens(one, rise) ? rise : Raise(one));
        best = violation > Math.Max(best.Violation, LeastViolation * limit) ? (links.Count, violation) : best;
        return violation > -limit / 2;
    }

    /// <summary>The cut that the point breaks most, if that has more than one link. The proof takes it one link at a time.</summary>
    public Cut? Best()
    {
        var (cut, opening) = ((Cut?)null, new List<(Distance, double)>());
        loose.Clear();
        foreach (var (sum, rise) in links.Take(best.Length > 1 ? best.Length : 0))
        {
            var (whole, shares, most) = (new LinearFormBuilder(), new List<Share>(), 0.0);
            if (cut is not null)
                shares.Add(new(-1, cut, 0, -1));
            var inSum = new HashSet<(int, Line?, bool)>();
            foreach (var one in sum)
            {
                if (Opens(one, rise))
                {
                    one.AddTo(whole, 1);
                    opening.Add((one, -rise));
                    most = Math.Max(most, one.Rate);
                }
                else if (Raise(one) is var growth && inSum.Add(KeyOf(one)))
                {
                    one.ShareIn(shares, loose.GetValueOrDefault(KeyOf(one)).Rate - one.Rate, growth);
                }
            }

            foreach (var (one, rate) in loose.Values.Where(term => !inSum.Contains(KeyOf(term.Distance))))
                one.ShareIn(shares, rate, 0);
            var form = distances.FormOf([.. opening, .. loose.Values.Select(term => (term.Distance, -term.Rate))]);
            if ((cut = proof.Admit(form, new([], whole.Build(0), (0, most), (0, rise)) { Shares = shares })) is null)
                return null;
        }

        return cut;
    }

    private static (int, Line?, bool) KeyOf(in Distance one) => (one.Column, one.Line, one.FromUpper);

    private static bool Opens(in Distance one, double rise) => one is { IsWhole: true, Line: null } && one.Rate > rise;

    /// <summary>Brings a distance's rate in s up to its rate in this sum, and returns the increase.</summary>
    private double Raise(in Distance one)
    {
        var key = KeyOf(one);
        var growth = one.IsFixed ? 0 : one.Rate - loose.GetValueOrDefault(key).Rate;
        if (growth > 0)
            loose[key] = (one, one.Rate);
        return Math.Max(0, growth);
    }
}
