using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>Presolve for whole numbers: rows with the same whole points, or the same best one, and a tighter relaxation.</summary>
internal static class WholeRows
{
    /// <summary>A coefficient is cut down only if it loses this share.</summary>
    private const double WorthCutting = 0.01;

    /// <summary>Each row in its place, with its limits and coefficients as tight as wholeness allows. Whole bounds must be whole.</summary>
    public static Polyhedron Tightened(Polyhedron polyhedron, bool[] isWhole)
    {
        if (polyhedron.HasCrossedLimits)
            return polyhedron;
        var (lower, upper) = ImpliedBounds.Of(polyhedron);
        for (var j = 0; j < isWhole.Length; j++)
            (lower[j], upper[j]) = isWhole[j] ? (WholeForms.Above(lower[j]), -WholeForms.Above(-upper[j])) : (lower[j], upper[j]);
        var rows = new LinearRow[polyhedron.RowCount];
        for (var i = 0; i < rows.Length; i++)
        {
            var (form, low, high) = (polyhedron.Rows.Form(i), polyhedron.RowLower[i], polyhedron.RowUpper[i]);
            if (WholeForms.StepOf(form, isWhole) is > 0 and var step)
                (low, high) = (OnStep(low, step), -OnStep(-high, step));
            var sign =
                low == double.NegativeInfinity ? 1
                : high == double.PositiveInfinity ? -1
                : 0;
            rows[i] =
                sign == 0 || CutDown(form.Times(sign), sign > 0 ? high : -low, isWhole, lower, upper) is not var (cut, limit)
                    ? new(form, low, high)
                    : LinearRow.AtMost(cut, limit);
        }

        // A row that is cut down stands for the old one only within the whole bounds that it was cut for.
        return Polyhedron
            .Box(
                [.. lower.Select((bound, j) => isWhole[j] ? bound + 0.0 : polyhedron.Lower[j])],
                [.. upper.Select((bound, j) => isWhole[j] ? bound + 0.0 : polyhedron.Upper[j])]
            )
            .With(rows);
    }

    /// <summary>
    /// Two whole variables may have the same bounds, denominators and equations. If one takes no more of any other row, and is no dearer in
    /// any numerator, giving it the larger of their values loses nothing. So some optimum has them in that order.
    /// </summary>
    public static IEnumerable<LinearRow> Orders(Problem problem, Polyhedron polyhedron, SumShape shape)
    {
        var none = new SparseMatrix([0], [], [], problem.VariableCount);
        var rows = Enumerable
            .Range(0, polyhedron.RowCount)
            .ToLookup(
                i => (double.IsFinite(polyhedron.RowUpper[i]) ? 1 : 0) - (double.IsFinite(polyhedron.RowLower[i]) ? 1 : 0),
                polyhedron.Rows.Form
            );
        var alike = none.Append([.. rows[0], .. shape.Ratios.Select(term => term.Ratio.Denominator)]).Transpose();
        var costs = none.Append([
                .. rows[1],
                .. rows[-1].Select(row => row.Times(-1)),
                shape.Linear,
                .. shape.Ratios.Select(term => term.Ratio.Numerator),
            ])
            .Transpose();
        foreach (var group in problem.Whole.GroupBy(j => (polyhedron.Lower[j], polyhedron.Upper[j], HashOf(j))))
        {
            var order = group.OrderBy(j => costs.Form(j).Coefficients.Sum()).ToList();
            foreach (var (first, second) in order.Zip(order.Skip(1)))
            {
                var isAlike =
                    alike.Indices(first).SequenceEqual(alike.Indices(second)) && alike.Values(first).SequenceEqual(alike.Values(second));
                if (
                    isAlike
                    && Array.TrueForAll(costs.Form(first).Plus(-1, costs.Form(second), tolerance: 0).Coefficients, excess => excess < 0)
                )
                {
                    yield return LinearRow.AtMost(LinearForm.Variable(second).Plus(-1, LinearForm.Variable(first)), 0);
                }
            }
        }

        long HashOf(int column) =>
            alike.Form(column) is var form
                ? form
                    .Columns.Zip(form.Coefficients)
                    .Aggregate(0L, (hash, entry) => (31 * hash) + entry.First + BitConverter.DoubleToInt64Bits(entry.Second))
                : 0;
    }

    /// <summary>A lower limit, raised to a multiple of a step unless it is one but for rounding.</summary>
    private static double OnStep(double limit, double step) =>
        step * WholeForms.Above(limit / step) is var raised && raised - limit > step * WholeForms.DoubtIn(limit / step) ? raised : limit;

    /// <summary>
    /// The form can pass its limit by only so much. Once a whole variable with a larger coefficient leaves its worst bound, the row holds
    /// whatever the others do, so that coefficient can be cut down to the excess. This is what takes the size out of a big M.
    /// </summary>
    private static (LinearForm Form, double Limit)? CutDown(LinearForm form, double limit, bool[] isWhole, double[] lower, double[] upper)
    {
        var over = new Tally();
        over.Add(-limit);
        for (var k = 0; k < form.Count; k++)
            over.Add(form.Coefficients[k], WorstOf(k));
        var excess = over.Value * (1 + (Array.TrueForAll(form.Columns, j => isWhole[j]) ? 0 : Tolerances.FewRoundings));
        if (!(excess > Tolerances.Vanishing * over.Terms) || !double.IsFinite(excess))
            return null;
        var (coefficients, rest, isCut) = (form.Coefficients.ToArray(), new Tally(), false);
        rest.Add(limit);
        for (var k = 0; k < form.Count; k++)
        {
            if (!isWhole[form.Columns[k]] || !((1 - WorthCutting) * Math.Abs(coefficients[k]) > excess))
                continue;
            rest.Add(-coefficients[k], WorstOf(k));
            rest.Add(coefficients[k] = Math.CopySign(excess, coefficients[k]), WorstOf(k));
            isCut = true;
        }

        return isCut ? (new(form.Columns, coefficients, 0), rest.Value) : null;

        double WorstOf(int k) => (form.Coefficients[k] > 0 ? upper : lower)[form.Columns[k]];
    }
}
