namespace Plm.Solvers.Problems;

/// <summary>The set <c>Lower ≤ x ≤ Upper</c>, <c>RowLower ≤ Rows·x ≤ RowUpper</c>.</summary>
internal sealed record Polyhedron(double[] Lower, double[] Upper, SparseMatrix Rows, double[] RowLower, double[] RowUpper)
{
    public int VariableCount => Lower.Length;

    public int RowCount => RowLower.Length;

    /// <summary>Whether every multiple of a feasible point is feasible.</summary>
    public bool IsCone => Array.TrueForAll([Lower, Upper, RowLower, RowUpper],
        bounds => Array.TrueForAll(bounds, bound => bound == 0 || double.IsInfinity(bound)));

    public static Polyhedron Box(double[] lower, double[] upper) => new(lower, upper, new([0], [], [], lower.Length), [], []);

    /// <summary>Adds rows at the end. Each form's constant moves into its limits.</summary>
    public Polyhedron With(params IReadOnlyList<LinearRow> rows) => this with
    {
        Rows = Rows.Append([.. rows.Select(row => row.Form)]),
        RowLower = [.. RowLower, .. rows.Select(row => Tolerances.Add(row.Lower, -row.Form.Constant))],
        RowUpper = [.. RowUpper, .. rows.Select(row => Tolerances.Add(row.Upper, -row.Form.Constant))],
    };

    /// <summary>Adds variables at the end, which no present row mentions.</summary>
    public Polyhedron WithVariables(double[] lower, double[] upper) => this with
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
