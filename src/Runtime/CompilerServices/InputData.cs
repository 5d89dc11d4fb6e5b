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
    internal static readonly Location Place = new("(inputs)", 1, 1);

    private readonly HashSet<string> unordered = [];
    private readonly HashSet<IndexSet> closed = [];
    private readonly OrderedDictionary<string, IndexSet> sets = [];
    private readonly Dictionary<(LabelSet, int), Location> firstSeen = [];

    internal InputData() { }

    /// <summary>The same data with another member for one parameter. The two share their sets and columns, which building only reads.</summary>
    internal InputData(InputData other, string parameter, string member) =>
        (sets, firstSeen, Columns, Choices) = (
            other.sets,
            other.firstSeen,
            other.Columns,
            new(other.Choices) { [parameter] = (member, null) }
        );

    internal IEnumerable<IndexSet> Sets => sets.Values;

    internal List<InputColumn> Columns { get; } = [];

    internal Dictionary<string, PositionalValues> Lists { get; } = [];

    /// <summary>The values of the parameters that are members of a set.</summary>
    internal Dictionary<string, (string Label, Location? Source)> Choices { get; } = [];

    public static string Label(int member) => member.ToString(CultureInfo.InvariantCulture);

    /// <summary>Members that are given are the whole set. Without them it starts from the model's own, and parameters may add more.</summary>
    public void AddMembers(string set, IEnumerable<string>? given, IEnumerable<string>? own = null)
    {
        var target = Labels(set);
        foreach (var member in given ?? own ?? [])
            target.Add(member ?? throw NullMember(set));
        Note(target, given, own);
    }

    /// <inheritdoc cref="AddMembers"/>
    public void AddTuples<TKey>(
        string set,
        string[] axes,
        Func<TKey, string[]> labels,
        IEnumerable<TKey>? given,
        IEnumerable<TKey>? own = null
    )
    {
        var target = Tuples(set, axes);
        foreach (var tuple in given ?? own ?? [])
            target.Add([.. labels(tuple).Select((label, axis) => Admit(target.Axes[axis], label, set))]);
        Note(target, given, own);
    }

    /// <summary>Adds the tuples for which a parameter has values. The set's indices start at this axis of the parameter.</summary>
    public void AddTuplesOf(string set, string parameter, int firstAxis)
    {
        if (
            Find(set) is not TupleSet target
            || closed.Contains(target)
            || Columns.Find(column => column.Parameter == parameter) is not { } cells
        )
        {
            return;
        }

        var tuple = new int[target.Axes.Length];
        for (var row = 0; row < cells.Values.Count; row++)
        {
            for (var axis = 0; axis < tuple.Length; axis++)
                tuple[axis] = cells.Keys[firstAxis + axis][row];
            target.Add(tuple);
        }
    }

    public void Choose(string parameter, string? member)
    {
        if (member is not null)
            Choices[parameter] = (member, null);
    }

    public void Add(string parameter, double? value)
    {
        if (value is { } given)
            Add(parameter, [], _ => [], new Values<int>([0], [given]));
    }

    public void Add<TKey>(string parameter, string[] axes, Func<TKey, string[]> labels, Values<TKey>? cells)
        where TKey : notnull
    {
        if (cells is { Keys: null })
            Lists[parameter] = new(parameter, cells.Numbers, cells.Rows);
        if (cells?.Keys is not { } keys)
            return;
        var column = new InputColumn(
            parameter,
            Array.ConvertAll(axes, Labels),
            [.. axes.Select(_ => new List<int>())],
            [.. cells.Numbers],
            _ => null
        )
        {
            MayRepeat = true,
        };
        foreach (var (key, value) in keys.Zip(cells.Numbers))
        {
            var members = labels(key);
            if (double.IsNaN(value))
                throw NotANumber(Domain.NameOf(parameter, members));
            for (var axis = 0; axis < axes.Length; axis++)
                column.Keys[axis].Add(Admit(column.Axes[axis], members[axis], parameter));
        }

        Columns.Add(column);
    }

    internal static ModelException NotANumber(string cell) =>
        Rule.BadValue.Fail(Place, $"{Text.Code(cell)} is NaN, which is not a number.");

    /// <summary>Whether the set's members came only from keys, whose order the caller may not have chosen.</summary>
    internal bool HasNoOrder(string set) => unordered.Contains(set);

    internal IndexSet? Find(string set) => sets.GetValueOrDefault(set);

    internal LabelSet Labels(string set) => (LabelSet)(Find(set) ?? (sets[set] = new LabelSet(set)));

    internal TupleSet Tuples(string set, IEnumerable<string> axes) =>
        (TupleSet)(Find(set) ?? (sets[set] = new TupleSet(set, [.. axes.Select(Labels)])));

    /// <summary>Notes where a member was met, in case its set turns out not to have it.</summary>
    internal void NoteSource(LabelSet set, int member, Location source) => firstSeen.TryAdd((set, member), source);

    internal Location? SourceOf(LabelSet set, int member) => firstSeen.TryGetValue((set, member), out var source) ? source : null;

    private static ModelException NullMember(string user) =>
        Rule.BadValue.Fail(Place, $"{Text.Code(user)} is given a member that is null.");

    private void Note(IndexSet set, object? given, object? own)
    {
        if (given is not null)
            closed.Add(set);
        else if (own is null)
            unordered.Add(set.Name);
    }

    private int Admit(LabelSet set, string? label, string user) =>
        label is null ? throw NullMember(user)
        : !closed.Contains(set) || set.Find(label) >= 0 ? set.Add(label)
        : throw Rule.NotAMember.Fail(
            Place,
            $"{Text.Code(user)} has a cell for {Text.Code(label)}, which is not among the members given for {Text.Code(set.Name)}."
        );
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

    /// <summary>The first row that has a member of a set that the data defines, or -1.</summary>
    public int RowOf(LabelSet set, string label) =>
        Array.IndexOf(Axes, set) is >= 0 and var axis ? Keys[axis].IndexOf(set.Find(label)) : -1;
}
