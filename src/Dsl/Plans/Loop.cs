namespace Plm.Dsl.Plans;

/// <summary>One level of a nest of loops.</summary>
internal abstract record Loop
{
    public abstract IEnumerable<Index> Binds { get; }

    public abstract IEnumerable<Index> Needs { get; }
}

/// <summary>Runs over the members of a set that agree with the indices that are bound already, and binds the others.</summary>
internal sealed record Each(SetSymbol Set, Index[] Indices, bool[] IsBound) : Loop
{
    public bool IsSlice => IsBound.Contains(true);

    public override IEnumerable<Index> Binds => Indices.Where((_, axis) => !IsBound[axis]);

    public override IEnumerable<Index> Needs => Indices.Where((_, axis) => IsBound[axis]);
}

/// <summary>Gives a second name to an index.</summary>
internal sealed record Alias(Index Index, Index Original) : Loop
{
    public override IEnumerable<Index> Binds => [Index];

    public override IEnumerable<Index> Needs => [Original];
}

internal sealed record Where(Condition Condition, int At) : Loop
{
    public override IEnumerable<Index> Binds => [];

    public override IEnumerable<Index> Needs => Condition.FreeIndices;
}

/// <summary>A relation in a condition is spelt as in C#.</summary>
internal abstract record Condition
{
    public abstract IEnumerable<Index> FreeIndices { get; }
}

internal sealed record NumberTest(Plan Left, string Relation, Plan Right) : Condition
{
    public override IEnumerable<Index> FreeIndices => Left.FreeIndices.Concat(Right.FreeIndices);
}

/// <summary>Compares an index with another index or with a label.</summary>
internal sealed record MemberTest(Index Left, string Relation, Index? Right, string Label) : Condition
{
    /// <summary>Whether positions can stand in for labels.</summary>
    public bool ComparesPositions => Right?.Set == Left.Set && (Relation is "==" or "!=" || Left.Set.Kind == SetKind.Range);

    public override IEnumerable<Index> FreeIndices => Right is null ? [Left] : [Left, Right];
}

internal sealed record Membership(SetSymbol Set, Index[] Indices) : Condition
{
    public override IEnumerable<Index> FreeIndices => Indices;
}

internal sealed record Negation(Condition Operand) : Condition
{
    public override IEnumerable<Index> FreeIndices => Operand.FreeIndices;
}

internal sealed record Junction(bool NeedsAll, Condition[] Operands) : Condition
{
    public override IEnumerable<Index> FreeIndices => Operands.SelectMany(operand => operand.FreeIndices);
}
