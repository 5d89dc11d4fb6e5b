namespace Plm.Dsl.Plans;

/// <summary>The indices that are bound at one point of a plan, each held in a slot: a number in the interpreter, a name in C#.</summary>
internal sealed record LoopScope<TSlot>
    where TSlot : notnull
{
    private Binding[] Slots { get; init; } = [];

    /// <summary>The slots that the loops around this point change.</summary>
    private TSlot[] Running { get; init; } = [];

    private TupleLoop[] Tuples { get; init; } = [];

    public TSlot this[Index index] => Slots.Last(binding => binding.Index == index).Slot;

    public LoopScope<TSlot> With(Index index, TSlot slot) => this with { Slots = [.. Slots, new(index, slot)] };

    /// <summary>The scope inside a loop. In a plain set, the position is the member.</summary>
    public LoopScope<TSlot> Inside(Each loop, TSlot position, Func<Index, TSlot> newSlot)
    {
        var scope = this;
        foreach (var index in loop.Binds)
        {
            var slot = loop.Set.HasTuples ? newSlot(index) : position;
            scope = scope.With(index, slot) with { Running = [.. scope.Running, slot] };
        }

        return loop.Set.HasTuples
            ? scope with
            {
                Tuples = [.. Tuples, new(loop.Set, Array.ConvertAll(loop.Indices, index => scope[index]), position)],
            }
            : scope;
    }

    /// <summary>Finds a slot that holds the cell's number already, which saves looking its members up.</summary>
    public bool TryLocate(Cell cell, [System.Diagnostics.CodeAnalysis.MaybeNullWhen(false)] out TSlot slot)
    {
        slot = default;
        var own = cell.Subscripts.OfType<IndexSubscript>().Where(subscript => subscript.Index.Set == subscript.Set).ToArray();
        if (cell.Array.Sets is not [var set] || own.Length < cell.Subscripts.Length)
            return false;
        var members = Array.ConvertAll(own, subscript => this[subscript.Index]);
        var loop = Array.Find(Tuples, loop => loop.Set == set && loop.Members.AsSpan().SequenceEqual(members));
        slot = loop is null ? members[0] : loop.Position;
        return !set.HasTuples || loop is not null;
    }

    /// <summary>Whether a plan with variables goes straight into a sum, with no expression made for it.</summary>
    public bool IsAddedTermByTerm(Plan plan) =>
        plan is not (Call or Reduction { Function: not null } or Cell { Array.Kind: ArrayKind.Definition }) && MemoKeys(plan) is null;

    /// <summary>If the loops would work a costly plan out again and again: the slots that its value depends on. Otherwise null.</summary>
    public TSlot[]? MemoKeys(Plan plan)
    {
        if (Running.Length == 0 || !(plan is Reduction || (!plan.IsConstant && plan is Call or Addition && HoldsDefinition(plan))))
            return null;
        TSlot[] keys = [.. Running.Intersect(plan.FreeIndices.Select(index => this[index]))];
        return keys.Length < Running.Length ? keys : null;

        static bool HoldsDefinition(Plan plan) =>
            plan is Reduction or Cell { Array.Kind: ArrayKind.Definition } || plan.Parts.Any(HoldsDefinition);
    }

    private sealed record Binding(Index Index, TSlot Slot);

    private sealed record TupleLoop(SetSymbol Set, TSlot[] Members, TSlot Position);
}
