using Plm.Solvers.Model;

namespace Plm.Benchmarks.Peers;

/// <summary>An allocation under linear rows, for Ipopt. Each potential is a variable, so the Hessian is one diagonal entry for each task.</summary>
internal sealed class IpoptAllocation : Ipopt
{
    private readonly int first;
    private readonly Loss[] losses;

    /// <summary>Starts from an even split of each supply.</summary>
    public IpoptAllocation(Problem problem)
        : base(problem, Loss.Lift(problem))
    {
        (first, losses, Start) = (problem.VariableCount, Loss.Of(problem), new double[problem.VariableCount]);
        foreach (var supply in problem.Constraints.Where(row => row.Lower == row.Upper))
            supply.Body.AddTo(Start, (supply.Upper - supply.Body.Constant) / supply.Body.Count);
    }

    /// <summary>Every row is long here, which suits the QAMD ordering.</summary>
    protected override string[] Strategies => ["mumps_pivot_order=6 mehrotra_algorithm=yes", "mumps_pivot_order=6 mu_strategy=monotone"];

    protected override double[] Start { get; }

    protected override (int Row, int Column)[] Pattern => [.. losses.Select((_, j) => (first + j, first + j))];

    protected override double Value(ReadOnlySpan<double> x)
    {
        var value = 0.0;
        for (var j = 0; j < losses.Length; j++)
            value += losses[j].At(x[first + j]);
        return value;
    }

    protected override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        for (var j = 0; j < losses.Length; j++)
            gradient[first + j] = losses[j].SlopeAt(x[first + j]);
    }

    protected override void Curvature(ReadOnlySpan<double> x, Span<double> values)
    {
        for (var j = 0; j < losses.Length; j++)
            values[j] = losses[j].CurvatureAt(x[first + j]);
    }
}
