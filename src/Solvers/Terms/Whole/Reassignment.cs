using Plm.Solvers.Numerics;

namespace Plm.Solvers.Terms.Whole;

/// <summary>
/// A move of many units at once. At most one unit is taken from each task, and each task gets at most one back. The cost is then a sum over
/// pairs of a unit and a task, so the best of all those moves is an assignment problem. Noise in the costs stands for a temperature.
/// </summary>
internal sealed class Reassignment(Walk walk, SeededRandom random)
{
    /// <summary>The work grows with the cube of this, so a larger allocation is taken a window at a time.</summary>
    private const int MostTasks = 120;

    private readonly int[] tasks = [.. Enumerable.Range(0, walk.Cost.TermCount)];

    /// <summary>Writes the walk's next move.</summary>
    public void Draw(double noise)
    {
        var count = Math.Min(MostTasks, tasks.Length);
        for (var k = 0; k < count && count < tasks.Length; k++)
        {
            var other = k + random.Next(tasks.Length - k);
            (tasks[k], tasks[other]) = (tasks[other], tasks[k]);
        }

        var (units, rest, share) = (new List<(int Variable, int Row)>(), new double[count], 1 - (random.NextDouble() / 3));
        for (var k = 0; k < count; k++)
        {
            var held = walk.InUseIn(tasks[k]);
            rest[k] = walk.Forms[tasks[k]];
            var j = held.IsEmpty || random.NextDouble() > share ? -1 : held[random.Next(held.Length)];
            if (j < 0 || walk.RowsOf(j).IsEmpty)
                continue;
            units.Add((j, walk.RowsOf(j)[0]));
            rest[k] -= walk.StepOf(j).Effect;
        }

        double[] bare = [.. rest.Select((form, k) => walk.Cost.Term(tasks[k], form, 0).Value)];
        var costs = units.ConvertAll(unit => rest.Select((_, k) => CostOf(walk.Crossing(unit.Row, tasks[k]), k)).ToArray());
        walk.Move.Clear();
        foreach (var ((from, row), place) in units.Zip(Assignment.Cheapest(costs) ?? []))
        {
            if (walk.Crossing(row, tasks[place]) is var to && to != from)
                walk.Move.AddRange((from, -1), (to, 1));
        }

        double CostOf(int variable, int k) =>
            variable >= 0 && walk.StepOf(variable) is var (effect, price)
                ? price + walk.Cost.Term(tasks[k], rest[k] + effect, 0).Value - bare[k] + (noise * random.NextDouble())
                : double.PositiveInfinity;
    }
}
