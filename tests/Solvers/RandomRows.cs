using System.Text;

namespace Plm.Tests.Solvers;

/// <summary>Random variables and rows around a point that meets them all, in any units.</summary>
internal sealed class RandomRows
{
    private readonly Random random;
    private readonly double[] inside;
    private readonly double[] units;
    private readonly bool hasUnits;
    private readonly List<(string Body, double Lower, double Upper)> rows = [];

    public RandomRows(Random random, int count)
    {
        (this.random, hasUnits) = (random, random.Next(3) == 0);
        inside = [.. Enumerable.Range(0, count).Select(_ => 1 + (random.Next(5) / 2.0))];
        units = Array.ConvertAll(inside, _ => Unit());
    }

    public int Count => rows.Count;

    /// <summary>Each lies between 1 and 3 at the point, before it is put in its own unit.</summary>
    public string Variables(Func<int, (double Lower, double Upper)> bounds) =>
        string.Concat(
            units.Select(
                (unit, j) =>
                    bounds(j) is var (lower, upper) ? $"var x{j} >= {Run.Number(lower * unit)}, <= {Run.Number(upper * unit)}; " : ""
            )
        );

    public string Form(IEnumerable<int> columns, int least, int most, double constant) =>
        Text([.. columns.Select(j => (j, (double)random.Next(least, most + 1)))], constant, 1);

    /// <summary>An inequality, an equation or a range. Some hold exactly at the point, so that vertices are degenerate.</summary>
    public void Add(IEnumerable<int> columns, int least = -4, int equationsInTen = 2)
    {
        (int Column, double Weight)[] terms = [.. columns.Select(j => (j, random.Next(least, 6) is not 0 and var weight ? weight : 1.0))];
        var (value, unit, kind) = (terms.Sum(term => term.Weight * inside[term.Column]), Unit(), random.Next(10));
        var (lower, upper) = (unit * (value - random.Next(3)), unit * (value + random.Next(3)));
        var far = random.Next(4) == 0 ? 1e9 * Math.Max(1, unit) : double.PositiveInfinity;
        (lower, upper) =
            kind < equationsInTen ? (unit * value, unit * value)
            : kind < 6 ? (-far, upper)
            : kind < 8 ? (lower, far)
            : (lower, upper);
        rows.Add((Text(terms, 0, unit), lower, upper));
    }

    /// <summary>With the limits of one row moved by a step.</summary>
    public string Constraints(int moved = -1, double step = 0)
    {
        var text = new StringBuilder(" subject to ");
        foreach (var (i, (body, lower, upper)) in rows.Index())
        {
            text.Append(
                null,
                $"r{i}: {Run.Number(lower + (i == moved ? step : 0))} <= {body} <= {Run.Number(upper + (i == moved ? step : 0))}; "
            );
        }

        return text.ToString();
    }

    /// <summary>About how large a row's terms are.</summary>
    public double SizeOf(int row) => Math.Min(Math.Abs(rows[row].Lower), Math.Abs(rows[row].Upper));

    public int[] Some(int count) => [.. Enumerable.Range(0, inside.Length).OrderBy(_ => random.Next()).Take(count)];

    private double Unit() => hasUnits ? Math.Pow(10, random.Next(-3, 4)) : 1;

    private string Text((int Column, double Weight)[] terms, double constant, double unit) =>
        $"({string.Concat(terms.Select(term => $"{Run.Number(unit * term.Weight / units[term.Column])}*x{term.Column} + "))}{Run.Number(constant)})";
}
