using System.Text.RegularExpressions;
using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Looks for what reads without an error, but is unlikely to be what a table's author meant.</summary>
internal sealed partial class TableSlips(Table table, List<int> rowNumbers, InputSink sink)
{
    /// <summary>Most tables have none of these, and never load the patterns.</summary>
    private static readonly string[] HintsOfTotal = ["tota", "sum", "gesamt", "all ", "(all", "合計"];

    /// <summary>A note such as <c>q = 0.04</c> above or beside the table is passed over with the title.</summary>
    public void WarnOfValuesInMargins()
    {
        foreach (var row in table.Margins)
        {
            for (var column = 0; column < row.Cells.Length; column++)
            {
                var words = row.Cells[column].Split([':', '='], StringSplitOptions.TrimEntries);
                var hasValue = row.Width > 1 || words is [_, not "", ..];
                if (
                    hasValue
                    && sink.Model.Symbols.GetValueOrDefault(words[0]) is { } symbol and not SetSymbol
                    && BoundModel.IsInput(symbol)
                )
                {
                    Ignored(
                        table.Locate(row.Number, column),
                        $"This is not used, because it is above the headings or under none. Give {Text.Code(symbol.Name)} a column, or a file of its own."
                    );
                }
            }
        }
    }

    /// <summary>A misspelt heading, or one with a unit, would go unnoticed where a default or another file can stand in for its column.</summary>
    /// <param name="column">A column that holds nothing.</param>
    /// <param name="names">What it could have held, without an error for its absence.</param>
    public bool WarnOfNearHeading(int column, IEnumerable<string> names)
    {
        var heading = table.Headings[column].Trim();
        var meant = names.FirstOrDefault(name =>
            Text.DidYouMean(heading, [name]) != ""
            || (
                heading.StartsWith(name, StringComparison.OrdinalIgnoreCase)
                && (name.Length > 2 || heading[name.Length..] is [' ' or '(' or '[' or '%', ..])
            )
        );
        if (meant is not null)
        {
            Ignored(
                table.LocateHeading(column),
                $"The column {Text.Code(heading)} is not used. If it holds {Text.Code(meant)}, give it that heading."
            );
        }

        return meant is not null;
    }

    /// <summary>Warns of the first member that differs from another only in case, or that seems to have swallowed rows.</summary>
    public void WarnOfOddMembers(KeyColumn key, List<int> members, int earlier)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        for (var member = earlier; member < key.Labels.Count; member++)
        {
            sink.Checkpoint();
            var label = key.Labels.Label(member);
            var doubt =
                table.Separator is { } separator
                && label.Contains('\n', StringComparison.Ordinal)
                && label.Contains(separator, StringComparison.Ordinal)
                    ? $"This member runs over several lines, and holds `{separator}`. A stray quote may have joined rows."
                : label.Length > 2 && !seen.Add(label) && seen.TryGetValue(label, out var twin)
                    ? $"{Text.Code(label)} and {Text.Code(twin)} are two members of {Text.Code(key.Set.Name)}. If they are one, spell them alike."
                : null;
            if (doubt is not null && members.IndexOf(member) is >= 0 and var entry)
            {
                sink.Diagnostics.Add(Rule.DoubtfulData.At(table.Locate(rowNumbers[entry], key.Column), doubt));
                return;
            }
        }
    }

    /// <summary>A spreadsheet turns <c>007</c> into <c>7</c>, and then two tables no longer mean the same member.</summary>
    /// <param name="set">The members so far.</param>
    /// <param name="earlier">How many of them came before this table.</param>
    /// <param name="column">The table's column of members.</param>
    /// <param name="members">Each row's member.</param>
    public void WarnOfTwins(LabelSet set, int earlier, int column, List<int> members)
    {
        var isPresent = new bool[set.Count];
        members.ForEach(member => isPresent[member] = true);
        var absent = Enumerable.Range(0, earlier).Where(member => !isPresent[member]).Select(set.Label).ToLookup(Folded);
        foreach (var (entry, member) in members.Index().Where(row => row.Item >= earlier))
        {
            if (absent[Folded(set.Label(member))].FirstOrDefault() is { } twin)
            {
                sink.Diagnostics.Add(
                    Rule.DoubtfulData.At(
                        table.Locate(rowNumbers[entry], column),
                        $"{Text.Code(set.Label(member))} is a new member of {Text.Code(set.Name)}, beside {Text.Code(twin)} from earlier data. If they are one, spell them alike."
                    )
                );
                return;
            }
        }
    }

    /// <summary>
    /// A total would be solved as one more member. It is an error if the row has a name for one and adds up the rows just above it, and a
    /// warning if the name alone is plain enough.
    /// </summary>
    public void RefuseTotals(LabelSet set, int column, List<int> members, IReadOnlyList<InputColumn> values)
    {
        var totals = new HashSet<int>();
        for (var member = 0; member < set.Count; member++)
        {
            sink.Checkpoint();
            if (MayBeTotal(set.Label(member)))
                totals.Add(member);
        }

        Diagnostic? doubt = null;
        for (var (entry, start) = (0, 0); totals.Count > 0 && entry < members.Count; entry++)
        {
            if (!totals.Contains(members[entry]))
                continue;
            sink.Checkpoint();
            var (label, place) = (set.Label(members[entry]), table.Locate(rowNumbers[entry], column));
            var effect = $"a member of {Text.Code(set.Name)}. Delete the row or, if it is a member, rename it.";
            if (values.Any(cells => AddsUp(cells.Values, start, entry)))
                throw Rule.TotalRow.Fail(place, $"{Text.Code(label)} adds up the rows above it, but would count as {effect}");
            if (doubt is null && PlainTotal().IsMatch(label))
                doubt = Rule.DoubtfulData.At(place, $"{Text.Code(label)} sounds like a total, but counts as {effect}");
            start = entry + 1;
        }

        if (doubt is not null)
            sink.Diagnostics.Add(doubt);
    }

    public void Ignored(Location place, string message) => sink.Diagnostics.Add(Rule.IgnoredData.At(place, message));

    private static bool AddsUp(List<double> values, int start, int entry)
    {
        var (sum, terms) = (0.0, 0);
        for (var above = entry - 1; above >= start && values[entry] != 0; above--)
        {
            // The rows may have been rounded after they were added.
            (sum, terms) = double.IsNaN(values[above]) ? (sum, terms) : (sum + values[above], terms + 1);
            if (terms > 1 && Math.Abs(sum / values[entry] - 1) <= 1e-3)
                return true;
        }

        return false;
    }

    private static bool MayBeTotal(string label) =>
        (
            label.Equals("all", StringComparison.OrdinalIgnoreCase)
            || Array.Exists(HintsOfTotal, hint => label.Contains(hint, StringComparison.OrdinalIgnoreCase))
        ) && Total().IsMatch(label);

    private string Folded(string label)
    {
        sink.Checkpoint();
        return LabelSet.AsNumber(label) is var number && double.IsNaN(number) || label.Length > 15
            ? string.Concat(Composition.Decomposed(label).Where(c => !char.IsWhiteSpace(c))).ToUpperInvariant()
            : Text.Exact(number);
    }

    [GeneratedRegex(
        @"\b(?:(?:sub)?tota(?:l|ls|le|al)|sum|summe|(?:ins)?gesamt\w*|all|合計)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Total();

    [GeneratedRegex(
        @"(?:\b(?:sub)?tota(?:l|ls|le|al)|^sum|^summe|^(?:ins)?gesamt|^合計)\W*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PlainTotal();
}
