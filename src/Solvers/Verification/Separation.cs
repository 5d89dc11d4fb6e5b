using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>One ratio with its variables, numbered from zero. Linear variables make a block too, whose ratio is 0/1.</summary>
/// <param name="Columns">The model's number for each variable.</param>
/// <param name="Numerator">It has a coefficient, which may be zero, for each.</param>
/// <param name="Denominator">The same.</param>
/// <param name="Polyhedron">Finite bounds, and the rows that have no other variables.</param>
/// <param name="Sizes">A range above zero that holds the denominator.</param>
internal sealed record Block(int[] Columns, LinearForm Numerator, LinearForm Denominator, Polyhedron Polyhedron, Interval Sizes);

/// <summary>
/// A sum of ratios over separate variables, as blocks and the rows that couple them. Bounds are those that the rows imply. A row that
/// they make needless is left out, and so is one that only limits a denominator.
/// </summary>
/// <param name="Blocks">The ratios in their order, and then any block of linear variables.</param>
/// <param name="Loose">The variables in no block, which are linear and lack a near bound.</param>
/// <param name="Coupling">The rows with variables of several blocks, or with loose ones.</param>
/// <param name="Lower">The bounds of all the variables.</param>
/// <param name="Upper">The same.</param>
internal sealed record Separation(Block[] Blocks, int[] Loose, int[] Coupling, double[] Lower, double[] Upper)
{
    private const int None = -1;
    private const int Several = -2;

    /// <summary>Null unless each ratio has variables of its own, with near bounds that keep its denominator above zero.</summary>
    public static Separation? Of(Statement statement)
    {
        var polyhedron = statement.Region.Polyhedron;
        if (statement.Shape is not SumShape { HasOnlyRatios: true } shape || polyhedron.HasCrossedLimits)
            return null;
        var (owner, count) = (new int[polyhedron.VariableCount], shape.Ratios.Count);
        Array.Fill(owner, None);
        for (var b = 0; b < count; b++)
        {
            if (!Claim(shape.Ratios[b].Ratio.Numerator, b) || !Claim(shape.Ratios[b].Ratio.Denominator, b))
                return null;
        }

        var (lower, upper) = ImpliedBounds.Of(polyhedron);
        var rows = Enumerable.Range(0, polyhedron.RowCount).Where(i => CanBind(polyhedron, i, lower, upper)).ToList();

        // A linear variable joins a ratio that it shares a row with, if the row has no other.
        foreach (var i in owner.Contains(None) ? rows : [])
        {
            var block = OwnerOf(i, skipsUnowned: true);
            foreach (var j in block >= 0 ? polyhedron.Rows.Indices(i) : [])
                owner[j] = IsNear(j) ? block : owner[j];
        }

        var (columns, own, places) = (Lists(count + 1), Lists(count + 1), new int[owner.Length]);
        var (loose, coupling) = (new List<int>(), new List<int>());
        for (var j = 0; j < owner.Length; j++)
        {
            if (!IsNear(j) && owner[j] != None)
                return null;
            owner[j] = owner[j] == None && IsNear(j) ? count : owner[j];
            var list = owner[j] == None ? loose : columns[owner[j]];
            places[j] = list.Count;
            list.Add(j);
        }

        foreach (var i in rows)
            (OwnerOf(i, skipsUnowned: false) is >= 0 and var block ? own[block] : coupling).Add(i);
        var blocks = new Block[columns[count].Count > 0 ? count + 1 : count];
        for (var b = 0; b < blocks.Length; b++)
        {
            var box = Polyhedron.Box([.. columns[b].ConvertAll(j => lower[j])], [.. columns[b].ConvertAll(j => upper[j])]);
            var ratio = b < count ? shape.Ratios[b].Ratio : Ratio.Of(LinearForm.Zero);
            blocks[b] = BlockOf([.. columns[b]], ratio, box, own[b].Select(i => Local(polyhedron, i, places)), places);
        }

        return Array.TrueForAll(blocks, block => block.Sizes.Low > Tolerances.Vanishing * block.Sizes.High)
            ? new(blocks, [.. loose], [.. coupling], lower, upper)
            : null;

        bool Claim(LinearForm form, int block)
        {
            foreach (var j in form.Columns)
            {
                if (owner[j] != None && owner[j] != block)
                    return false;
                owner[j] = block;
            }

            return true;
        }

        bool IsNear(int j) => !Polyhedron.MayStandForInfinity(lower[j], upper[j]) && !Polyhedron.MayStandForInfinity(-upper[j], -lower[j]);

        int OwnerOf(int row, bool skipsUnowned)
        {
            var found = None;
            foreach (var j in polyhedron.Rows.Indices(row))
            {
                if (owner[j] == None ? !skipsUnowned : found != None && found != owner[j])
                    return Several;
                found = Math.Max(found, owner[j]);
            }

            return found;
        }

        static List<int>[] Lists(int length) => [.. Enumerable.Range(0, length).Select(_ => new List<int>())];
    }

    /// <summary>A row of one variable has become a bound, unless it contradicts the other.</summary>
    private static bool CanBind(Polyhedron polyhedron, int row, double[] lower, double[] upper)
    {
        var (least, greatest) = polyhedron.Rows.Form(row).RangeOver(lower, upper);
        return polyhedron.Rows.Indices(row).Length == 1
            ? greatest < polyhedron.RowLower[row] || least > polyhedron.RowUpper[row]
            : least < polyhedron.RowLower[row] || greatest > polyhedron.RowUpper[row];
    }

    private static LinearRow Local(Polyhedron polyhedron, int row, int[] places) =>
        new(
            new(Array.ConvertAll(polyhedron.Rows.Indices(row).ToArray(), j => places[j]), polyhedron.Rows.Values(row).ToArray(), 0),
            polyhedron.RowLower[row],
            polyhedron.RowUpper[row]
        );

    private static Block BlockOf(int[] columns, Ratio ratio, Polyhedron box, IEnumerable<LinearRow> rows, int[] places)
    {
        int[] all = [.. Enumerable.Range(0, columns.Length)];
        var bottom = new LinearForm(
            Array.ConvertAll(ratio.Denominator.Columns, j => places[j]),
            ratio.Denominator.Coefficients,
            ratio.Denominator.Constant
        );
        var ((least, greatest), inner) = (bottom.RangeOver(box.Lower, box.Upper), new List<LinearRow>());
        foreach (var row in rows)
        {
            // A row that contradicts the others stays, so that a linear program finds that out.
            if (row.Form.MultipleOf(bottom) is not (not 0 and { } factor) || Limited(row, factor) is not { IsDefined: true } sizes)
                inner.Add(row);
            else
                (least, greatest) = sizes;
        }

        return new(columns, Spread(ratio.Numerator), Spread(ratio.Denominator), box.With(inner), new(least, greatest));

        // The row is a multiple only to within a tolerance, and the rest of it can be anything that the bounds allow.
        Interval Limited(LinearRow row, double factor)
        {
            var (less, more) = bottom.Plus(-1 / factor, row.Form).RangeOver(box.Lower, box.Upper);
            var (from, to) = factor > 0 ? (row.Lower, row.Upper) : (row.Upper, row.Lower);
            return new(Math.Max(least, (from / factor) + less), Math.Min(greatest, (to / factor) + more));
        }

        LinearForm Spread(LinearForm form)
        {
            var coefficients = form.Count == columns.Length ? form.Coefficients : new double[columns.Length];
            for (var k = 0; k < form.Count && form.Count < columns.Length; k++)
                coefficients[places[form.Columns[k]]] = form.Coefficients[k];
            return new(all, coefficients, form.Constant);
        }
    }
}
