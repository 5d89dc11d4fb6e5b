using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>Collects the columns, rows and relations that terms add to a polyhedron.</summary>
internal sealed class LiftingBuilder(Polyhedron original)
{
    private readonly List<double> lower = [.. original.Lower];
    private readonly List<bool> hasIndicator = [.. new bool[original.VariableCount]];
    private readonly List<double> ends = [.. Dense.Filled(original.VariableCount, double.PositiveInfinity)];
    private readonly List<(SumTerm Term, int Part)> added = [];
    private readonly List<LinearRow> definitions = [];
    private readonly List<Product> products = [];
    private readonly List<Bend> bends = [];
    private readonly Dictionary<LinearForm, (LinearForm Quantity, LinearForm Sum)> sums = new(ParallelForms.Comparer);

    /// <summary>What the term in hand adds to the sum that it is in.</summary>
    private LinearFormBuilder slopes = new();
    private LinearFormBuilder charges = new();

    /// <summary>Lifts the terms of one sum. Returns what they add to it: by the columns, and by the indicators of the columns.</summary>
    public (LinearForm Slopes, LinearForm Charges) Add(IEnumerable<SumTerm> terms)
    {
        (slopes, charges) = (new(), new());
        foreach (var term in terms)
            term.Lift(this);
        return (slopes.Build(), charges.Build());
    }

    public Column AddColumn(SumTerm term, double least, double slope = 0, double end = double.PositiveInfinity)
    {
        added.Add((term, added is [.., var (last, part)] && ReferenceEquals(last, term) ? part + 1 : 0));
        slopes.Add(slope, lower.Count);
        lower.Add(least);
        ends.Add(end);
        hasIndicator.Add(false);
        return new(lower.Count - 1);
    }

    /// <summary>A column that is positive exactly where a quantity is, if there is one already.</summary>
    public Column? ColumnOf(LinearForm quantity) =>
        quantity is { Columns: [var j], Coefficients: [> 0], Constant: 0 } ? new(j)
        : sums.TryGetValue(quantity, out var known) && known.Sum.Columns is [var only] && quantity.ProportionTo(known.Quantity) > 0
            ? new(only)
        : null;

    /// <summary>The constraints must keep the column from being negative.</summary>
    public void AddCharge(Column column, double charge)
    {
        if (column < original.VariableCount)
            lower[column] = Math.Max(lower[column], Math.Min(0, original.Upper[column]));
        hasIndicator[column] |= charge > 0;
        charges.Add(charge, column);
    }

    /// <summary>Makes new columns add up to a quantity. Constraints on that quantity are then written in them, which gives them bounds.</summary>
    public void Split(LinearForm quantity, IReadOnlyList<Column> parts)
    {
        var sum = new LinearForm([.. parts.Select(part => part.Index)], Dense.Filled(parts.Count, 1), 0);
        definitions.Add(new(quantity.Plus(-1, sum), 0, 0));
        sums.TryAdd(quantity, (quantity, sum));
    }

    public void AddProduct(RatioTerm term)
    {
        var product = new Product(
            term,
            Value: AddColumn(term, double.NegativeInfinity, slope: 1),
            Denominator: AddColumn(term, 0),
            Numerator: AddColumn(term, double.NegativeInfinity)
        );
        definitions.Add(new(term.Ratio.Numerator.Plus(-1, LinearForm.Variable(product.Numerator)), 0, 0));
        definitions.Add(new(term.Ratio.Denominator.Plus(-1, LinearForm.Variable(product.Denominator)), 0, 0));
        products.Add(product);
    }

    public void AddBend(ConvexTerm term) => bends.Add(new(term, AddColumn(term, 0, slope: 1)));

    public Lifting Build(Region region, RowSource ofDefinitions, LinearForm cost, LinearForm ofIndicators)
    {
        var polyhedron = Polyhedron
            .Box([.. lower], [.. original.Upper, .. Dense.Filled(added.Count, double.PositiveInfinity)])
            .With([.. Enumerable.Range(0, original.RowCount).Select(Rewritten), .. definitions]);
        var charge = new double[lower.Count];
        ofIndicators.AddTo(charge, 1);
        return new(
            new(polyhedron, [.. region.Rows, .. definitions.Select(_ => ofDefinitions)], region.Guards),
            cost,
            [.. hasIndicator],
            charge,
            [.. ends],
            [.. products],
            [.. bends],
            added
        );
    }

    private LinearRow Rewritten(int row)
    {
        var form = original.Rows.Form(row);
        if (form.Count > 1 && sums.TryGetValue(form, out var known))
            form = known.Sum.WithConstant(-known.Quantity.Constant).Times(form.MultipleOf(known.Quantity)!.Value);
        return new(form, original.RowLower[row], original.RowUpper[row]);
    }
}
