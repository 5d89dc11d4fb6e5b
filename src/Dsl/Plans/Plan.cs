using Plm.Solvers.Model;

namespace Plm.Dsl.Plans;

/// <summary>
/// A scalar expression with every index and loop spelt out. The interpreter runs it and the generator writes it as C#, so all that
/// the language leaves implicit is settled once, before either. Each <c>At</c> is a place in the <see cref="ModelSource"/>.
/// </summary>
internal abstract class Plan(Degree degree, params Plan[] parts)
{
    public Degree Degree => degree;

    public bool IsConstant => degree == Degree.Constant;

    public Plan[] Parts => parts;

    public int Depth { get; } = parts.Length == 0 ? 1 : 1 + parts.Max(part => part.Depth);

    /// <summary>The indices that it needs from the loops around it.</summary>
    public virtual IEnumerable<Index> FreeIndices => parts.SelectMany(part => part.FreeIndices);
}

internal sealed class Number(double value) : Plan(Degree.Constant)
{
    public double Value => value;
}

/// <summary>An index used as a number.</summary>
internal sealed class MemberValue(Index index, int at) : Plan(Degree.Constant)
{
    public Index Index => index;

    public int At => at;

    public override IEnumerable<Index> FreeIndices => [index];
}

internal sealed class Cell(ArraySymbol array, Subscript[] subscripts, int at)
    : Plan(array.Body?.Degree ?? (array.Kind == ArrayKind.Variable ? Degree.Affine : Degree.Constant))
{
    public ArraySymbol Array => array;

    public Subscript[] Subscripts => subscripts;

    public int At => at;

    public override IEnumerable<Index> FreeIndices => subscripts.SelectMany(subscript => subscript.FreeIndices);

    public static Cell Of(ArraySymbol array, IEnumerable<Index> indices, int at) =>
        new(array, [.. indices.Select(index => new IndexSubscript(index, index.Set, at))], at);
}

internal sealed class Addition(Chained<Plan>[] terms) : Plan(DegreeOf(terms), [.. terms.Select(item => item.Operand)])
{
    public Chained<Plan>[] Terms { get; } = terms;

    private static Degree DegreeOf(Chained<Plan>[] terms) =>
        terms.Max(item => item.Operand.Degree) is var widest
        && widest == Degree.OneRatio
        && terms.Count(item => !item.Operand.IsConstant) > 1
            ? Degree.Ratios
            : widest;
}

/// <summary>A product of constants.</summary>
internal sealed class Product(Chained<Plan>[] factors, int at) : Plan(Degree.Constant, [.. factors.Select(item => item.Operand)])
{
    public Chained<Plan>[] Factors { get; } = factors;

    public int At => at;
}

/// <summary>A constant times an expression with variables.</summary>
internal sealed class Scaled(Plan factor, Plan body) : Plan(body.Degree, factor, body)
{
    public Plan Factor => Parts[0];

    public Plan Body => Parts[1];
}

internal sealed class Call(Function function, Plan[] arguments, int at) : Plan(DegreeOf(function, arguments), arguments)
{
    public Function Function { get; } = function;

    public int At => at;

    private static Degree DegreeOf(Function function, Plan[] arguments) =>
        arguments.Max(argument => argument.Degree) switch
        {
            Degree.Constant => Degree.Constant,
            Degree.Affine when function == Function.Quotient => Degree.OneRatio,
            _ => Degree.Other,
        };
}

/// <summary>The least or greatest value of the body over the loops or, without a function, its sum.</summary>
internal sealed class Reduction(Function? function, Loop[] loops, Plan body, int at)
    : Plan(
        body.IsConstant ? Degree.Constant
            : function is not null ? Degree.Other
            : body.Degree == Degree.OneRatio ? Degree.Ratios
            : body.Degree,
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
