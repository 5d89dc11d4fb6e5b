using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// The potentials and multipliers of a <see cref="Forest"/>, and the ways in which both methods change them. Multipliers are kept as
/// logarithms, so nothing is lost where <c>exp(-y)</c> underflows. Flows need no multipliers: a leaf's edge must meet the leaf's need, so
/// needs are passed from the leaves to the root, as in the paper's theorem 2.
/// </summary>
internal sealed class BasicSolution
{
    private readonly Forest forest;
    private readonly Loss loss;
    private readonly double growth;
    private readonly int taskCount;
    private readonly double[] logValues;

    /// <summary>For each node. These are zero for the other kind of node, so that the loops need not tell the kinds apart.</summary>
    private readonly double[] supplyOf;
    private readonly double[] isTask;
    private readonly double[] need;
    private readonly double[] target;
    private readonly int[] order;
    private readonly Stack<int> unsettled = [];
    private long calls;

    public BasicSolution(Forest forest, Network network)
    {
        (this.forest, loss, growth, taskCount) = (forest, network.Loss, network.Loss.Growth, forest.TaskCount);
        (supplyOf, isTask) = (
            [.. new double[taskCount], .. network.Supplies],
            [.. Dense.Filled(taskCount, 1), .. new double[network.Supplies.Length]]
        );
        (logValues, Potential, LogRate) = (
            Array.ConvertAll(network.LogValues, logValue => logValue + loss.LogSteepness),
            new double[forest.Count],
            new double[Dense.Padded(forest.Count)]
        );
        (Response, need, target, order) = (
            new double[forest.Count],
            new double[forest.Count],
            new double[forest.Count],
            new int[forest.Count + 1]
        );
        logValues.CopyTo(LogRate, 0);
    }

    /// <summary>y for each task, and then zero for each supply.</summary>
    public double[] Potential { get; }

    /// <summary>ln μ for each task, and then ln λ for each supply.</summary>
    public double[] LogRate { get; }

    /// <summary>After <see cref="Respond"/>: the change in each edge's flow for a unit step of its tree. It is the paper's array W.</summary>
    public double[] Response { get; }

    /// <summary>The edges that have left the basis, for the caller to clear.</summary>
    public List<int> Left { get; } = [];

    /// <summary>The logarithms and exponentials so far, those of the tasks' values included.</summary>
    public long Transcendentals => taskCount + (calls * loss.Transcendentals);

    public double Growth => growth;

    public double StepFor(double drop)
    {
        calls++;
        return loss.StepFor(drop);
    }

    /// <summary>Fills <see cref="Response"/>, and returns what a unit step needs from outside at the root. No terms cancel in this.</summary>
    public double Respond(ReadOnlySpan<int> tree)
    {
        var (needs, potential, unit, rate) = (need, Potential, isTask, growth);
        foreach (var node in tree)
            needs[node] = unit[node] + (rate * potential[node]);
        return PassUp(tree, Response);
    }

    /// <summary>Moves a tree's potentials and multipliers by a step. Its flows are the caller's to move.</summary>
    public void Scale(ReadOnlySpan<int> tree, double step)
    {
        var (potential, logRate, parent, logGain, unit, factor) = (
            Potential,
            LogRate,
            forest.Parent,
            forest.LogGain,
            isTask,
            1 + (growth * step)
        );
        logRate[tree[0]] -= Drop(step);
        potential[tree[0]] = (potential[tree[0]] * factor) + (step * unit[tree[0]]);
        foreach (var node in tree[1..])
        {
            logRate[node] = logRate[parent[node]] + logGain[node];
            potential[node] = (potential[node] * factor) + (step * unit[node]);
        }
    }

    /// <summary>Takes an edge out of the basis.</summary>
    public void Delete(int node)
    {
        Left.Add(forest.Slot[node]);
        forest.Cut(node);
    }

    /// <summary>Gives a task that has no edge its exact values.</summary>
    public void Idle(int task) => (Potential[task], LogRate[task]) = (0, logValues[task]);

