namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// The extended simplex (section 4, Algorithm A): raises the new edge's flow while the rest stays a feasible basic solution, and deletes
/// each edge that reaches zero, until the new edge's reduced cost is zero. Each tree is hung from its end of the new edge.
/// </summary>
internal sealed class ExtendedSimplex(Forest forest, BasicSolution solution, EdgeTable edges) : IPivotRule
{
    private readonly int[] giving = new int[forest.Count + 1];
    private readonly int[] taking = new int[forest.Count + 1];

    public void Enter(int supply, int task, int slot)
    {
        var (effect, flow) = (edges.EffectOf(slot), 0.0);
        forest.MakeRoot(supply);
        while (forest.RootOf(task) == supply)
            flow += WithinTree(supply, task, effect);
        forest.MakeRoot(task);
        for (var isDone = false; !isDone && !forest.IsAlone(supply);)
        {
            var excess = solution.LogRate[task] + edges.LogEffectOf(slot) - solution.LogRate[supply];
            flow += BetweenTrees(supply, task, effect, excess, out isDone);
        }

        // A supply that has nothing else to serve takes its multiplier from the new edge.
        if (forest.IsAlone(supply))
            solution.LogRate[supply] = solution.LogRate[task] + edges.LogEffectOf(slot);
        forest.Attach(supply, task, slot, flow);
    }

    /// <summary>Step A4. The reduced cost keeps its sign, so the flow rises until an edge is empty.</summary>
    private double WithinTree(int supply, int task, double effect)
    {
        var tree = forest.Tree(supply, giving);
        var (slope, freed, response) = (solution.Respond(tree), effect, solution.Response);
        for (var node = task; node != supply; node = forest.Parent[node])
            freed *= forest.Gain[node];
        var step = (freed - 1) / slope;
        foreach (var node in tree[1..])
            response[node] *= step;
        freed = effect;
        for (var node = task; node != supply; node = forest.Parent[node])
        {
            response[node] -= freed * forest.FlowOfNeed[node];
            freed *= forest.Gain[node];
        }

        var (length, blocking) = Block(tree, 1, double.PositiveInfinity, Forest.None);
        if (blocking == Forest.None)
            (length, blocking) = (0, task);
        Move(tree, length, length * step);
        Delete(blocking, task);
        return length;
    }

    /// <summary>Steps A5 to A11. As the flow rises, the supply's tree grows dearer and the task's cheaper, until they meet or an edge is empty.</summary>
    private double BetweenTrees(int supply, int task, double effect, double excess, out bool haveMet)
    {
        var from = forest.Tree(supply, giving);
        var to = forest.Tree(task, taking);
        var (fall, rise, step) = (1 / solution.Respond(from), effect / solution.Respond(to), solution.StepFor(Math.Max(0, excess)));
        var (length, blocking) = Block(from, -fall, step / (rise + (fall * (1 + (solution.Growth * step)))), Forest.None);
        (length, blocking) = Block(to, rise, length, blocking);
        haveMet = blocking == Forest.None;
        if (!double.IsFinite(length))
            return 0;
        Move(from, -length * fall, -length * fall);
        Move(to, length * rise, length * rise);
        if (!haveMet)
            Delete(blocking, task);
        return length;
    }

    /// <summary>The edge that is empty first, if that is within the length so far, where each flow changes by its response times the rate.</summary>
    private (double Length, int Blocking) Block(ReadOnlySpan<int> tree, double rate, double length, int blocking)
    {
        var (flow, response) = (forest.Flow, solution.Response);
        foreach (var node in tree[1..])
        {
            if (-rate * response[node] is var fall && flow[node] <= length * fall && fall > 0)
                (length, blocking) = (flow[node] / fall, node);
        }

        return (length, blocking);
    }

    private void Move(ReadOnlySpan<int> tree, double multiple, double step)
    {
        var (flow, response) = (forest.Flow, solution.Response);
        foreach (var node in tree[1..])
            flow[node] = double.MaxNative(0, flow[node] + (multiple * response[node]));
        solution.Scale(tree, step);
    }

    private void Delete(int node, int entered)
    {
        solution.Delete(node);
        if (node < forest.TaskCount && node != entered && forest.IsAlone(node))
            solution.Idle(node);
    }
}
