using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>The objective, turned into one to minimise: an affine cost plus terms of any kinds.</summary>
internal sealed record SumShape(LinearForm Linear, IReadOnlyList<SumTerm> Terms) : Shape
{
    public IReadOnlyList<RatioTerm> Ratios { get; } = [.. Terms.OfType<RatioTerm>()];

    /// <summary>What all of that is divided by, if anything. The terms are then concave costs.</summary>
    public Divisor? Divisor { get; init; }

    public bool HasOnlyRatios => Ratios.Count == Terms.Count && Divisor is null;

    /// <summary>Whether the value depends only on a point's direction from the origin.</summary>
    public bool IsScaleFree =>
        HasOnlyRatios && Linear.IsConstant && Ratios.All(term => term.Ratio is { Numerator.Constant: 0, Denominator.Constant: 0 });

    /// <summary>The sum of the absolute terms of the affine cost and the ratios.</summary>
    public double MagnitudeAt(double[] point) => Linear.MagnitudeAt(point) + Ratios.Sum(term => Math.Abs(term.Ratio.At(point)));

    /// <summary>The limit of the cost on a way from a point. It may be infinite, and is NaN if there is no telling.</summary>
    public double LimitOn(double[] start, Approach approach)
    {
        var (limit, growth) = Outlook(Linear, 1, Terms, start, approach);
        if (Divisor is not null)
            return Divisor.LimitOn(start, approach, limit, growth.Significant);

        // Terms that grow without limit and cancel may leave a trend too slight to be sure of.
        return Tolerances.Snap(growth.Value, growth.Terms, Tolerances.Vanishing) is not 0 and var trend ? trend * double.PositiveInfinity
            : growth.Significant == 0 ? limit
            : double.NaN;
    }

    /// <summary>Late on the way, a form plus a multiple of some terms is <c>Finite + Growth·t</c>.</summary>
    public static (double Finite, Tally Growth) Outlook(
        LinearForm linear,
        int sign,
        IEnumerable<SumTerm> terms,
        double[] start,
        Approach approach
    )
    {
        var (limit, growth) = (linear.At(approach.End ?? start), new Tally());
        growth.Add(approach.End is null ? approach.Outlook(linear) : 0);
        foreach (var (finite, rate) in terms.Select(term => term.LimitOn(start, approach)))
        {
            limit += sign * finite;
            growth.Add(sign * rate);
        }

        return (limit, growth);
    }
}

/// <summary>The denominator <c>Linear + Sign·Costs</c>, which is nowhere negative, and a constant that is added after the division.</summary>
internal sealed record Divisor(LinearForm Linear, int Sign, IReadOnlyList<SumTerm> Costs, double Offset = 0)
{
    /// <summary>The cost's limit, given the numerator's outlook. NaN unless it is that of a ray, or falls for ever.</summary>
    public double LimitOn(double[] start, Approach approach, double top, double topGrowth)
    {
        var (bottom, growth) = SumShape.Outlook(Linear, Sign, Costs, start, approach);
        var isPole = approach.End is { } end && bottom <= Tolerances.Vanishing * Linear.MagnitudeAt(end);
        return growth.Significant > 0 ? Offset + (topGrowth / growth.Value)
            : topGrowth < 0 || (isPole && top < 0) ? double.NegativeInfinity
            : double.NaN;
    }
}

/// <summary>A convex function of an affine form, which falls towards zero as the form rises. Its value is NaN outside its domain.</summary>
internal sealed record ConvexTerm(LinearForm Form, Func<double, Jet> At, int Origin) : SumTerm(Origin)
{
    public override (double Finite, double Growth) LimitOn(double[] start, Approach approach) =>
        approach.Outlook(Form) is var outlook && approach.End is not null ? (At(outlook).Value, 0)
        : outlook == 0 ? (At(Form.At(start)).Value, 0)
        : (outlook > 0 ? 0 : double.NaN, 0);

    public override void Lift(LiftingBuilder lifting) => lifting.AddBend(this);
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
