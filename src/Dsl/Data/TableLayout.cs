using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>A column of members of a plain set.</summary>
internal sealed record KeyColumn(SetSymbol Set, int Column, LabelSet Labels);

/// <summary>What each column of a table holds, as far as its heading names a set or a parameter.</summary>
internal sealed class TableLayout
{
    private readonly Table table;
    private readonly InputSink sink;
    private readonly HashSet<int> loose = [];
    private readonly HashSet<SetSymbol> lacking = [];

    public TableLayout(Table table, ColumnMapping[] mappings, InputSink sink)
    {
        (this.table, this.sink, Holds) = (table, sink, new Symbol?[table.Headings.Length]);
        foreach (var mapping in mappings.Where(mapping => mapping.Across is null))
            Map(mapping);
        Symbol[] open = [.. sink.Model.Symbols.Values.Where(CanHaveColumn).Except(mappings.Select(mapping => mapping.Target))];
        var listed = sink.Model.Symbols.Values.OfType<SetSymbol>().SelectMany(set => set.Listed).Select(member => member[0]).ToHashSet();
        Match(open, (heading, name) => heading == name);
        Match(open, (heading, name) => Composition.AreSame(heading.Trim(), name));
        var exact = Free.ToList();
        Match(open, (heading, name) => !listed.Contains(heading.Trim()) && IsLike(heading, name));
        loose.UnionWith(exact.Except(Free));
        foreach (var key in Keys.FindAll(key => table is ResultPart part && part.Lacks(key.Column)))
        {
            Holds[key.Column] = null;
            Keys.Remove(key);
            lacking.Add(key.Set);
        }

        NamesNothing = Free.Count() == Holds.Length;
        for (var column = 0; column < Holds.Length; column++)
            Validate(column);
    }

    public Symbol?[] Holds { get; }

    public bool NamesNothing { get; }

    public IEnumerable<int> Free => Enumerable.Range(0, Holds.Length).Where(column => Holds[column] is null);

    public List<KeyColumn> Keys { get; } = [];

    /// <summary>Why a column does not hold the parameter that it is named after. It may still be a member's column.</summary>
    public Dictionary<int, Diagnostic> Misfits { get; } = [];

    public static bool IsLike(string heading, string name) =>
        Composition.Decomposed(heading.Trim()).Equals(Composition.Decomposed(name.Trim()), StringComparison.OrdinalIgnoreCase);

    /// <summary>For each index, its column or -1. A set that is an index twice takes its columns in order.</summary>
    public int[] ColumnsOf(SetSymbol[] axes)
    {
        var columns = new int[axes.Length];
        for (var k = 0; k < axes.Length; k++)
            columns[k] = KeysOf(axes[k]).ElementAtOrDefault(axes[..k].Count(axes[k].Equals))?.Column ?? -1;
        return columns;
    }

    /// <summary>The set that has more columns than these indices can tell apart, if there is one.</summary>
    public SetSymbol? Surplus(SetSymbol[] axes) => Array.Find(axes, set => KeysOf(set).Count > axes.Count(set.Equals));

    public static bool CanHaveColumn(Symbol symbol) =>
        symbol is SetSymbol { Axes.Length: 1 } or ChoiceSymbol or ArraySymbol { Kind: ArrayKind.Input or ArrayKind.Computed };

    private List<KeyColumn> KeysOf(SetSymbol set) => Keys.FindAll(key => key.Set == set);

    private void Map(ColumnMapping mapping)
    {
        var found = Free.Where(column => table.Headings[column] == mapping.Heading).ToList() is { Count: > 0 } exact
            ? exact
            : [.. Free.Where(column => IsLike(table.Headings[column], mapping.Heading))];
        if (found is not [var only])
        {
            var isTaken = Array.Exists(table.Headings, heading => IsLike(heading, mapping.Heading));
            var advice = Text.DidYouMean(mapping.Heading, table.Headings) is { Length: > 0 } near
                ? near
                : $" Its headings are {Text.List(table.Headings.Select(Text.Code), most: 12)}.";
            throw Rule.BadColumns.Fail(
                sink.Model.Source.Locate(mapping.At),
                found.Count == 0
                    ? $"{table.File} has no column {Text.Code(mapping.Heading)}{(isTaken ? " that is not taken already" : "")}.{advice}"
                    : $"{table.File} has {found.Count} columns called {Text.Code(mapping.Heading)}."
            );
        }

        Claim(only, mapping.Target);
    }

    private void Match(Symbol[] open, Func<string, string, bool> fits)
    {
        var unclaimed = open.Except(Holds.OfType<Symbol>()).ToList();
        foreach (var column in Free.ToList())
        {
            var found = unclaimed.FindAll(symbol => fits(table.Headings[column], symbol.Name));
            if (found.Count > 1 && found.FindAll(symbol => symbol is SetSymbol || BoundModel.IsInput(symbol)) is { Count: > 0 } inputs)
                found = inputs;
            if (found is [var first, var second, ..])
            {
                throw Rule.BadColumns.Fail(
                    table.LocateHeading(column),
                    $"This heading could be {Text.Code(first.Name)} or {Text.Code(second.Name)}. Spell it exactly as one of them."
                );
            }

            if (found is [var only])
                Claim(column, only);
        }
    }

    private void Claim(int column, Symbol symbol)
    {
        if (symbol is not SetSymbol && Array.IndexOf(Holds, symbol) is >= 0 and var earlier)
        {
            throw Rule.BadColumns.Fail(
                table.LocateHeading(column),
                $"{Text.Code(symbol.Name)} has two columns: this one and column {earlier + 1}."
            );
        }

        Holds[column] = symbol;
        if (symbol is SetSymbol { Axes: [var set] })
            Keys.Add(new(set, column, sink.Labels(set)));
    }

    private void Validate(int column)
    {
        var (symbol, heading) = (Holds[column], table.Headings[column]);
        if (symbol is not (null or SetSymbol) && !BoundModel.IsInput(symbol))
        {
            if (!loose.Contains(column))
            {
                Misfits[column] = Rule.IgnoredData.At(
                    table.LocateHeading(column),
                    $"The column {Text.Code(heading)} is not used, because the model computes {Text.Code(symbol.Name)} with `=`."
                );
            }

            Holds[column] = null;
            return;
        }

        if (symbol is not ArraySymbol { Axes: var axes })
            return;
        var absent = Array.IndexOf(ColumnsOf(axes), -1);
        if (absent >= 0 && lacking.Contains(axes[absent]) && ResultFormat.IsFixed(heading))
        {
            // These are the rows of another variable.
            Holds[column] = null;
        }
        else if (absent >= 0)
        {
            var set = axes[absent].Name;
            var message =
                $"The column {Text.Code(heading)} holds {Text.Code(symbol.Name)}, which needs {(KeysOf(axes[absent]).Count > 0 ? "another" : "a")} column for "
                + $"{Text.Code(set)}. Call one {Text.Code(set)}, or map it in the `data` statement: `({set} = \"{Text.Shorten(table.Headings[Free.DefaultIfEmpty(column).First()], 30)}\")`.";
            if (!loose.Contains(column))
                throw Rule.BadColumns.Fail(table.LocateHeading(column), message);
            Misfits[column] = Rule.IgnoredData.At(table.LocateHeading(column), message);
            Holds[column] = null;
        }
        else if (Surplus(axes) is { } twice)
        {
            throw Rule.BadColumns.Fail(
                table.LocateHeading(column),
                $"{Text.Code(twice.Name)} has {KeysOf(twice).Count} columns, so {Text.Code(symbol.Name)} could follow any of them."
            );
        }
    }
}
