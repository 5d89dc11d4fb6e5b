using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>
/// The hospital model for Ipopt. Each department's numerator and denominator is a variable, in units of its present charges, so the
/// Hessian has two entries for each department and the budget is a short row. The objective is in units of the mean charge.
/// </summary>
internal sealed class IpoptHospital(Problem problem) : Ipopt
{
    private readonly int first = problem.VariableCount;
    private readonly Term[] terms = problem.Objective.Terms;
    private readonly double unit = problem.Constraints[0].Body.Coefficients.Average();

    /// <summary>Starts from an even rise, which is feasible.</summary>
    public (double Objective, double Seconds) Solve(string strategy)
    {
        var totals = Array.ConvertAll(terms, term => term.Node.Arguments[1].Linear.Coefficients.Sum());
        double[] point = [.. Enumerable.Repeat(problem.Constraints[0].Upper / totals.Sum(), first + (2 * terms.Length))];
        var equations = new List<LinearForm>();
        foreach (
            var (k, form) in terms.SelectMany((term, d) => term.Node.Arguments.Select(part => part.Linear.Times(1 / totals[d]))).Index()
        )
        {
            point[first + k] = form.At(point);
            equations.Add(form.Plus(-1, new([first + k], [1], 0)));
        }

        equations.Add(
            new LinearForm([.. totals.Select((_, d) => first + (2 * d) + 1)], totals, -problem.Constraints[0].Upper).Times(
                1 / totals.Average()
            )
        );
        var seconds = Minimize(
            point,
            [.. problem.Lower, .. Enumerable.Repeat(-1e20, 2 * terms.Length)],
            [.. problem.Upper, .. Enumerable.Repeat(1e20, 2 * terms.Length)],
            [.. equations],
            [.. terms.SelectMany((_, d) => new[] { (first + (2 * d) + 1, first + (2 * d)), (first + (2 * d) + 1, first + (2 * d) + 1) })],
            strategy
        );
        return (new Solvers.Model.Tape(problem.Objective).At(point), seconds);
    }

    protected override double Value(ReadOnlySpan<double> x)
    {
        var value = problem.Objective.Linear.At(x);
        for (var d = 0; d < terms.Length; d++)
            value += terms[d].Weight * x[first + (2 * d)] / x[first + (2 * d) + 1];
        return -value / unit;
    }

    protected override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        problem.Objective.Linear.AddTo(gradient, -1 / unit);
        for (var d = 0; d < terms.Length; d++)
        {
            var (cost, m, s) = (terms[d].Weight / unit, x[first + (2 * d)], x[first + (2 * d) + 1]);
            (gradient[first + (2 * d)], gradient[first + (2 * d) + 1]) = (-cost / s, cost * m / (s * s));
        }
    }

    protected override void Curvature(ReadOnlySpan<double> x, Span<double> values)
    {
        for (var d = 0; d < terms.Length; d++)
        {
            var (cost, m, s) = (terms[d].Weight / unit, x[first + (2 * d)], x[first + (2 * d) + 1]);
            (values[2 * d], values[(2 * d) + 1]) = (cost / (s * s), -2 * cost * m / (s * s * s));
        }
    }
}
