using System.Runtime.CompilerServices;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// A cost less multiples of rows that are never negative at a feasible point. Whatever the multipliers, its least value over the bounds
/// is a bound on the cost (Neumaier and Shcherbina). Every proof in this folder comes down to that.
/// </summary>
internal sealed class Combination(int variableCount)
{
    private readonly Entry[] entries = new Entry[variableCount];
    private readonly int[] touched = new int[variableCount];
    private int count;
    private Tally constant = new();

    /// <summary>The variables that have had a term.</summary>
    public ReadOnlySpan<int> Variables => touched.AsSpan(0, count);

    public Tally Constant => constant;

    public double RateOf(int variable) => entries[variable].High + entries[variable].Low;

    /// <summary>The sum of the absolute terms of a rate.</summary>
    public double TermsOf(int variable) => entries[variable].Terms;

    public Combination Clear()
    {
        foreach (var j in Variables)
            entries[j] = default;
        (count, constant) = (0, new());
        return this;
    }

    public void AddConstant(double a, double b = 1) => constant.Add(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double rate, int variable)
    {
        if (rate == 0)
            return;
        ref var entry = ref entries[variable];
        if (entry.Terms == 0)
            touched[count++] = variable;
        var sum = entry.High + rate;
        var taken = sum - entry.High;
        entry.Low += entry.High - (sum - taken) + (rate - taken);
        entry.High = sum;
        entry.Terms += Math.Abs(rate);
    }

    /// <summary>Counts more terms in a rate, without changing it.</summary>
    public void Credit(int variable, double terms) => entries[variable].Terms += entries[variable].Terms > 0 ? terms : 0;

    public Combination Add(double factor, LinearForm form)
    {
        Add(factor, form.Columns, form.Coefficients);
        constant.Add(factor, form.Constant);
        return this;
    }

    /// <summary>Takes away <c>y·(row - limit)</c>, with the limit that makes this positive. A row that lacks that limit is left out.</summary>
    public void SubtractRow(Polyhedron polyhedron, int row, double y)
    {
        if (y == 0 || LimitOf(polyhedron, row, y) is not { } limit)
            return;
        Add(-y, polyhedron.Rows.Indices(row), polyhedron.Rows.Values(row));
        constant.Add(y, limit);
    }

    /// <summary>Multipliers past the last row are not read, and missing ones are zero.</summary>
    public Combination SubtractRows(Polyhedron polyhedron, ReadOnlySpan<double> multipliers)
    {
        for (var i = 0; i < Math.Min(polyhedron.RowCount, multipliers.Length); i++)
            SubtractRow(polyhedron, i, multipliers[i]);
        return this;
    }

    public static double? LimitOf(Polyhedron polyhedron, int row, double y) =>
        (y > 0 ? polyhedron.RowLower[row] : polyhedron.RowUpper[row]) is var limit && double.IsFinite(limit) ? limit : null;

    /// <summary>
    /// Where a variable's term is least, if it is credited with a few roundings of its own size. So a rate that has cancelled goes as near
    /// to zero as it can, and any other is charged with the whole step that its bound allows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WorstValueOf(int variable, double lower, double upper)
    {
        var rate = RateOf(variable);
        return Math.Abs(rate) <= Tolerances.FewRoundings * TermsOf(variable) ? double.MinNative(double.MaxNative(0, lower), upper)
            : rate > 0 ? lower
            : upper;
    }

    /// <summary>The least value of a variable's term.</summary>
    public Floor FloorOf(int variable, double lower, double upper) =>
        WorstValueOf(variable, lower, upper) is var value && double.IsFinite(value)
            ? new(RateOf(variable) * value, TermsOf(variable) * Math.Abs(value))
            : Floor.None;

    public Floor Over(double[] lower, double[] upper)
    {
        var (sum, terms) = (constant, constant.Terms);
        foreach (var j in Variables)
        {
            var value = WorstValueOf(j, lower[j], upper[j]);
            if (!double.IsFinite(value))
                return Floor.None;
            sum.Add(RateOf(j), value);
            terms += TermsOf(j) * Math.Abs(value);
        }

        return Floor.Of(sum.Value, terms);
    }

    private void Add(double factor, ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients)
    {
        for (var k = 0; factor != 0 && k < columns.Length; k++)
            Add(factor * coefficients[k], columns[k]);
    }

    private struct Entry
    {
        public double High;
        public double Low;
        public double Terms;
    }
}

/// <summary>
/// A proven least value, and the sum of the absolute terms that made it. No point is below <see cref="Lenient"/> by more than a few
/// roundings of the terms at that point, so nothing here grows with a bound that the point is not at.
/// </summary>
internal readonly record struct Floor(double Value, double Terms)
{
    public static Floor None { get; } = new(double.NegativeInfinity, 0);

    public double Lenient => Value + (Tolerances.FewRoundings * Terms);

    /// <summary>
    /// What a search may rely on. Large multipliers make large terms, and rounding in those comes off the value. Ordinary rounding does
    /// not, so that a bound of zero is exact.
    /// </summary>
    public double Safe =>
        Tolerances.FewRoundings * Terms > Tolerances.Resolution * Math.Max(1, Math.Abs(Value)) ? Value - (Tolerances.Rounding * Terms)
        : Value < 0 && Lenient >= 0 ? 0
        : Value;

    /// <summary>Whether the value is above zero by more than rounding could explain.</summary>
    public bool IsPositive => Value > 2 * Tolerances.FewRoundings * Terms;

    /// <summary>Numbers that have overflowed prove nothing.</summary>
    public static Floor Of(double value, double terms) => double.IsFinite(value) && double.IsFinite(terms) ? new(value, terms) : None;

    public static Floor operator +(Floor a, Floor b) => new(a.Value + b.Value, a.Terms + b.Terms);

    public static Floor Max(Floor a, Floor b) => b.Value > a.Value ? b : a;

    public static Floor Min(Floor a, Floor b) => b.Value < a.Value ? b : a;
}
