using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>
/// A sum of ratios to maximise under linear rows, for Ipopt. Each numerator and denominator is a variable, in units of the denominator
/// at one, so the Hessian has two entries for each ratio. A hospital's budget and payer's cap are then short rows, and its departments'
/// caps are bounds.
/// </summary>
internal sealed class IpoptRatios : Ipopt
{
    private readonly int first;
    private readonly Formula objective;
    private readonly Term[] terms;
    private readonly double unit;

    /// <summary>Starts with all variables at the one level that fills the first row. For a hospital that is an even rise.</summary>
    public IpoptRatios(Problem problem)
        : base(problem, new(problem, Array.ConvertAll(problem.Objective.Terms, Parts)))
    {
        (first, objective, terms) = (problem.VariableCount, problem.Objective, problem.Objective.Terms);
        Start = [.. Enumerable.Repeat(problem.Constraints[0].Upper / problem.Constraints[0].Body.Coefficients.Sum(), first)];

        // Each variable is then worth about one.
        unit = new Tape(objective).At(Start) / first;
    }

    protected override string[] Strategies => ["mu_strategy=monotone", "mu_strategy=adaptive mu_oracle=loqo"];

    protected override double[] Start { get; }

    protected override (int Row, int Column)[] Pattern =>
        [.. terms.Select((_, d) => first + (2 * d) + 1).SelectMany(j => new[] { (j, j - 1), (j, j) })];

    protected override double Value(ReadOnlySpan<double> x)
    {
        var value = objective.Linear.At(x);
        for (var d = 0; d < terms.Length; d++)
            value += terms[d].Weight * x[first + (2 * d)] / x[first + (2 * d) + 1];
        return -value / unit;
    }

    protected override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        objective.Linear.AddTo(gradient, -1 / unit);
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

    private static LinearForm[] Parts(Term ratio)
    {
        var denominator = ratio.Node.Arguments[1].Linear;
        return Array.ConvertAll(ratio.Node.Arguments, part =>
            part.Linear.Times(1 / (denominator.Coefficients.Sum() + denominator.Constant))
        );
    }
}
