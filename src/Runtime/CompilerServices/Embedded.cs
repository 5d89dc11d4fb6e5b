using System.ComponentModel;

namespace Plm.CompilerServices;

/// <summary>Unpacks the data that a generated class carries. Each key is a run of positions, one for each index.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Embedded
{
    public static TKey[] Keys<TKey>(int arity, int[] positions, Func<int[], TKey> key) => [.. positions.Chunk(arity).Select(key)];

    public static IReadOnlyDictionary<TKey, double> Cells<TKey>(TKey[] keys, double[] values)
        where TKey : notnull => new Cells<TKey>("The data", cell => keys[cell], values);
}
