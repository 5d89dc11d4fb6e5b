using Plm.Solvers.Numerics;
using Plm.Solvers.Search;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Adds up rows along the columns that join them, as stock joins one period to the next, or a route its two ends. A column that lies
/// between its bounds weakens a rounding, and the sum is rid of it. For a charged column those bounds are 0 and <c>U·y</c>.
/// </summary>
internal sealed class RowPaths(ChargedProgram program, double[] upper)
{
    private const int MostRows = 6;

    /// <summary>A longer row is no link in a chain, and would make the cut dense. A node of a network may have more charged arcs.</summary>
    private const int LongestRow = 20;
    private const int LongestNode = 100;

    private readonly ILookup<int, Side> sidesWith = program
        .Sides.Where(side => side.Form.Count <= LongestNode)
        .SelectMany(side => side.Form.Columns.Where(j => side.Form.Count <= LongestRow || program.HasIndicator[j]), (side, j) => (side, j))
        .ToLookup(entry => entry.j, entry => entry.side);

    /// <summary>The side itself, and then ever longer sums with sides that bind at the point. Each is at most zero.</summary>
    public IEnumerable<Side> From(Side side, double[] point, bool crossesCharges)
    {
        yield return side;
        var (sum, taken) = (side, new List<LinearForm> { side.Form });
        while (side.Form.Count <= LongestNode && taken.Count < MostRows && Next(sum.Form, taken, point, crossesCharges) is var (j, other))
        {
            taken.Add(other.Form);
            yield return sum = sum.Without(j, other);
        }
    }

    /// <summary>The side itself, and then its sums with the sides that feed it through an uncharged column, whatever the point.</summary>
    public IEnumerable<Side> Upstream(Side side)
    {
        var taken = new HashSet<int> { side.Rows[0].Row };
        for (var sum = side.Form.Count <= LongestRow ? side : null; sum is not null; sum = Fed(sum))
            yield return sum;

        Side? Fed(Side sum)
        {
            for (var k = 0; k < sum.Form.Count; k++)
            {
                var j = sum.Form.Columns[k];
                if (sum.Form.Coefficients[k] < 0 || program.HasIndicator[j])
                    continue;
                if (sidesWith[j].FirstOrDefault(other => other.Form.CoefficientOf(j) < 0 && taken.Add(other.Rows[0].Row)) is { } feed)
                    return sum.Without(j, feed);
            }

            return null;
        }
    }

    /// <summary>Only a term that lowers the sum as it leaves its nearer bound does harm.</summary>
    private (int Column, Side Side)? Next(LinearForm sum, List<LinearForm> taken, double[] point, bool crossesCharges)
    {
        var (next, record) = (((int, Side)?)null, 0.0);
        for (var k = 0; k < sum.Count; k++)
        {
            var (j, a) = (sum.Columns[k], sum.Coefficients[k]);
            var share = program.HasIndicator[j] && double.IsFinite(upper[j]) ? point[program.IndicatorOf(j)] : 1;
            var (above, below) = (point[j] - program.Polyhedron.Lower[j], (share * upper[j]) - point[j]);
            var harm = above < below ? -a * above : a * below;
            var mayCross = program.HasIndicator[j] ? crossesCharges : taken[0].Count <= LongestRow;
            if (
                harm > record
                && mayCross
                && Math.Min(above, below) > PointReader.Slight * program.Units.ColumnUnit[j]
                && Binding(j, a) is { } found
            )
            {
                (next, record) = ((j, found), harm);
            }
        }

        return next;

        // An equation's other side would only undo it.
        Side? Binding(int j, double a) =>
            sidesWith[j]
                .FirstOrDefault(side =>
                    a * side.Form.CoefficientOf(j) < 0
                    && !taken.Contains(side.Form, ParallelForms.Comparer)
                    && side.Form.SnappedAt(point) >= 0
                );
    }
}
