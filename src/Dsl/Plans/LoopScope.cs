using System.Collections.Immutable;

namespace Plm.Dsl.Plans;

/// <summary>The indices that are bound at one point of a plan, each held in a slot: a number in the interpreter, a name in C#.</summary>
internal sealed record LoopScope<TSlot>
    where TSlot : notnull
{
    private ImmutableDictionary<Index, TSlot> Slots { get; init; } = [];

    /// <summary>The slots that the loops around this point change.</summary>
    private ImmutableList<TSlot> Running { get; init; } = [];

    private ImmutableList<(SetSymbol Set, TSlot[] Members, TSlot Position)> Tuples { get; init; } = [];

    public TSlot this[Index index] => Slots[index];

    public LoopScope<TSlot> With(Index index, TSlot slot) => this with { Slots = Slots.SetItem(index, slot) };

    /// <summary>The scope inside a loop. In a plain set, the position is the member.</summary>
    public LoopScope<TSlot> Inside(Each loop, TSlot position, Func<Index, TSlot> newSlot)
    {
        var scope = this;
        foreach (var index in loop.Binds)
        {
            var slot = loop.Set.HasTuples ? newSlot(index) : position;
            scope = scope.With(index, slot) with { Running = scope.Running.Add(slot) };
        }

        return loop.Set.HasTuples
            ? scope with
            {
                Tuples = Tuples.Add((loop.Set, [.. loop.Indices.Select(index => scope[index])], position)),
            }
            : scope;
    }

    /// <summary>Finds a slot that holds the cell's number already, which saves looking its members up.</summary>
    public bool TryLocate(Cell cell, [System.Diagnostics.CodeAnalysis.MaybeNullWhen(false)] out TSlot slot)
    {
        TSlot[] members =
        [
            .. cell
                .Subscripts.OfType<IndexSubscript>()
                .Where(subscript => subscript.Index.Set == subscript.Set)
                .Select(subscript => this[subscript.Index]),
        ];
        TSlot[] found =
            cell.Array.Sets is not [var set] || members.Length < cell.Subscripts.Length ? []
            : !set.HasTuples ? members
            : [.. Tuples.Where(loop => loop.Set == set && loop.Members.SequenceEqual(members)).Select(loop => loop.Position)];
        slot = found.FirstOrDefault();
        return found.Length > 0;
    }

    /// <summary>Whether a plan with variables goes straight into a sum, with no expression made for it.</summary>
    public bool IsAddedTermByTerm(Plan plan) =>
        plan is not (Call or Reduction { Function: not null } or Cell { Array.Kind: ArrayKind.Definition }) && MemoKeys(plan) is null;

    /// <summary>If the loops would work a costly plan out again and again: the slots that its value depends on. Otherwise null.</summary>
    public TSlot[]? MemoKeys(Plan plan)
    {
        if (Running.IsEmpty || !(plan is Reduction || (!plan.IsConstant && plan is Call or Addition && HoldsDefinition(plan))))
            return null;
        TSlot[] keys = [.. Running.Intersect(plan.FreeIndices.Select(index => this[index]))];
        return keys.Length < Running.Count ? keys : null;

        static bool HoldsDefinition(Plan plan) =>
            plan is Reduction or Cell { Array.Kind: ArrayKind.Definition } || plan.Parts.Any(HoldsDefinition);
    }
}
