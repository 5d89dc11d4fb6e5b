using Plm.CompilerServices;

namespace Plm.Generators;

/// <summary>Writes the data that a model names into its class, as plain arrays, which compile quickly at any size.</summary>
internal sealed class DataWriter
{
    private readonly InputData data;
    private readonly KeyTypes keys;
    private readonly NameTable names = new(["Data", "Embedded", "at", .. SolutionWriter.MembersOfObject]);
    private readonly OrderedDictionary<Symbol, string> fields = [];

    public DataWriter(BoundModel model, InputData data, KeyTypes keys)
    {
        (this.data, this.keys) = (data, keys);
        foreach (
            var symbol in model.Symbols.Values.Where(symbol =>
                symbol is SetSymbol ? data.Find(symbol.Name) is not null : symbol is ArraySymbol { Axes.Length: > 0 } && Has(symbol)
            )
        )
        {
            fields[symbol] = names.Take(symbol.Name);
        }
    }

    /// <summary>The C# for what the data gives a symbol, or null.</summary>
    public string? ValueOf(Symbol symbol) =>
        symbol switch
        {
            _ when fields.TryGetValue(symbol, out var field) => $"{ClassWriter.Hidden}.Data.{field}",
            ArraySymbol scalar when Cells(scalar) is [var only, ..] => CSharp.Literal(only.Value),
            ChoiceSymbol when data.Choices.TryGetValue(symbol.Name, out var chosen) => CSharp.Literal(chosen.Label),
            _ => null,
        };

    public void Write(CodeWriter code)
    {
        if (fields.Count == 0)
            return;
        code.Gap();
        code.Block(
            "file static class Data",
            () =>
            {
                foreach (var (symbol, field) in fields)
                {
                    code.Gap();
                    if (symbol is SetSymbol { HasTuples: false } set)
                    {
                        code.List(
                            $"public static readonly {keys.Member(set)}[] {field} =",
                            data.Labels(set.Name).Labels.Select(label => keys.Literal(set, label)),
                            ";"
                        );
                    }
                    else if (symbol is SetSymbol tuples && data.Find(tuples.Name) is TupleSet given)
                    {
                        WriteKeys(
                            code,
                            "public",
                            field,
                            tuples.Axes,
                            Enumerable.Range(0, given.Count).SelectMany(position => given.Tuple(position).ToArray())
                        );
                    }
                    else if (symbol is ArraySymbol parameter)
                    {
                        WriteCells(code, field, parameter);
                    }
                }
            }
        );
    }

    private bool Has(Symbol parameter) => data.Columns.Exists(column => column.Parameter == parameter.Name);

    /// <summary>The check has shown that a cell on several rows agrees with itself.</summary>
    private List<(int[] Key, double Value)> Cells(ArraySymbol parameter)
    {
        var seen = new TupleSet("", new LabelSet[parameter.Axes.Length]);
        return
        [
            .. data
                .Columns.Where(column => column.Parameter == parameter.Name)
                .SelectMany(column =>
                    column.Values.Select((value, row) => (Key: Array.ConvertAll(column.Keys, members => members[row]), Value: value))
                )
                .Where(cell => !double.IsNaN(cell.Value) && seen.Count == seen.Add(cell.Key)),
        ];
    }

    private void WriteCells(CodeWriter code, string field, ArraySymbol parameter)
    {
        var cells = Cells(parameter);
        var isWholeSet =
            parameter.Sets is [var set]
            && data.Find(set.Name) is { } members
            && members.Count == cells.Count
            && cells.Index().All(cell => members.Find(cell.Item.Key) == cell.Index);
        var keyField = isWholeSet ? fields[parameter.Sets[0]] : names.Numbered("Keys");
        if (!isWholeSet)
            WriteKeys(code, "private", keyField, parameter.Axes, cells.SelectMany(cell => cell.Key));
        code.List(
            $"public static readonly Values<{keys.Key(parameter.Axes)}> {field} = Embedded.Cells({keyField},",
            cells.Select(cell => CSharp.Literal(cell.Value)),
            ");"
        );
    }

    private void WriteKeys(CodeWriter code, string access, string field, SetSymbol[] axes, IEnumerable<int> positions) =>
        code.List(
            $"{access} static readonly {keys.Key(axes)}[] {field} = Embedded.Keys({CSharp.Literal(axes.Length)},",
            positions.Select(CSharp.Literal),
            $", static at => {KeyTypes.Tuple(axes.Select((set, k) => $"{fields[set]}[at[{CSharp.Literal(k)}]]"))});"
        );
}
