using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>
/// A sum of terms as a linear program in more columns, with all that is not linear in two kinds of relation: a <see cref="Product"/>, and
/// a charged column, which is zero unless its whole-number indicator is one. The user's variables come first, and the indicators last.
/// </summary>
/// <param name="Region">The constraints, and then the rows that define the new columns. No row has an indicator.</param>
/// <param name="Cost">The cost of the columns.</param>
/// <param name="Charge">For each column, the cost of its indicator. A column that has one has the lower bound zero.</param>
/// <param name="End">For each column, a value that some optimum does not pass.</param>
/// <param name="Products">The ratios.</param>
/// <param name="Added">For each new column, its term and its place among that term's columns.</param>
internal record Lifting(
    Region Region,
    LinearForm Cost,
    double[] Charge,
    double[] End,
    Product[] Products,
    List<(SumTerm Term, int Part)> Added
)
{
    private readonly int[] chargedBefore = CountCharged(Charge);

    public Polyhedron Polyhedron => Region.Polyhedron;

    /// <summary>The number of columns, without the indicators.</summary>
    public int ColumnCount => Charge.Length;

    public int Count => ColumnCount + Charged.Length;

    /// <summary>The columns that have a charge, in the order of their indicators.</summary>
    public Column[] Charged { get; } = [.. Enumerable.Range(0, Charge.Length).Where(j => Charge[j] > 0).Select(j => new Column(j))];

    /// <summary>The cost of the columns and the indicators.</summary>
    public LinearForm WholeCost =>
        Cost.Plus(1, new([.. Charged.Select(j => IndicatorOf(j).Index)], [.. Charged.Select(j => Charge[j])], 0));

    /// <summary>The polyhedron with a column between zero and one for each indicator.</summary>
    public Polyhedron WithIndicators => Polyhedron.WithVariables(new double[Charged.Length], Dense.Filled(Charged.Length, 1));

    public static Lifting Of(Problem problem, Region region, SumShape shape)
    {
        var builder = new LiftingBuilder(region.Polyhedron, shape.Linear);
        foreach (var term in shape.Terms)
            term.Lift(builder);
        return builder.Build(region, new(problem.Constraints.Count, null));
    }

    /// <summary>The column must have a charge.</summary>
    public Column IndicatorOf(int column) => new(ColumnCount + chargedBefore[column]);

    public Column ChargedBy(int indicator) => Charged[indicator - ColumnCount];

    private static int[] CountCharged(double[] charge)
    {
        var before = new int[charge.Length];
        for (var j = 1; j < before.Length; j++)
            before[j] = before[j - 1] + (charge[j - 1] > 0 ? 1 : 0);
        return before;
    }
}

/// <summary>The relation <c>Numerator = Value·Denominator</c> among three columns, of which rows make the first and last a ratio's own.</summary>
internal sealed record Product(RatioTerm Term, Column Value, Column Denominator, Column Numerator)
{
    public Ratio Ratio => Term.Ratio;
}
