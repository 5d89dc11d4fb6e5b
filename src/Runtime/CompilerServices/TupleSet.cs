using System.Collections.Concurrent;
using System.ComponentModel;
using System.Runtime.InteropServices;

namespace Plm.CompilerServices;

/// <summary>Some of the tuples of a product of sets, in order of first appearance.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class TupleSet : IndexSet
{
    private readonly List<int> members = [];
    private readonly int arity;
    private ConcurrentDictionary<long, Grouping>? groupings;
    private int count;

    /// <summary>Open addressing: each slot holds a position plus one, or zero.</summary>
    private int[] slots = new int[8];

    internal TupleSet(string name, LabelSet[] axes)
        : base(name) => (Axes, arity) = (axes, axes.Length);

    public override int Count => count;

    internal override LabelSet[] Axes { get; }

    public override int Member(int position, int axis) => members[(position * arity) + axis];

    public override int Find(params ReadOnlySpan<int> members) => slots[SlotOf(members)] - 1;

    /// <summary>The position of a tuple, which joins the set if it is new.</summary>
    public int Add(params ReadOnlySpan<int> tuple)
    {
        var slot = SlotOf(tuple);
        if (slots[slot] > 0)
            return slots[slot] - 1;
        members.AddRange(tuple);
        slots[slot] = ++count;
        if (2 * count > slots.Length)
        {
            slots = new int[4 * slots.Length];
            for (var position = 0; position < count; position++)
                slots[SlotOf(Tuple(position))] = position + 1;
        }

        return count - 1;
    }

    public override ReadOnlySpan<int> Slice(params ReadOnlySpan<int> members)
    {
        Span<int> key = stackalloc int[arity];
        var (mask, bound) = (0L, 0);
        for (var axis = 0; axis < arity; axis++)
        {
            if (members[axis] != Any)
                (mask, key[bound++]) = (mask | (1L << axis), members[axis]);
        }

        var (keys, start, positions) = LazyInitializer
            .EnsureInitialized(ref groupings, () => new())
            .GetOrAdd(mask, static (axes, set) => set.Group(axes), this);
        return keys.Find(key[..bound]) is >= 0 and var group ? positions.AsSpan(start[group], start[group + 1] - start[group]) : [];
    }

    internal ReadOnlySpan<int> Tuple(int position) => CollectionsMarshal.AsSpan(members).Slice(position * arity, arity);

    private int SlotOf(ReadOnlySpan<int> tuple)
    {
        // The last member is added unmixed, so neighbouring tuples share cache lines.
        var hash = 0UL;
        foreach (var member in tuple)
            hash = Solvers.Numerics.SeededRandom.Mix(hash + 1) + (uint)member;
        var (slot, stride) = ((int)hash & (slots.Length - 1), (int)(Solvers.Numerics.SeededRandom.Mix(hash) >> 40) | 1);
        while (slots[slot] > 0 && !Tuple(slots[slot] - 1).SequenceEqual(tuple))
            slot = (slot + stride) & (slots.Length - 1);
        return slot;
    }

    /// <summary>Sorts the positions by their members on the axes of the mask, keeping their order within a group.</summary>
    private Grouping Group(long mask)
    {
        int[] axes = [.. Enumerable.Range(0, arity).Where(axis => (mask >> axis & 1) != 0)];
        var (keys, groupOf, key) = (new TupleSet(Name, Array.ConvertAll(axes, axis => Axes[axis])), new int[count], new int[axes.Length]);
        for (var position = 0; position < count; position++)
        {
            for (var k = 0; k < axes.Length; k++)
                key[k] = Member(position, axes[k]);
            groupOf[position] = keys.Add(key);
        }

        var (start, positions) = (new int[keys.Count + 1], new int[count]);
        foreach (var group in groupOf)
            start[group]++;
        for (var group = 1; group < start.Length; group++)
            start[group] += start[group - 1];
        for (var position = count - 1; position >= 0; position--)
            positions[--start[groupOf[position]]] = position;
        return new(keys, start, positions);
    }

    private sealed record Grouping(TupleSet Keys, int[] Start, int[] Positions);
}
