using System.ComponentModel;
using System.Globalization;

namespace Plm.CompilerServices;

/// <summary>
/// Everything that comes from outside the model's text, by name. Members are collected as they are met. For a set that the data
/// defines, that collection is the set; for any other it is checked against the set.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class InputData
{
    private readonly OrderedDictionary<string, IndexSet> sets = [];
    private readonly Dictionary<(LabelSet, int), Location> firstSeen = [];

    internal InputData()
    {
    }

    /// <summary>The same data with another member for one parameter. The two share their sets and columns, which building only reads.</summary>
    internal InputData(InputData other, string parameter, string member) =>
        (sets, firstSeen, Columns, Choices) = (other.sets, other.firstSeen, other.Columns, new(other.Choices) { [parameter] = (member, null) });

    internal IEnumerable<IndexSet> Sets => sets.Values;

    internal List<InputColumn> Columns { get; } = [];

    /// <summary>The values of the parameters that are members of a set.</summary>
    internal Dictionary<string, (string Label, Location? Source)> Choices { get; } = [];

    public static string Label(int member) => member.ToString(CultureInfo.InvariantCulture);

    public void AddMembers(string set, IEnumerable<string>? members)
    {
        foreach (var member in members ?? [])
            Labels(set).Add(member);
        if (members is not null)
            Labels(set);
    }

    public void AddTuples<TKey>(string set, string[] axes, IEnumerable<TKey>? tuples, Func<TKey, string[]> labels)
    {
        if (tuples is null)
            return;
        var target = Tuples(set, axes);
        foreach (var tuple in tuples)
            target.Add([.. labels(tuple).Select((label, axis) => target.Axes[axis].Add(label))]);
    }

    public void Choose(string parameter, string? member)
    {
        if (member is not null)
            Choices[parameter] = (member, null);
    }

    public void Add(string parameter, double? value)
    {
        if (value is { } given)
            Add(parameter, [], [KeyValuePair.Create(0, given)], _ => []);
    }

    public void Add<TKey>(string parameter, string[] axes, IEnumerable<KeyValuePair<TKey, double>>? cells, Func<TKey, string[]> labels)
    {
        if (cells is null)
            return;
        var column = new InputColumn(parameter, Array.ConvertAll(axes, Labels), [.. axes.Select(_ => new List<int>())], [], _ => null);
        foreach (var (key, value) in cells)
        {
            var members = labels(key);
            if (double.IsNaN(value))
                throw Rule.BadValue.Fail(new("(inputs)", 1, 1), $"{Text.Code(Domain.NameOf(parameter, members))} is NaN, which is not a number.");
            for (var axis = 0; axis < axes.Length; axis++)
                column.Keys[axis].Add(column.Axes[axis].Add(members[axis]));
            column.Values.Add(value);
        }

        Columns.Add(column);
    }

    internal IndexSet? Find(string set) => sets.GetValueOrDefault(set);

    internal LabelSet Labels(string set) => (LabelSet)(Find(set) ?? (sets[set] = new LabelSet(set)));

    internal TupleSet Tuples(string set, IEnumerable<string> axes) => (TupleSet)(Find(set) ?? (sets[set] = new TupleSet(set, [.. axes.Select(Labels)])));

    /// <summary>Notes where a member was met, in case its set turns out not to have it.</summary>
    internal void NoteSource(LabelSet set, int member, Location source) => firstSeen.TryAdd((set, member), source);

    internal Location? SourceOf(LabelSet set, int member) => firstSeen.TryGetValue((set, member), out var source) ? source : null;
}

/// <summary>Values for one parameter from one source. An empty cell is NaN.</summary>
/// <param name="Parameter">The parameter's name.</param>
/// <param name="Axes">The members met so far, for each of its indices.</param>
/// <param name="Keys">For each index, each row's position in those.</param>
/// <param name="Values">Each row's value.</param>
/// <param name="Locate">The place of a row's value.</param>
internal sealed record InputColumn(string Parameter, LabelSet[] Axes, List<int>[] Keys, List<double> Values, Func<int, Location?> Locate)
{
    /// <summary>The model's own files rank lowest, then further files, then settings.</summary>
    public int Rank { get; init; }

    /// <summary>Whether the table has more indices than the parameter, so that a cell is on several rows.</summary>
    public bool MayRepeat { get; init; }
}
