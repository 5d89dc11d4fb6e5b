using System.ComponentModel;

namespace Plm.CompilerServices;

/// <summary>The cells of an array: a product of sets, numbered with the last one running fastest. A scalar has one cell.</summary>
internal sealed class Domain(IndexSet[] factors)
{
    private readonly Lock naming = new();
    private bool? needsQuotes;

    public IndexSet[] Factors => factors;

    public LabelSet[] Axes { get; } = [.. factors.SelectMany(factor => factor.Axes)];

    public double Size => factors.Aggregate(1.0, (size, factor) => size * factor.Count);

    public int Count => (int)Size;

    public static string NameOf(string array, IEnumerable<string> labels) =>
        string.Join(',', labels) is var key && labels.Any() ? $"{array}[{key}]" : array;

    public string NameOf(string array, int cell) => NameOf(array, NeedsQuotes() ? Labels(cell).Select(Quoted) : Labels(cell));

    /// <summary>The cell with these members, or -1.</summary>
    public int Find(ReadOnlySpan<int> members)
    {
        var cell = 0;
        foreach (var factor in factors)
        {
            var position = factor.Find(members[..factor.Axes.Length]);
            if (position < 0)
                return -1;
            cell = (cell * factor.Count) + position;
            members = members[factor.Axes.Length..];
        }

        return cell;
    }

    public string[] Labels(int cell)
    {
        var (labels, end) = (new string[Axes.Length], Axes.Length);
        for (var k = factors.Length - 1; k >= 0; k--)
        {
            (cell, var position) = Math.DivRem(cell, factors[k].Count);
            for (var axis = factors[k].Axes.Length - 1; axis >= 0; axis--)
                labels[--end] = factors[k].Axes[axis].Label(factors[k].Member(position, axis));
        }

        return labels;
    }

    private static string Quoted(string label) =>
        label.AsSpan().ContainsAny(',', '"') ? $"\"{label.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : label;

    /// <summary>
    /// Whether two cells would share a name. That takes commas in two indices. Programs look cells up by the plain names otherwise.
    /// </summary>
    private bool NeedsQuotes()
    {
        lock (naming)
        {
            return needsQuotes ??=
                Axes.Count(axis => axis.HasComma) > 1
                && Enumerable.Range(0, Count).DistinctBy(cell => string.Join(',', Labels(cell))).Count() < Count;
        }
    }
}

/// <summary>A parameter, a variable or a named expression.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ModelArray
{
    private Dictionary<int, InfiniteCell>? causes;

    private protected ModelArray(ProblemBuilder model, string name, Domain domain, int place) =>
        (Model, Name, Domain, Place) = (model, name, domain, place);

    internal string Name { get; }

    internal Domain Domain { get; }

    private protected ProblemBuilder Model { get; }

    private protected int Place { get; }

    /// <summary>The cell with these members, which must exist.</summary>
    public int Cell(int at, params ReadOnlySpan<int> members)
    {
        if (Domain.Find(members) is >= 0 and var cell)
            return cell;
        var labels = members.ToArray().Select((member, axis) => Domain.Axes[axis].Label(member));
        throw Rule.NotAMember.Fail(
            Model.Locate(at),
            $"{Text.Code(Domain.NameOf(Name, labels))} does not exist: {Text.Code(Name)} has cells only for "
                + $"{Text.List(Domain.Factors.OfType<TupleSet>().Select(set => Text.Code(set.Name)))}. Sum over that set, or give the data this row."
        );
    }

    internal string NameOf(int cell) => Domain.NameOf(Name, cell);

    /// <summary>The input that made a computed cell infinite.</summary>
    private protected InfiniteCell? CauseOf(int cell) => causes is not null && causes.TryGetValue(cell, out var cause) ? cause : null;

    private protected void KeepCause(int cell, bool isFinite)
    {
        if (Model.Math.Infinities.Take() is { } cause && !isFinite)
            (causes ??= [])[cell] = cause;
    }
}
