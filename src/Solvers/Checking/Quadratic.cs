using Plm.Solvers.Numerics;

namespace Plm.Solvers.Checking;

/// <summary>An affine form plus products of two affine forms. <c>(d·x)²</c> stays one product and never becomes a matrix.</summary>
internal sealed record Quadratic(LinearForm Linear, IReadOnlyList<Quadratic.Product> Products)
{
    private const long MostWork = 500_000_000;

    public bool IsZero => Products.Count == 0 && Linear is { IsConstant: true, Constant: 0 };

    /// <summary>The same function, without products if their second-degree terms cancel.</summary>
    public Quadratic Simplified(Budget budget)
    {
        if (Products.Count == 0 || !SecondDegreeCancels(budget))
            return this;
        var linear = new LinearFormBuilder();
        linear.Add(1, Linear);
        foreach (var (weight, left, right) in Products)
        {
            budget.Poll();
            linear.Add(weight * left.Constant, right);
            linear.Add(weight * right.Constant, left.WithConstant(0));
        }

        return new(linear.Build(Tolerances.Proportional), []);
    }

    /// <summary>
    /// Long division in one of the divisor's variables. With <c>U = u·D + U'</c> and <c>V = v·D + V'</c>,
    /// <c>U·V = D·(u·v·D + u·V' + v·U') + U'·V'</c>.
    /// </summary>
    public (LinearForm Quotient, Quadratic Remainder) DivideBy(LinearForm divisor, Budget budget)
    {
        var pivot = Enumerable.Range(0, divisor.Count).MaxBy(k => Math.Abs(divisor.Coefficients[k]));
        var parts = new Dictionary<LinearForm, (double, LinearForm)>(ReferenceEqualityComparer.Instance);
        var (quotient, products) = (new LinearFormBuilder(), new List<Product>(Products.Count));
        foreach (var (weight, left, right) in Products)
        {
            budget.Poll();
            var ((u, leftRest), (v, rightRest)) = (Split(left), Split(right));
            quotient.Add(weight * u * v, divisor);
            quotient.Add(weight * u, rightRest);
            quotient.Add(weight * v, leftRest);
            products.Add(new(weight, leftRest, rightRest));
        }

        var (multiple, rest) = Split(Linear);
        quotient.Add(multiple);
        return (quotient.Build(Tolerances.Proportional), new Quadratic(rest, products).Simplified(budget));

        (double Multiple, LinearForm Remainder) Split(LinearForm form)
        {
            var share = form.CoefficientOf(divisor.Columns[pivot]) / divisor.Coefficients[pivot];
            return share == 0 ? (0, form)
                : parts.TryGetValue(form, out var known) ? known
                : parts[form] = (share, form.Plus(-share, divisor, Tolerances.Proportional));
        }
    }

    /// <summary>The same function with one product, if its matrix of second derivatives has rank one.</summary>
    public Quadratic? AsSquare(Budget budget)
    {
        // Then that matrix times any vector is a multiple of the form that is squared.
        var image = new LinearFormBuilder();
        foreach (var (weight, left, right) in Products)
        {
            budget.Poll();
            image.Add(weight * Probe(left).Value, right.WithConstant(0));
            image.Add(weight * Probe(right).Value, left.WithConstant(0));
        }

        if (image.Build(Tolerances.Proportional) is not { IsConstant: false } root)
            return null;
        root = root.Times(1 / root.Coefficients[0]);
        var (quotient, remainder) = DivideBy(root, budget);
        return remainder.Products.Count == 0 && quotient.MultipleOf(root) is not null
            ? new(remainder.Linear, [new(1, quotient, root)])
            : null;
    }

    /// <summary>A form's slope along a fixed direction that looks random, and the sum of the absolute terms.</summary>
    private static (double Value, double Magnitude) Probe(LinearForm form)
    {
        var (value, magnitude) = (0.0, 0.0);
        for (var k = 0; k < form.Count; k++)
        {
            var term = form.Coefficients[k] * (1 + SeededRandom.Uniform((ulong)form.Columns[k] + 1));
            (value, magnitude) = (value + term, magnitude + Math.Abs(term));
        }

        return (value, magnitude);
    }

    /// <summary>One probe rules most sums out. The others are confirmed coefficient by coefficient, one row of the matrix at a time.</summary>
    private bool SecondDegreeCancels(Budget budget)
    {
        var (value, magnitude, work) = (0.0, 0.0, 0L);
        foreach (var (weight, left, right) in Products)
        {
            budget.Poll();
            var (a, b) = (Probe(left), Probe(right));
            (value, magnitude) = (value + (weight * a.Value * b.Value), magnitude + Math.Abs(weight * a.Magnitude * b.Magnitude));
            work += 2L * left.Count * right.Count;
        }

        if (Math.Abs(value) > 10 * Tolerances.Proportional * magnitude || work > MostWork)
            return false;
        var rows = Products
            .Where(product => !product.Left.IsConstant && !product.Right.IsConstant)
            .SelectMany(product => new[] { product, new(product.Weight, product.Right, product.Left) })
            .SelectMany(product =>
                product.Left.Columns.Select((row, k) => (Row: row, Factor: product.Weight * product.Left.Coefficients[k], product.Right))
            )
            .GroupBy(part => part.Row);
        return rows.All(row =>
        {
            budget.Poll();
            var sum = new LinearFormBuilder();
            foreach (var (_, factor, form) in row)
                sum.Add(factor, form);
            return sum.Build(Tolerances.Proportional).IsConstant;
        });
    }

    internal readonly record struct Product(double Weight, LinearForm Left, LinearForm Right);
}
