using System.Runtime.InteropServices;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Whole;

/// <summary>
/// A sum of lines as <c>Σ a·v = b</c> with <c>v ≥ 0</c>. Each v is how far a column or a line is from its nearest bound at the point, and a
/// continuous column's bound may be a multiple of a whole one.
/// </summary>
internal sealed class Distances(bool[] isWhole, double[] units)
{
    /// <summary>A distance this small is none.</summary>
    public const double Touching = 1e-7;

    /// <summary>Relative to the largest term, in the simplex's units: a slighter one would make a poor pivot, and the proof makes up for it.</summary>
    private const double LeastTerm = 1e-6;

    private readonly SparseVector sum = new(isWhole.Length);
    private readonly List<Distance> all = [];
    private double[] point = [];
    private bool isBounded;

    /// <summary>For each column, its bounds without any that are far.</summary>
    public Interval[] Bounds { get; } = new Interval[isWhole.Length];

    /// <summary>For each continuous column, the line with one whole column that bounds it most closely, if no plain bound is closer.</summary>
    public Line?[] Nearest { get; } = new Line?[isWhole.Length];

    public Span<Distance> All => CollectionsMarshal.AsSpan(all);

    /// <summary>b.</summary>
    public double Limit { get; private set; }

    /// <summary>Whether a column lies on two bounds, so that the other sign of the sum would be measured differently.</summary>
    public bool HasChoice { get; private set; }

    /// <summary>Takes the sum times a sign. Returns false if some column has no bound to be measured from.</summary>
    public bool Measure(List<(Line Line, double Weight)> lines, int sign, double[] at)
    {
        sum.Clear();
        all.Clear();
        (point, Limit, isBounded, HasChoice) = (at, 0, true, false);
        foreach (var (line, weight) in lines)
            Add(line, sign * weight);
        var least = Tolerances.Vanishing * Largest(ofFixed: true);
        for (int k = 0, count = sum.Count; k < count; k++)
        {
            var (j, rate) = (sum.Index[k], sum.Values[sum.Index[k]]);
            if (Nearest[j] is not { } bound || Math.Abs(rate) * units[j] <= least)
                continue;

            // Of two bounds, it takes the one that leaves a positive rate, which a cut can drop.
            var isOnPlain = point[j] - Bounds[j].Low < Touching * units[j];
            HasChoice |= isOnPlain;
            if (isOnPlain && rate > 0)
                continue;
            Add(bound, -rate / bound.Form.CoefficientOf(j));
            sum.Values[j] = SparseVector.ListedZero;
        }

        foreach (var j in sum.Nonzeros)
        {
            if (Math.Abs(sum.Values[j]) * units[j] > least)
                Take(j, null, sum.Values[j], point[j], Bounds[j], isWhole[j]);
        }

        return isBounded;
    }

    public void Negate()
    {
        Limit = -Limit;
        foreach (ref var distance in All)
            distance.Rate = -distance.Rate;
    }

    /// <summary>Measures one from its other bound.</summary>
    public void Complement(ref Distance one) =>
        (Limit, one.Rate, one.Value, one.FromUpper) = (
            Limit - (one.Rate * one.Limits.Width),
            -one.Rate,
            one.Limits.Width - one.Value,
            !one.FromUpper
        );

    /// <summary>A sum of multiples of distances as a form in the columns, without its constant and its slight terms.</summary>
    public LinearForm FormOf(List<(Distance Distance, double Weight)> terms)
    {
        sum.Clear();
        foreach (var (distance, weight) in terms)
        {
            if (distance.Line?.Form is not { } form)
                sum.Add(distance.Column, distance.Sign * weight);
            else
                Add(form, distance.Sign * weight);
        }

        var (least, cut) = (LeastTerm * Largest(ofFixed: false), new LinearFormBuilder());
        foreach (var j in sum.Nonzeros)
        {
            cut.Add(
                Bounds[j].Width > 0 && Math.Abs(sum.Values[j]) * units[j] >= least && sum.Values[j] != SparseVector.ListedZero
                    ? sum.Values[j]
                    : 0,
                j
            );
        }

        return cut.Build();
    }

    private double Largest(bool ofFixed)
    {
        var largest = 0.0;
        foreach (var j in sum.Nonzeros)
            largest = double.MaxNative(largest, ofFixed || Bounds[j].Width > 0 ? Math.Abs(sum.Values[j]) * units[j] : 0);
        return largest;
    }

    private void Add(LinearForm form, double weight)
    {
        var (columns, coefficients) = (form.Columns, form.Coefficients);
        for (var k = 0; k < columns.Length; k++)
            sum.Add(columns[k], weight * coefficients[k]);
    }

    private void Add(Line line, double weight)
    {
        Add(line.Form, weight);
        Take(-1, line, -weight, line.Value, new(line.Lower, line.Upper), line.IsWhole);
    }

    private void Take(int column, Line? line, double rate, double value, Interval limits, bool whole)
    {
        var one = new Distance(column, line, whole && limits.Width > 0, limits) { FromUpper = limits.High - value < value - limits.Low };
        (one.Rate, one.Value) = (one.Sign * rate, double.MaxNative(0, one.Sign * (value - one.Bound)));
        (isBounded, Limit) = (isBounded && double.IsFinite(one.Bound), Limit - (rate * one.Bound));
        all.Add(one);
    }
}

/// <summary>How far a column, or else a line, is from one of its limits, and its rate in a sum.</summary>
internal record struct Distance(int Column, Line? Line, bool IsWhole, Interval Limits)
{
    public double Rate { get; set; }

    public double Value { get; set; }

    public bool FromUpper { get; set; }

    public readonly int Sign => FromUpper ? -1 : 1;

    public readonly double Bound => FromUpper ? Limits.High : Limits.Low;

    public readonly bool IsFixed => Limits.Low == Limits.High;

    public readonly void AddTo(LinearFormBuilder form, double weight)
    {
        form.Add(-Sign * weight * Bound);
        if (Line is null)
            form.Add(Sign * weight, Column);
        else
            form.Add(Sign * weight, Line.Form);
    }

    /// <summary>Notes how much of it each case of a proof takes. The proof needs no word of bounds and ties.</summary>
    public readonly void ShareIn(List<Share> shares, double below, double above)
    {
        if (Line is { Number: >= 0 } or { Meaning: not null })
        {
            shares.Add(
                new(Line.Number, Line.Meaning, Sign * (IsFixed ? below : Math.Max(0, below)), Sign * (IsFixed ? above : Math.Max(0, above)))
            );
        }
    }
}
