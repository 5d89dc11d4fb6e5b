using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// Affine bounds under a falling convex function f of an affine form. Measure each variable from the bound at which the form is least,
/// so that the form is <c>u₀ + Σ e·ξ</c> with <c>e, ξ ≥ 0</c>. The tangent at a is <c>c - σ·(u - u₀)</c>. Let <c>π(e)</c> be
/// <c>σ·e</c> up to <c>a - u₀</c>, and <c>c - f(u₀ + e)</c> beyond. That is concave and zero at zero, so the π of a sum is at most
/// the sum of the π. Hence <c>f ≥ c - Σ π(e)·ξ</c> for whole ξ, which charges a large step no more than it can gain. For a charged
/// column, π gives way to its tangent, whose constant counts only with the indicator.
/// </summary>
internal static class Supports
{
    /// <summary>The bound less the term's column, which is at most zero in the box. Null where the term has no tangent.</summary>
    public static LinearForm? Of(Bend bend, double at, Lifting lifting, double[] point, double[] lower, double[] upper)
    {
        var (form, least) = (bend.Term.Form, bend.Term.Form.RangeOver(lower, upper).Least);
        var (value, slope, _, _, _, _) = bend.Term.At(at = Math.Max(at, least));
        var (rates, constant) = (new double[form.Count + 1], new Tally());
        var cut = new LinearFormBuilder();
        constant.Add(value);
        constant.Add(slope, form.Constant - at);
        for (var k = 0; k < form.Count; k++)
        {
            var (j, size) = (form.Columns[k], Math.Abs(form.Coefficients[k]));
            rates[k] = slope * form.Coefficients[k];
            if (lower[j] == 0 && form.Coefficients[k] * AmountOf(j, lifting, point) is var step && least + step > at && step > 0)
            {
                var far = bend.Term.At(least + step);
                rates[k] = far.U * form.Coefficients[k];
                cut.Add(Math.Min(0, far.Value - value - (slope * (least - at)) - (far.U * step)), lifting.IndicatorOf(j));
                continue;
            }

            if (!lifting.IsWhole[j] || !(least + size > at) || lower[j] == upper[j])
                continue;

            // The rate grows by how far the function lies above the tangent, one step from the corner.
            var above =
                Math.Sign(form.Coefficients[k]) * Math.Max(0, bend.Term.At(least + size).Value - value - (slope * (least + size - at)));
            rates[k] += above;
            constant.Add(-above, form.Coefficients[k] > 0 ? lower[j] : upper[j]);
        }

        rates[^1] = -1;
        cut.Add(constant.Value - (Tolerances.Rounding * constant.Terms));
        for (var k = 0; k < rates.Length; k++)
            cut.Add(rates[k], k < form.Count ? form.Columns[k] : bend.Value);
        return double.IsFinite(constant.Value + Dense.MaxAbs(rates)) ? cut.Build() : null;
    }

    /// <summary>For a continuous column whose indicator is a fraction: its value if that were one. Otherwise zero.</summary>
    public static double AmountOf(int column, Lifting lifting, double[] point) =>
        column < point.Length
        && lifting.HasIndicator[column]
        && !lifting.IsWhole[column]
        && point[lifting.IndicatorOf(column)] is > 0 and < 1 and var share
            ? point[column] / share
            : 0;
}
