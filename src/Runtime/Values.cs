using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Plm;

/// <summary>Makes the values of a parameter from the caller's own data. Each method copies what it is given.</summary>
public static class Values
{
    /// <summary>One cell from each record. A key may come again, and must then have the same value.</summary>
    /// <example><c>m = Values.From(charges, row => (row.Department, row.Procedure), row => row.Medicare)</c></example>
    public static Values<TKey> From<TRecord, TKey, TNumber>(
        IEnumerable<TRecord> records,
        Func<TRecord, TKey> key,
        Func<TRecord, TNumber> value
    )
        where TKey : notnull
        where TNumber : INumberBase<TNumber>
    {
        ArgumentNullException.ThrowIfNull(records);
        ArgumentNullException.ThrowIfNull(key);
        ArgumentNullException.ThrowIfNull(value);
        var all = records.ToArray();
        return new(Array.ConvertAll(all, record => key(record)), Array.ConvertAll(all, record => double.CreateSaturating(value(record))));
    }

    /// <summary>The cells of any dictionary.</summary>
    public static Values<TKey> From<TKey, TNumber>(IEnumerable<KeyValuePair<TKey, TNumber>> cells)
        where TKey : notnull
        where TNumber : INumberBase<TNumber> => From(cells, cell => cell.Key, cell => cell.Value);

    /// <summary>For collection expressions.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static Values<TKey> InOrder<TKey>(ReadOnlySpan<double> values)
        where TKey : notnull => values.IsEmpty ? new([], []) : new(null, values.ToArray());
}

/// <summary>
/// The values of a parameter. Assign a dictionary, a solution's cells, the result of <c>Values.From</c>, or an array or a list such as
/// <c>[3, 8]</c> in the order of the parameter's sets. They are copied, and never change.
/// </summary>
/// <typeparam name="TKey">A member, or a tuple of members.</typeparam>
[CollectionBuilder(typeof(Values), nameof(Values.InOrder))]
public sealed class Values<TKey>
    where TKey : notnull
{
    private Dictionary<TKey, double>? byKey;

    internal Values(TKey[]? keys, double[] numbers, int? rows = null) => (Keys, Numbers, Rows) = (keys, numbers, rows);

    /// <summary>Null if the values go by position.</summary>
    internal TKey[]? Keys { get; }

    internal double[] Numbers { get; }

    /// <summary>The height, if the values came as a matrix.</summary>
    internal int? Rows { get; }

    private TKey[] KnownKeys => Keys ?? throw new InvalidOperationException("These values were given by position, so they have no keys.");

    /// <summary>The value of one cell.</summary>
    /// <exception cref="InvalidOperationException">The values were given by position.</exception>
    public double this[TKey key] => (byKey ??= ToDictionary())[key];

    /// <summary>The cells of a dictionary.</summary>
    [return: NotNullIfNotNull(nameof(cells))]
    public static implicit operator Values<TKey>?(Dictionary<TKey, double>? cells) => cells is null ? null : Values.From(cells);

    /// <summary>The cells of a solution.</summary>
    [return: NotNullIfNotNull(nameof(cells))]
    public static implicit operator Values<TKey>?(Cells<TKey>? cells) => cells is null ? null : Values.From(cells);

    /// <summary>Values in the order of the parameter's sets, with the last running fastest.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static implicit operator Values<TKey>?(double[]? values) => values is null ? null : Values.InOrder<TKey>(values);

    /// <summary>A row for each member of the parameter's first set, and a column for each of its second.</summary>
    [return: NotNullIfNotNull(nameof(matrix))]
    public static implicit operator Values<TKey>?(double[,]? matrix) =>
        matrix is null ? null : new(null, [.. matrix.Cast<double>()], matrix.GetLength(0));

    /// <summary>The same values, with one cell changed or added.</summary>
    /// <exception cref="InvalidOperationException">The values were given by position.</exception>
    public Values<TKey> With(TKey key, double value)
    {
        var cells = KnownKeys.Zip(Numbers, KeyValuePair.Create).ToList();
        return Values.From(
            KnownKeys.Contains(key) ? cells.Select(cell => key.Equals(cell.Key) ? new(key, value) : cell) : cells.Append(new(key, value))
        );
    }

    /// <summary>A copy of the cells.</summary>
    /// <exception cref="InvalidOperationException">The values were given by position.</exception>
    /// <exception cref="ArgumentException">A key has two different values.</exception>
    public Dictionary<TKey, double> ToDictionary() => KnownKeys.Zip(Numbers).Distinct().ToDictionary();

    /// <summary>The numbers, in the order in which they were given.</summary>
    public IEnumerator<double> GetEnumerator() => Numbers.AsEnumerable().GetEnumerator();
}
