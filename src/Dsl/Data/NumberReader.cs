using System.Runtime.InteropServices;

namespace Plm.Dsl.Data;

/// <summary>
/// Reads the numbers of one table, which has one decimal mark. A cell such as <c>1,234</c> fits either mark, so it waits for another cell to
/// show which. The separator of a CSV file is the last resort.
/// </summary>
internal sealed class NumberReader(char? declaredMark, char? separator = null)
{
    private readonly List<Waiting> waiting = [];
    private readonly Dictionary<string, Habits> habits = [];
    private (char Mark, Written Cell)? shown;
    private Written? firstWaiting;

    /// <summary>Adds a cell to the column's values. Empty text is NaN.</summary>
    public void Read(ReadOnlySpan<char> text, InputColumn column)
    {
        var place = new Entry(column, column.Values.Count);
        if (text.IsEmpty)
        {
            column.Values.Add(double.NaN);
            return;
        }

        if (NumberText.Parse(text) is not { } number)
            throw NotANumber(new(place, text.ToString()));
        var seen = CollectionsMarshal.GetValueRefOrAddDefault(habits, column.Parameter, out _) ??= new();
        if (number.Unit != "")
            RequireOneUnit(new(place, text.ToString(), number.Unit), seen);
        else if (Math.Abs(number.With(number.ShownMark ?? '.')) is > 1 and < double.PositiveInfinity)
            seen.FirstBare ??= new(place, text.ToString());
        if (number.ShownMark is { } mark && mark != shown?.Mark)
            Show(mark, new(place, text.ToString()));
        seen.HasLargeWholeNumber |= number.WithPoint == number.WithComma && Math.Abs(number.WithPoint) >= 1000;
        var known = declaredMark ?? shown?.Mark;
        if (known is null && number.IsAmbiguous)
        {
            firstWaiting ??= new(place, text.ToString());
            waiting.Add(new(place, number));
        }

        column.Values.Add(number.With(known ?? '.'));
    }

    /// <summary>Gives the waiting cells their values, once every cell has been read.</summary>
    public void Settle(InputSink sink)
    {
        // Among percentages, a bare 5 is far more likely a lost sign than 500%.
        foreach (var (parameter, seen) in habits)
        {
            if (seen is { FirstWithUnit: { Unit: "%" } example, FirstBare: { } bare })
            {
                throw Refuse(
                    bare.Place,
                    $"{Text.Code(parameter)} has percentages, such as {example.Quoted}, but this is above 1 and has no `%`."
                );
            }
        }

        if (firstWaiting is not { } first)
            return;
        var mark = shown?.Mark ?? Presume(first, sink.Diagnostics);
        foreach (var (place, number) in waiting)
        {
            sink.Checkpoint();
            place.Column.Values[place.Index] = number.With(mark);
        }
    }

    private static string NameOf(char mark) => mark == ',' ? "a decimal comma" : "a decimal point";

    private static ModelException Refuse(Entry place, string message) => Rule.BadValue.Fail(place.Location, message);

    private static ModelException NotANumber(Written cell) =>
        Refuse(
            cell.Place,
            $"{Text.Code(cell.Place.Column.Parameter)} needs a number, but this is {Text.Code(cell.Text)}."
                + (
                    cell.Text == FormulaFailures.NotCalculated ? " Open the workbook in a spreadsheet, recalculate it and save it."
                    : cell.Text.StartsWith('#') ? " Correct the spreadsheet's formula."
                    : TableLayout.IsLike(cell.Text, cell.Place.Column.Parameter) ? " If the headings come again here, delete the row."
                    : cell.Text.StartsWith('=') ? " Save the formula's value."
                    : cell.Text.Any(char.IsDigit) ? ""
                    : " Write 0 for none, or leave the cell empty to use the parameter's default."
                )
        );

    private static void RequireOneUnit(Written cell, Habits seen)
    {
        var parameter = cell.Place.Column.Parameter;
        if ((seen.FirstWithUnit ??= cell) is var earlier && earlier.Unit != cell.Unit)
            throw Refuse(cell.Place, $"{Text.Code(parameter)} has two units: this is {Text.Code(cell.Text)}, after {earlier.Quoted}.");
    }

    private void Show(char mark, Written cell)
    {
        if (declaredMark is { } declared && declared != mark)
            throw Refuse(cell.Place, $"{Text.Code(cell.Text)} cannot have {NameOf(declared)}, which the `data` statement declares.");
        if (shown is var (other, earlier))
        {
            throw Refuse(
                cell.Place,
                $"{Text.Code(cell.Text)} goes with {NameOf(mark)}, but {earlier.Quoted} goes with {NameOf(other)}. Write the table's numbers one way."
            );
        }

        shown = (mark, cell);
    }

    /// <summary>No cell shows the mark. Custom decides where it can, with a warning unless these are plain numbers in plain CSV.</summary>
    private char Presume(Written first, DiagnosticBag diagnostics)
    {
        var hasPoints = waiting.Exists(cell => Math.Abs(cell.Number.WithPoint) < Math.Abs(cell.Number.WithComma));
        var hasCommas = waiting.Exists(cell => Math.Abs(cell.Number.WithPoint) > Math.Abs(cell.Number.WithComma));
        var isMoney = waiting.Exists(cell => cell.Number.Unit is not ("" or "%"));

        // The countries of these currencies have no decimal comma, or no price with three decimals.
        if (!hasPoints && waiting.TrueForAll(cell => cell.Number.Unit is "$" or "US$" or "£" or "¥" or "₹"))
            return '.';

        // Plain CSV has decimal points, but `372.000` is suspect among whole numbers of that size.
        if (
            separator == ','
            && !hasCommas
            && !isMoney
            && !(habits[first.Place.Column.Parameter].HasLargeWholeNumber && first.Text.EndsWith('0'))
        )
        {
            return '.';
        }

        char? customary = (separator, hasPoints, hasCommas, isMoney) switch
        {
            (',', false, true, _) or (not ';', true, false, false) => '.',
            (';', false, true, false) or (';', true, false, true) => ',',
            _ => null,
        };
        const string Advice =
            "no cell shows the decimal mark. Write one so that it does, or say `decimal \".\"` or `decimal \",\"` after the file's name in a `data` statement.";
        var (text, number) = (Text.Code(first.Text), waiting[0].Number);
        if (customary is not { } mark)
            throw Refuse(first.Place, $"{text} could be {Text.Exact(number.WithPoint)} or {Text.Exact(number.WithComma)}, and {Advice}");
        var (taken, other) = (Text.Exact(number.With(mark)), Text.Exact(number.With(mark == '.' ? ',' : '.')));
        diagnostics.Add(Rule.DoubtfulData.At(first.Place.Location, $"{text} is read as {taken} and not as {other}, though {Advice}"));
        return mark;
    }

    private readonly record struct Entry(InputColumn Column, int Index)
    {
        public Location Location => Column.Locate(Index) ?? default;
    }

    /// <summary>How one parameter's cells have been written so far. A bare cell is above 1 and has no unit.</summary>
    private sealed class Habits
    {
        public Written? FirstWithUnit { get; set; }

        public Written? FirstBare { get; set; }

        public bool HasLargeWholeNumber { get; set; }
    }

    private sealed record Waiting(Entry Place, NumberText Number);

    private sealed record Written(Entry Place, string Text, string Unit = "")
    {
        public string Quoted => $"{Runtime.Reporting.Text.Code(Text)} on line {Place.Location.Line}";
    }
}
