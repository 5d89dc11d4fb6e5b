using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// The record of a search over each department's s, where one row ties the departments together. At any price for that row, the
/// departments' greatest surpluses add up to a bound. The row's own value is one more variable, after the model's.
/// </summary>
internal sealed class HospitalProof : SearchProof
{
    private readonly DepartmentTerms[] terms;
    private readonly Outline[][] outlines;
    private readonly double[] surpluses;

    /// <summary>The objective's constant, and the most that the departments' terms can be off by in the objective and in the row.</summary>
    private readonly (double Constant, double InObjective, double InRow) rest;
    private readonly double total;

    private HospitalProof(Statement statement, DepartmentTerms[] terms, Outline[][] outlines, (double, double, double) rest)
        : base(statement, Array.ConvertAll(outlines, sides => sides[0].Range.Low), Array.ConvertAll(outlines, sides => sides[0].Range.High))
    {
        (this.terms, this.outlines, this.rest, surpluses) = (terms, outlines, rest, new double[terms.Length]);
        total = terms.Sum(department => department.Weight * department.Denominator.Constant);
    }

    /// <summary>Null unless the departments, one for each ratio and one for the other variables, add up to the statement.</summary>
    /// <param name="statement">The problem.</param>
    /// <param name="terms">The departments.</param>
    /// <param name="hints">For each, its variables by rising slope, and some s that it can have.</param>
    /// <param name="rowSign">What the row was multiplied by to give their weights.</param>
    public static HospitalProof? Of(Statement statement, DepartmentTerms[] terms, (int[] Order, double Size)[] hints, int rowSign)
    {
        if (statement.Shape is not SumShape { HasOnlyRatios: true } shape || OneRowForm.Of(statement.Region.Polyhedron) is not { } box)
            return null;
        var (count, row) = (box.VariableCount, box.Rows.Form(0));
        var (least, greatest) =
            box.RowLower[0] == box.RowUpper[0] ? (box.RowLower[0], box.RowUpper[0]) : row.RangeOver(box.Lower, box.Upper);
        double[] upper = [.. box.Upper, Math.Min(greatest, box.RowUpper[0])],
            lower = [.. box.Lower, Math.Min(upper[^1], Math.Max(least, box.RowLower[0]))];
        var (linear, weights, outlines) = (new double[count + 1], new double[count + 1], new Outline[terms.Length][]);
        shape.Linear.AddTo(linear, -1);
        row.AddTo(weights, rowSign);
        weights[count] = -rowSign;
        var (constant, inObjective, inRow, left) = (-shape.Linear.Constant, 0.0, 0.0, count + 1);
        for (var b = 0; b < terms.Length; b++)
        {
            var (d, m, _, weight, value) = terms[b];
            if (b < shape.Ratios.Count ? !IsRatio(terms[b], shape.Ratios[b].Ratio) : !value.IsLinear)
                return null;
            for (var k = 0; k < d.Count; k++, left--)
            {
                var (j, size) = (d.Columns[k], double.MaxNative(Math.Abs(lower[d.Columns[k]]), Math.Abs(upper[d.Columns[k]])));
                inObjective += size * Residual(linear[j], value.P * d.Coefficients[k], value.Q * m[k]);
                inRow += size * Residual(weights[j], weight * d.Coefficients[k], 0);

                // A variable that comes twice spoils the sums.
                weights[j] = double.NaN;
            }

            constant -= terms[b].Offset;
            if (SidesOf(terms[b], hints[b], lower, upper) is not { } sides)
                return null;
            outlines[b] = sides;
        }

        return left == 0 && terms.Length >= shape.Ratios.Count && double.IsFinite(inObjective + inRow)
            ? new(statement, terms, outlines, (constant, inObjective, inRow))
            : null;

        static double Residual(double whole, double first, double second) =>
            Math.Abs(Tolerances.Snap(whole - first - second, Math.Abs(first) + Math.Abs(second), Tolerances.FewRoundings));
    }

