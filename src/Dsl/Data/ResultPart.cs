using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>
/// The rows of a result table that have the same indices. A result has all its variables in one table, where an index that one lacks is
/// empty. If the model asks for a variable by name, that has a part of its own, with its values once more under its name.
/// </summary>
internal sealed class ResultPart : Table
{
    private readonly Table whole;
    private readonly ResultFormat format;
    private readonly HashSet<string> subjects;
    private readonly int[] blank;

    private ResultPart(Table whole, ResultFormat format, string[] headings, HashSet<string> subjects, int[] blank)
        : base(whole.File) => (this.whole, this.format, Headings, this.subjects, this.blank) = (whole, format, headings, subjects, blank);

    public override string Name => whole.Name;

    public override char? Separator => whole.Separator;

    public override string[] Headings { get; }

    public override IEnumerable<TextRow> Margins => whole.Margins;

    /// <summary>The parts of a result table. Any other table is left as it is.</summary>
    /// <param name="table">A table of any kind.</param>
    /// <param name="sink">The model that reads it, and the place for warnings.</param>
    /// <param name="mapped">The headings that the file's <c>data</c> statement maps.</param>
    /// <param name="isKnown">Whether a heading means something to the model.</param>
    public static IEnumerable<Table> Split(Table table, InputSink sink, string[] mapped, Func<string, bool> isKnown)
    {
        if (ResultFormat.Of(table.Headings) is not { } format)
            return [table];

        // A column called `variable` may well hold a variable cost.
        if (format.Subject >= 0 && sink.SymbolCalled(table.Headings[format.Subject].Trim()) is ArraySymbol)
            return [table];
        var headings = WithNamesOfSets(table.Headings, sink.Model, isKnown);
        int[] indices =
        [
            .. Enumerable.Range(0, headings.Length).Where(k => k != format.Subject && sink.SymbolCalled(headings[k].Trim()) is SetSymbol),
        ];
        if (BlanksBySubject(table, format, indices) is not { } blanks)
            return [table];
        var takesNames = format.Value >= 0 && TableLayout.IsLike(table.Headings[format.Value], "value") && !isKnown(headings[format.Value]);
        var inputs = sink.Model.Symbols.Values.OfType<ArraySymbol>().Where(array => takesNames && array.Kind == ArrayKind.Input).ToList();
        foreach (var absent in inputs.Where(input => input.HasDefault && !blanks.ContainsKey(input.Name)))
        {
            if (Text.DidYouMean(absent.Name, blanks.Keys.Where(name => !IsAskedFor(name))) is { Length: > 0 } near)
            {
                sink.Diagnostics.Add(
                    Rule.IgnoredData.At(table.LocateHeading(format.Subject), $"No row gives {Text.Code(absent.Name)}.{near}")
                );
            }
        }

        return blanks
            .GroupBy(subject => (Name: IsAskedFor(subject.Key) ? subject.Key : null, Blank: string.Join(',', subject.Value)))
            .Select(part => new ResultPart(
                table,
                format,
                part.Key.Name is { } name ? [.. headings, name] : headings,
                [.. part.Select(subject => subject.Key)],
                part.First().Value
            ));

        bool IsAskedFor(string name) =>
            name != "" && !headings.Contains(name) && (mapped.Contains(name) || inputs.Exists(input => input.Name == name));
    }

    /// <summary>Whether the column is an index that these rows lack.</summary>
    public bool Lacks(int column) => blank.Contains(column);

    public override IEnumerable<int> Rows() =>
        whole.Rows().Where(_ => subjects.GetAlternateLookup<ReadOnlySpan<char>>().Contains(SubjectOf(whole, format)));

    public override ReadOnlySpan<char> Cell(int column) =>
        whole.Cell(Own(column)) is var cell && Separator is not null && cell.Contains('\'')
            ? Trimmed(ResultFormat.Unguarded(cell.ToString()))
            : cell;

    public override double? StoredNumber(int column) => whole.StoredNumber(Own(column));

    public override bool HasFailed(int column) => whole.HasFailed(Own(column));

    public override Location Locate(int row, int column) => whole.Locate(row, Own(column));

    public override Location LocateHeading(int column) => whole.LocateHeading(Own(column));

    private static ReadOnlySpan<char> SubjectOf(Table table, ResultFormat format) => format.Subject < 0 ? "" : table.Cell(format.Subject);

    /// <summary>Null if a variable has an index on some rows only. Plm writes no such table, so there a member is missing.</summary>
    private static OrderedDictionary<string, int[]>? BlanksBySubject(Table table, ResultFormat format, int[] indices)
    {
        var blanks = new OrderedDictionary<string, int[]>();
        foreach (var _ in table.Rows())
        {
            int[] blank = [.. indices.Where(column => table.Cell(column).IsEmpty)];
            var subject = SubjectOf(table, format).ToString();
            if (!blanks.TryAdd(subject, blank, out var earlier) && !blanks.GetAt(earlier).Value.SequenceEqual(blank))
                return null;
        }

        return blanks;
    }

    /// <summary>Undoes <c>Node_2</c> for a second index, and <c>value_</c> for a set called <c>value</c>.</summary>
    private static string[] WithNamesOfSets(string[] written, BoundModel model, Func<string, bool> isKnown)
    {
        string[] headings = [.. written];
        foreach (var column in Enumerable.Range(0, written.Length).Where(column => !isKnown(written[column])))
        {
            if (
                written[column].TrimEnd("0123456789".ToCharArray()) is not [.. var name, '_']
                || model.Symbols.GetValueOrDefault(name) is not SetSymbol set
                || model.Data.Any(statement => Array.Exists(statement.Mappings, mapping => mapping.Target == set))
            )
            {
                continue;
            }

            var (plain, isFixed) = (Array.IndexOf(written, name), ResultFormat.FixedHeadings.Contains(name));
            if (plain >= 0 || isFixed)
                headings[column] = name;
            if (plain >= 0 && isFixed)
                headings[plain] = "";
        }

        return headings;
    }

    private int Own(int column) => column == whole.Headings.Length && column < Headings.Length ? format.Value : column;
}
