namespace Plm.Dsl.Plans;

/// <summary>One stage in building a problem. A statement is one step or a few.</summary>
internal abstract record Step(Symbol? Defines, int At)
{
    /// <summary>What must have been built before it.</summary>
    public IReadOnlyCollection<Symbol> Uses { get; init; } = [];

    /// <summary>The statement that it comes from.</summary>
    public TextSpan Statement { get; init; }
}

/// <summary>A set from data or from a list.</summary>
internal sealed record SetStep(SetSymbol Set) : Step(Set, Set.Place);

internal sealed record RangeStep(SetSymbol Set, Plan First, Plan Last) : Step(Set, Set.Place);

internal sealed record DerivedSetStep(SetSymbol Set, Loop[] Loops, Index[] Indices) : Step(Set, Set.Place);

internal sealed record ChoiceStep(ChoiceSymbol Choice) : Step(Choice, Choice.Place);

/// <summary>The loops run over the cells. The value is the formula or the default, and a list stands in for it.</summary>
internal sealed record ParameterStep(Loop[] Loops, Cell Cell, Plan? Value, ValueList? List, Limit[] Limits)
    : Step(Cell.Array, Cell.Array.Place);

internal sealed record VariableStep(ArraySymbol Variable) : Step(Variable, Variable.Place);

/// <summary>Bounds are a step of their own, so that a model whose bounds come later can still be checked without them.</summary>
internal sealed record BoundsStep(Loop[] Loops, Cell Cell, Limit[] Limits) : Step(null, Cell.At);

internal sealed record DefinitionStep(Loop[] Loops, Cell Cell, Plan Body) : Step(Cell.Array, Cell.Array.Place);

internal sealed record ObjectiveStep(bool Maximizes, Plan Goal, int At) : Step(null, At);

/// <summary>One row for each turn of the loops, named by the keys.</summary>
internal sealed record ConstraintStep(string Name, Loop[] Loops, Index[] Keys, Plan Lower, Plan Body, Plan Upper, int At) : Step(null, At)
{
    public bool IsEquation => Lower == Upper;

    public bool IsNamed { get; init; }

    public string Comment { get; init; } = "";
}

internal sealed record Limit(string Relation, Plan Value);

/// <summary>Nested lists laid flat, with the length at each level.</summary>
internal sealed record ValueList(Plan[] Values, int[] Lengths, int At);
