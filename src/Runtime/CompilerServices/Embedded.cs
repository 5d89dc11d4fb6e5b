using System.ComponentModel;

namespace Plm.CompilerServices;

/// <summary>Unpacks the data that a generated class carries. Each key is a run of positions, one for each index.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Embedded
{
    public static TKey[] Keys<TKey>(int arity, int[] positions, Func<int[], TKey> key) => [.. positions.Chunk(arity).Select(key)];

    public static Values<TKey> Cells<TKey>(TKey[] keys, double[] values)
        where TKey : notnull => new(keys, values);

    /// <summary>Whether a parameter still needs the members of the model's own files.</summary>
    public static bool KeepsMembers<TKey>(Values<TKey>? given, Values<TKey> own)
        where TKey : notnull => given == own || given is { Keys: null };
}
