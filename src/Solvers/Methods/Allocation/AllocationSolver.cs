using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// Runs one of Washburn's methods. An edge without flow that blocks a pivot is deleted and the pivot goes on, so every pivot lowers the
/// objective and no basis comes back, however degenerate. Only rounding error could make a cycle, and a long run coarsens the pricing.
/// </summary>
internal sealed class AllocationSolver
{
    /// <summary>For each node. A solve takes a few.</summary>
    private const int PivotsBeforeCoarsening = 100;
    private const int MostRefreshes = 20;

    /// <summary>Each coarsening multiplies the least gain that pricing accepts by this.</summary>
    private const double Coarsening = 10;

    private readonly Problem problem;
    private readonly Network network;
    private readonly bool isStart;
    private readonly SolveContext context;
    private readonly EdgeTable edges;
    private readonly Forest forest;
    private readonly BasicSolution solution;
    private readonly int taskCount;
    private readonly int sense;

    /// <param name="network">The problem.</param>
    /// <param name="region">That of its supplies.</param>
    /// <param name="context">Hears of the pivots.</param>
    /// <param name="isStart">Whether the answer is only a start for another method. Its pivots are then phase 1, with no objective.</param>
    public AllocationSolver(Network network, Region region, SolveContext context, bool isStart = false)
    {
        (problem, this.network, this.context, this.isStart) = (network.Problem, network, context, isStart);
        (taskCount, sense, edges) = (network.LogValues.Length, (int)problem.Sense, new(network, region.Polyhedron.Rows));
        forest = new(edges, taskCount, network.Supplies.Length);
        solution = new(forest, network);
    }

    /// <summary>The logarithms and exponentials of the solve, without the one of each effectiveness.</summary>
    public long Transcendentals => solution.Transcendentals;

    private double Objective
    {
        get
        {
            var sum = 0.0;
            for (var task = 0; task < taskCount; task++)
                sum += Math.Exp(network.LogValues[task]) * network.Loss.Left(solution.Potential[task]);
            return sense * (network.Constant + sum);
        }
    }

    public static IEnumerable<Method> Methods =>
        from name in new[] { SolveMethod.ExtendedSimplex, SolveMethod.Manifold }
        select new Method(name, "the class allocation, with one kind of loss, and with supplies as the only limits", analysis =>
            analysis.Shape is AllocationShape { Network: { IsWhole: true } network }
                ? (context, _) => new AllocationSolver(network, analysis.Region, context).Solve(name)
                : null
        );

    public Claim Solve(SolveMethod method)
    {
        double[] point = [.. problem.Lower];
        var spent = new List<int>();
        for (var supply = 0; supply < network.Supplies.Length; supply++)
        {
            if (Start(supply))
            {
                spent.Add(supply);
            }
            else if (!SpendInVain(supply, point))
            {
                return new(SolveStatus.Infeasible) { Farkas = [.. network.Supplies.Select((_, i) => i == supply ? 1.0 : 0)] };
            }
        }

        solution.Refresh();
        context.Point?.Set(point);
        if (context.IsWatched && !isStart)
            context.Incumbent(Objective);
        IPivotRule rule =
            method == SolveMethod.Manifold ? new Manifold(forest, solution, edges) : new ExtendedSimplex(forest, solution, edges);
        return Finish(point, Iterate(rule, new(edges, solution.LogRate, taskCount, [.. spent])));
    }

    /// <summary>The paper's start gives the k-th supply to the k-th task. Where that is no edge, this takes the supply's best.</summary>
    private bool Start(int supply)
    {
        if (!(network.Supplies[supply] > 0) || taskCount == 0)
            return false;
        var slot = edges.Find(supply, supply % taskCount) is >= 0 and var diagonal ? diagonal : edges.Best(supply, solution.LogRate).Slot;
        if (slot >= 0)
            forest.Attach(taskCount + supply, edges.TaskOf(slot), slot, network.Supplies[supply]);
        return slot >= 0;
    }

