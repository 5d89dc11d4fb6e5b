namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Adds up rows along the uncharged columns that join them, as stock joins one period to the next. A column that lies between its bounds
/// weakens a rounding, and the sum is rid of it.
/// </summary>
internal sealed class RowPaths(ChargedProgram program, double[] upper)
{
    private const int MostRows = 8;

    /// <summary>A longer row is no link in a chain, and would make the cut dense.</summary>
    private const int LongestRow = 20;

    private readonly ILookup<int, Side> sidesWith = program
        .Sides.Where(side => side.Form.Count <= LongestRow)
        .SelectMany(side => side.Form.Columns.Where(j => program.Charge[j] == 0), (side, j) => (side, j))
        .ToLookup(entry => entry.j, entry => entry.side);

    /// <summary>The side itself, and then ever longer sums with sides that bind at the point. Each is at most zero.</summary>
    public IEnumerable<Side> From(Side side, double[] point)
    {
        yield return side;
        var (sum, taken) = (side, new List<LinearForm> { side.Form });
        while (side.Form.Count <= LongestRow && taken.Count < MostRows && Next(sum.Form, taken, point) is var (factor, other))
        {
            taken.Add(other.Form);
            yield return sum = sum.Plus(factor, other);
        }
    }

    /// <summary>Only a term that lowers the sum as it leaves its nearer bound does harm.</summary>
    private (double Factor, Side Side)? Next(LinearForm sum, List<LinearForm> taken, double[] point)
    {
        var (next, record) = (((double, Side)?)null, 0.0);
        foreach (var (j, a) in sum.Columns.Zip(sum.Coefficients))
        {
            var (above, below) = (point[j] - program.Polyhedron.Lower[j], upper[j] - point[j]);
            var harm = above < below ? -a * above : a * below;
            if (!(harm > record) || Math.Min(above, below) <= BestPoint.Slight * program.Units.ColumnUnit[j])
                continue;
            if (
                sidesWith[j]
                    .FirstOrDefault(side => a * side.Form.CoefficientOf(j) < 0 && IsNew(side.Form) && side.Form.SnappedAt(point) >= 0) is
                { } found
            )
            {
                (next, record) = ((-a / found.Form.CoefficientOf(j), found), harm);
            }
        }

        return next;

        // An equation's other side would only undo it.
        bool IsNew(LinearForm side) => !taken.Contains(side, ParallelForms.Comparer);
    }
}
