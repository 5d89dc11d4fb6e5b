using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace Plm;

/// <summary>The values of an <c>integer</c> or <c>binary</c> array, in the order of its sets. A key is a member, or a tuple of members.</summary>
/// <typeparam name="TKey">The key.</typeparam>
/// <typeparam name="TValue"><see cref="long"/> or <see cref="bool"/>.</typeparam>
[SuppressMessage("Naming", "CA1710", Justification = "Users think of an array's cells, not of a dictionary.")]
public class WholeCells<TKey, TValue> : IReadOnlyDictionary<TKey, TValue>
    where TKey : notnull
{
    private readonly Cells<TKey> numbers;

    internal WholeCells(Cells<TKey> numbers) => this.numbers = numbers;

    /// <inheritdoc/>
    public int Count => numbers.Count;

    /// <inheritdoc/>
    public IEnumerable<TKey> Keys => numbers.Keys;

    /// <inheritdoc/>
    public IEnumerable<TValue> Values => numbers.Values.Select(WholeValue.Of<TValue>);

    /// <inheritdoc/>
    public TValue this[TKey key] => WholeValue.Of<TValue>(numbers[key]);

    /// <summary>The cells as the values of a parameter, with 1 for true.</summary>
    [return: NotNullIfNotNull(nameof(cells))]
    public static implicit operator Values<TKey>?(WholeCells<TKey, TValue>? cells) => cells?.numbers;

    /// <inheritdoc/>
    public bool ContainsKey(TKey key) => numbers.ContainsKey(key);

    /// <inheritdoc/>
    public bool TryGetValue(TKey key, out TValue value)
    {
        var found = numbers.TryGetValue(key, out var number);
        value = WholeValue.Of<TValue>(number);
        return found;
    }

    /// <inheritdoc/>
    public IEnumerator<KeyValuePair<TKey, TValue>> GetEnumerator() =>
        numbers.Select(cell => KeyValuePair.Create(cell.Key, WholeValue.Of<TValue>(cell.Value))).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>The values of a whole array with two indices.</summary>
/// <typeparam name="T1">The first index.</typeparam>
/// <typeparam name="T2">The second index.</typeparam>
/// <typeparam name="TValue"><see cref="long"/> or <see cref="bool"/>.</typeparam>
public sealed class WholeCells<T1, T2, TValue> : WholeCells<(T1, T2), TValue>
{
    internal WholeCells(Cells<(T1, T2)> numbers)
        : base(numbers) { }

    /// <summary>The value of one cell.</summary>
    public TValue this[T1 first, T2 second] => this[(first, second)];
}

/// <summary>The values of a whole array with three indices.</summary>
/// <typeparam name="T1">The first index.</typeparam>
/// <typeparam name="T2">The second index.</typeparam>
/// <typeparam name="T3">The third index.</typeparam>
/// <typeparam name="TValue"><see cref="long"/> or <see cref="bool"/>.</typeparam>
public sealed class WholeCells<T1, T2, T3, TValue> : WholeCells<(T1, T2, T3), TValue>
{
    internal WholeCells(Cells<(T1, T2, T3)> numbers)
        : base(numbers) { }

    /// <summary>The value of one cell.</summary>
    public TValue this[T1 first, T2 second, T3 third] => this[(first, second, third)];
}

internal static class WholeValue
{
    /// <exception cref="OverflowException">The number is beyond a <see cref="long"/>.</exception>
    public static TValue Of<TValue>(double number) =>
        typeof(TValue) == typeof(bool) ? (TValue)(object)(number != 0) : (TValue)(object)checked((long)number);
}
