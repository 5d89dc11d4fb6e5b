namespace Plm.Solvers.Methods.Allocation;

/// <summary>One of the paper's two ways from a feasible basis to a better one.</summary>
internal interface IPivotRule
{
    /// <summary>Brings in the edge between two nodes, for which <c>μ·E > λ</c>.</summary>
    void Enter(int supply, int task, int slot);
}

/// <summary>Manifold suboptimisation (section 3): adds the edge, heads for the new basic solution, and deletes what reaches zero on the way.</summary>
internal sealed class Manifold(Forest forest, BasicSolution solution, EdgeTable edges) : IPivotRule
{
    private readonly int[] nodes = new int[forest.Count + 1];
    private readonly double[] rates = new double[forest.Count];

    public void Enter(int supply, int task, int slot)
    {
        forest.MakeRoot(supply);
        var flow = forest.RootOf(task) == supply ? BreakCycle(task) : 0;
        forest.MakeRoot(task);
        var excess = solution.LogRate[task] + edges.LogEffectOf(slot) - solution.LogRate[supply];
        solution.Scale(forest.Tree(task, nodes), solution.StepFor(excess));
        forest.Attach(supply, task, slot, flow);
        solution.Settle(task);
    }

    /// <summary>
    /// Sends supply along the new edge in place of the path from the root, which keeps every other potential and raises the task's (theorem 1).
    /// Returns how much it has sent when an edge of the path is empty.
    /// </summary>
    private double BreakCycle(int task)
    {
        var length = 0;
        for (var node = task; forest.Parent[node] != Forest.None; node = forest.Parent[node])
            nodes[length++] = node;
        var (sent, blocking, shortfall) = (double.PositiveInfinity, nodes[length - 1], 1.0);
        for (var k = length - 1; k >= 0; k--)
        {
            var (node, passed) = (nodes[k], shortfall);
            shortfall /= forest.Gain[node];
            rates[k] = node < forest.TaskCount ? -passed : shortfall;
            if (node < forest.TaskCount && forest.Flow[node] < sent * passed)
                (sent, blocking) = (forest.Flow[node] / passed, node);
        }

        for (var k = 0; k < length; k++)
            forest.Flow[nodes[k]] = Math.Max(0, forest.Flow[nodes[k]] + (sent * rates[k]));
        solution.Delete(blocking);
        return sent;
    }
}
