using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>
/// A problem's region as an interior-point solver likes it. Each affine form inside a term is a variable, after the problem's own. A row is
/// written on those variables wherever that is shorter, a row of one variable is a bound, and the others have entries of about one.
/// </summary>
internal sealed class LiftedProblem
{
    private readonly LinearForm[][] forms;
    private readonly int[] firstColumns;
    private readonly int[] owners;

    /// <summary>Takes the one or two forms of each term, already scaled.</summary>
    public LiftedProblem(Problem problem, LinearForm[][] forms)
    {
        (this.forms, firstColumns, owners) = (forms, new int[forms.Length], [.. problem.Lower.Select(_ => -1)]);
        var added = forms.Sum(term => term.Length);
        Lower = [.. problem.Lower, .. Enumerable.Repeat(double.NegativeInfinity, added)];
        Upper = [.. problem.Upper, .. Enumerable.Repeat(double.PositiveInfinity, added)];
        var column = problem.VariableCount;
        foreach (var (k, term) in forms.Index())
        {
            firstColumns[k] = column;
            foreach (var form in term)
            {
                Array.ForEach(form.Columns, j => owners[j] = k);
                Add(new(form.Plus(-1, LinearForm.Variable(column++)), 0, 0));
            }
        }

        foreach (var row in problem.Constraints)
            Add(row with { Body = Shortened(row.Body) });
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    /// <summary>Their bodies have no constants.</summary>
    public List<Constraint> Rows { get; } = [];

    /// <summary>Adds the values of the forms to a point of the problem.</summary>
    public double[] Lift(double[] point) => [.. point, .. forms.SelectMany(term => term.Select(form => form.At(point)))];

    private void Add(Constraint row)
    {
        var (body, lower, upper) = (row.Body.WithConstant(0), row.Lower - row.Body.Constant, row.Upper - row.Body.Constant);
        if (body is { Columns: [var j], Coefficients: [> 0 and var entry] })
        {
            (Lower[j], Upper[j]) = (Math.Max(Lower[j], lower / entry), Math.Min(Upper[j], upper / entry));
            return;
        }

        var unit = body.Coefficients.Average(Math.Abs);
        Rows.Add(new(body.Times(1 / unit), lower / unit, upper / unit));
    }

    private LinearForm Shortened(LinearForm body)
    {
        var (entries, constant) = (new SortedDictionary<int, double>(), body.Constant);
        foreach (var group in body.Columns.Zip(body.Coefficients).GroupBy(entry => owners[entry.First]))
        {
            var part = new LinearForm([.. group.Select(entry => entry.First)], [.. group.Select(entry => entry.Second)], 0);
            if (group.Key >= 0 && Weights(part, forms[group.Key]) is { } weights)
            {
                foreach (var (k, weight) in weights.Index().Where(weight => weight.Item != 0))
                {
                    entries[firstColumns[group.Key] + k] = weight;
                    constant -= weight * forms[group.Key][k].Constant;
                }
            }
            else
            {
                foreach (var (j, value) in group)
                    entries[j] = value;
            }
        }

        return new([.. entries.Keys], [.. entries.Values], constant);
    }

    /// <summary>The part as a combination of a term's forms, but for their constants, if it is one.</summary>
    private static double[]? Weights(LinearForm part, LinearForm[] term)
    {
        if (part.Count <= term.Length || part.Count < term.Min(form => form.Count))
            return null;
        for (var k = 0; k < term.Length; k++)
        {
            if (part.MultipleOf(term[k]) is { } multiple)
                return [.. term.Select((_, other) => other == k ? multiple : 0)];
        }

        if (term is not [var a, var b])
            return null;
        var (aa, ab, bb, ap, bp) = (Dot(a, a), Dot(a, b), Dot(b, b), Dot(a, part), Dot(b, part));
        var determinant = (aa * bb) - (ab * ab);
        double[] weights = [((ap * bb) - (bp * ab)) / determinant, ((bp * aa) - (ap * ab)) / determinant];
        var rest = part.Plus(-weights[0], a).Plus(-weights[1], b);
        return Dot(rest, rest) <= 1e-22 * Dot(part, part) ? weights : null;
    }

    private static double Dot(LinearForm a, LinearForm b) => a.Columns.Zip(a.Coefficients, (j, value) => value * b.CoefficientOf(j)).Sum();
}
