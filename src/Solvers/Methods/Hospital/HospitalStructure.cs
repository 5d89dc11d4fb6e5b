using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Hospital;

/// <summary>
/// A sum of ratios that falls apart into departments, which only one budget ties together. The last department holds the variables
/// that are in no ratio, and the row's own value. The budget is <c>Σ Weight·s = Total</c>.
/// </summary>
/// <param name="Box">The bounds and the row, signed so that the first department's weight is not negative.</param>
/// <param name="Departments">Each with the objective turned into one to maximise.</param>
/// <param name="Constant">The part of that objective that is in no department.</param>
/// <param name="RowSign">What the row was multiplied by.</param>
/// <param name="IsOwnRow">Whether the row is the problem's only one, as it was written.</param>
internal sealed record HospitalStructure(BudgetBox Box, Department[] Departments, double Constant, int RowSign, bool IsOwnRow)
{
    public double Total { get; } = Departments.Sum(department => department.Weight * department.Terms.Denominator.Constant);

    /// <summary>Looks only at the numbers, so it does not matter how the model was written.</summary>
    public static HospitalStructure? Recognize(Analysis analysis)
    {
        if (
            analysis.Shape is not SumShape { HasOnlyRatios: true, Terms.Count: > 0 } shape
            || OneRowForm.Of(analysis.Region.Polyhedron) is not { } polyhedron
        )
        {
            return null;
        }

        var box = new BudgetBox(polyhedron);
        var first = shape.Ratios[0].Ratio.Denominator;
        var rowSign = box.Weight[first.Columns[0]] * first.Coefficients[0] < 0 ? -1 : 1;
        foreach (ref var weight in rowSign < 0 ? box.Weight.AsSpan() : [])
            weight = -weight;
        var (linear, isTaken, departments) = (new double[box.Count], new bool[box.Count], new List<Department>());
        shape.Linear.AddTo(linear, -1);
        foreach (var ratio in shape.Ratios.Select(term => term.Ratio.Times(-1)))
        {
            if (TermsOf(ratio, linear, box.Weight, isTaken) is not { } terms || Department.Of(terms, box) is not { } department)
                return null;
            departments.Add(department);
        }

        // A denominator that has cancelled, or belongs to a constraint, is not one that the departments keep above zero.
        var vanishing = departments
            .Where(department => department.ReachesZero)
            .Select(department => department.Terms.Denominator)
            .ToDictionary(denominator => denominator.Columns[0]);
        if (
            !analysis.Region.Guards.All(guard =>
                guard.Columns is [var j, ..] && vanishing.TryGetValue(j, out var own) && guard.ProportionTo(own) is not null
            )
        )
        {
            return null;
        }

        int[] rest = [.. Enumerable.Range(0, box.Count).Where(j => !isTaken[j])];
        var others = new DepartmentTerms(
            new(rest, Array.ConvertAll(rest, j => box.Weight[j]), 0),
            Array.ConvertAll(rest, j => linear[j]),
            0,
            1,
            new(0, 1, 0, 0)
        );
        return Department.Of(others, box) is { } last
            ? new(
                box,
                [.. departments, last],
                -shape.Linear.Constant - departments.Sum(department => department.Terms.Offset),
                rowSign,
                analysis.Region.Polyhedron is { RowCount: 1 } own && own.Rows.Indices(0).Length == polyhedron.Rows.Indices(0).Length
            )
            : null;
    }

    /// <summary>Writes the block's linear term as <c>p·s + q·M</c>, and its part of the row as a multiple of s.</summary>
    private static DepartmentTerms? TermsOf(Ratio ratio, double[] linear, double[] row, bool[] isTaken)
    {
        var (top, bottom) = ratio;
        var columns = top.Columns.AsSpan().SequenceEqual(bottom.Columns) ? top.Columns : [.. top.Columns.Union(bottom.Columns).Order()];
        var (m, d, l, w) = (Over(top), Over(bottom), new double[columns.Length], new double[columns.Length]);
        for (var k = 0; k < columns.Length; k++)
        {
            if (isTaken[columns[k]])
                return null;
            (isTaken[columns[k]], l[k], w[k]) = (true, linear[columns[k]], row[columns[k]]);
        }

        var denominator = new LinearForm(columns, d, bottom.Constant);
        if (Span(w, d, m) is not (var weight, 0))
            return null;
        return top.IsConstant ? new(denominator, l, 0, weight, new(0, 1, 0, top.Constant))
            : Span(l, d, m) is var (p, q) ? new(denominator, m, top.Constant, weight, new(p, q, 1, 0))
            : null;

        double[] Over(LinearForm form) => form.Count == columns.Length ? form.Coefficients : Array.ConvertAll(columns, form.CoefficientOf);
    }

    /// <summary>The factors with which <c>target = p·first + q·second</c>, if there are any. It tries q = 0 first.</summary>
    private static (double P, double Q)? Span(double[] target, double[] first, double[] second)
    {
        var a = 0;
        for (var k = 1; k < first.Length; k++)
            a = Math.Abs(first[k]) > Math.Abs(first[a]) ? k : a;
        if (Fits(target[a] / first[a], 0))
            return (target[a] / first[a], 0);
        var (b, determinant) = (a, 0.0);
        for (var k = 0; k < first.Length; k++)
        {
            if ((first[a] * second[k]) - (first[k] * second[a]) is var minor && Math.Abs(minor) > Math.Abs(determinant))
                (b, determinant) = (k, minor);
        }

        var (p, q) = (
            ((target[a] * second[b]) - (target[b] * second[a])) / determinant,
            ((first[a] * target[b]) - (first[b] * target[a])) / determinant
        );
        return Fits(p, q) ? (p, q) : null;

        bool Fits(double p, double q)
        {
            var scale = Math.Abs(p) + Math.Abs(target[a] / first[a]);
            for (var k = 0; k < target.Length; k++)
            {
                var size = (scale * Math.Abs(first[k])) + Math.Abs(q * second[k]);
                if (!(Math.Abs(target[k] - (p * first[k]) - (q * second[k])) <= Tolerances.Proportional * size))
                    return false;
            }

            return true;
        }
    }
}
