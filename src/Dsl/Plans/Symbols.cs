namespace Plm.Dsl.Plans;

/// <summary>Something that a model declares. Symbols are equal only to themselves.</summary>
internal abstract class Symbol(string name, int place)
{
    public string Name => name;

    /// <summary>Where it is declared, as a place in the <see cref="ModelSource"/>.</summary>
    public int Place => place;

    public string Comment { get; init; } = "";
}

internal enum SetKind
{
    Data,
    Listed,
    Range,

    /// <summary>The binder made it, for a domain with a condition or for what is left of a set after a sum.</summary>
    Derived,
}

/// <summary>A set of plain members or, if it lies within other sets, of tuples.</summary>
internal sealed class SetSymbol(string name, int place, SetKind kind, SetSymbol[] within) : Symbol(name, place)
{
    public SetKind Kind => kind;

    public bool HasTuples => within.Length > 0;

    /// <summary>The plain set of each index.</summary>
    public SetSymbol[] Axes => HasTuples ? within : [this];

    /// <summary>The labels of each listed member.</summary>
    public string[][] Listed { get; init; } = [];

    /// <summary>The ends of a range, if they are written as numbers.</summary>
    public (double First, double Last)? Ends { get; init; }
}

internal enum ArrayKind
{
    /// <summary>A parameter that data may give.</summary>
    Input,

    /// <summary>A parameter with a formula, or a <c>let</c> without variables.</summary>
    Computed,
    Variable,

    /// <summary>A <c>let</c> with variables.</summary>
    Definition,
}

/// <summary>A parameter, a variable or a <c>let</c>. A scalar has no sets.</summary>
internal sealed class ArraySymbol(string name, int place, ArrayKind kind, SetSymbol[] sets) : Symbol(name, place)
{
    public ArrayKind Kind => kind;

    public SetSymbol[] Sets => sets;

    public SetSymbol[] Axes { get; } = [.. sets.SelectMany(set => set.Axes)];

    public bool HasDefault { get; init; }

    /// <summary>Which values a variable takes.</summary>
    public VariableKind Takes { get; init; }

    /// <summary>What a definition stands for.</summary>
    public Plan? Body { get; init; }
}

/// <summary>A parameter that is one member of a set.</summary>
internal sealed class ChoiceSymbol(string name, int place, SetSymbol set, string? fallback, bool isFixed) : Symbol(name, place)
{
    public Index Index { get; } = new(name, set);

    public string? Fallback => fallback;

    /// <summary>Whether the model itself gives the member, so that data cannot.</summary>
    public bool IsFixed => isFixed;
}

/// <summary>An index over a plain set. An array without subscripts has indices too, named after their sets.</summary>
internal sealed class Index(string name, SetSymbol set)
{
    public string Name => name;

    public SetSymbol Set => set;
}
