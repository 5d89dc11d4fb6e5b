using System.ComponentModel;
using System.Globalization;

namespace Plm.CompilerServices;

/// <summary>A set of plain members. A range of integers keeps only its ends. Labels that differ only in Unicode composition are
/// one member, which keeps its first spelling.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LabelSet : IndexSet
{
    private readonly List<string> labels = [];
    private readonly Dictionary<string, int> positions = new(StringComparer.Ordinal);
    private readonly (int First, int Count)? range;
    private int[]? identity;
    private int latest;

    internal LabelSet(string name, (int First, int Count)? range = null)
        : base(name) => (Axes, this.range) = ([this], range);

    public override int Count => range?.Count ?? labels.Count;

    internal override LabelSet[] Axes { get; }

    internal bool HasComma { get; private set; }

    internal IEnumerable<string> Labels => Enumerable.Range(0, Count).Select(Label);

    public string Label(int position) =>
        range is var (first, _) ? (first + position).ToString(CultureInfo.InvariantCulture) : labels[position];

    /// <summary>The position of a member, or -1.</summary>
    public int Find(string label) =>
        range is null
            ? positions.TryGetValue(label, out var position)
                ? position
                : positions.GetValueOrDefault(Composition.Decomposed(label), -1)
            : AsInteger(label) is { } number
                ? FindNumber(number)
                : -1;

    public override int Member(int position, int axis) => position;

    public override int Find(params ReadOnlySpan<int> members) => members[0];

    public override ReadOnlySpan<int> Slice(params ReadOnlySpan<int> members)
    {
        identity ??= [.. Enumerable.Range(0, Count)];
        return members[0] == Any ? identity
            : members[0] < 0 ? []
            : identity.AsSpan(members[0], 1);
    }

    /// <summary>The integer that a label spells in the usual way. <c>007</c> is a code and not a number.</summary>
    internal static int? AsInteger(string label) =>
        int.TryParse(label, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number)
        && number.ToString(CultureInfo.InvariantCulture) == label
            ? number
            : null;

    internal int FindNumber(double number) =>
        range is not var (first, count) ? Find(Text.Exact(number))
        : double.IsInteger(number) && number >= first && number - first < count ? (int)(number - first)
        : -1;

    /// <summary>The member's value, or NaN if it is not a number.</summary>
    internal double Number(int position) => range is var (first, _) ? first + position : AsNumber(labels[position]);

    internal static double AsNumber(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : double.NaN;

    /// <summary>The position of a member, which joins the set if it is new.</summary>
    internal int Add(ReadOnlySpan<char> label)
    {
        // Tables repeat a member on row after row.
        if (labels.Count > 0 && label.SequenceEqual(labels[latest]))
            return latest;
        if (positions.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(label, out latest))
            return latest;
        var spelling = label.ToString();
        if (Composition.Decomposed(spelling) is var key && (object)key != spelling && !positions.TryAdd(key, labels.Count))
            return latest = positions[spelling] = positions[key];
        labels.Add(spelling);
        HasComma |= label.Contains(',');
        return latest = positions[spelling] = labels.Count - 1;
    }
}
