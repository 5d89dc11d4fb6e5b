using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// A row in which charged columns make room for others, as a site's load does for each town's share. One such column alone can use
/// only <c>Room</c>, however large the site: <c>Use ≤ Σ min(Room·used(z), a·z)</c> over the suppliers.
/// </summary>
/// <param name="Side">The row.</param>
/// <param name="Use">What one column takes beyond what the row has to spare.</param>
/// <param name="Room">The most that this can be.</param>
/// <param name="Suppliers">The columns that make room, from zero up, and how much for each unit.</param>
internal readonly record struct Link(Side Side, LinearForm Use, double Room, LinearForm Suppliers)
{
    private const int MostSuppliers = 32;

    public static IEnumerable<Link> All(ChargedProgram program, double[] upper)
    {
        var lower = program.Polyhedron.Lower;
        foreach (var row in program.Sides)
        {
            var side = row.Form;
            var places = Enumerable.Range(0, side.Count).Where(k => side.Coefficients[k] < 0).ToList();
            var suppliers = new LinearForm([.. places.Select(k => side.Columns[k])], [.. places.Select(k => -side.Coefficients[k])], 0);
            if (
                suppliers.Count > MostSuppliers
                || !suppliers.Columns.Any(j => program.HasIndicator[j])
                || suppliers.Columns.Any(j => lower[j] != 0)
                || -side.SnappedAt(lower) is not (>= 0 and < double.PositiveInfinity and var spare)
            )
            {
                continue;
            }

            foreach (var (j, a) in side.Columns.Zip(side.Coefficients))
            {
                var room = (a * (upper[j] - lower[j])) - spare;
                var link = new Link(row, new([j], [a], -(a * lower[j]) - spare), room, suppliers);
                if (
                    a > 0
                    && room > 0
                    && suppliers.Columns.Where((z, k) => program.HasIndicator[z] && room < suppliers.Coefficients[k] * upper[z]).Any()
                )
                {
                    yield return link;
                }
            }
        }
    }

    /// <summary>The link as a form that is at most zero, with the indicator of each supplier that is picked, and otherwise its value.</summary>
    public (LinearForm Cut, Disjunction Reason) Cut(ChargedProgram program, Func<int, double, bool> picksIndicator)
    {
        var (cut, picked) = (new LinearFormBuilder(), new LinearFormBuilder());
        cut.Add(1, Use);
        foreach (var (z, a) in Suppliers.Columns.Zip(Suppliers.Coefficients))
        {
            var isIndicator = program.HasIndicator[z] && picksIndicator(z, a);
            cut.Add(isIndicator ? -Room : -a, isIndicator ? program.IndicatorOf(z) : z);
            picked.Add(isIndicator ? 1 : 0, program.IndicatorOf(z));
        }

        // With none of those open it is the row itself, and with any it is the bound on the one column.
        return (cut.Build(), new(Side.Rows, picked.Build(), (1, double.PositiveInfinity), (0, Room)));
    }
}