    /// <summary>A supply that achieves nothing spends the least that it must. Returns whether it can.</summary>
    private bool SpendInVain(int supply, double[] point)
    {
        var row = problem.Constraints[supply];
        var (body, sign) = (row.Body, Network.SignOf(row));
        var due = Tolerances.Add(sign > 0 ? row.Lower : -row.Upper, -sign * body.At(point));
        var k = due > 0 ? Array.FindIndex(body.Columns, j => problem.Lower[j] < problem.Upper[j]) : -1;
        if (k >= 0)
        {
            point[body.Columns[k]] = Math.Min(
                point[body.Columns[k]] + (due / Math.Abs(body.Coefficients[k])),
                problem.Upper[body.Columns[k]]
            );
        }

        return network.Supplies[supply] >= 0 && (k >= 0 || !(due > 0));
    }

    private Caveat Iterate(IPivotRule rule, Candidates candidates)
    {
        for (var (refreshes, isFresh) = (0, true); ;)
        {
            if (candidates.Next() is not var (supply, slot))
            {
                if (isFresh)
                    return Caveat.None;
                solution.Refresh();
                isFresh = true;
                candidates.Coarseness *= ++refreshes > MostRefreshes / 2 ? Coarsening : 1;
                if (refreshes > MostRefreshes)
                    return Caveat.RoundingError;
                continue;
            }

            if (context.Budget.IsSpent)
                return context.Budget.Caveat;
            rule.Enter(taskCount + supply, edges.TaskOf(slot), slot);
            Report(supply, slot);
            solution.Left.Clear();
            isFresh = false;
            candidates.Coarseness *= context.Pivots % (PivotsBeforeCoarsening * (long)forest.Count) == 0 ? Coarsening : 1;
        }
    }

    private void Report(int supply, int slot)
    {
        if (!context.IsWatched)
        {
            context.Pivot(isStart ? 1 : 2, edges.VariableOf(slot), -1, double.NaN, double.NaN);
            return;
        }

        if (context.Point is { } point)
            Place(point);
        var holder = ((int[])[taskCount + supply, edges.TaskOf(slot)]).FirstOrDefault(
            node => forest.Parent[node] != Forest.None && forest.Slot[node] == slot,
            -1
        );
        int[] left = [.. solution.Left.Select(edges.VariableOf)];
        context.Pivot(edges.VariableOf(slot), left, holder < 0 ? 0 : AmountOf(holder), isStart ? double.NaN : Objective, isStart ? 1 : 2);
    }

    private void Place(PointChanges point)
    {
        var lower = problem.Lower;
        foreach (var j in solution.Left.Select(edges.VariableOf))
            point.Set(j, lower[j]);
        for (var node = 0; node < forest.Count; node++)
        {
            if (forest.Parent[node] != Forest.None && edges.VariableOf(forest.Slot[node]) is var j)
                point.Set(j, lower[j] + AmountOf(node));
        }
    }

    /// <summary>The flow on a node's edge, in its variable's units.</summary>
    private double AmountOf(int node)
    {
        var row = problem.Constraints[Math.Max(node, forest.Parent[node]) - taskCount].Body;
        return forest.Flow[node] / Math.Abs(row.CoefficientOf(edges.VariableOf(forest.Slot[node])));
    }

    /// <summary>With μ the slopes at the point, the prices <c>λ = max μ·E</c> bound the objective, whether or not the method has ended.</summary>
    private Claim Finish(double[] point, Caveat caveat)
    {
        solution.MeasureTasks();
        for (var node = 0; node < forest.Count; node++)
        {
            if (forest.Parent[node] != Forest.None && edges.VariableOf(forest.Slot[node]) is var j)
                point[j] = Math.Min(point[j] + AmountOf(node), problem.Upper[j]);
        }

        return new(caveat == Caveat.None ? SolveStatus.Optimal : SolveStatus.Feasible)
        {
            Point = point,
            Caveat = caveat,
            Multipliers = [.. problem.Constraints.Select((row, supply) => -Network.SignOf(row) * PriceOf(supply))],
        };

        // A price that rounding has left a hair too low would seem to let its supply gain without limit.
        double PriceOf(int supply) =>
            edges.Best(supply, solution.LogRate).LogRate is var log && double.IsFinite(log)
                ? Math.Exp(log) * (1 + (Tolerances.Rounding / 4 * (1 + Math.Abs(log))))
                : 0;
    }
}
