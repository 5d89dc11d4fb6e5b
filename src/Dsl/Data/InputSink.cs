using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Which source has the last word on a cell.</summary>
internal enum Rank
{
    ModelFile,
    FurtherFile,
    Setting,
}

/// <summary>Takes members, tuples and values from every kind of source, in the model's terms.</summary>
internal sealed class InputSink(BoundModel model, DiagnosticBag diagnostics, Action checkpoint)
{
    private readonly Dictionary<ChoiceSymbol, Rank> choiceRanks = [];

    public BoundModel Model => model;

    public DiagnosticBag Diagnostics => diagnostics;

    /// <summary>See <see cref="Dsl.Checkpoint"/>.</summary>
    public Action Checkpoint => checkpoint;

    public InputData Data { get; } = new();

    /// <summary>The headings that named nothing, which may explain a missing input.</summary>
    public List<(string Heading, string File)> Unused { get; } = [];

    public LabelSet Labels(SetSymbol set) => Data.Labels(set.Name);

    public TupleSet Tuples(SetSymbol set) => Data.Tuples(set.Name, set.Axes.Select(axis => axis.Name));

    /// <summary>What a heading stands for, in any of the model's tables.</summary>
    public Symbol? SymbolCalled(string heading) =>
        model.Data.SelectMany(statement => statement.Mappings)
            .FirstOrDefault(mapping => mapping.Across is null && TableLayout.IsLike(heading, mapping.Heading))
            ?.Target
        ?? model.Symbols.GetValueOrDefault(heading)
        ?? model.Symbols.Values.FirstOrDefault(symbol => TableLayout.IsLike(heading, symbol.Name));

    public int AddMember(SetSymbol set, ReadOnlySpan<char> label, Func<Location> locate)
    {
        var labels = Labels(set);
        var (count, member) = (labels.Count, labels.Add(label));
        if (member == count && set.Kind != SetKind.Data)
            Data.NoteSource(labels, member, locate());
        return member;
    }

    /// <summary>A cell with a value is a member of each set of tuples that its parameter runs over.</summary>
    public void AddTuplesOf(ArraySymbol parameter, ReadOnlySpan<int> members)
    {
        foreach (var set in parameter.Sets)
        {
            if (set is { HasTuples: true, Kind: SetKind.Data })
                Tuples(set).Add(members[..set.Axes.Length]);
            members = members[set.Axes.Length..];
        }
    }

    public InputColumn AddColumn(ArraySymbol parameter, List<int>[] keys, Rank rank, Func<int, Location?> locate, bool mayRepeat = false)
    {
        foreach (var set in parameter.Sets.Where(set => set is { HasTuples: true, Kind: SetKind.Data }))
            Tuples(set);
        Data.Columns.Add(
            new(parameter.Name, Array.ConvertAll(parameter.Axes, Labels), keys, [], locate) { Rank = (int)rank, MayRepeat = mayRepeat }
        );
        return Data.Columns[^1];
    }

    public void Choose(ChoiceSymbol choice, string label, Rank rank, Location location)
    {
        if (
            choiceRanks.TryGetValue(choice, out var earlier)
            && earlier == rank
            && Data.Choices[choice.Name].Label is var other
            && !Composition.AreSame(other, label)
        )
        {
            throw Rule.ConflictingData.Fail(
                location,
                $"{Text.Code(choice.Name)} is given twice: as {Text.Code(other)}, and here as {Text.Code(label)}."
            );
        }

        (choiceRanks[choice], Data.Choices[choice.Name]) = (rank, (label, location));
    }

    /// <summary>Runs a reader. If it refuses its input, the error is kept and the next source is still read.</summary>
    public void Attempt(Action read)
    {
        try
        {
            read();
        }
        catch (ModelException refusal)
        {
            diagnostics.Add(refusal.Report.Diagnostics);
        }
    }
}
