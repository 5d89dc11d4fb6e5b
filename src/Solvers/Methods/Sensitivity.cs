using Plm.Solvers.Simplex;

namespace Plm.Solvers.Methods;

/// <summary>
/// How far each constraint's limit can move before the optimal basis changes. Moving a binding row by t moves the point along a line u.
/// Then every basic variable is linear in t, and so is <c>N'·D - N·D'</c>, whose sign says whether an edge improves the ratio. A ratio
/// constraint's limit moves by <c>t/G</c>, where G is its denominator, and tilts each edge towards u in proportion to G's rate on it.
/// </summary>
internal sealed class Sensitivity
{
    private readonly SimplexEngine engine;
    private readonly Basis basis;
    private readonly SparseVector column;
    private readonly double[] point;
    private readonly Rates top;
    private readonly Rates bottom;

    /// <summary>The engine must hold the basis at which the ratio is least.</summary>
    public Sensitivity(SimplexEngine engine, Ratio minimized)
    {
        (this.engine, basis, column, point) = (engine, engine.Basis, new(engine.Basis.RowCount), engine.Point());
        (top, bottom) = (RatesOf(minimized.Numerator), RatesOf(minimized.Denominator));
    }

    /// <summary>For each constraint, the changes of its right-hand side. Null if the budget runs out.</summary>
    public Interval[]? Ranges(Problem problem, Region region, Budget budget)
    {
        var ranges = problem.Constraints.Select(Slack).ToArray();
        for (var i = 0; i < region.Rows.Count && !budget.IsSpent; i++)
        {
            if (basis.RowOf[engine.VariableCount + i] < 0 && region.Rows[i].Constraint < ranges.Length)
                ranges[region.Rows[i].Constraint] = OfBindingRow(i, region.Rows[i].Multiplier);
        }

        return budget.IsSpent ? null : ranges;
    }

    /// <summary>A constraint that does not bind can move as far as the point. Of two limits, the nearer is the one that moves.</summary>
    private Interval Slack(Constraint constraint)
    {
        var value = constraint.Body.At(point) / (constraint.Denominator?.Form.At(point) ?? 1);
        var (above, below) = (Math.Max(0, value - constraint.Lower), Math.Max(0, constraint.Upper - value));
        return constraint.Lower == constraint.Upper ? new(0, 0)
            : below <= above ? new(-below, double.PositiveInfinity)
            : new(double.NegativeInfinity, above);
    }

    private Interval OfBindingRow(int row, LinearForm? denominator)
    {
        var (slack, tilt) = (engine.VariableCount + row, denominator is null ? null : RatesOf(denominator));
        var (low, high) = (double.NegativeInfinity, double.PositiveInfinity);

        // Here t is the rise of the row's slack variable, in the simplex's units.
        basis.SolveColumn(slack, column);
        foreach (var i in column.Nonzeros)
        {
            var rate = Math.Abs(column.Values[i]) > SimplexTolerances.Pivot ? column.Values[i] : 0;
            KeepPositive(basis.BasicValue[i] - basis.BasicLower[i], -rate);
            KeepPositive(basis.BasicUpper[i] - basis.BasicValue[i], rate);
        }

        KeepPositive(basis.Upper[slack] - basis.Lower[slack], basis.CanFall[slack] - basis.CanRise[slack]);
        KeepPositive(bottom.Value, bottom.Along[slack]);
        KeepPositive(tilt?.Value ?? 1, tilt?.Along[slack] ?? 0);
        var gain = (top.Along[slack] * bottom.Value) - (top.Value * bottom.Along[slack]);
        var gainTerms = Math.Abs(top.Along[slack] * bottom.Value) + Math.Abs(top.Value * bottom.Along[slack]);
        for (var j = 0; j < basis.Count && (tilt is not null || bottom.Varies); j++)
        {
            if (j == slack || basis.CanRise[j] + basis.CanFall[j] == 0)
                continue;
            var now = Tolerances.Add(top.Along[j] * bottom.Value, -top.Value * bottom.Along[j], Tolerances.Vanishing);
            var (first, second, third) = (
                top.Along[j] * bottom.Along[slack],
                -top.Along[slack] * bottom.Along[j],
                tilt is null ? 0 : tilt.Along[j] / tilt.Value
            );
            var turn = Tolerances.Snap(
                first + second + (gain * third),
                Math.Abs(first) + Math.Abs(second) + (gainTerms * Math.Abs(third)),
                Tolerances.Vanishing
            );
            KeepPositive(basis.CanRise[j] * now, basis.CanRise[j] * turn);
            KeepPositive(-basis.CanFall[j] * now, -basis.CanFall[j] * turn);
        }

        // The slack runs opposite to the row.
        return new(ChangeOfLimit(high), ChangeOfLimit(low));

        void KeepPositive(double value, double rate) =>
            (low, high) = (
                rate > 0 ? Math.Max(low, -Math.Max(0, value) / rate) : low,
                rate < 0 ? Math.Min(high, Math.Max(0, value) / -rate) : high
            );

        double ChangeOfLimit(double t) =>
            tilt is null ? (t * engine.UnitOf(slack)) + 0.0
            : t == 0 ? 0
            : Math.Sign(t) * engine.UnitOf(slack) / Math.Abs(Tolerances.Add(tilt.Value / t, tilt.Along[slack], Tolerances.Vanishing));
    }

    private Rates RatesOf(LinearForm form)
    {
        var (scaled, along) = (new double[basis.Reduced.Length], new double[basis.Reduced.Length]);
        for (var k = 0; k < form.Count; k++)
            scaled[form.Columns[k]] = form.Coefficients[k] * engine.UnitOf(form.Columns[k]);
        var size = Math.Max(double.Epsilon, Dense.MaxAbs(scaled));
        basis.ComputeReducedCosts(Array.ConvertAll(scaled, value => value / size), along, new double[basis.RowCount]);
        return new(
            form.At(point),
            Array.ConvertAll(along, rate => Math.Abs(rate) > SimplexTolerances.Residual ? rate * size : 0),
            !form.IsConstant
        );
    }

    /// <summary>A form's value at the point, and its rate along each nonbasic variable's edge.</summary>
    private sealed record Rates(double Value, double[] Along, bool Varies);
}
