using Plm.Solvers.Model;

namespace Plm.Benchmarks.Peers;

/// <summary>Washburn's search problem for Ipopt. Each potential is a variable, so the Hessian is one diagonal entry for each task.</summary>
internal sealed class IpoptAllocation(Problem problem) : Ipopt
{
    private readonly int first = problem.VariableCount;
    private readonly Term[] terms = problem.Objective.Terms;

    /// <summary>Starts from an even split of each supply, which is feasible.</summary>
    public (double Objective, double Seconds) Solve(string strategy)
    {
        var point = new double[first + terms.Length];
        var equations = problem.Constraints.Select(row => row.Body.WithConstant(row.Body.Constant - row.Upper)).ToList();
        foreach (var supply in equations)
            supply.AddTo(point, -supply.Constant / supply.Count);
        foreach (var (j, term) in terms.Index())
        {
            point[first + j] = -term.Node.Arguments[0].Linear.At(point);
            equations.Add(term.Node.Arguments[0].Linear.Plus(1, new([first + j], [1], 0)));
        }

        var seconds = Minimize(
            point,
            [.. problem.Lower, .. Enumerable.Repeat(-1e20, terms.Length)],
            [.. Enumerable.Repeat(1e20, point.Length)],
            [.. equations],
            [.. terms.Select((_, j) => (first + j, first + j))],
            strategy
        );
        return (new Solvers.Model.Tape(problem.Objective).At(point), seconds);
    }

    protected override double Value(ReadOnlySpan<double> x)
    {
        var value = 0.0;
        for (var j = 0; j < terms.Length; j++)
            value += Left(x, j);
        return value;
    }

    protected override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        for (var j = 0; j < terms.Length; j++)
            gradient[first + j] = -Left(x, j);
    }

    protected override void Curvature(ReadOnlySpan<double> x, Span<double> values)
    {
        for (var j = 0; j < terms.Length; j++)
            values[j] = Left(x, j);
    }

    private double Left(ReadOnlySpan<double> x, int task) => terms[task].Weight * Math.Exp(-x[first + task]);
}
