namespace Plm.Solvers.Verification;

/// <summary>Rewrites a polyhedron as a finite box cut by one row, if that is what it is.</summary>
internal static class OneRowForm
{
    /// <summary>A row with one variable is a bound, parallel rows are one, and the row may supply bounds that are missing or far.</summary>
    public static Polyhedron? Of(Polyhedron polyhedron)
    {
        if (polyhedron.IsBoxWithOneRow && !polyhedron.HasStandIns)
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

        ImplyBounds(new(row, from, to), lower, upper);
        var folded = Polyhedron
            .Box(lower, upper)
            .With(new LinearRow(row, from, Tolerances.Add(to, -from, Tolerances.Vanishing) == 0 ? from : to));
        return folded.IsBoxWithOneRow && !folded.HasCrossedLimits ? folded : null;
    }

    /// <summary>Takes in <c>least ≤ factor·y ≤ most</c>.</summary>
    private static void Narrow(ref double lower, ref double upper, double least, double most, double factor) =>
        (lower, upper) = (Math.Max(lower, (factor > 0 ? least : most) / factor), Math.Min(upper, (factor > 0 ? most : least) / factor));

    /// <summary>A bound that the row puts in the place of a far one gets as much again, so that it never binds.</summary>
    private static void ImplyBounds(LinearRow row, double[] lower, double[] upper)
    {
        var (least, most) = ImpliedBounds.Of(Polyhedron.Box(lower, upper).With(row));
        for (var j = 0; j < lower.Length; j++)
        {
            var (low, high, width) = (lower[j], upper[j], most[j] - least[j]);
            lower[j] = Polyhedron.MayStandForInfinity(-high, -low) ? Math.Max(low, least[j] - (double.IsFinite(low) ? width : 0)) : low;
            upper[j] = Polyhedron.MayStandForInfinity(low, high) ? Math.Min(high, most[j] + (double.IsFinite(high) ? width : 0)) : high;
        }
    }
}
