using System.Globalization;

namespace Plm.Tests.Checking;

/// <summary>
/// A pseudolinear function on a box, perhaps cut by an equation, written as one quadratic over one affine form. It is multiplied
/// out, rescaled, and has multiples of the equation added above and below. Decimals keep all of that exact.
/// </summary>
internal sealed class DisguisedFunction
{
    private readonly Random random;
    private readonly int size;

    /// <summary>The numerator is the sum of <c>quadratic[i, j]·z[i]·z[j]</c> over <c>i ≤ j</c>, with <c>z = (x, 1)</c>.</summary>
    private readonly decimal[,] quadratic;
    private readonly decimal[] denominator;
    private readonly decimal[] upper;
    private readonly decimal[]? equation;

    public DisguisedFunction(int seed)
    {
        random = new(seed);
        size = random.Next(2, 6);
        (quadratic, upper) = (new decimal[size + 1, size + 1], [.. Enumerable.Range(0, size).Select(_ => (decimal)random.Next(1, 9))]);
        decimal[] one = [.. new decimal[size], 1];
        decimal[] s = [.. Enumerable.Range(0, size).Select(_ => Draw(1, 30)), Draw(1, 30)];
        var alpha = Draw(1, 30) * Side();
        switch (random.Next(4))
        {
            case 0:
                Add(1, Form(), one);
                break;
            case 1:
                Add(1, Form(), s);
                break;
            case var kind:
                // With κ of α's sign the function turns at s = sqrt(κ/α), which is kept below every feasible s.
                Add(alpha, s, s);
                Add(Draw(-30, 30), s, one);
                Add(kind == 2 ? -Math.Sign(alpha) * Draw(1, 90) : alpha * s[^1] * s[^1] * Draw(1, 9), one, one);
                break;
        }

        denominator = s;
        if (size > 2 && random.Next(2) == 0)
        {
            equation = Form();
            equation[^1] = -Enumerable.Range(0, size).Sum(j => equation[j] * upper[j] / 2);
            Add(1, random.Next(2) == 0 ? Form() : one, equation);
            var shift = Draw(-10, 10);
            denominator = [.. s.Zip(equation, (a, b) => a + (shift * b))];
        }

        var scale = new[] { 1, 0.3m, -7, 0.001m, 1100 }[random.Next(5)];
        denominator = [.. denominator.Select(entry => entry * scale)];
        foreach (var (i, j) in Pairs)
            quadratic[i, j] *= scale;
    }

    public string Text =>
        string.Join(
            '\n',
            [
                "model Disguised;",
                .. upper.Select((bound, j) => $"var x{j} >= 0, <= {Write(bound)};"),
                $"maximize ({string.Join(" + ", Pairs.Select(pair => Write(quadratic[pair.I, pair.J]) + Factor(pair.I) + Factor(pair.J)))}) / ({Write(denominator)})",
                equation is null ? ";" : $"subject to {Write(equation)} = 0;",
            ]
        );

    private IEnumerable<(int I, int J)> Pairs =>
        Enumerable.Range(0, size + 1).SelectMany(i => Enumerable.Range(i, size + 1 - i).Select(j => (i, j)));

    /// <summary>Makes one coefficient 1% off.</summary>
    public void Perturb()
    {
        var nonzero = Pairs.Where(pair => quadratic[pair.I, pair.J] != 0).ToList();
        var (i, j) = nonzero[random.Next(nonzero.Count)];
        quadratic[i, j] *= 1 + (0.01m * Side());
    }

    public Exact ValueAt(double[] point)
    {
        Exact[] z = [.. point.Select(Exact.Of), 1m];
        return Pairs.Aggregate((Exact)0m, (sum, pair) => sum + (quadratic[pair.I, pair.J] * z[pair.I] * z[pair.J]))
            / denominator.Zip(z).Aggregate((Exact)0m, (sum, term) => sum + (term.First * term.Second));
    }

    public bool Contains(double[] point) =>
        point.Zip(upper).All(pair => pair.First >= 0 && pair.First <= (double)pair.Second)
        && (equation is null || Math.Abs(Dot(equation, [.. point, 1])) <= 1e-10);

    /// <summary>
    /// The definition, sampled: at each point the level set <c>N - f·D = 0</c> must be flat, so the quadratic part of N must vanish on
    /// every feasible direction along which the gradient does; and the gradient must not reverse between the points.
    /// </summary>
    public bool SeemsPseudolinear()
    {
        double[] centre = [.. upper.Select(bound => (double)bound / 2), 1];
        for (var trial = 0; trial < 300; trial++)
        {
            var away = Direction();
            var reach = Enumerable.Range(0, size).Min(j => centre[j] / Math.Abs(away[j])) * (trial % 2 == 0 ? 1 : random.NextDouble());
            double[] z = [.. centre.Zip(away, (a, b) => a + (reach * b))];
            var (u, v) = (Direction(), Direction());
            double[] level = [.. u.Zip(v, (a, b) => (Slope(z, v) * a) - (Slope(z, u) * b))];
            var magnitude = Pairs.Sum(pair => Math.Abs((double)quadratic[pair.I, pair.J] * level[pair.I] * level[pair.J]));
            if (Math.Abs(Quadratic(level, level)) > 1e-7 * magnitude || Slope(z, away) * Slope(centre, away) < 0)
                return false;
        }

        return true;
    }

    private static double Dot(decimal[] form, double[] z) => form.Zip(z, (a, b) => (double)a * b).Sum();

    private static string Write(decimal value) => value.ToString(CultureInfo.InvariantCulture);

    private string Write(decimal[] form) => string.Join(" + ", form.Select((entry, j) => Write(entry) + Factor(j)));

    private string Factor(int j) => j == size ? "" : $"*x{j}";

    private double Quadratic(double[] a, double[] b) => Pairs.Sum(pair => (double)quadratic[pair.I, pair.J] * a[pair.I] * b[pair.J]);

    private double Slope(double[] z, double[] direction) =>
        (Quadratic(z, direction) + Quadratic(direction, z) - (Quadratic(z, z) / Dot(denominator, z) * Dot(denominator, direction)))
        / Dot(denominator, z);

    private double[] Direction()
    {
        double[] direction = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.5), 0];
        var excess = equation is null ? 0 : Dot(equation, direction) / equation[..size].Sum(entry => (double)(entry * entry));
        return [.. direction.Select((entry, j) => j == size ? 0 : entry - (excess * (double)(equation?[j] ?? 0)))];
    }

    private int Side() => (2 * random.Next(2)) - 1;

    private decimal Draw(int leastTenths, int mostTenths) => random.Next(leastTenths, mostTenths + 1) / 10m;

    private decimal[] Form() => [.. Enumerable.Range(0, size + 1).Select(_ => Draw(1, 30) * Side())];

    private void Add(decimal weight, decimal[] left, decimal[] right)
    {
        foreach (var (i, j) in Pairs)
            quadratic[i, j] += weight * ((left[i] * right[j]) + (i == j ? 0 : left[j] * right[i]));
    }
}
