using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>
/// Works out a basis's point, multipliers, ray or proof of infeasibility, so that each row and each reduced cost holds by its own terms
/// and not by the simplex's absolute tolerances. Rounding in the data leaves traces where there should be zeros, and nothing tells a
/// trace from a true small number. So several thresholds are tried, and the first is kept with which everything holds.
/// </summary>
internal sealed class Refinement(Basis basis, ScaledCosts costs)
{
    /// <summary>Relative to its terms: what a reduced cost or a ray may be off by, which leaves the check of results some room.</summary>
    private const double Forgiven = 0.4 * Tolerances.FewRoundings;

    /// <summary>Relative to its terms: a row that is missed by more is worth further pivots.</summary>
    private const double Met = 1e-12;

    /// <summary>What a precise solve may leave of a value that should be zero.</summary>
    private const double Trace = 1e-24;

    /// <summary>Magnified costs stop here, since a variable that dear stays where it is.</summary>
    private const double Dearest = 1e6;

    /// <summary>Relative: below these a number may be a trace. The likeliest comes first, and then finer and coarser ones in turn.</summary>
    private static readonly double[] Thresholds = [1e-14, 1e-24, 1e-12, 1e-18, 1e-10, 1e-40];

    private readonly PreciseSolver solver = basis.Precise;

    /// <summary>Changes of the costs, each within <see cref="Forgiven"/>, that earlier rounds have relied on.</summary>
    private readonly double[] shift = new double[basis.Count];
    private double[] exactPrices = [];

    /// <summary>Every variable's value, before any is put on a bound.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The columns' values, within their bounds.</summary>
    public double[] Point { get; private set; } = [];

    /// <summary>Whether that point would pass the check of results, even if it is not as good as it could be.</summary>
    public bool IsPassable { get; private set; }

    public double[] Prices { get; private set; } = [];

    /// <summary>Returns whether the point meets every row.</summary>
    public bool RefinePoint()
    {
        (Values, IsPassable) = (solver.Values(), false);
        foreach (var threshold in Thresholds)
        {
            var point = Snapped(Values, basis.TrueLower, basis.TrueUpper, threshold);
            var (isMet, isPassable) = Judge(point, basis.TrueLower, basis.TrueUpper, Met);
            if (isMet || (isPassable && !IsPassable) || threshold == Thresholds[0])
                (Point, IsPassable) = (point, isPassable);
            if (isMet)
                return true;
        }

        return false;
    }

    /// <summary>How far each variable is outside its bounds, or zero where that is only rounding.</summary>
    public double ViolationOf(int j)
    {
        var terms = j < basis.ColumnCount ? Math.Abs(Values[j]) : basis.Rows.Magnitude(j - basis.ColumnCount, Values);
        var violation = Math.Max(basis.TrueLower[j] - Values[j], Values[j] - basis.TrueUpper[j]);
        return violation > Forgiven * terms ? violation : 0;
    }

    /// <summary>Returns whether every reduced cost has its optimal sign.</summary>
    public bool RefinePrices()
    {
        exactPrices = [.. basis.Prices];
        solver.SolvePrices(basis.TrueCost, shift, exactPrices, steps: 2);
        (var holds, Prices) = Choose(exactPrices, basis.TrueCost, costs.TermsOf, Attraction);
        return holds;
    }

    /// <summary>Costs with the same optimum, in which the largest wrong sign that is no rounding error has the size one. Null if there is none.</summary>
    public double[]? MagnifiedCosts()
    {
        var (reduced, worst) = (new double[basis.TrueCost.Length], 0.0);
        for (var j = 0; j < basis.Count; j++)
        {
            if (basis.RowOf[j] >= 0)
                continue;
            var sum = solver.ReducedCost(j, basis.TrueCost, exactPrices);
            var wrong = Attraction(j, sum.Value);
            shift[j] = wrong > 0 && wrong <= Forgiven * (sum.Terms + costs.TermsOf(j)) ? -sum.Value : 0;
            reduced[j] = sum.Value + shift[j];
            worst = Math.Max(worst, Attraction(j, reduced[j]));
        }

        return worst > 0 ? Array.ConvertAll(reduced, rate => Math.Clamp(rate / worst, -Dearest, Dearest)) : null;
    }

    /// <summary>The columns' rates as a variable leaves its bound, and whether nothing stops them.</summary>
    public (bool Holds, double[] Ray) Ray(int variable, double sign)
    {
        var rates = new double[basis.Count];
        rates[variable] = sign;
        solver.SolveBasics(rates);
        var (lower, upper) = (Array.ConvertAll(basis.TrueLower, Receding), Array.ConvertAll(basis.TrueUpper, Receding));
        foreach (var threshold in Thresholds)
        {
            if (Snapped(rates, lower, upper, threshold) is var ray && Judge(ray, lower, upper, Forgiven).IsMet)
                return (true, ray);
        }

        return (false, Snapped(rates, lower, upper, Thresholds[0]));

        static double Receding(double bound) => double.IsFinite(bound) ? 0 : bound;
    }

