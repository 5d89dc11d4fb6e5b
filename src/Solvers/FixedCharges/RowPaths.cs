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

    private readonly ILookup<int, LinearForm> sidesWith = program
        .Sides.Where(side => side.Count <= LongestRow)
        .SelectMany(side => side.Columns.Where(j => program.Charge[j] == 0), (side, j) => (side, j))
        .ToLookup(entry => entry.j, entry => entry.side);

    /// <summary>The side itself, and then ever longer sums with sides that bind at the point. Each is at most zero.</summary>
    public IEnumerable<LinearForm> From(LinearForm side, double[] point)
    {
        yield return side;
        var (sum, taken) = (side, new List<LinearForm> { side });
        while (side.Count <= LongestRow && taken.Count < MostRows && Next(sum, taken, point) is var (factor, other))
        {
            taken.Add(other);
            yield return sum = sum.Plus(factor, other, Tolerances.Vanishing);
        }
    }

    /// <summary>Only a term that lowers the sum as it leaves its nearer bound does harm.</summary>
    private (double Factor, LinearForm Side)? Next(LinearForm sum, List<LinearForm> taken, double[] point)
    {
        var (next, record) = (((double, LinearForm)?)null, 0.0);
        foreach (var (j, a) in sum.Columns.Zip(sum.Coefficients))
        {
            var (above, below) = (point[j] - program.Polyhedron.Lower[j], upper[j] - point[j]);
            var harm = above < below ? -a * above : a * below;
            if (!(harm > record) || Math.Min(above, below) <= BestPoint.Slight * program.Units.ColumnUnit[j])
                continue;
            if (
                sidesWith[j].FirstOrDefault(side => a * side.CoefficientOf(j) < 0 && IsNew(side) && side.SnappedAt(point) >= 0) is { } found
            )
            {
                (next, record) = ((-a / found.CoefficientOf(j), found), harm);
            }
        }

        return next;

        // An equation's other side would only undo it.
        bool IsNew(LinearForm side) => !taken.Contains(side, ParallelForms.Comparer);
    }
}
