namespace Plm.Solvers.Verification;

/// <summary>
/// Walker's problem: minimise <c>Cost·z</c> plus a charge for each column that is positive. The user's variables come first. By the
/// paper's appendix, any other quantity is the sum of one new column for each of its segments. Splitting a quantity never costs less
/// than its best segment does, so the two problems have the same optimum.
/// </summary>
/// <param name="Region">The constraints, and then a row that defines each quantity.</param>
/// <param name="Cost">The affine cost.</param>
/// <param name="Charge">For each column. One with a charge has the lower bound zero.</param>
/// <param name="End">For each column, the end of its segment, which an optimum need not pass (the paper's theorem 2).</param>
/// <param name="Added">For each new column, its cost and its segment.</param>
internal record ChargeForm(Region Region, LinearForm Cost, double[] Charge, double[] End, List<(ConcaveCost Cost, int Segment)> Added)
{
    public Polyhedron Polyhedron => Region.Polyhedron;

    public int ColumnCount => Charge.Length;

    /// <summary>The columns that have a charge.</summary>
    public int[] Charged { get; } = [.. Enumerable.Range(0, Charge.Length).Where(j => Charge[j] > 0)];

    /// <summary>The number by which cuts speak of <c>used</c> of a column.</summary>
    public int IndicatorOf(int column) => ColumnCount + column;

    /// <summary>The shape must be that of fixed charges, or the objective affine, since data can leave a model without any charge.</summary>
    public static ChargeForm Of(Statement statement)
    {
        var (problem, region, _) = statement;
        var shape = problem.Objective.IsAffine
            ? new(problem.Objective.Linear.Times((int)problem.Sense), [])
            : (FixedChargeShape)statement.Shape!;
        var (original, count) = (region.Polyhedron, problem.VariableCount);
        var (lower, charge) = ((double[])original.Lower.Clone(), new double[count]);
        var (added, definitions) = (new List<(ConcaveCost Cost, int Segment)>(), new List<LinearRow>());
        var sums = new Dictionary<LinearForm, (LinearForm Quantity, LinearForm Sum)>(ParallelForms.Comparer);
        foreach (var cost in shape.Costs)
        {
            if (cost is { Quantity: { Columns: [var j], Coefficients: [> 0], Constant: 0 }, Segments: [var only] })
            {
                (lower[j], charge[j]) = (Math.Max(lower[j], Math.Min(0, original.Upper[j])), charge[j] + only.Charge);
                continue;
            }

            var sum = new LinearForm(
                [.. Enumerable.Range(count + added.Count, cost.Segments.Length)],
                Dense.Filled(cost.Segments.Length, 1),
                0
            );
            added.AddRange(cost.Segments.Select((_, segment) => (cost, segment)));
            definitions.Add(new(cost.Quantity.Plus(-1, sum), 0, 0));
            sums.TryAdd(cost.Quantity, (cost.Quantity, sum));
        }

        var polyhedron = Polyhedron
            .Box([.. lower, .. new double[added.Count]], [.. original.Upper, .. Dense.Filled(added.Count, double.PositiveInfinity)])
            .With([.. Enumerable.Range(0, original.RowCount).Select(Row), .. definitions]);
        return new(
            new(polyhedron, [.. region.Rows, .. definitions.Select(_ => new RowSource(problem.Constraints.Count, null))], region.Guards),
            shape.Linear.Plus(
                1,
                LinearForm.FromDense([.. new double[count], .. added.Select(column => column.Cost.Segments[column.Segment].Slope)])
            ),
            [.. charge, .. added.Select(column => column.Cost.Segments[column.Segment].Charge)],
            [.. Dense.Filled(count, double.PositiveInfinity), .. added.Select(column => column.Cost.EndOf(column.Segment))],
            added
        );

        // A constraint on a quantity, such as a site's capacity, is shorter in the new columns and gives them their bounds.
        LinearRow Row(int i)
        {
            var form = original.Rows.Form(i);
            if (form.Count > 1 && sums.TryGetValue(form, out var known))
                form = known.Sum.WithConstant(-known.Quantity.Constant).Times(form.MultipleOf(known.Quantity)!.Value);
            return new(form, original.RowLower[i], original.RowUpper[i]);
        }
    }
}
