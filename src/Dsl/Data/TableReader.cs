using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Reads one table in two passes, because a column that is named after a member may need the members from a later file.</summary>
internal sealed class TableReader(Table table, ColumnMapping[] mappings, char? decimalMark, Rank rank, InputSink sink)
{
    private readonly TableLayout layout = new(table, mappings, sink);
    private readonly List<int>[] members = [.. table.Headings.Select(_ => new List<int>())];
    private readonly List<int> rowNumbers = [];
    private readonly List<ValueColumn> valueColumns = [];
    private readonly NumberReader numbers = new(decimalMark, table.Separator);
    private bool hasNearHeading;

    public TableShape Shape => new(table, sink);

    private TableSlips Slips => new(table, rowNumbers, sink);

    /// <summary>The sets within one other that have a column of their own here.</summary>
    public IEnumerable<SetSymbol> Subsets => layout.Holds.OfType<SetSymbol>().Where(set => set.HasTuples);

    /// <summary>Reads the columns that are named after sets and parameters. A subset that has its own column takes members only from it.</summary>
    public void ReadNamedColumns(IReadOnlySet<SetSymbol> subsetsWithColumns)
    {
        var (tuples, values, choices) = (TuplesOfRows(subsetsWithColumns), new List<ValueColumn>(), new List<int>());
        for (var column = 0; column < layout.Holds.Length; column++)
        {
            if (layout.Holds[column] is ArraySymbol parameter)
                values.Add(AddColumn(parameter, column, null));
            else if (layout.Holds[column] is ChoiceSymbol)
                choices.Add(column);
        }

        var earlier = layout.Keys.ConvertAll(key => key.Labels.Count);
        foreach (var row in table.Rows())
        {
            rowNumbers.Add(row);
            foreach (var (set, column, labels) in layout.Keys)
                members[column].Add(ReadMember(set, labels, row, column));
            foreach (var (set, columns, tuple) in tuples)
            {
                for (var axis = 0; axis < tuple.Length; axis++)
                    tuple[axis] = members[columns[axis]][^1];
                set.Add(tuple);
            }

            foreach (var (column, _, target) in values)
                ReadValue(target, column);
            foreach (var column in choices)
            {
                if (layout.Holds[column] is ChoiceSymbol choice && !table.Cell(column).IsEmpty)
                    sink.Choose(choice, table.Cell(column).ToString(), rank, table.Locate(row, column));
            }
        }

        for (var k = 0; k < earlier.Count; k++)
        {
            if (layout.Keys[k] is not ({ Kind: SetKind.Data }, var column, var labels))
                continue;
            if (earlier[k] > 0 && earlier[k] < labels.Count)
                Slips.WarnOfTwins(labels, earlier[k], column, members[column]);
            Slips.WarnOfOddMembers(layout.Keys[k], members[column], earlier[k]);
        }
    }

    /// <summary>Settles what only the whole table can show.</summary>
    public void Finish()
    {
        numbers.Settle(sink);
        foreach (var (_, column, labels) in layout.Keys.Where(key => key.Set.Kind == SetKind.Data))
            Slips.RefuseTotals(labels, column, members[column], valueColumns.ConvertAll(values => values.Target));
        var givesNothing = valueColumns.Count == 0 && !layout.Holds.Any(symbol => symbol is ChoiceSymbol);
        if ((givesNothing || rowNumbers.Count == 0) && Shape.OfIdleTable() is { } shape)
        {
            sink.Diagnostics.Add(shape);
            return;
        }

        Slips.WarnOfValuesInMargins();
        if (table is ResultPart)
            return;
        var idle =
            givesNothing && layout.NamesNothing ? "No heading of this table names a set, a parameter or a member, so it is not used."
            : rowNumbers.Count == 0 ? "This table has no rows under its headings."
            : givesNothing && rank == Rank.FurtherFile && layout.Free.Any() && !hasNearHeading
                ? "This table gives members, but no values: none of its other headings names a parameter."
            : null;
        if (idle is not null)
            Slips.Ignored(table.LocateHeading(0), idle);
        foreach (var (column, parameter, target) in valueColumns)
        {
            if (parameter.Axes.Length == 0 && target.Values.Count > 0 && target.Values.TrueForAll(double.IsNaN))
            {
                Slips.Ignored(
                    table.LocateHeading(column),
                    $"There is no value under this heading, so the table does not set {Text.Code(parameter.Name)}."
                );
            }
        }
    }

