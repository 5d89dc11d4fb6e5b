using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Dsl.Formats;

/// <summary>
/// Other solvers have absolute tolerances near 1e-7, and drop coefficients of 1e-9. These factors move an export away from those. They are
/// powers of two, so every number stays exact, and they are one for a model in ordinary units.
/// </summary>
internal static class ExportScaling
{
    /// <summary>
    /// What the Charnes-Cooper program fixes its denominator at. The columns grow with it and the costs shrink, so it gives both one size,
    /// unless that would make the scale vanish.
    /// </summary>
    public static double ValueOfDenominator(Ratio ratio, double[] point)
    {
        var (value, cost, column) = (
            Math.Abs(ratio.Denominator.At(point)),
            Dense.MaxAbs(ratio.Numerator.Coefficients),
            Dense.MaxAbs(point)
        );
        if (value is 0 or (>= 1e-3 and <= 1e3) || !double.IsFinite(value))
            return 1;
        var balanced = cost > 0 && column > 0 ? Math.Sqrt(value) * Math.Sqrt(cost / column) : value;
        return PowerOfTwo(value > 1 ? Math.Max(balanced, Math.Pow(value, 0.4)) : balanced);
    }

    /// <summary>
    /// How many times the scale a column must be to have the size of the others. SCIP fails on rows whose terms differ by 1e10.
    /// </summary>
    public static double StretchOfScale(double[] point) =>
        Dense.MaxAbs(point) is (> 1e7 or (> 0 and < 1e-4)) and var size ? PowerOfTwo(size) : 1;

    /// <summary>A form in which the last column stands for a multiple of itself.</summary>
    public static LinearForm Stretched(LinearForm form, int last, double stretch) =>
        form.Columns is [.., var column] && column == last
            ? new(form.Columns, [.. form.Coefficients[..^1], form.Coefficients[^1] / stretch], form.Constant)
            : form;

    public static Polyhedron WithScaledRows(Polyhedron polyhedron, double[]? point) =>
        WithRows(
            polyhedron,
            row =>
            {
                var factor = FactorOf(row.Form, point);
                return new(row.Form.Times(factor), factor * row.Lower, factor * row.Upper);
            }
        );

    public static Polyhedron WithRows(Polyhedron polyhedron, Func<LinearRow, LinearRow> change) =>
        Polyhedron
            .Box(polyhedron.Lower, polyhedron.Upper)
            .With([
                .. Enumerable
                    .Range(0, polyhedron.RowCount)
                    .Select(i => change(new(polyhedron.Rows.Form(i), polyhedron.RowLower[i], polyhedron.RowUpper[i]))),
            ]);

    private static double FactorOf(LinearForm row, double[]? point)
    {
        if (row.IsConstant)
            return 1;
        var (least, most) = (row.Coefficients.Min(Math.Abs), row.Coefficients.Max(Math.Abs));
        var factor = least < 1e-6 || most < 1e-3 || most > 1e7 ? 1 / Math.Sqrt(least) / Math.Sqrt(most) : 1;

        // A row whose terms are all small at the optimum could be broken unnoticed. Far smaller terms are rounding error.
        var terms = point is null ? 0 : row.MagnitudeAt(point);
        return PowerOfTwo(factor * terms < 1e-3 && terms > 1e-9 * most ? 1 / terms : factor);
    }

    private static double PowerOfTwo(double near) => Math.ScaleB(1, Math.Clamp((int)Math.Round(Math.Log2(near)), -500, 500));
}
