using System.ComponentModel;

namespace Plm.CompilerServices;

/// <summary>An ordered set of members or of tuples. Both are known by their position.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class IndexSet
{
    /// <summary>In a slice: any member.</summary>
    public const int Any = int.MinValue;

    private protected IndexSet(string name) => Name = name;

    public abstract int Count { get; }

    internal string Name { get; }

    internal abstract LabelSet[] Axes { get; }

    /// <summary>The position, in the axis's own set, of one component.</summary>
    public abstract int Member(int position, int axis);

    /// <summary>The position of the tuple, or -1.</summary>
    public abstract int Find(params ReadOnlySpan<int> members);

    /// <summary>The positions that agree with the given members, in time proportional to their number.</summary>
    public abstract ReadOnlySpan<int> Slice(params ReadOnlySpan<int> members);
}
