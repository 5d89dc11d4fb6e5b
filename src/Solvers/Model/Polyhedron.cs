using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>The set <c>Lower ≤ x ≤ Upper</c>, <c>RowLower ≤ Rows·x ≤ RowUpper</c>.</summary>
internal sealed record Polyhedron(double[] Lower, double[] Upper, SparseMatrix Rows, double[] RowLower, double[] RowUpper)
{
    /// <summary>A limit at most this many times a value counts as within its reach.</summary>
    private const double GoodPart = 1000;

    /// <summary>A limit above the first may stand for infinity if it is round, and one above the second in any case.</summary>
    private const double LeastStandIn = 0.999e6;
    private const double AlwaysStandIn = 1e12;

    /// <summary>A number is round if it is this near to one digit, as 999,999 is.</summary>
    private const double NearlyRound = 1e-3;

    public int VariableCount => Lower.Length;

    public int RowCount => RowLower.Length;

    public bool IsBoxed => double.IsFinite(Dense.MaxAbs(Lower)) && double.IsFinite(Dense.MaxAbs(Upper));

    public bool IsBoxWithOneRow => RowCount == 1 && IsBoxed;

    /// <summary>Whether some variable's bound is infinite, or may stand for that.</summary>
    public bool HasStandIns =>
        Math.Max(Dense.MaxAbs(Lower), Dense.MaxAbs(Upper)) > LeastStandIn
        && Lower.Where((lower, j) => MayStandForInfinity(lower, Upper[j]) || MayStandForInfinity(-Upper[j], -lower)).Any();

    /// <summary>Whether every multiple of a feasible point is feasible.</summary>
    public bool IsCone =>
        Array.TrueForAll(
            [Lower, Upper, RowLower, RowUpper],
            bounds => Array.TrueForAll(bounds, bound => bound == 0 || double.IsInfinity(bound))
        );

    /// <summary>Whether the origin is feasible. Every direction of <see cref="LimitsThroughOrigin"/> then leads into the polyhedron.</summary>
    public bool HoldsOrigin => Lower.Concat(RowLower).All(bound => bound <= 0) && Upper.Concat(RowUpper).All(bound => bound >= 0);

    /// <summary>Whether some variable or row has no value between its own limits.</summary>
    public bool HasCrossedLimits => FirstCrossed(Lower, Upper) >= 0 || FirstCrossed(RowLower, RowUpper) >= 0;

    public static int FirstCrossed(double[] lower, double[] upper)
    {
        for (var i = 0; i < lower.Length; i++)
        {
            if (lower[i] > upper[i] || lower[i] == double.PositiveInfinity || upper[i] == double.NegativeInfinity)
                return i;
        }

        return -1;
    }

    /// <summary>Whether an upper limit looks like one that was written for "no limit": a round million or more, and far above the lower.</summary>
    public static bool MayStandForInfinity(double lower, double upper) =>
        upper > LeastStandIn && upper > 2 * lower && (upper >= AlwaysStandIn || IsRound(upper));

    /// <summary>Whether a point has gone a good part of the way to the nearest limit that may stand for infinity.</summary>
    public bool IsFarOut(double[] point)
    {
        var limits = Lower.Concat(RowLower).Zip(Upper.Concat(RowUpper)).SelectMany(pair => new[] { pair, (-pair.Second, -pair.First) });
        var reach = GoodPart * Dense.MaxAbs(point);
        return limits.Any(pair => pair.Item2 <= reach && MayStandForInfinity(pair.Item1, pair.Item2));
    }

    public static Polyhedron Box(double[] lower, double[] upper) => new(lower, upper, new([0], [], [], lower.Length), [], []);

