namespace Plm.Dsl.Binding;

/// <summary>A model with its names resolved and its loops spelt out, before any data. A statement with a mistake is left out.</summary>
internal sealed record BoundModel(
    ModelSource Source,
    string Comment,
    OrderedDictionary<string, Symbol> Symbols,
    IReadOnlyList<DataStatement> Data,
    IReadOnlyList<Step> Steps,
    IReadOnlyList<Diagnostic> Diagnostics
)
{
    /// <summary>Where the header names the model.</summary>
    public int Place { get; init; }

    /// <summary>If not, a mistake hides a set, a parameter or a file, and errors in the data would mislead.</summary>
    public bool KnowsItsInputs { get; init; }

    public static BoundModel Of(string path, string text, Action? checkpoint = null) =>
        new ModelBinder(new(path, text), checkpoint ?? (() => { })).Bind();

    /// <summary>Whether data may give its members or values.</summary>
    public static bool IsInput(Symbol symbol) =>
        symbol is SetSymbol { Kind: SetKind.Data } or ArraySymbol { Kind: ArrayKind.Input } or ChoiceSymbol { IsFixed: false };
}

internal sealed record DataStatement(string File, int At, ColumnMapping[] Mappings, string? Sheet, char? DecimalMark);

/// <summary>Says that a column holds a set or a parameter or, with a set in place of a heading, that its members head the parameter's columns.</summary>
internal sealed record ColumnMapping(Symbol Target, string Heading, SetSymbol? Across, int At);
