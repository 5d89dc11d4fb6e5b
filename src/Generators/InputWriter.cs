using Plm.CompilerServices;

namespace Plm.Generators;

/// <summary>Writes a class's inputs: a property for each, and the code that hands them over.</summary>
internal sealed class InputWriter(BoundModel model, DataWriter embedded, KeyTypes keys, NameTable names, CodeWriter code)
{
    private const string Generic = "global::System.Collections.Generic";

    private readonly OrderedDictionary<Symbol, string> properties = new(
        model.Symbols.Values.Where(BoundModel.IsInput).Select(symbol => KeyValuePair.Create(symbol, names.Take(symbol.Name)))
    );

    private IEnumerable<ArraySymbol> Parameters => properties.Keys.OfType<ArraySymbol>();

    public static string Describe(BoundModel model, Symbol symbol) =>
        Describe(model, symbol.Comment, model.Steps.First(step => step.Defines == symbol));

    /// <summary>A property's summary: the user's comment, and the statement that it is on.</summary>
    public static string Describe(BoundModel model, string comment, Step step) =>
        $"{CSharp.Xml(comment)} <c>{CSharp.Xml(model.Source.Text.Excerpt(step.Statement, longest: 200))}</c>".TrimStart();

    public void WriteProperties()
    {
        foreach (var (symbol, name) in properties)
        {
            var (type, value, isOptional, note) = symbol switch
            {
                SetSymbol set => (
                    $"{Generic}.IEnumerable<{keys.Key(set.Axes)}>",
                    null,
                    embedded.ValueOf(set) is not null || HasOtherSource(set),
                    " If it is null, the members are those that the data has."
                ),
                ChoiceSymbol choice => Choice(choice),
                ArraySymbol { Axes: [] } scalar => (
                    "double",
                    embedded.ValueOf(scalar) ?? LiteralDefault(scalar),
                    scalar.HasDefault,
                    " If it is null, the default holds."
                ),
                _ => (
                    $"global::Plm.Values<{keys.Key(((ArraySymbol)symbol).Axes)}>",
                    embedded.ValueOf(symbol),
                    ((ArraySymbol)symbol).HasDefault,
                    " Cells that are left out take the default."
                ),
            };
            code.Summary(
                Describe(model, symbol) + (isOptional && (value is null || symbol is ArraySymbol { Axes.Length: > 0 }) ? note : "")
            );
            code.Line(
                value is not null ? $"public {type} {name} {{ get; init; }} = {value};"
                : isOptional ? $"public {type}? {name} {{ get; init; }}"
                : $"public required {type} {name} {{ get; init; }}"
            );
        }
    }

    public void WriteSupply()
    {
        var filled = properties.Keys.OfType<SetSymbol>().Where(set => embedded.ValueOf(set) is not null).ToList();
        foreach (
            var parameter in Parameters.Where(parameter =>
                embedded.ValueOf(parameter) is not null && filled.Exists(set => RunsOver(parameter, set))
            )
        )
        {
            code.Line(
                $"var {KeepsMembers(parameter)} = {ClassWriter.Services}.Embedded.KeepsMembers(this.{properties[parameter]}, {embedded.ValueOf(parameter)});"
            );
        }

        foreach (var (symbol, property) in properties.OrderBy(input => input.Key is SetSymbol set ? (set.HasTuples ? 1 : 0) : 2))
        {
            var (name, value) = (CSharp.Literal(symbol.Name), $"this.{property}");
            code.Line(
                symbol switch
                {
                    SetSymbol { HasTuples: false } set => $"data.AddMembers({name}, {value}{OwnMembers(set)});",
                    SetSymbol set => $"data.AddTuples({name}, {Axes(set.Axes)}, {value}{OwnMembers(set)});",
                    ChoiceSymbol choice =>
                        $"data.Choose({name}, {(Choice(choice).Type == "int" ? keys.ToLabel(choice.Index.Set, value) : value)});",
                    ArraySymbol { Axes: [_, ..] axes } => $"data.Add({name}, {Axes(axes)}, {value});",
                    _ => $"data.Add({name}, {value});",
                }
            );
        }

        foreach (var parameter in Parameters)
        {
            foreach (var (k, set) in parameter.Sets.Index().Where(factor => factor.Item is { HasTuples: true, Kind: SetKind.Data }))
            {
                code.Line(
                    $"data.AddTuplesOf({CSharp.Literal(set.Name)}, {CSharp.Literal(parameter.Name)}, {CSharp.Literal(parameter.Sets[..k].Sum(earlier => earlier.Axes.Length))});"
                );
            }
        }
    }

    private static bool RunsOver(ArraySymbol parameter, SetSymbol set) => parameter.Sets.Contains(set) || parameter.Axes.Contains(set);

    private (string Type, string? Value, bool IsOptional, string Note) Choice(ChoiceSymbol choice)
    {
        var value = embedded.ValueOf(choice) ?? (choice.Fallback is { } label ? CSharp.Literal(label) : null);
        return keys.IsNumber(choice.Index.Set) && (value is null || LabelSet.AsInteger(value[1..^1]) is not null)
            ? ("int", value?[1..^1], false, "")
            : ("string", value, false, "");
    }

    private string? LiteralDefault(ArraySymbol scalar) =>
        model.Steps.First(step => step.Defines == scalar) is ParameterStep { Value: Number number } ? CSharp.Literal(number.Value) : null;

    private bool HasOtherSource(SetSymbol set) =>
        Parameters.Any(parameter => !parameter.HasDefault && RunsOver(parameter, set))
        || properties.Keys.OfType<SetSymbol>().Any(tuples => tuples.HasTuples && tuples.Axes.Contains(set));

    private string KeepsMembers(ArraySymbol parameter) => $"keeps_{properties[parameter].TrimStart('@')}";

    private string Axes(SetSymbol[] axes) => $"[{CSharp.List(axes.Select(set => CSharp.Literal(set.Name)))}], {keys.ToLabels(axes)}";

    /// <summary>The members from the model's files stand while any parameter over them has its values from there, or by position.</summary>
    private string OwnMembers(SetSymbol set)
    {
        if (embedded.ValueOf(set) is not { } members)
            return "";
        var kept = Parameters
            .Where(parameter => RunsOver(parameter, set) && embedded.ValueOf(parameter) is not null)
            .Select(KeepsMembers)
            .ToList();
        return kept.Count == 0 ? $", {members}" : $", {string.Join(" || ", kept)} ? {members} : null";
    }
}