    /// <summary>The steps <c>t</c> for which <c>point + t·direction</c> stays inside. The direction must keep the equations.</summary>
    public (double From, double To) Chord(double[] point, double[] direction)
    {
        var (from, to) = (double.NegativeInfinity, double.PositiveInfinity);
        for (var j = 0; j < VariableCount; j++)
            Clip(point[j], direction[j], Lower[j], Upper[j]);
        for (var i = 0; i < RowCount; i++)
        {
            if (
                RowLower[i] < RowUpper[i]
                && Tolerances.Snap(Rows.Dot(i, direction), Rows.Magnitude(i, direction), Tolerances.Vanishing) is not 0 and var rate
            )
            {
                Clip(Rows.Dot(i, point), rate, RowLower[i], RowUpper[i]);
            }
        }

        return (Math.Min(from, 0), Math.Max(to, 0));

        void Clip(double value, double rate, double lower, double upper)
        {
            if (rate != 0 && lower < upper)
            {
                (from, to) = (
                    Math.Max(from, ((rate > 0 ? lower : upper) - value) / rate),
                    Math.Min(to, ((rate > 0 ? upper : lower) - value) / rate)
                );
            }
        }
    }

    /// <summary>How far a direction of <see cref="LimitsThroughOrigin"/> can be followed from the origin.</summary>
    public double Reach(double[] direction)
    {
        var rows = Enumerable.Range(0, RowCount).Select(i => Step(Rows.Dot(i, direction), RowLower[i], RowUpper[i]));
        return direction.Select((rate, j) => Step(rate, Lower[j], Upper[j])).Concat(rows).Append(double.PositiveInfinity).Min();

        static double Step(double rate, double lower, double upper) =>
            (rate > 0 ? upper : lower) is not 0 and var limit && rate != 0 ? limit / rate : double.PositiveInfinity;
    }

    /// <summary>Adds rows at the end. Each form's constant moves into its limits.</summary>
    public Polyhedron With(params IReadOnlyList<LinearRow> rows)
    {
        var (forms, lower, upper) = (new LinearForm[rows.Count], new double[rows.Count], new double[rows.Count]);
        for (var k = 0; k < rows.Count; k++)
        {
            var (form, least, most) = rows[k];
            (forms[k], lower[k], upper[k]) = (form, Tolerances.Add(least, -form.Constant), Tolerances.Add(most, -form.Constant));
        }

        return this with
        {
            Rows = Rows.Append(forms),
            RowLower = [.. RowLower, .. lower],
            RowUpper = [.. RowUpper, .. upper],
        };
    }

    /// <summary>The cone of the limits that are zero, which holds the polyhedron.</summary>
    public Polyhedron LimitsThroughOrigin()
    {
        return new(Only(Lower, -1), Only(Upper, 1), Rows, Only(RowLower, -1), Only(RowUpper, 1));

        static double[] Only(double[] limits, int side) =>
            Array.ConvertAll(limits, limit => limit == 0 ? 0 : side * double.PositiveInfinity);
    }

    public Polyhedron WithOnlyRows(List<int> rows) =>
        new(Lower, Upper, Rows.Only(rows), [.. rows.ConvertAll(i => RowLower[i])], [.. rows.ConvertAll(i => RowUpper[i])]);

    /// <summary>Adds variables at the end, which no present row mentions.</summary>
    public Polyhedron WithVariables(double[] lower, double[] upper) =>
        this with
        {
            Lower = [.. Lower, .. lower],
            Upper = [.. Upper, .. upper],
            Rows = new(Rows.Start, Rows.Index, Rows.Value, VariableCount + lower.Length),
        };

    private static bool IsRound(double number) =>
        number / Math.Pow(10, Math.Floor(Math.Log10(number))) is var lead && Math.Abs(lead - Math.Round(lead)) < NearlyRound;
}

/// <summary><c>Lower ≤ Form ≤ Upper</c>.</summary>
internal readonly record struct LinearRow(LinearForm Form, double Lower, double Upper)
{
    public static LinearRow AtLeast(LinearForm form, double limit) => new(form, limit, double.PositiveInfinity);

    public static LinearRow AtMost(LinearForm form, double limit) => new(form, double.NegativeInfinity, limit);
}

/// <summary>One side of a row's limits or of a variable's bounds.</summary>
internal readonly record struct Limit(bool IsRow, int Index, bool IsUpper);