    /// <summary>
    /// Goes from a tree's feasible flows towards its basic solution. An edge that reaches zero on the way is deleted, and each of the two
    /// trees that it leaves goes on towards its own (section 3). The tree's potentials must agree with its multipliers.
    /// </summary>
    public void Settle(int root)
    {
        for (unsettled.Push(root); unsettled.TryPop(out root);)
        {
            if (forest.IsAlone(root))
            {
                if (root < taskCount)
                    Idle(root);
            }
            else if (Approach(forest.Tree(root, order)) is not Forest.None and var blocking)
            {
                Delete(blocking);
                unsettled.Push(root);
                unsettled.Push(blocking);
            }
        }
    }

    /// <summary>
    /// Works everything out again from the flows, which removes the rounding errors of the pivots. What is left of them collects at a
    /// root, and is least where the multiplier is greatest. The second pass refines the first.
    /// </summary>
    public void Refresh()
    {
        foreach (var old in Roots())
        {
            var root = old;
            foreach (var node in forest.Tree(old, order))
                root = node < taskCount && (root >= taskCount || LogRate[node] > LogRate[root]) ? node : root;
            forest.MakeRoot(root);
            RestartAt(forest.Tree(root, order));
            Settle(root);
        }

        Roots().ForEach(Settle);
    }

    /// <summary>Sets each task's potential and multiplier from its flows alone.</summary>
    public void MeasureTasks()
    {
        Array.Clear(Potential);
        for (var node = 0; node < forest.Count; node++)
        {
            if (forest.Parent[node] is not Forest.None and var parent)
            {
                Potential[Math.Min(node, parent)] +=
                    node < taskCount ? forest.Flow[node] / forest.Gain[node] : forest.Flow[node] * forest.Gain[node];
            }
        }

        for (var task = 0; task < taskCount; task++)
            LogRate[task] = logValues[task] - Drop(Potential[task]);
    }

    private List<int> Roots() =>
        [.. Enumerable.Range(0, forest.Count).Where(node => forest.Parent[node] == Forest.None && !forest.IsAlone(node))];

    private double Drop(double step)
    {
        calls++;
        return loss.Drop(step);
    }

    private void RestartAt(ReadOnlySpan<int> tree)
    {
        var root = tree[0];
        Potential[root] = 0;
        foreach (var node in tree[1..])
            Potential[root] += forest.Parent[node] == root ? forest.Flow[node] * forest.Gain[node] : 0;
        LogRate[root] = logValues[root] - Drop(Potential[root]);
        foreach (var node in tree[1..])
        {
            LogRate[node] = LogRate[forest.Parent[node]] + forest.LogGain[node];
            if (node < taskCount)
                Potential[node] = StepFor(logValues[node] - LogRate[node]);
        }
    }

    /// <summary>Returns the edge that stops the move, if one does.</summary>
    private int Approach(ReadOnlySpan<int> tree)
    {
        var (flow, response, potential) = (forest.Flow, Response, Potential);
        var slope = Respond(tree);
        foreach (var node in tree)
            need[node] = potential[node] - supplyOf[node];
        var (step, share, blocking) = (-PassUp(tree, target) / slope, 1.0, Forest.None);
        if (!double.IsFinite(step))
            return blocking;
        Scale(tree, step);
        foreach (var node in tree[1..])
        {
            var goal = target[node] += step * response[node];
            if (goal < 0 && flow[node] <= share * (flow[node] - goal))
                (share, blocking) = (flow[node] / (flow[node] - goal), node);
        }

        foreach (var node in tree[1..])
            flow[node] = blocking == Forest.None ? target[node] : double.MaxNative(0, flow[node] + (share * (target[node] - flow[node])));
        return blocking;
    }

    /// <summary>Finds the flows that meet the needs of all nodes but the root, and returns what the root then needs.</summary>
    private double PassUp(ReadOnlySpan<int> tree, double[] flows)
    {
        var (needs, parent, gain, flowOfNeed) = (need, forest.Parent, forest.Gain, forest.FlowOfNeed);
        for (var k = tree.Length - 1; k > 0; k--)
        {
            var node = tree[k];
            var own = needs[node];
            needs[parent[node]] += own * gain[node];
            flows[node] = own * flowOfNeed[node];
        }

        return needs[tree[0]];
    }
}
