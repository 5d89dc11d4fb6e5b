using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>Judges a point by the constraints as the user wrote them, each by the terms that it has at that point.</summary>
internal static class Feasibility
{
    /// <summary>Relative to its smallest term: a row may not be missed by so much that this term might as well be absent.</summary>
    private const double OfLeastTerm = 1e-6;

    /// <summary>Relative to its limit: what any row may be missed by, however small its smallest term.</summary>
    private const double OfLimit = 1e-11;

    /// <summary>Relative to the limit: a ratio may not miss it by more, however its terms cancel.</summary>
    private const double OfRatio = 1e-7;

    /// <summary>Relative to its terms: what a row with whole variables may be missed by, however small their steps.</summary>
    private const double OfWholeRow = 1e-13;

    /// <summary>By how much a row may be missed, given its terms and its limit as one sum.</summary>
    public static double Allowance(in Tally miss, double limit) =>
        Math.Min(
            Math.Max(Math.Max(OfLeastTerm * miss.LeastTerm, OfLimit * Math.Abs(limit)), Tolerances.FewRoundings * miss.Terms),
            Tolerances.Feasibility * miss.Terms
        );

    /// <summary>Whether the point is in the model: it meets the constraints, and no denominator is zero there.</summary>
    public static bool Holds(Problem problem, Region region, double[] point)
    {
        var holds = IsWithin(point, problem.Lower, problem.Upper) && IsWhole(problem, point) && region.IsDefinedAt(point);
        for (int i = 0, count = problem.Constraints.Count; holds && i < count; i++)
        {
            holds =
                problem.Constraints[i] is var constraint && (IsWellWithin(constraint, point) || Meets(constraint, point, problem.Whole));
        }

        return holds;
    }

    public static bool IsWhole(Problem problem, double[] point)
    {
        foreach (var j in problem.Whole)
        {
            if (!double.IsInteger(point[j]))
                return false;
        }

        return true;
    }

    /// <summary>Whether the point meets the constraints that count what is used.</summary>
    public static bool MeetsCounts(Problem problem, double[] point) =>
        problem.Constraints.All(constraint => constraint.Terms.Length == 0 || Meets(constraint, point, problem.Whole));

    /// <summary>Whether the point is in a polyhedron, which takes in the points where a denominator is zero.</summary>
    public static bool Holds(Polyhedron polyhedron, double[] point)
    {
        if (!IsWithin(point, polyhedron.Lower, polyhedron.Upper))
            return false;
        var one = LinearForm.One.TallyAt([]);
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            if (!Meets(polyhedron.Rows.TallyOf(i, point), one, polyhedron.RowLower[i], polyhedron.RowUpper[i], 0, isRatio: false))
                return false;
        }

        return true;
    }

    /// <summary>Whether a direction leaves no limit, however far it is followed.</summary>
    public static bool IsRay(Polyhedron polyhedron, double[] ray)
    {
        if (ray.Length != polyhedron.VariableCount)
            return false;
        for (var j = 0; j < ray.Length; j++)
        {
            if (!IsOpen(ray[j], polyhedron.Lower[j], polyhedron.Upper[j]))
                return false;
        }

        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            if (!IsOpen(polyhedron.Rows.TallyOf(i, ray).Significant, polyhedron.RowLower[i], polyhedron.RowUpper[i]))
                return false;
        }

        return true;

        static bool IsOpen(double rate, double lower, double upper) =>
            rate == 0 || (double.IsFinite(rate) && double.IsInfinity(rate > 0 ? upper : lower));
    }

    private static bool IsWithin(double[] point, double[] lower, double[] upper)
    {
        if (point.Length != lower.Length)
            return false;
        for (var j = 0; j < point.Length; j++)
        {
            if (!(point[j] >= lower[j] && point[j] <= upper[j] && double.IsFinite(point[j])))
                return false;
        }

        return true;
    }

    /// <summary>Most constraints hold by far more than plain sums could be off by.</summary>
    private static bool IsWellWithin(Constraint constraint, double[] point)
    {
        if (constraint.Lower == constraint.Upper || constraint.Terms.Length > 0)
            return false;
        var (top, topTerms) = constraint.Body.Measure(point);
        var (bottom, bottomTerms) = (constraint.Denominator?.Form ?? LinearForm.One).Measure(point);
        return bottom > Tolerances.Feasibility * bottomTerms && IsClearOf(constraint.Lower, 1) && IsClearOf(constraint.Upper, -1);

        bool IsClearOf(double limit, int side) =>
            limit == -side * double.PositiveInfinity
            || side * (top - (limit * bottom)) > Tolerances.Feasibility * (topTerms + (Math.Abs(limit) * bottomTerms));
    }

    private static bool Meets(Constraint constraint, double[] point, int[] whole)
    {
        var (top, bottom) = (constraint.Body.TallyAt(point), (constraint.Denominator?.Form ?? LinearForm.One).TallyAt(point));
        foreach (var (weight, node) in constraint.Terms)
            top.Add(weight, node.Arguments[0].Linear.SnappedAt(point) > 0 ? 1 : 0);
        return bottom.Value != 0
            && Meets(top, bottom, constraint.Lower, constraint.Upper, constraint.Body.Constant, constraint.Denominator is not null)
            && (whole.Length == 0 || constraint.Denominator is not null || IsWithinAStep(constraint, top, whole));
    }

    /// <summary>However large a row's terms are, it may not be missed by a part of a whole step that doubles can tell.</summary>
    private static bool IsWithinAStep(Constraint constraint, in Tally value, int[] whole)
    {
        var (miss, body) = (Math.Max(constraint.Lower - value.Value, value.Value - constraint.Upper), constraint.Body);
        return miss <= OfWholeRow * value.Terms
            || Enumerable
                .Range(0, body.Count)
                .All(k => miss <= WholeForms.OfStep * Math.Abs(body.Coefficients[k]) || Array.BinarySearch(whole, body.Columns[k]) < 0);
    }

    private static bool Meets(in Tally top, in Tally bottom, double lower, double upper, double constant, bool isRatio)
    {
        var value = top.Value / bottom.Value;
        if (value >= lower && value <= upper)
            return true;
        var (limit, miss) = (value < lower ? lower : upper, top);
        miss.Add(-limit, bottom);
        return Math.Abs(miss.Value) <= Allowance(miss, (limit * bottom.Value) - constant)
            && !(isRatio && limit != 0 && Math.Abs(value - limit) > OfRatio * Math.Abs(limit));
    }
}
