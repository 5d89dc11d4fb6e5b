using System.Text.RegularExpressions;
using Plm.Dsl.Binding;

namespace Plm.Dsl.Data;

/// <summary>Looks for what reads without an error, but is unlikely to be what a table's author meant.</summary>
internal sealed partial class TableSlips(Table table, List<int> rowNumbers, InputSink sink)
{
    /// <summary>A line such as <c>q,0.04</c> above the headings is passed over with the title.</summary>
    public void WarnOfValuesAbove()
    {
        foreach (var row in table.RowsAbove.Where(row => row.Width > 1))
        {
            foreach (var (column, cell) in row.Cells.Index())
            {
                if (
                    sink.Model.Symbols.GetValueOrDefault(cell.TrimEnd(':', '=', ' ')) is { } symbol and not SetSymbol
                    && BoundModel.IsInput(symbol)
                )
                {
                    sink.Diagnostics.Add(
                        Rule.IgnoredData.At(
                            table.Locate(row.Number, column),
                            $"This row is not used, because it is above the headings. Give {Text.Code(symbol.Name)} a column, or a file of its own."
                        )
                    );
                }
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
        var absent = Enumerable.Range(0, earlier).Except(members).Select(set.Label).ToLookup(Folded);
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

    /// <summary>A row that is called a total, and adds up the rows just above it, would be solved as one more member.</summary>
    public void RefuseTotals(LabelSet set, int column, List<int> members, IReadOnlyList<InputColumn> values)
    {
        var totals = Enumerable.Range(0, set.Count).Where(member => IsCalledTotal(set.Label(member))).ToHashSet();
        for (var (entry, start) = (0, 0); totals.Count > 0 && entry < members.Count; entry++)
        {
            if (!totals.Contains(members[entry]))
                continue;
            if (values.Any(cells => AddsUp(cells.Values, start, entry)))
            {
                throw Rule.TotalRow.Fail(
                    table.Locate(rowNumbers[entry], column),
                    $"{Text.Code(set.Label(members[entry]))} adds up the rows above it, but would count as a member of {Text.Code(set.Name)}. "
                        + "Delete the row or, if it is a member, rename it."
                );
            }

            start = entry + 1;
        }
    }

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

    private static bool IsCalledTotal(string label) =>
        (
            label.Contains("tot", StringComparison.OrdinalIgnoreCase)
            || label.Contains("sum", StringComparison.OrdinalIgnoreCase)
            || label.Contains("gesamt", StringComparison.OrdinalIgnoreCase)
        ) && Total().IsMatch(label);

    private static string Folded(string label) =>
        LabelSet.AsNumber(label) is var number && double.IsNaN(number) || label.Length > 15
            ? string.Concat(label.Where(c => !char.IsWhiteSpace(c))).ToUpperInvariant()
            : Text.Exact(number);

    [GeneratedRegex(
        @"\b(?:(?:sub)?tota(?:l|ls|le|al)|sum|summe|(?:ins)?gesamt\w*)\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Total();
}
