namespace Plm.Solvers.Hospital;

/// <summary>Rewrites a polyhedron as a finite box cut by one row, if that is what it is.</summary>
internal static class OneRowForm
{
    /// <summary>A row with one variable is a bound, parallel rows are one, and the row may supply bounds that are missing.</summary>
    public static Polyhedron? Of(Polyhedron polyhedron)
    {
        if (Methods.BudgetBox.Fits(polyhedron))
            return polyhedron;
        double[] lower = [.. polyhedron.Lower],
            upper = [.. polyhedron.Upper];
        var (row, from, to) = (LinearForm.Zero, double.NegativeInfinity, double.PositiveInfinity);
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            var (form, least, most) = (polyhedron.Rows.Form(i), polyhedron.RowLower[i], polyhedron.RowUpper[i]);
            if (form.IsConstant ? least <= 0 && most >= 0 : double.IsInfinity(least) && double.IsInfinity(most))
                continue;
            if (form is { Columns: [var j], Coefficients: [var coefficient] })
            {
                Narrow(ref lower[j], ref upper[j], least, most, coefficient);
                continue;
            }

            row = row.IsConstant ? form : row;
            if (form.MultipleOf(row) is not (not 0 and { } factor))
                return null;
            Narrow(ref from, ref to, least, most, factor);
        }

        ImplyBounds(row, to, lower, upper);
        ImplyBounds(row.Times(-1), -from, lower, upper);
        var folded = Polyhedron
            .Box(lower, upper)
            .With(new LinearRow(row, from, Tolerances.Add(to, -from, Tolerances.Vanishing) == 0 ? from : to));
        return Methods.BudgetBox.Fits(folded) && !folded.HasCrossedLimits ? folded : null;
    }

    /// <summary>Takes in <c>least ≤ factor·y ≤ most</c>.</summary>
    private static void Narrow(ref double lower, ref double upper, double least, double most, double factor) =>
        (lower, upper) = (Math.Max(lower, (factor > 0 ? least : most) / factor), Math.Min(upper, (factor > 0 ? most : least) / factor));

    /// <summary>With <c>row ≤ limit</c>, no variable can use more than the others leave.</summary>
    private static void ImplyBounds(LinearForm row, double limit, double[] lower, double[] upper)
    {
        var room = limit - row.RangeOver(lower, upper).Least;
        for (var k = 0; k < row.Count && double.IsFinite(room); k++)
        {
            var (j, reach) = (row.Columns[k], room / row.Coefficients[k]);
            (lower[j], upper[j]) = (
                double.IsFinite(lower[j]) ? lower[j] : upper[j] + reach,
                double.IsFinite(upper[j]) ? upper[j] : lower[j] + reach
            );
        }
    }
}
