namespace Plm.Solvers.Methods;

/// <summary>
/// A finite box cut by one row, as <c>c·x = 0</c>. The last variable is the row's own value, with coefficient -1 and the row's
/// limits as its bounds, so an inequality needs no case of its own.
/// </summary>
internal sealed class BudgetBox
{
    private readonly double noise;

    public BudgetBox(Polyhedron polyhedron)
    {
        var row = polyhedron.Rows.Form(0);
        var (least, greatest) = row.RangeOver(polyhedron.Lower, polyhedron.Upper);
        var (from, to) = (Math.Max(least, polyhedron.RowLower[0]), Math.Min(greatest, polyhedron.RowUpper[0]));
        noise = 10 * Tolerances.Rounding * Math.Max(row.MagnitudeAlong(polyhedron.Lower), row.MagnitudeAlong(polyhedron.Upper));
        IsEmpty = from > to + (100 * noise);

        // A side that the box cannot reach gets a finite limit beyond it, so that it never takes a multiplier.
        var margin = greatest > least ? greatest - least : 1;
        (from, to) = (Math.Max(least - margin, polyhedron.RowLower[0]), Math.Min(greatest + margin, polyhedron.RowUpper[0]));
        (Lower, Upper, Weight) = (
            [.. polyhedron.Lower, Math.Min(from, to)],
            [.. polyhedron.Upper, to],
            new double[polyhedron.VariableCount + 1]
        );
        row.AddTo(Weight, 1);
        Weight[^1] = -1;
    }

    public bool IsEmpty { get; }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>The coefficients c.</summary>
    public double[] Weight { get; }

    public int Count => Weight.Length;

    /// <summary>The bound at which a variable uses least of the budget.</summary>
    public double Empty(int j) => Weight[j] >= 0 ? Lower[j] : Upper[j];

    public double Full(int j) => Weight[j] >= 0 ? Upper[j] : Lower[j];

    /// <summary>
    /// Makes a vertex by filling the variables in the given order until the budget is spent (Algorithm 3). Returns the one that
    /// was adjusted to meet it, or -1 if none can move.
    /// </summary>
    public int Fill(IEnumerable<int> order, double[] point)
    {
        var (left, last) = (0.0, -1);
        for (var j = 0; j < Count; j++)
            left -= Weight[j] * (point[j] = Empty(j));
        foreach (var j in order.Where(j => Weight[j] != 0 && Lower[j] < Upper[j]))
        {
            last = j;
            var capacity = Weight[j] * (Full(j) - Empty(j));
            if (capacity > left + noise)
                break;
            (point[j], left) = (Full(j), left - capacity);
        }

        Balance(last, point);
        return last;
    }

    /// <summary>Sets one variable so that the budget is met, which keeps rounding error from building up.</summary>
    public void Balance(int k, double[] point)
    {
        if (k < 0)
            return;
        point[k] = 0;
        var value = -Dense.Dot(Weight, point) / Weight[k];
        var slack = noise / Math.Abs(Weight[k]);
        point[k] =
            value <= Lower[k] + slack ? Lower[k]
            : value >= Upper[k] - slack ? Upper[k]
            : value;
    }
}
