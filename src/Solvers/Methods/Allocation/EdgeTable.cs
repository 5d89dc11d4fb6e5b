using System.Numerics;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// The logarithm of each edge's effectiveness, supply by supply. A supply that reaches many tasks has a slot for every task, with
/// minus infinity where there is no edge, so that it can be priced in vector registers. Any other lists its edges.
/// </summary>
internal sealed class EdgeTable
{
    /// <summary>A row is dense if it has a variable for one task in this many.</summary>
    private const int DenseShare = 4;

    private readonly int width;
    private readonly int[] start;
    private readonly bool[] isDense;
    private readonly int[] variable;
    private readonly double[] logEffect;
    private readonly Network network;

    public EdgeTable(Network network, SparseMatrix rows)
    {
        (this.network, width, start, isDense) = (
            network,
            Dense.Padded(network.LogValues.Length),
            new int[rows.LineCount + 1],
            new bool[rows.LineCount]
        );
        for (var i = 0; i < rows.LineCount; i++)
        {
            isDense[i] = (long)DenseShare * rows.Indices(i).Length >= width;
            start[i + 1] = start[i] + (isDense[i] ? width : rows.Indices(i).Length);
        }

        (variable, logEffect) = (GC.AllocateUninitializedArray<int>(start[^1]), new double[Dense.Padded(start[^1])]);
        var (taskOf, effect) = (network.TaskOf, network.Effect);
        for (var i = 0; i < rows.LineCount; i++)
        {
            var columns = rows.Indices(i);
            for (var k = 0; k < columns.Length; k++)
            {
                // Of two variables that join the same supply and task, only the better is of use.
                if (
                    columns[k] is var j
                    && taskOf[j] >= 0
                    && start[i] + (isDense[i] ? taskOf[j] : k) is var slot
                    && effect[j] > logEffect[slot]
                )
                {
                    (variable[slot], logEffect[slot]) = (j, effect[j]);
                }
            }
        }

        foreach (ref var lane in Dense.Lanes(logEffect.AsSpan()))
            lane = Vector.Log(lane);
    }

    public int VariableOf(int slot) => variable[slot];

    public int TaskOf(int slot) => network.TaskOf[variable[slot]];

    public double EffectOf(int slot) => network.Effect[variable[slot]];

    public double LogEffectOf(int slot) => logEffect[slot];

    /// <summary>The slot of the edge between a supply and a task, or -1.</summary>
    public int Find(int supply, int task)
    {
        for (
            int slot = start[supply] + (isDense[supply] ? task : 0), end = isDense[supply] ? slot + 1 : start[supply + 1];
            slot < end;
            slot++
        )
        {
            if (double.IsFinite(logEffect[slot]) && TaskOf(slot) == task)
                return slot;
        }

        return -1;
    }

    /// <summary>The supply's edge with the greatest <c>ln μ + ln E</c>, or -1 if it has none. The rates must be padded to whole vectors.</summary>
    public (int Slot, double LogRate) Best(int supply, double[] logRates)
    {
        var (best, record) = (-1, double.NegativeInfinity);
        if (!isDense[supply])
        {
            for (var slot = start[supply]; slot < start[supply + 1]; slot++)
            {
                if (double.IsFinite(logEffect[slot]) && logEffect[slot] + logRates[TaskOf(slot)] is var rate && rate > record)
                    (best, record) = (slot, rate);
            }

            return (best, record);
        }

        var effects = Dense.Lanes(logEffect.AsSpan(start[supply], width));
        var rates = Dense.Lanes(logRates.AsSpan())[..effects.Length];
        var (records, places) = (new Vector<double>(record), Vector<long>.Zero);
        var (place, stride) = (Vector<long>.Indices, new Vector<long>(Vector<long>.Count));
        for (var k = 0; k < effects.Length; k++, place += stride)
        {
            var sums = effects[k] + rates[k];
            (places, records) = (
                Vector.ConditionalSelect(Vector.GreaterThan(sums, records), place, places),
                Vector.MaxNative(sums, records)
            );
        }

        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            // The first of equals wins, so the choice does not depend on the width of the registers.
            if (start[supply] + (int)places[lane] is var slot && (records[lane] > record || (records[lane] == record && slot < best)))
                (best, record) = (slot, records[lane]);
        }

        return (best, record);
    }
}
