using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Marchand and Wolsey's complemented mixed-integer rounding of one row, which includes its flow covers. Measuring each column from
/// its nearer bound, 0 or <c>U·y</c>, leaves <c>Σ g·y - s ≤ β</c> with binary y and <c>s ≥ 0</c>. With f the fraction of <c>β/δ</c>,
/// <c>Σ F(g/δ)·y - s/(δ·(1 - f)) ≤ ⌊β/δ⌋</c>, where <c>F(d) = ⌊d⌋ + max(0, d - ⌊d⌋ - f)/(1 - f)</c>.
/// </summary>
internal sealed class RoundingCut(ChargedProgram program, double[] upper, double[] point)
{
    private const int MostFractional = 12;

    /// <summary>An indicator this near to zero or one is not fractional.</summary>
    private const double Whole = 1e-6;

    /// <summary>A fraction nearer than this to a whole number would magnify rounding error.</summary>
    private const double LeastFraction = 1e-5;
    private const double LargestQuotient = 1e4;

    private readonly List<Binary> binaries = [];
    private readonly List<(int Column, double Coefficient)> closed = [];
    private LinearFormBuilder slack = new();
    private double slackValue;
    private double limit;

    /// <summary>Takes a form that is at most zero, and gives another that the point breaks, if it finds one.</summary>
    public (LinearForm Cut, Disjunction Reason)? Of(Side side)
    {
        if (!Substitute(side.Form))
            return null;
        var fractional = Enumerable
            .Range(0, binaries.Count)
            .Where(k => binaries[k].Value is > Whole and < 1 - Whole)
            .OrderBy(k => Math.Abs(binaries[k].Value - 0.5))
            .Take(MostFractional)
            .ToList();
        if (fractional.Count == 0)
            return null;
        var divisors = fractional
            .Select(k => Math.Abs(binaries[k].Weight))
            .Append(binaries.Max(y => Math.Abs(y.Weight)))
            .Distinct()
            .ToArray();
        var (score, divisor) = BestOf(divisors);
        foreach (var k in fractional)
        {
            binaries[k] = binaries[k].Complement(ref limit);
            if (BestOf(divisors) is var other && other.Score > score)
                (score, divisor) = other;
            else
                binaries[k] = binaries[k].Complement(ref limit);
        }

        (score, divisor) = BestOf([divisor, divisor / 2, divisor / 4]);
        return score > Whole ? Build(side, divisor) : null;
    }

    private static double Rounded(double quotient, double fraction) =>
        Math.Floor(quotient) + (Math.Max(0, quotient - Math.Floor(quotient) - fraction) / (1 - fraction));

    private bool Substitute(LinearForm side)
    {
        binaries.Clear();
        closed.Clear();
        (slack, slackValue, limit) = (new(), 0, -side.Constant);
        for (var k = 0; k < side.Count; k++)
        {
            var (j, a) = (side.Columns[k], side.Coefficients[k]);
            var (lower, hasIndicator) = (program.Polyhedron.Lower[j], program.HasIndicator[j] && double.IsFinite(upper[j]));
            var share = hasIndicator ? point[program.IndicatorOf(j)] : 1;
            var (above, below) = (point[j] - lower, (upper[j] * share) - point[j]);
            if (hasIndicator && share <= Whole)
            {
                closed.Add((j, a));
            }
            else if (above < below)
            {
                limit -= a * lower;
                AddSlack(a, above, new([j], [1], -lower));
            }
            else if (hasIndicator)
            {
                var binary = new Binary(j, a * upper[j], share, IsComplement: false);
                binaries.Add(share > 0.5 ? binary.Complement(ref limit) : binary);
                AddSlack(-a, below, new([j, program.IndicatorOf(j)], [-1, upper[j]], 0));
            }
            else
            {
                limit -= a * upper[j];
                AddSlack(-a, below, new([j], [-1], upper[j]));
            }
        }

        return double.IsFinite(limit);
    }

    /// <summary>A distance with a positive coefficient can be left out.</summary>
    private void AddSlack(double coefficient, double value, LinearForm distance)
    {
        if (coefficient > 0)
            return;
        slack.Add(-coefficient, distance);
        slackValue -= coefficient * value;
    }

    private (double Score, double Divisor) BestOf(double[] divisors)
    {
        var best = (Score: double.NegativeInfinity, Divisor: divisors[0]);
        foreach (var divisor in divisors)
        {
            var fraction = (limit / divisor) - Math.Floor(limit / divisor);
            if (fraction is < LeastFraction or > 1 - LeastFraction || Math.Abs(limit / divisor) > LargestQuotient)
                continue;
            var (violation, norm) = (-Math.Floor(limit / divisor) - (slackValue / (divisor * (1 - fraction))), 1.0);
            foreach (var y in binaries)
            {
                var coefficient = Rounded(y.Weight / divisor, fraction);
                (violation, norm) = (violation + (coefficient * y.Value), norm + (coefficient * coefficient));
            }

            if (violation / Math.Sqrt(norm) > best.Score)
                best = (violation / Math.Sqrt(norm), divisor);
        }

        return best;
    }

    /// <summary>The cut holds on either side of the whole form that has each quotient rounded, down if its fraction is at most f.</summary>
    private (LinearForm Cut, Disjunction Reason) Build(Side side, double divisor)
    {
        var (cut, fraction) = (new LinearFormBuilder(), (limit / divisor) - Math.Floor(limit / divisor));
        var (rate, whole) = (1 / (divisor * (1 - fraction)), new LinearFormBuilder());
        whole.Add(-Math.Floor(limit / divisor));
        cut.Add(-Math.Floor(limit / divisor));
        cut.Add(-rate, slack.Build());
        foreach (var y in binaries)
            AddRounded(y.Column, y.Weight / divisor, y.IsComplement);

        // A column that is closed may be measured from either bound. It takes the one that weighs less when it is full.
        foreach (var (j, a) in closed.Where(column => column.Coefficient < 0))
        {
            if (Rounded(a * upper[j] / divisor, fraction) > (1 - Whole) * rate * a * upper[j])
                AddRounded(j, a * upper[j] / divisor, isComplement: false);
            else
                cut.Add(rate * a, j);
        }

        return (cut.Build(Tolerances.Vanishing), new(side.Rows, whole.Build(), (0, 1), (rate, fraction / (1 - fraction))));

        void AddRounded(int column, double quotient, bool isComplement)
        {
            var near = quotient - Math.Floor(quotient) <= fraction ? Math.Floor(quotient) : Math.Ceiling(quotient);
            foreach (var (form, coefficient) in new[] { (cut, Rounded(quotient, fraction)), (whole, near) })
            {
                form.Add(isComplement ? -coefficient : coefficient, program.IndicatorOf(column));
                form.Add(isComplement ? coefficient : 0);
            }
        }
    }

    /// <summary>The term <c>Weight·y</c>, where y is a column's indicator or one minus it.</summary>
    private readonly record struct Binary(int Column, double Weight, double Value, bool IsComplement)
    {
        public Binary Complement(ref double limit)
        {
            limit -= Weight;
            return new(Column, -Weight, 1 - Value, !IsComplement);
        }
    }
}
