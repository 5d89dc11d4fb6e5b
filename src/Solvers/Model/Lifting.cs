using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>
/// A sum of terms as a linear program in more columns, with all that is not linear in a few kinds of relation: a <see cref="Product"/>,
/// a <see cref="Bend"/>, a whole column, and a charged column, whose indicator is one where the column is positive and otherwise zero.
/// The user's variables come first, and the indicators last.
/// </summary>
/// <param name="Region">The constraints, and then the rows that define the new columns. No row has an indicator.</param>
/// <param name="Cost">The cost of the columns.</param>
/// <param name="HasIndicator">For each column. One that has is never negative.</param>
/// <param name="Charge">For each column, the cost of its indicator.</param>
/// <param name="End">For each column, a value that some optimum does not pass.</param>
/// <param name="Products">The ratios.</param>
/// <param name="Bends">The convex terms.</param>
/// <param name="Added">For each new column, its term and its place among that term's columns.</param>
internal record Lifting(
    Region Region,
    LinearForm Cost,
    bool[] HasIndicator,
    double[] Charge,
    double[] End,
    Product[] Products,
    Bend[] Bends,
    List<(SumTerm Term, int Part)> Added
)
{
    private readonly int[] chargedBefore = CountCharged(HasIndicator);

    public Polyhedron Polyhedron => Region.Polyhedron;

    /// <summary>The number of columns, without the indicators.</summary>
    public int ColumnCount => Charge.Length;

    public int Count => ColumnCount + Charged.Length;

    /// <summary>The columns that have an indicator, in the order of those.</summary>
    public Column[] Charged { get; } = [.. Enumerable.Range(0, Charge.Length).Where(j => HasIndicator[j]).Select(j => new Column(j))];

    /// <summary>For each column and indicator.</summary>
    public bool[] IsWhole { get; private init; } = [];

    /// <summary>Forms with indicators that are at most zero.</summary>
    public LinearForm[] Conditions { get; private init; } = [];

    /// <summary>If there is one, the objective is <see cref="Offset"/> plus <see cref="WholeCost"/> over this, which must be positive.</summary>
    public LinearForm? Divisor { get; private init; }

    public double Offset { get; private init; }

    /// <summary>The cost of the columns and the indicators.</summary>
    public LinearForm WholeCost => Cost.Plus(1, OnIndicators(LinearForm.FromDense(Charge)));

    /// <summary>The polyhedron with a column between zero and one for each indicator.</summary>
    public Polyhedron WithIndicators => Polyhedron.WithVariables(new double[Charged.Length], Dense.Filled(Charged.Length, 1));

    public static Lifting Of(Problem problem, Region region, SumShape shape)
    {
        var builder = new LiftingBuilder(region.Polyhedron);
        var (cost, below) = (builder.Add(shape.Terms), builder.Add(shape.Divisor?.Costs ?? []));
        var counts = problem.Constraints.Where(row => row.Terms.Length > 0).Select(row => AsSum(row, region.Polyhedron, builder)).ToList();
        var lifting = builder.Build(region, new(problem.Constraints.Count, null), shape.Linear.Plus(1, cost.Slopes), cost.Charges);
        var isWhole = new bool[lifting.Count];
        Array.Fill(isWhole, true, lifting.ColumnCount, lifting.Charged.Length);
        Array.ForEach(problem.Whole, j => isWhole[j] = true);
        var divisor = shape.Divisor?.Linear.Plus(shape.Divisor.Sign, below.Slopes.Plus(1, lifting.OnIndicators(below.Charges)));
        var conditions = counts.ConvertAll(count => count.Linear.Plus(1, lifting.OnIndicators(count.Charges)));
        var (lower, upper) = (lifting.WithIndicators.Lower, lifting.WithIndicators.Upper);
        if (!below.Charges.IsConstant && WholeForms.LeastPositive(divisor!, isWhole, lower, upper) is { } least)
            conditions.Add(LinearForm.Of(least).Plus(-1, divisor!));
        return lifting with { IsWhole = isWhole, Conditions = [.. conditions], Divisor = divisor, Offset = shape.Divisor?.Offset ?? 0 };
    }

    /// <summary>The column must have one.</summary>
    public Column IndicatorOf(int column) => new(ColumnCount + chargedBefore[column]);

    public Column ChargedBy(int indicator) => Charged[indicator - ColumnCount];

    /// <summary>The value of a whole column or an indicator at a point of the user's variables. Null for one of a cost's several segments.</summary>
    public double? WholeValueAt(int column, double[] point) =>
        column < ColumnCount ? point[column]
        : ChargedBy(column) is var z && z < point.Length ? Math.Sign(point[z])
        : Added[z - point.Length].Term is ConcaveCost { Segments.Length: 1 } cost ? Math.Sign(cost.Quantity.SnappedAt(point))
        : null;

    /// <summary>A constraint with <c>used</c> as a sum that is at most zero. A quantity whose bounds settle that needs no indicator.</summary>
    private static (LinearForm Linear, LinearForm Charges) AsSum(Constraint constraint, Polyhedron polyhedron, LiftingBuilder builder)
    {
        var (sign, limit) = constraint.Terms[0].Weight > 0 ? (1, constraint.Upper) : (-1, -constraint.Lower);
        var uses = new List<SumTerm>();
        foreach (var (weight, node) in double.IsFinite(limit) ? constraint.Terms : [])
        {
            var quantity = node.Arguments[0].Linear;
            var (least, greatest) = quantity.RangeOver(polyhedron.Lower, polyhedron.Upper);
            limit -= least > 0 ? sign * weight : 0;
            if (least <= 0 && greatest > 0)
                uses.Add(new ConcaveCost(quantity, [new(sign * weight, 0)], node.Origin));
        }

        var linear = double.IsFinite(limit) ? LinearForm.Of(-limit).Plus(sign, constraint.Body) : LinearForm.Zero;
        return (linear, builder.Add(uses).Charges);
    }

    private static int[] CountCharged(bool[] hasIndicator)
    {
        var before = new int[hasIndicator.Length];
        for (var j = 1; j < before.Length; j++)
            before[j] = before[j - 1] + (hasIndicator[j - 1] ? 1 : 0);
        return before;
    }

    private LinearForm OnIndicators(LinearForm byColumn) =>
        new(Array.ConvertAll(byColumn.Columns, j => IndicatorOf(j).Index), byColumn.Coefficients, 0);
}

/// <summary>The relation <c>Numerator = Value·Denominator</c> among three columns, of which rows make the first and last a ratio's own.</summary>
internal sealed record Product(RatioTerm Term, Column Value, Column Denominator, Column Numerator)
{
    public Ratio Ratio => Term.Ratio;

    /// <summary>The same column as a convex term, if the numerator is a positive constant.</summary>
    public Bend? AsBend { get; } =
        Term.Ratio.Numerator is { IsConstant: true, Constant: > 0 and var top }
            ? new(
                new(
                    Term.Ratio.Denominator,
                    s => s > 0 ? new(top / s, -top / s / s, 2 * top / s / s / s) : new(double.NaN, 0, 0),
                    Term.Origin
                ),
                Value
            )
            : null;
}

/// <summary>A column that equals a convex term.</summary>
internal sealed record Bend(ConvexTerm Term, Column Value);
