using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace Plm;

/// <summary>The values of an array, in the order of its sets. A key is a member, or a tuple of members.</summary>
/// <typeparam name="TKey">The key.</typeparam>
[SuppressMessage("Naming", "CA1710", Justification = "Users think of an array's cells, not of a dictionary.")]
public class Cells<TKey> : IReadOnlyDictionary<TKey, double>
    where TKey : notnull
{
    private readonly string name;
    private readonly Func<int, TKey> keyOf;
    private readonly ReadOnlyMemory<double> values;
    private readonly Lazy<Dictionary<TKey, int>> places;

    internal Cells(string name, Func<int, TKey> keyOf, ReadOnlyMemory<double> values)
    {
        (this.name, this.keyOf, this.values) = (name, keyOf, values);
        places = new(() => Enumerable.Range(0, Count).ToDictionary(keyOf));
    }

    /// <inheritdoc/>
    public int Count => values.Length;

    /// <inheritdoc/>
    public IEnumerable<TKey> Keys => Enumerable.Range(0, Count).Select(keyOf);

    /// <inheritdoc/>
    public IEnumerable<double> Values => this.Select(cell => cell.Value);

    /// <inheritdoc/>
    public double this[TKey key] =>
        TryGetValue(key, out var value)
            ? value
            : throw new KeyNotFoundException(
                $"{name} has no cell [{(key is ITuple tuple ? string.Join(',', Enumerable.Range(0, tuple.Length).Select(i => tuple[i])) : key)}]."
            );

    /// <inheritdoc/>
    public bool ContainsKey(TKey key) => places.Value.ContainsKey(key);

    /// <inheritdoc/>
    public bool TryGetValue(TKey key, out double value)
    {
        var found = places.Value.TryGetValue(key, out var place);
        value = found ? values.Span[place] : 0;
        return found;
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<TKey, double>> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(cell => KeyValuePair.Create(keyOf(cell), values.Span[cell])).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>The values of an array with two indices.</summary>
/// <typeparam name="T1">The first index.</typeparam>
/// <typeparam name="T2">The second index.</typeparam>
public sealed class Cells<T1, T2> : Cells<(T1, T2)>
{
    internal Cells(string name, Func<int, (T1, T2)> keyOf, ReadOnlyMemory<double> values)
        : base(name, keyOf, values) { }

    /// <summary>The value of one cell.</summary>
    public double this[T1 first, T2 second] => this[(first, second)];
}

/// <summary>The values of an array with three indices.</summary>
/// <typeparam name="T1">The first index.</typeparam>
/// <typeparam name="T2">The second index.</typeparam>
/// <typeparam name="T3">The third index.</typeparam>
public sealed class Cells<T1, T2, T3> : Cells<(T1, T2, T3)>
{
    internal Cells(string name, Func<int, (T1, T2, T3)> keyOf, ReadOnlyMemory<double> values)
        : base(name, keyOf, values) { }

    /// <summary>The value of one cell.</summary>
    public double this[T1 first, T2 second, T3 third] => this[(first, second, third)];
}
