namespace Plm.Solvers.Problems;

/// <summary>With <c>t = 1/D(x)</c> and <c>y = t·x</c>, a ratio becomes linear in <c>(y, t)</c>, and every limit becomes a row in t.</summary>
internal static class CharnesCooper
{
    /// <summary>The form with its constant as the coefficient of a last variable.</summary>
    public static LinearForm Homogeneous(LinearForm form, int last) =>
        form.Constant == 0 ? form : new([.. form.Columns, last], [.. form.Coefficients, form.Constant], 0);

    /// <summary>The polyhedron in (y, t), and the limit that each row comes from. The last row, <c>D(y, t) = 1</c>, comes from none.</summary>
    public static (Polyhedron Polyhedron, List<Limit> Origins) Of(Polyhedron polyhedron, LinearForm denominator)
    {
        var (scale, rows, origins) = (polyhedron.VariableCount, new List<LinearRow>(), new List<Limit>());
        for (var i = 0; i < polyhedron.RowCount; i++)
            Add(polyhedron.Rows.Form(i), polyhedron.RowLower[i], polyhedron.RowUpper[i], isRow: true, i);

        // A bound of zero stays a bound.
        for (var j = 0; j < scale; j++)
        {
            Add(
                LinearForm.Variable(j),
                polyhedron.Lower[j] == 0 ? double.NegativeInfinity : polyhedron.Lower[j],
                polyhedron.Upper[j] == 0 ? double.PositiveInfinity : polyhedron.Upper[j],
                isRow: false,
                j
            );
        }

        var box = Polyhedron.Box(
            [.. polyhedron.Lower.Select(bound => bound >= 0 ? 0 : double.NegativeInfinity), 0],
            [.. polyhedron.Upper.Select(bound => bound <= 0 ? 0 : double.PositiveInfinity), double.PositiveInfinity]
        );
        return (box.With([.. rows, new(Homogeneous(denominator, scale), 1, 1)]), origins);

        void Add(LinearForm form, double lower, double upper, bool isRow, int index)
        {
            foreach (var isUpper in lower == upper ? [true] : new[] { false, true })
            {
                if (!double.IsFinite(isUpper ? upper : lower))
                    continue;
                rows.Add(
                    new(
                        Homogeneous(form.WithConstant(-(isUpper ? upper : lower)), scale),
                        isUpper && lower != upper ? double.NegativeInfinity : 0,
                        isUpper ? 0 : double.PositiveInfinity
                    )
                );
                origins.Add(new(isRow, index, isUpper));
            }
        }
    }
}
