using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>How a mixed-integer solver is made to solve each kind of problem. The objective is null if the time runs out.</summary>
internal static class MixedForms
{
    private const double Gap = SolveContext.DefaultGap;

    public static (double? Objective, double Seconds) Linear(string name, Problem problem)
    {
        using var peer = MixedPeer.Create(name, Region.OfLinearConstraints(problem).Polyhedron, problem.Whole);
        var found = peer.Minimize(problem.Objective.Linear.Times((int)problem.Sense), Gap, 0);
        return (found is var (point, _) ? problem.Objective.Linear.At(point) : null, peer.Seconds);
    }

    /// <summary>
    /// Dinkelbach's loop, to maximise one positive ratio. It starts from the continuous optimum, which saves most of its rounds. That and the
    /// range of the denominator, which turns the gap of a round into a gap of the ratio, are given to the peer for free.
    /// </summary>
    public static (double? Objective, double Seconds) Dinkelbach(string name, Problem problem)
    {
        var (polyhedron, (weight, node)) = (Region.OfLinearConstraints(problem).Polyhedron, problem.Objective.Terms.Single());
        var (ratio, ranges) = (
            new Ratio(node.Arguments[0].Linear.Times(weight), node.Arguments[1].Linear),
            new Ranges(polyhedron, Budget.Unlimited)
        );
        var (level, denominator, best) = (ranges.Of(ratio)!.Value.High, ranges.Of(Ratio.Of(ratio.Denominator))!.Value, 0.0);
        using var peer = MixedPeer.Create(name, polyhedron, problem.Whole);
        while (
            peer.Minimize(ratio.Denominator.Times(level).Plus(-1, ratio.Numerator), 0, 0.99 * Gap * level * denominator.Low)
                is var (point, bound)
        )
        {
            best = Math.Max(best, ratio.At(Rounded(point, problem)));
            if (level - (bound / (bound < 0 ? denominator.Low : denominator.High)) <= best * (1 + Gap))
                return (best, peer.Seconds);
            level = best;
        }

        return (null, peer.Seconds);
    }

    /// <summary>
    /// An assortment with a column y for each segment's chance of leaving, and z for each product of y and an offer. McCormick's planes use the
    /// range of y with that product on offer and without it (Şen, Atamtürk and Kaminsky), and the shelf's row is multiplied by each y too.
    /// </summary>
    public static (double? Objective, double Seconds) Linearised(string name, Problem problem)
    {
        var (count, shelf) = (problem.VariableCount, (int)problem.Constraints.Single().Upper);
        var (rows, revenue, next) = (new List<LinearRow>(), new LinearFormBuilder(), count);
        foreach (var (weight, node) in problem.Objective.Terms)
        {
            var (top, bottom) = (node.Arguments[0].Linear, node.Arguments[1].Linear);
            double[] appeal = [.. Enumerable.Range(0, count).Select(j => bottom.CoefficientOf(j) / bottom.Constant)];
            var (y, first) = (LinearForm.Variable(next), next + 1);
            int[] products = [.. Enumerable.Range(first, count)];
            next = first + count;
            rows.Add(new(y.Plus(1, new(products, appeal, 0)), 1, 1));
            if (shelf < count)
                rows.Add(LinearRow.AtMost(y.Times(-shelf).Plus(1, new(products, Dense.Filled(count, 1), 0)), 0));
            for (var j = 0; j < count; j++)
            {
                var (x, z) = (LinearForm.Variable(j), LinearForm.Variable(first + j));
                var (others, absent) = (appeal.Where((_, k) => k != j).OrderDescending().ToList(), LinearForm.One.Plus(-1, x));
                rows.Add(LinearRow.AtMost(z.Plus(-1 / (1 + appeal[j]), x), 0));
                rows.Add(LinearRow.AtLeast(z.Plus(-1 / (1 + appeal[j] + others.Take(shelf - 1).Sum()), x), 0));
                rows.Add(LinearRow.AtMost(y.Plus(-1, z).Plus(-1, absent), 0));
                rows.Add(LinearRow.AtLeast(y.Plus(-1, z).Plus(-1 / (1 + others.Take(shelf).Sum()), absent), 0));
                revenue.Add(weight * top.CoefficientOf(j) / bottom.Constant, first + j);
            }
        }

        var offers = Region.OfLinearConstraints(problem).Polyhedron;
        using var peer = MixedPeer.Create(
            name,
            offers.WithVariables(new double[next - count], Dense.Filled(next - count, 1)).With(rows),
            problem.Whole
        );
        var found = peer.Minimize(revenue.Build().Times(-1), Gap, 0);
        return (found is var (point, _) ? new Tape(problem.Objective).At(Rounded(point, problem)) : null, peer.Seconds);
    }

    /// <summary>The problem's own variables, which are all whole.</summary>
    private static double[] Rounded(double[] point, Problem problem) => Array.ConvertAll(point[..problem.VariableCount], Math.Round);
}