    /// <summary>Bounds a part at a price. A choice that alone loses what the bound has to spare cannot be in a plan that beats the cutoff.</summary>
    public void Bound(double price, double cutoff)
    {
        var most = new Tally();
        most.Add(rest.Constant + rest.InObjective + (Math.Abs(price) * rest.InRow));
        most.Add(price, total);
        for (var b = 0; b < terms.Length; b++)
        {
            surpluses[b] = double.NegativeInfinity;
            foreach (var side in outlines[b])
                surpluses[b] = Math.Max(surpluses[b], side.Surplus(price * terms[b].Weight, RangeOf(new(b))));
            most.Add(surpluses[b]);
        }

        var floor = Floor.Of(-most.Value, most.Terms);
        Raise(floor);
        var spare = cutoff - floor.Value + (Tolerances.FewRoundings * floor.Terms);
        for (var b = 0; b < terms.Length && Focus.Least < cutoff && double.IsFinite(spare); b++)
        {
            Interval? kept = null;
            foreach (var side in outlines[b])
            {
                kept = side.Above(surpluses[b] - spare, price * terms[b].Weight, RangeOf(new(b))) is { } range
                    ? kept?.Union(range) ?? range
                    : kept;
            }

            if (
                kept is { IsDefined: true }
                && Narrow(new(new(b), IsUpper: false, kept.Value.Low)) | Narrow(new(new(b), IsUpper: true, kept.Value.High))
            )
            {
                GiveUp(cutoff);
            }
        }
    }

    /// <summary>Drops the part if no sizes in it meet the row.</summary>
    public void Refute()
    {
        var (over, under) = (new Tally(), new Tally());
        over.Add(-total - rest.InRow);
        under.Add(total - rest.InRow);
        for (var b = 0; b < terms.Length; b++)
        {
            over.Add(terms[b].Weight, terms[b].Weight > 0 ? Lower[b] : Upper[b]);
            under.Add(-terms[b].Weight, terms[b].Weight > 0 ? Upper[b] : Lower[b]);
        }

        if (over.Significant > 0 || under.Significant > 0)
            Drop();
    }

    /// <summary>Departments that are alike can swap their sizes, so it is enough to cover the plans that have those in falling order.</summary>
    public List<Part> Split(int department, double at)
    {
        var alike = Enumerable.Range(0, terms.Length).Where(b => b == department || AreAlike(b, department)).ToList();
        var (smaller, larger) = (alike.FindAll(b => b >= department), alike.FindAll(b => b <= department));
        var pieces = new List<Part>();
        if (!smaller.Exists(b => Lower[b] > at))
            pieces.Add(Piece(smaller.Select(b => new Change(new(b), IsUpper: true, at))));
        if (!larger.Exists(b => Upper[b] < at))
            pieces.Add(Piece(larger.Select(b => new Change(new(b), IsUpper: false, at))));
        Drop();
        return pieces;
    }

    private bool AreAlike(int a, int b) =>
        terms[a].Weight == terms[b].Weight
        && outlines[a].Length == outlines[b].Length
        && outlines[a].Zip(outlines[b]).All(pair => pair.First.IsSameAs(pair.Second));

    /// <summary>The sides on which the value can be best. Its rate in M changes sign at most once.</summary>
    private static Outline[]? SidesOf(DepartmentTerms terms, (int[] Order, double Size) hint, double[] lower, double[] upper)
    {
        var isTop = IsTopAt(hint.Size);
        if (Outline.Of(terms, hint.Order, lower, upper, isTop) is not { } side)
            return null;
        return IsTopAt(Math.Abs(side.Range.Low)) == isTop && IsTopAt(side.Range.High) == isTop ? [side]
            : Outline.Of(terms, hint.Order, lower, upper, !isTop) is { } other ? [side, other]
            : null;

        bool IsTopAt(double size) => terms.Value.RateInM(size) >= 0;
    }

    /// <summary>Whether <c>(U·M + K)/s</c> is minus the ratio, term for term.</summary>
    private static bool IsRatio(DepartmentTerms terms, Ratio ratio)
    {
        var (columns, value) = (terms.Denominator.Columns, terms.Value);
        return terms.Denominator.Constant == ratio.Denominator.Constant
            && (value.U * terms.NumeratorConstant) + value.K == -ratio.Numerator.Constant
            && Matches(terms.Denominator.Coefficients, 1, ratio.Denominator)
            && Matches(terms.Numerator, -value.U, ratio.Numerator);

        bool Matches(double[] coefficients, double factor, LinearForm form)
        {
            var next = 0;
            for (var k = 0; k < columns.Length; k++)
            {
                if (factor * coefficients[k] != (next < form.Count && form.Columns[next] == columns[k] ? form.Coefficients[next++] : 0))
                    return false;
            }

            return next == form.Count;
        }
    }
}
