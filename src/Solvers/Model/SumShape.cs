using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>The objective, turned into one to minimise: an affine cost plus terms of any kinds.</summary>
internal sealed record SumShape(LinearForm Linear, IReadOnlyList<SumTerm> Terms) : Shape
{
    public IReadOnlyList<RatioTerm> Ratios { get; } = [.. Terms.OfType<RatioTerm>()];

    public bool HasOnlyRatios => Ratios.Count == Terms.Count;

    /// <summary>Whether the value depends only on a point's direction from the origin.</summary>
    public bool IsScaleFree =>
        HasOnlyRatios && Linear.IsConstant && Ratios.All(term => term.Ratio is { Numerator.Constant: 0, Denominator.Constant: 0 });

    /// <summary>The sum of the absolute terms of the affine cost and the ratios.</summary>
    public double MagnitudeAt(double[] point) => Linear.MagnitudeAt(point) + Ratios.Sum(term => Math.Abs(term.Ratio.At(point)));

    /// <summary>The limit of the cost on a way from a point. It may be infinite, and is NaN if there is no telling.</summary>
    public double LimitOn(double[] start, Approach approach)
    {
        var (limit, growth) = (Linear.At(approach.End ?? start), new Tally());
        growth.Add(approach.End is null ? approach.Outlook(Linear) : 0);
        foreach (var (finite, rate) in Terms.Select(term => term.LimitOn(start, approach)))
        {
            limit += finite;
            growth.Add(rate);
        }

        // Terms that grow without limit and cancel may leave a trend too slight to be sure of.
        return Tolerances.Snap(growth.Value, growth.Terms, Tolerances.Vanishing) is not 0 and var trend ? trend * double.PositiveInfinity
            : growth.Significant == 0 ? limit
            : double.NaN;
    }
}

/// <summary>One nonlinear part of a cost, with the <see cref="Node.Origin"/> of the text that it came from.</summary>
internal abstract record SumTerm(int Origin)
{
    /// <summary>Late on the way the term is <c>Finite + Growth·t</c>, where t rises without limit and is the same for all terms.</summary>
    public abstract (double Finite, double Growth) LimitOn(double[] start, Approach approach);

    /// <summary>Writes the term as a linear cost of new columns, and the relations that tie those to the point.</summary>
    public abstract void Lift(LiftingBuilder lifting);
}

internal sealed record RatioTerm(Ratio Ratio, int Origin) : SumTerm(Origin)
{
    /// <summary>A ratio that ends at 0/0 is constant on the way.</summary>
    public override (double Finite, double Growth) LimitOn(double[] start, Approach approach)
    {
        var (top, bottom) = (approach.Outlook(Ratio.Numerator), approach.Outlook(Ratio.Denominator));
        if (bottom > 0)
            return (top / bottom, 0);
        var residue = top / Ratio.Denominator.At(start);
        return (Ratio.At(start) - (approach.End is null ? 0 : residue), residue);
    }

    public override void Lift(LiftingBuilder lifting) => lifting.AddProduct(this);
}

/// <summary>A ray or, if it has an end, the step to a point that is outside the model.</summary>
internal sealed record Approach(double[] Direction, double[]? End = null)
{
    public Caveat Caveat => End is null ? Caveat.None : Caveat.AtPole;

    public static Approach Between(double[] start, double[] end) => new(Dense.Difference(end, start), end);

    /// <summary>A form's value at the end, or its rate along the ray.</summary>
    public double Outlook(LinearForm form) => End is null ? form.TallyAlong(Direction).Significant : form.SnappedAt(End);
}
