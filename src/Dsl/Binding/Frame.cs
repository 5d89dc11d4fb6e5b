namespace Plm.Dsl.Binding;

/// <summary>A set, and the indices that its members bind.</summary>
internal sealed record Extent(SetSymbol Set, Index[] Indices)
{
    public bool Equals(Extent? other) => Set == other?.Set && Indices.SequenceEqual(other.Indices);

    public override int GetHashCode() => Set.GetHashCode();
}

/// <summary>The free indices of an expression, and the sets of tuples that say which combinations of them are cells.</summary>
internal sealed record Frame(Index[] Axes, Extent[] Tuples)
{
    public static Frame Scalar { get; } = new([], []);

    public bool IsScalar => Axes.Length == 0;

    /// <summary>The sets whose join is the cells, in the order of the indices.</summary>
    public IEnumerable<Extent> Extents =>
        Tuples
            .Concat(Axes.Except(Tuples.SelectMany(extent => extent.Indices)).Select(axis => new Extent(axis.Set, [axis])))
            .OrderBy(extent => extent.Indices.Min(index => Array.IndexOf(Axes, index)));

    public string Description => Text.List(Axes.Select(axis => Text.Code(axis.Set.Name)));

    public int CountOf(SetSymbol set) => Axes.Count(axis => axis.Set == set);

    /// <summary>Loops over the cells that agree with the indices that are bound already.</summary>
    public Loop[] Loops(IEnumerable<Index>? alreadyBound = null)
    {
        var (bound, loops) = (new HashSet<Index>(alreadyBound ?? []), new List<Loop>());
        foreach (var (set, indices) in Extents.Where(extent => extent.Set.HasTuples || !bound.Contains(extent.Indices[0])))
            loops.Add(new Each(set, indices, [.. indices.Select(index => !bound.Add(index))]));
        return [.. loops];
    }
}

/// <summary>A bound expression: the plan of one cell, and the frame of all.</summary>
internal sealed record Operand(Plan Plan, Frame Frame, TextSpan Span)
{
    /// <summary>The sets that it has summed over with no brackets to show where the sum ends.</summary>
    public SetSymbol[] SummedOver { get; init; } = [];
}
