namespace Plm.Dsl.Plans;

/// <summary>What an expression is in the variables, whatever the data.</summary>
internal enum Shape
{
    Constant,
    Affine,

    /// <summary>A constant plus one ratio of affine terms.</summary>
    OneRatio,

    /// <summary>An affine term plus ratios of affine terms.</summary>
    Ratios,
    Other,
}

/// <summary>
/// A scalar expression with every index and loop spelt out. The interpreter runs it and the generator writes it as C#, so all that
/// the language leaves implicit is settled once, before either. Each <c>At</c> is a place in the <see cref="ModelSource"/>.
/// </summary>
internal abstract class Plan(Shape shape, params Plan[] parts)
{
    public Shape Shape => shape;

    public bool IsConstant => shape == Shape.Constant;

    public Plan[] Parts => parts;

    public int Depth { get; } = parts.Length == 0 ? 1 : 1 + parts.Max(part => part.Depth);

    /// <summary>The indices that it needs from the loops around it.</summary>
    public virtual IEnumerable<Index> FreeIndices => parts.SelectMany(part => part.FreeIndices);
}

internal sealed class Number(double value) : Plan(Shape.Constant)
{
    public double Value => value;
}

/// <summary>An index used as a number.</summary>
internal sealed class MemberValue(Index index, int at) : Plan(Shape.Constant)
{
    public Index Index => index;

    public int At => at;

    public override IEnumerable<Index> FreeIndices => [index];
}

internal sealed class Cell(ArraySymbol array, Subscript[] subscripts, int at)
    : Plan(array.Body?.Shape ?? (array.Kind == ArrayKind.Variable ? Shape.Affine : Shape.Constant))
{
    public ArraySymbol Array => array;

    public Subscript[] Subscripts => subscripts;

    public int At => at;

    public override IEnumerable<Index> FreeIndices => subscripts.SelectMany(subscript => subscript.FreeIndices);

    public static Cell Of(ArraySymbol array, IEnumerable<Index> indices, int at) =>
        new(array, [.. indices.Select(index => new IndexSubscript(index, index.Set, at))], at);
}

internal sealed class Addition(Chained<Plan>[] terms) : Plan(ShapeOf(terms), [.. terms.Select(item => item.Operand)])
{
    public Chained<Plan>[] Terms { get; } = terms;

    private static Shape ShapeOf(Chained<Plan>[] terms) =>
        terms.Max(item => item.Operand.Shape) is var widest && widest == Shape.OneRatio && terms.Count(item => !item.Operand.IsConstant) > 1
            ? Shape.Ratios
            : widest;
}

/// <summary>A product of constants.</summary>
internal sealed class Product(Chained<Plan>[] factors, int at) : Plan(Shape.Constant, [.. factors.Select(item => item.Operand)])
{
    public Chained<Plan>[] Factors { get; } = factors;

    public int At => at;
}

/// <summary>A constant times an expression with variables.</summary>
internal sealed class Scaled(Plan factor, Plan body) : Plan(body.Shape, factor, body)
{
    public Plan Factor => Parts[0];

    public Plan Body => Parts[1];
}

internal sealed class Call(Function function, Plan[] arguments, int at) : Plan(ShapeOf(function, arguments), arguments)
{
    public Function Function { get; } = function;

    public int At => at;

    private static Shape ShapeOf(Function function, Plan[] arguments) =>
        arguments.Max(argument => argument.Shape) switch
        {
            Shape.Constant => Shape.Constant,
            Shape.Affine when function == Function.Quotient => Shape.OneRatio,
            _ => Shape.Other,
        };
}

/// <summary>The least or greatest value of the body over the loops or, without a function, its sum.</summary>
internal sealed class Reduction(Function? function, Loop[] loops, Plan body, int at)
    : Plan(
        body.IsConstant ? Shape.Constant
            : function is not null ? Shape.Other
            : body.Shape == Shape.OneRatio ? Shape.Ratios
            : body.Shape,
        body
    )
{
    public Function? Function { get; } = function;

    public Loop[] Loops => loops;

    public Plan Body => Parts[0];

    public int At => at;

    public override IEnumerable<Index> FreeIndices =>
        field ??= [
            .. Enumerable.Reverse(loops).Aggregate(Body.FreeIndices, (inner, loop) => inner.Except(loop.Binds).Concat(loop.Needs).ToList()),
        ];
}

/// <summary>Picks one member of a set.</summary>
internal abstract record Subscript(SetSymbol Set, int At)
{
    public abstract IEnumerable<Index> FreeIndices { get; }
}

/// <summary>An index of another set is matched by its label.</summary>
internal sealed record IndexSubscript(Index Index, SetSymbol Set, int At) : Subscript(Set, At)
{
    public override IEnumerable<Index> FreeIndices => [Index];
}

internal sealed record LabelSubscript(string Label, SetSymbol Set, int At) : Subscript(Set, At)
{
    public override IEnumerable<Index> FreeIndices => [];
}

internal sealed record NumberSubscript(Plan Number, SetSymbol Set, int At) : Subscript(Set, At)
{
    public override IEnumerable<Index> FreeIndices => Number.FreeIndices;
}