    /// <summary>Whether the cost falls along a ray by more than rounding.</summary>
    public bool Descends(double[] ray)
    {
        var (rate, terms) = (new Tally(), 0.0);
        for (var j = 0; j < ray.Length; j++)
        {
            rate.Add(basis.TrueCost[j], ray[j]);
            terms += costs.TermsOf(j) * Math.Abs(ray[j]);
        }

        return rate.Value < -Tolerances.FewRoundings * terms;
    }

    /// <summary>Whether a basic variable truly breaks its bound, and nothing can bring it back.</summary>
    public bool IsStranded(int variable, bool isAbove)
    {
        Values = solver.Values();
        return ViolationOf(variable) > Trace && Farkas(variable, isAbove).Holds;
    }

    /// <summary>The multipliers that keep a basic variable from the bound that it breaks, and whether no distant limit undoes them.</summary>
    public (bool Holds, double[] Prices) Farkas(int variable, bool isAbove)
    {
        var (cost, prices, none) = (new double[basis.Count], new double[basis.RowCount], new double[basis.Count]);
        cost[variable] = isAbove ? 1 : -1;
        solver.SolvePrices(cost, none, prices, steps: 3);
        return Choose(
            prices,
            none,
            _ => 0,
            (j, rate) => (rate > 0 ? basis.IsLowerFar(j) : basis.IsUpperFar(j)) && j != variable ? Attraction(j, rate) : 0
        );
    }

    /// <summary>How fast the cost falls if a variable with this reduced cost moves.</summary>
    private double Attraction(int j, double rate) =>
        basis.RowOf[j] >= 0 ? Math.Abs(rate) : Math.Max(-rate * basis.CanRise[j], rate * basis.CanFall[j]);

    private (bool Holds, double[] Prices) Choose(
        double[] exact,
        double[] cost,
        Func<int, double> termsOf,
        Func<int, double, double> wrongness
    )
    {
        var (largest, first) = (Dense.MaxAbs(exact), (double[]?)null);
        foreach (var threshold in Thresholds)
        {
            var prices = new double[exact.Length];
            for (var i = 0; i < prices.Length; i++)
                prices[i] = Math.Abs(exact[i]) <= threshold * largest || wrongness(basis.ColumnCount + i, -exact[i]) > 0 ? 0 : exact[i];
            var j = 0;
            for (; j < basis.ColumnCount; j++)
            {
                var sum = solver.ReducedCost(j, cost, prices);
                if (wrongness(j, sum.Value) is > 0 and var wrong && wrong > 1.5 * Forgiven * (sum.Terms - Math.Abs(cost[j]) + termsOf(j)))
                    break;
            }

            if (j == basis.ColumnCount)
                return (true, prices);
            first ??= prices;
        }

        return (false, first!);
    }

    private double[] Snapped(double[] values, double[] lower, double[] upper, double threshold)
    {
        var point = values[..basis.ColumnCount];
        for (var j = 0; j < point.Length; j++)
        {
            var near = threshold * Math.Max(1, Math.Abs(point[j]));
            point[j] =
                point[j] <= lower[j] ? lower[j]
                : point[j] >= upper[j] ? upper[j]
                : basis.RowOf[j] < 0 ? point[j]
                : point[j] <= lower[j] + near ? lower[j]
                : point[j] >= upper[j] - near ? upper[j]
                : Math.Abs(point[j]) <= near ? 0
                : point[j];
        }

        return point;
    }

    /// <summary>A row's slack is minus its value, so the sum with the bound that the slack breaks is the miss.</summary>
    private (bool IsMet, bool IsPassable) Judge(double[] point, double[] lower, double[] upper, double tolerance)
    {
        var isMet = true;
        for (var i = 0; i < basis.RowCount; i++)
        {
            var (miss, slack) = (basis.Rows.TallyOf(i, point), basis.ColumnCount + i);
            if (-miss.Value >= lower[slack] && -miss.Value <= upper[slack])
                continue;
            var limit = -miss.Value < lower[slack] ? lower[slack] : upper[slack];
            miss.Add(limit);
            if (!(Math.Abs(miss.Value) <= Feasibility.Allowance(miss, limit)))
                return (false, false);
            isMet &= Math.Abs(miss.Value) <= tolerance * miss.Terms;
        }

        return (isMet, true);
    }
}
