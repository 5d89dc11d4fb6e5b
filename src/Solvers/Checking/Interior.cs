using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Checking;

/// <summary>A point well inside a polyhedron, relative to its hull.</summary>
/// <param name="Polyhedron">The same set, with each inequality that every point meets exactly turned into an equation.</param>
/// <param name="Point">The point.</param>
/// <param name="Reach">For each variable, a distance that is ordinary for it.</param>
internal sealed record Interior(Polyhedron Polyhedron, double[] Point, double[] Reach)
{
    private const int MostRounds = 200;

    /// <summary>As shares of each limit's ordinary width: the margins that are tried first, and last before none.</summary>
    private const double FirstMargin = 0.25;
    private const double LastMargin = 1e-7;

    /// <summary>
    /// Moves every inequality inwards by a margin and looks for a vertex. Where there is none, Farkas's proof either shows that
    /// its inequalities are always tight, or the margin was too wide. Returns null if the polyhedron is empty.
    /// </summary>
    public static Interior? Find(Polyhedron polyhedron, Budget budget)
    {
        if (!polyhedron.HasStandIns && OnDiagonal(polyhedron) is { } middle)
            return new(polyhedron, middle, Dense.Difference(polyhedron.Upper, polyhedron.Lower));
        var (scaling, margin) = (Scaling.Of(polyhedron), FirstMargin);
        var reach = Widths(polyhedron.Lower, polyhedron.Upper, scaling.ColumnUnit);
        for (var round = 0; ; round++)
        {
            margin = margin < LastMargin || round == MostRounds ? 0 : margin;
            var (lower, upper) = Shrink(polyhedron.Lower, polyhedron.Upper, scaling.ColumnUnit, margin);
            var (rowLower, rowUpper) = Shrink(polyhedron.RowLower, polyhedron.RowUpper, scaling.RowUnit, margin);
            var engine = new SimplexEngine(new(lower, upper, polyhedron.Rows, rowLower, rowUpper), budget);
            var outcome = engine.FindVertex();
            if (outcome == SimplexOutcome.Optimal)
                return new(polyhedron, engine.Point(), reach);
            if (outcome != SimplexOutcome.Infeasible)
                throw new FindingException(new Unfinished(outcome == SimplexOutcome.Stopped));
            var proof = FarkasProof.Of(polyhedron, engine.InfeasibilityProof());
            if (margin == 0 || proof is { Shortfall: > 0 })
                return null;
            if (proof is { Shortfall: 0 })
                polyhedron = proof.Tighten(polyhedron);
            else
                margin /= 8;
        }
    }

    /// <summary>For a finite box and at most one row: the point of the box's diagonal that puts the row in the middle of its range.</summary>
    public static double[]? OnDiagonal(Polyhedron polyhedron)
    {
        var (lower, upper) = (polyhedron.Lower, polyhedron.Upper);
        if (polyhedron.RowCount > 1 || !polyhedron.IsBoxed)
            return null;
        var point = Dense.Between(lower, upper, 0.5);
        if (polyhedron.RowCount == 0)
            return point;
        var row = polyhedron.Rows.Form(0);
        var (least, greatest) = row.RangeOver(lower, upper);
        var (from, to) = (Math.Max(least, polyhedron.RowLower[0]), Math.Min(greatest, polyhedron.RowUpper[0]));
        var share = (((from + to) / 2) - least) / (greatest - least);
        for (var k = 0; k < row.Count; k++)
        {
            var j = row.Columns[k];
            point[j] = lower[j] + ((row.Coefficients[k] > 0 ? share : 1 - share) * (upper[j] - lower[j]));
        }

        return from <= to && share is > LastMargin and < 1 - LastMargin ? point : null;
    }

    private static double[] Widths(double[] lower, double[] upper, double[] unit) =>
        [.. unit.Select((size, j) => Math.Min(upper[j] - lower[j], 4 * size))];

    private static (double[] Lower, double[] Upper) Shrink(double[] lower, double[] upper, double[] unit, double margin)
    {
        var widths = Widths(lower, upper, unit);
        return (Dense.Moved(lower, margin, widths), Dense.Moved(upper, -margin, widths));
    }
}