    /// <summary>Reads the columns that are named after members. Parameters with a column of their own name take no part.</summary>
    public void ReadMemberColumns(IReadOnlySet<string> named)
    {
        var candidates = sink
            .Model.Symbols.Values.OfType<ArraySymbol>()
            .Where(array => array.Kind == ArrayKind.Input && !layout.Holds.Contains(array))
            .Select(SpreadOf)
            .OfType<Spread>()
            .ToList();
        if (
            Array.Find(mappings, mapping =>
                mapping.Across is not null && !candidates.Contains(new((ArraySymbol)mapping.Target, mapping.Across))
            ) is
            { } misfit
        )
        {
            throw Rule.BadColumns.Fail(
                sink.Model.Source.Locate(misfit.At),
                $"{table.File} must have one column for each other index of {Text.Code(misfit.Target.Name)}, and none for other sets."
            );
        }

        foreach (var scalar in valueColumns.FindAll(values => values.Parameter.Axes.Length == 0))
            SettleNamesake(scalar, candidates, named);
        var (values, claims) = (new List<ValueColumn>(), new HashSet<Claim>());
        foreach (var column in layout.Free.Where(column => !string.IsNullOrWhiteSpace(table.Headings[column])))
        {
            sink.Checkpoint();
            if (Owner(column, candidates, named) is var (spread, label))
            {
                if (FormulaFailures.Includes(label))
                    throw NotAMember(label, spread.Across, table.LocateHeading(column));
                if (!claims.Add(new(spread, label)))
                    Shape.RefuseGroups();
                values.Add(AddColumn(spread.Parameter, column, sink.AddMember(spread.Across, label, () => table.LocateHeading(column))));
            }
            else if (layout.Misfits.TryGetValue(column, out var reason))
            {
                sink.Diagnostics.Add(reason);
            }
            else if (table is not ResultPart || !ResultFormat.IsFixed(table.Headings[column]))
            {
                NoteUnused(column, candidates, named);
            }
        }

        foreach (var _ in values.Count == 0 ? [] : table.Rows())
        {
            foreach (var (column, parameter, target) in values)
            {
                ReadValue(target, column);
                if (!double.IsNaN(target.Values[^1]) && Array.Exists(parameter.Sets, set => set.HasTuples))
                    sink.AddTuplesOf(parameter, [.. target.Keys.Select(key => key[target.Values.Count - 1])]);
            }
        }
    }

    private static ModelException NotAMember(ReadOnlySpan<char> failure, SetSymbol set, Location place) =>
        Rule.BadValue.Fail(place, $"{Text.Code(failure.ToString())} is a formula's failure, not a member of {Text.Code(set.Name)}.");

    /// <summary>The sets of tuples to which each row adds one.</summary>
    private List<RowTuple> TuplesOfRows(IReadOnlySet<SetSymbol> subsetsWithColumns)
    {
        var tuples = new List<RowTuple>();
        foreach (var set in sink.Model.Symbols.Values.OfType<SetSymbol>().Where(set => set is { HasTuples: true, Kind: SetKind.Data }))
        {
            int[] columns =
                subsetsWithColumns.Contains(set) ? [Array.IndexOf(layout.Holds, set)]
                : layout.Surplus(set.Axes) is null ? layout.ColumnsOf(set.Axes)
                : [-1];
            if (!columns.Contains(-1))
                tuples.Add(new(sink.Tuples(set), columns, new int[columns.Length]));
        }

        return tuples;
    }

    /// <summary>Null unless the table has a column for every index of the parameter but one, and for no other.</summary>
    private Spread? SpreadOf(ArraySymbol parameter) =>
        parameter.Axes.Length == layout.Keys.Count + 1
        && layout.ColumnsOf(parameter.Axes) is var columns
        && columns.Count(column => column < 0) == 1
            ? new(parameter, parameter.Axes[Array.IndexOf(columns, -1)])
            : null;

    /// <summary>A heading such as the ticker <c>T</c> may name a scalar and a member. Values that differ cannot be the scalar's.</summary>
    private void SettleNamesake(ValueColumn scalar, List<Spread> spreads, IReadOnlySet<string> named)
    {
        var (column, parameter, target) = scalar;
        var heading = table.Headings[column].Trim();
        var differ = target.Values.Where(value => !double.IsNaN(value)).Distinct().Skip(1).Any();
        if (differ && Owner(column, spreads, named) is not null)
        {
            layout.Holds[column] = null;
            valueColumns.Remove(scalar);
            sink.Data.Columns.Remove(target);
        }
        else if (
            spreads.Find(spread => MemberCalled(spread.Across, heading) == heading && !named.Contains(spread.Parameter.Name)) is { } rival
        )
        {
            sink.Diagnostics.Add(
                Rule.DoubtfulData.At(
                    table.LocateHeading(column),
                    $"This column is read as the parameter {Text.Code(parameter.Name)}. If it holds {Text.Code(rival.Parameter.Name)} "
                        + $"for that member of {Text.Code(rival.Across.Name)}, rename the parameter."
                )
            );
        }
    }

