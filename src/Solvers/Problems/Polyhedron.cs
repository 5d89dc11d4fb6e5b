namespace Plm.Solvers.Problems;

/// <summary>The set <c>Lower ≤ x ≤ Upper</c>, <c>RowLower ≤ Rows·x ≤ RowUpper</c>.</summary>
internal sealed record Polyhedron(double[] Lower, double[] Upper, SparseMatrix Rows, double[] RowLower, double[] RowUpper)
{
    public int VariableCount => Lower.Length;

    public int RowCount => RowLower.Length;

    public bool IsBoxed => double.IsFinite(Dense.MaxAbs(Lower)) && double.IsFinite(Dense.MaxAbs(Upper));

    /// <summary>Whether every multiple of a feasible point is feasible.</summary>
    public bool IsCone =>
        Array.TrueForAll(
            [Lower, Upper, RowLower, RowUpper],
            bounds => Array.TrueForAll(bounds, bound => bound == 0 || double.IsInfinity(bound))
        );

    /// <summary>Whether some variable or row has no value between its own limits.</summary>
    public bool HasCrossedLimits => FirstCrossed(Lower, Upper) >= 0 || FirstCrossed(RowLower, RowUpper) >= 0;

    public static int FirstCrossed(double[] lower, double[] upper)
    {
        for (var i = 0; i < lower.Length; i++)
        {
            if (lower[i] > upper[i] || lower[i] == double.PositiveInfinity || upper[i] == double.NegativeInfinity)
                return i;
        }

        return -1;
    }

    public static Polyhedron Box(double[] lower, double[] upper) => new(lower, upper, new([0], [], [], lower.Length), [], []);

    /// <summary>The steps <c>t</c> for which <c>point + t·direction</c> stays inside. The direction must keep the equations.</summary>
    public (double From, double To) Chord(double[] point, double[] direction)
    {
        var (from, to) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var j = 0; j < VariableCount; j++)
            Clip(point[j], direction[j], Lower[j], Upper[j]);
        for (var i = 0; i < RowCount; i++)
        {
            if (
                RowLower[i] < RowUpper[i]
                && Tolerances.Snap(Rows.Dot(i, direction), Rows.Magnitude(i, direction), Tolerances.Vanishing) is not 0 and var rate
            )
            {
                Clip(Rows.Dot(i, point), rate, RowLower[i], RowUpper[i]);
            }
        }

        return (Math.Min(from, 0), Math.Max(to, 0));

        void Clip(double value, double rate, double lower, double upper)
        {
            if (rate != 0 && lower < upper)
            {
                (from, to) = (
                    Math.Max(from, ((rate > 0 ? lower : upper) - value) / rate),
                    Math.Min(to, ((rate > 0 ? upper : lower) - value) / rate)
                );
            }
        }
    }

    /// <summary>Adds rows at the end. Each form's constant moves into its limits.</summary>
    public Polyhedron With(params IReadOnlyList<LinearRow> rows)
    {
        var (forms, lower, upper) = (new LinearForm[rows.Count], new double[rows.Count], new double[rows.Count]);
        for (var k = 0; k < rows.Count; k++)
        {
            var (form, least, most) = rows[k];
            (forms[k], lower[k], upper[k]) = (form, Tolerances.Add(least, -form.Constant), Tolerances.Add(most, -form.Constant));
        }

        return this with
        {
            Rows = Rows.Append(forms),
            RowLower = [.. RowLower, .. lower],
            RowUpper = [.. RowUpper, .. upper],
        };
    }

    public Polyhedron WithOnlyRows(List<int> rows) =>
        new(
            Lower,
            Upper,
            Box(Lower, Upper).Rows.Append(rows.ConvertAll(Rows.Form)),
            [.. rows.ConvertAll(i => RowLower[i])],
            [.. rows.ConvertAll(i => RowUpper[i])]
        );

    /// <summary>Adds variables at the end, which no present row mentions.</summary>
    public Polyhedron WithVariables(double[] lower, double[] upper) =>
        this with
        {
            Lower = [.. Lower, .. lower],
            Upper = [.. Upper, .. upper],
            Rows = new(Rows.Start, Rows.Index, Rows.Value, VariableCount + lower.Length),
        };
}

/// <summary><c>Lower ≤ Form ≤ Upper</c>.</summary>
internal readonly record struct LinearRow(LinearForm Form, double Lower, double Upper)
{
    public static LinearRow AtLeast(LinearForm form, double limit) => new(form, limit, double.PositiveInfinity);

    public static LinearRow AtMost(LinearForm form, double limit) => new(form, double.NegativeInfinity, limit);
}
