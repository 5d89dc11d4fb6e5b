using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>What whole variables imply for the values of an affine form.</summary>
internal static class WholeForms
{
    /// <summary>Relative: a number that misses a whole one by less owes that to rounding.</summary>
    private const double Decimals = 4e-15;

    /// <summary>Past this, a double with a few roundings in it no longer shows whether it is whole.</summary>
    private const double LargestCount = 1e10;

    /// <summary>The share of a whole step by which a row may be missed.</summary>
    public const double OfStep = 1e-6;

    private const int MostDecimals = 9;

    /// <summary>The least whole number that a computed lower bound allows.</summary>
    public static double Above(double bound) => double.IsFinite(bound) ? Math.Ceiling(bound - DoubtIn(bound)) + 0.0 : bound;

    /// <summary>How far a computed count of steps may be off. It is a small part of a step until doubles can no longer tell.</summary>
    public static double DoubtIn(double count) =>
        Math.Max(Math.Min(Tolerances.Feasibility * Math.Max(1, Math.Abs(count)), OfStep), Tolerances.FewRoundings * Math.Abs(count));

    /// <summary>The largest step of which every coefficient is a whole multiple, if they are short decimals. Otherwise zero.</summary>
    public static double StepOf(ReadOnlySpan<double> coefficients)
    {
        var (scale, decimals, common) = (1.0, 0, 0L);
        foreach (var coefficient in coefficients)
        {
            for (
                ;
                Math.Abs((scale * coefficient) - Math.Round(scale * coefficient)) > Decimals * Math.Abs(scale * coefficient);
                scale *= 10
            )
            {
                if (++decimals > MostDecimals)
                    return 0;
            }
        }

        foreach (var coefficient in coefficients)
        {
            if (!(Math.Abs(scale * coefficient) < LargestCount))
                return 0;
            for (var other = (long)Math.Round(Math.Abs(scale * coefficient)); other != 0;)
                (common, other) = (other, common % other);
        }

        return common / scale;
    }

    /// <summary>The same for a form whose variables are all whole. Its values are then its constant plus multiples of that.</summary>
    public static double StepOf(LinearForm form, bool[] isWhole) =>
        Array.TrueForAll(form.Columns, j => isWhole[j]) ? StepOf(form.Coefficients) : 0;

    /// <summary>How near to zero a form of whole variables can come from above, if that is known. The bounds must be whole.</summary>
    public static double? LeastPositive(LinearForm form, bool[] isWhole, double[] lower, double[] upper)
    {
        if (form.IsConstant || !Array.TrueForAll(form.Columns, j => isWhole[j]))
            return null;

        // If it is zero at a corner of the box, some variable must leave that by a whole step.
        if (form.RangeOver(lower, upper).Least == 0)
            return form.Coefficients.Min(Math.Abs);
        return StepOf([.. form.Coefficients, form.Constant]) is > 0 and var step ? step : null;
    }
}