    private void NoteUnused(int column, List<Spread> spreads, IReadOnlySet<string> named)
    {
        sink.Unused.Add((table.Headings[column].Trim(), table.File));
        var parameters = sink
            .Model.Symbols.Values.OfType<ArraySymbol>()
            .Where(parameter =>
                parameter.Kind == ArrayKind.Input
                && !layout.Holds.Contains(parameter)
                && (named.Contains(parameter.Name) ? rank != Rank.ModelFile : parameter.HasDefault)
                && !layout.ColumnsOf(parameter.Axes).Contains(-1)
            );
        var members = spreads
            .SelectMany(spread => spread.Across.Listed.Select(member => member[0]))
            .Where(member => !Array.Exists(table.Headings, heading => TableLayout.IsLike(heading, member)));
        hasNearHeading |= Slips.WarnOfNearHeading(column, parameters.Select(parameter => parameter.Name).Concat(members));
    }

    private Claim? Owner(int column, List<Spread> candidates, IReadOnlySet<string> named)
    {
        var heading = table.Headings[column].Trim();
        var mapped = candidates.FindAll(spread => Array.Exists(mappings, mapping => mapping.Target == spread.Parameter));
        var found = (
            mapped.Count > 0 ? mapped : candidates.Where(spread => rank != Rank.ModelFile || !named.Contains(spread.Parameter.Name))
        )
            .Select(spread => new Claim(
                spread,
                MemberCalled(spread.Across, heading) ?? (mapped.Count == 1 && spread.Across.Kind == SetKind.Data ? heading : "")
            ))
            .Where(match => match.Label != "")
            .ToList();
        found = Narrowed(Narrowed(found, match => match.Label == heading), match => match.Spread.Parameter.Name == table.Name);
        return found switch
        {
            [] => null,
            [var only] => only,
            [var (first, _), var (second, _), ..] => throw Rule.BadColumns.Fail(
                table.LocateHeading(column),
                $"The column {Text.Code(heading)} could hold "
                    + $"{Text.Code(first.Parameter.Name)} or {Text.Code(second.Parameter.Name)}. Say which in the `data` statement: `({first.Parameter.Name} = {first.Across.Name})`."
            ),
        };

        static List<T> Narrowed<T>(List<T> all, Predicate<T> isBetter) => all.Exists(isBetter) ? all.FindAll(isBetter) : all;
    }

    private string? MemberCalled(SetSymbol set, string heading)
    {
        if (set.Kind == SetKind.Range)
        {
            return LabelSet.AsInteger(heading) is { } number && (set.Ends is not var (first, last) || (number >= first && number <= last))
                ? heading
                : null;
        }

        var known = sink.Data.Find(set.Name) as LabelSet;
        if (known?.Find(heading) >= 0 && set.Kind == SetKind.Data)
            return heading;
        var alike = (set.Kind == SetKind.Listed ? set.Listed.Select(member => member[0]) : known?.Labels ?? [])
            .Where(label => TableLayout.IsLike(heading, label))
            .ToList();
        return alike.Exists(label => Composition.AreSame(label, heading)) ? heading
            : alike is [var only] ? only
            : null;
    }

    private ValueColumn AddColumn(ArraySymbol parameter, int column, int? memberOfHeading)
    {
        var added = sink.AddColumn(
            parameter,
            [
                .. layout
                    .ColumnsOf(parameter.Axes)
                    .Select(key => key >= 0 ? members[key] : [.. Enumerable.Repeat(memberOfHeading ?? 0, rowNumbers.Count)]),
            ],
            rank,
            entry => table.Locate(rowNumbers[entry], column),
            mayRepeat: parameter.Axes.Length < layout.Keys.Count || (table is ResultPart && table.Headings[column] == "objective")
        );
        valueColumns.Add(new(column, parameter, added));
        return valueColumns[^1];
    }

    private int ReadMember(SetSymbol set, LabelSet labels, int row, int column)
    {
        var label = table.Cell(column);
        if (label.IsEmpty)
        {
            throw Rule.MissingValue.Fail(
                table.Locate(row, column),
                $"This row has no member of {Text.Code(set.Name)}. Fill it in or, if the row is a total or a note, delete the row."
            );
        }

        if (label[0] == '#' && table.HasFailed(column))
            throw NotAMember(label, set, table.Locate(row, column));
        var (count, member) = (labels.Count, labels.Add(label));
        if (member == count && set.Kind != SetKind.Data)
            sink.Data.NoteSource(labels, member, table.Locate(row, column));
        return member;
    }

    private void ReadValue(InputColumn target, int column)
    {
        if (table.StoredNumber(column) is { } stored)
            target.Values.Add(stored);
        else
            numbers.Read(table.Cell(column), target);
    }

    /// <summary>A parameter whose columns are headed by the members of one of its sets.</summary>
    private sealed record Spread(ArraySymbol Parameter, SetSymbol Across);

    /// <summary>A parameter that could own a column, and the member that the heading would be.</summary>
    private sealed record Claim(Spread Spread, string Label);

    private sealed record ValueColumn(int Column, ArraySymbol Parameter, InputColumn Target);

    private sealed record RowTuple(TupleSet Set, int[] Columns, int[] Members);
}
