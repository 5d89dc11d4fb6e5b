using System.ComponentModel;
using System.Diagnostics;
using Plm.Runtime.Solving;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.CompilerServices;

/// <summary>
/// Builds a numeric problem, one statement of the model after another. Generated classes and the interpreter make the same calls,
/// so they get the same problem and the same errors. Each <c>at</c> is a place in the <see cref="ModelSource"/>.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ProblemBuilder
{
    internal const int MostCells = 50_000_000;
    private const int MostNonzeros = 100_000_000;
    private const int MostRows = 10_000_000;

    private readonly long start = Stopwatch.GetTimestamp();
    private readonly ModelSource source;
    private readonly InputData data;
    private readonly List<Block> variables = [];
    private readonly List<Block> rows = [];
    private readonly Dictionary<LabelSet, int[]> positionsOfData = [];
    private (Sense Sense, Formula Formula, int Place) objective = (Sense.Minimize, new(LinearForm.Zero), 0);
    private ILookup<string, InputColumn>? columns;
    private double cells;
    private long nonzeros;

    internal ProblemBuilder(ModelSource source, InputData data) => (this.source, this.data, Math) = (source, data, new(source));

    public Arithmetic Math { get; }

    internal List<double> Lower { get; } = [];

    internal List<double> Upper { get; } = [];

    internal List<Constraint> Constraints { get; } = [];

    public LabelSet DataSet(string name) => data.Labels(name);

    public LabelSet ListedSet(string name, int at, params ReadOnlySpan<string> members)
    {
        var set = new LabelSet(name);
        foreach (var member in members)
            set.Add(member);
        return MatchedToData(set, at);
    }

    public LabelSet Range(string name, int at, double first, double last)
    {
        if (Math.HasFailed)
            throw Math.Failure($"An end of {Text.Code(name)}", at);
        if (last - first >= MostCells || System.Math.Max(System.Math.Abs(first), System.Math.Abs(last)) >= int.MaxValue)
        {
            throw Rule.TooLarge.Fail(
                Locate(at),
                $"A range may have {Text.Count(MostCells, "member")}, none beyond {int.MaxValue - 1}, but this is {Text.Exact(first)}..{Text.Exact(last)}."
            );
        }

        return double.IsInteger(first) && double.IsInteger(last)
            ? MatchedToData(new(name, ((int)first, (int)System.Math.Max(0, last - first + 1))), at)
            : throw Rule.BadValue.Fail(
                Locate(at),
                $"The ends of a range must be whole numbers, but these are {Text.Exact(first)} and {Text.Exact(last)}."
            );
    }

    /// <summary>An empty set of tuples, for the model to fill.</summary>
    public static TupleSet Tuples(string name, params LabelSet[] axes) => new(name, axes);

    public TupleSet DataTuples(string name, params LabelSet[] axes)
    {
        var (given, maps) = (data.Tuples(name, axes.Select(axis => axis.Name)), Array.ConvertAll(axes, PositionsOfData));
        if (Array.TrueForAll(maps, map => map is null))
            return given;
        var (set, tuple) = (new TupleSet(name, axes), new int[axes.Length]);
        for (var position = 0; position < given.Count; position++)
        {
            for (var axis = 0; axis < axes.Length; axis++)
                tuple[axis] = maps[axis]?[given.Member(position, axis)] ?? given.Member(position, axis);
            set.Add(tuple);
        }

        return set;
    }

    /// <summary>The position of a member, which must exist.</summary>
    public int Member(LabelSet set, string label, int at) =>
        set.Find(label) is >= 0 and var position ? position : throw NotAMember(set, label, Locate(at));

    public int Member(LabelSet set, double number, int at) =>
        Math.HasFailed ? throw Math.Failure("This subscript", at)
        : set.FindNumber(number) is >= 0 and var position ? position
        : throw NotAMember(set, Text.Exact(number), Locate(at), " A condition such as `[t in T: t > 1]` keeps a subscript inside its set.");

    /// <summary>The member that a parameter stands for.</summary>
    public int Choice(string name, LabelSet set, int at, string? fallback)
    {
        var (label, where) = data.Choices.TryGetValue(name, out var given)
            ? given
            : (fallback ?? throw Rule.MissingValue.Fail(Locate(at), $"{Text.Code(name)} has no value."), null);
        return set.Find(label) is >= 0 and var position ? position : throw NotAMember(set, label, where ?? Locate(at));
    }

    /// <summary>A parameter with whatever values the data has for it.</summary>
    public Parameter Parameter(string name, int at, params IndexSet[] sets)
    {
        columns ??= data.Columns.ToLookup(column => column.Parameter);
        var parameter = new Parameter(this, name, DomainOf(name, at, sets), at, [.. columns[name].OrderBy(column => column.Rank)]);
        if (data.Lists.TryGetValue(name, out var list))
            parameter.Fill(list.Fit(parameter.Domain, data), at, Array.ConvertAll(sets, set => set.Count));
        return parameter;
    }

    public Variable Variable(string name, int at, params IndexSet[] sets) => Variable(name, VariableKind.Continuous, at, sets);

    public Variable IntegerVariable(string name, int at, params IndexSet[] sets) => Variable(name, VariableKind.Integer, at, sets);

    public Variable BinaryVariable(string name, int at, params IndexSet[] sets) => Variable(name, VariableKind.Binary, at, sets);

    public Definition Definition(string name, int at, params IndexSet[] sets) => new(this, name, DomainOf(name, at, sets), at);

    public Rows Constraint(string name, int at, params LabelSet[] axes)
    {
        var keys = new TupleSet(name, axes);
        rows.Add(new(name, new([keys]), Constraints.Count, at));
        return new(this, rows[^1], keys);
    }

    public void Minimize(Expression goal, int at) => objective = (Sense.Minimize, Checked(goal, at), at);

    public void Maximize(Expression goal, int at) => objective = (Sense.Maximize, Checked(goal, at), at);

    internal Variable Variable(string name, VariableKind kind, int at, IndexSet[] sets)
    {
        var domain = DomainOf(name, at, sets);
        variables.Add(new(name, domain, Lower.Count, at) { Kind = kind });
        Lower.AddRange(Enumerable.Repeat(kind == VariableKind.Binary ? 0 : double.NegativeInfinity, domain.Count));
        Upper.AddRange(Enumerable.Repeat(kind == VariableKind.Binary ? 1 : double.PositiveInfinity, domain.Count));
        return new(this, name, domain, at, variables[^1].First);
    }

    /// <summary>Counts a row that is about to be added.</summary>
    internal void CountNonzeros(int count, int at)
    {
        if ((nonzeros += count) > MostNonzeros || Constraints.Count == MostRows)
        {
            throw Rule.TooLarge.Fail(
                Locate(at),
                $"A model's constraints may have {Text.Count(MostRows, "row")} and {Text.Count(MostNonzeros, "nonzero")} in all, and this passes that. "
                    + "Give a long sum that many rows share a variable of its own."
            );
        }
    }

    internal Location Locate(int at) => source.Locate(at);

    internal string Excerpt(int at) => source.Excerpt(at);

    internal Location? FirstMention(LabelSet set, string label) =>
        data
            .Columns.Select(column => column.RowOf(set, label) is >= 0 and var row ? column.Locate(row) : null)
            .FirstOrDefault(place => place is not null);

    /// <summary>For each member that the data mentions, its position in the set. Null if the data defines the set.</summary>
    internal int[]? PositionsOfData(LabelSet set) => positionsOfData.GetValueOrDefault(set);

    internal BuiltModel Finish()
    {
        var columnNames = new BlockNames(variables);
        return new(
            source,
            new(source.Class, objective.Sense, objective.Formula, [.. Lower], [.. Upper], Constraints) { Whole = columnNames.Whole() },
            columnNames,
            new(rows),
            objective.Place,
            Stopwatch.GetElapsedTime(start)
        );
    }

    private static ModelException NotAMember(LabelSet set, string label, Location location, string advice = "") =>
        Rule.NotAMember.Fail(
            location,
            $"{Text.Code(label)} is not a member of {Text.Code(set.Name)}.{(advice == "" ? Text.DidYouMean(label, set.Labels) : advice)}"
        );

    private Formula Checked(Expression goal, int at) =>
        Math.HasFailed || !goal.Formula.IsFinite ? throw Math.Failure("The objective", at, StrayMember()) : goal.Formula;

    /// <summary>A misspelt member has no tuples, so a sum over them is zero, and may be a divisor.</summary>
    private string StrayMember()
    {
        foreach (var tuples in data.Sets.OfType<TupleSet>())
        {
            foreach (var (axis, set) in tuples.Axes.Index().Where(axis => tuples.Axes.Count(axis.Item.Equals) == 1))
            {
                var used = Enumerable.Range(0, tuples.Count).Select(position => tuples.Member(position, axis));
                if (Enumerable.Range(0, set.Count).Except(used).Select(set.Label).FirstOrDefault() is not { } label)
                    continue;
                var origin = FirstMention(set, label) is { } place ? $", from line {place.Line} of {place.File}," : "";
                return $" {Text.Code(label)}{origin} is in {Text.Code(set.Name)} but in no member of {Text.Code(tuples.Name)}.{Text.DidYouMean(label, set.Labels)}";
            }
        }

        return "";
    }

    private Domain DomainOf(string name, int at, IndexSet[] sets)
    {
        var domain = new Domain(sets);
        if (cells + domain.Size > MostCells)
        {
            throw Rule.TooLarge.Fail(
                Locate(at),
                $"{Text.Code(name)} has {Text.Exact(domain.Size)} cells, and a model may have {Text.Count(MostCells, "cell")} in all."
            );
        }

        cells += domain.Size;
        return domain;
    }

    private LabelSet MatchedToData(LabelSet set, int at)
    {
        var given = data.Find(set.Name) as LabelSet ?? new(set.Name);
        positionsOfData[set] =
        [
            .. given.Labels.Select(
                (label, member) =>
                    set.Find(label) is >= 0 and var position
                        ? position
                        : throw NotAMember(set, label, data.SourceOf(given, member) ?? Locate(at))
            ),
        ];
        return set;
    }
}
