using System.ComponentModel;
using Plm.Solvers.Evaluation;
using Plm.Solvers.Problems;

namespace Plm.CompilerServices;

/// <summary>The operations of the language that can fail or that are not linear.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Function
{
    Product = Operation.Product,
    Quotient = Operation.Quotient,
    Power = Operation.Power,
    Exp = Operation.Exp,
    Log = Operation.Log,
    Sqrt = Operation.Sqrt,
    Abs = Operation.Abs,
    Min = Operation.Min,
    Max = Operation.Max,
    Used = Operation.Used,
}

/// <summary>
/// Arithmetic on numbers and expressions. An operation with no value gives NaN and is remembered, so that the error can name
/// both the operation and the cell that needed it.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Arithmetic
{
    private const int DeepestFormula = 200;

    /// <summary>A nonlinear operation takes the memory of this many terms.</summary>
    private const int WorkOfNode = 20;

    private const string NotFinite = "has a coefficient that is not finite";

    private readonly ModelSource source;
    private (int Place, string Cause)? fault;

    internal Arithmetic(ModelSource source) => this.source = source;

    /// <summary>The turns of loops and the terms written so far. The interpreter holds it to a limit.</summary>
    internal long Work { get; set; }

    internal Infinities Infinities { get; } = new();

    internal bool HasFailed => fault is not null;

    /// <summary>Orders members by value if both are numbers, and otherwise by their text.</summary>
    public static int Compare(string left, string right) =>
        LabelSet.AsNumber(left) is not double.NaN and var a && LabelSet.AsNumber(right) is not double.NaN and var b && a != b
            ? a.CompareTo(b)
        : Composition.AreSame(left, right) ? 0
        : string.CompareOrdinal(left, right);

    public double Divide(double top, double bottom, int at) => bottom == 0 ? Fail(at, "divides by zero") : top / bottom;

    public double Apply(Function function, int at, params ReadOnlySpan<double> arguments)
    {
        if (arguments.IsEmpty)
            return Fail(at, "has nothing to choose from");
        var value = Tape.Apply((Operation)function, arguments[0], arguments[Math.Min(1, arguments.Length - 1)]);
        for (var k = 2; k < arguments.Length; k++)
            value = Tape.Apply((Operation)function, value, arguments[k]);
        return
            double.IsFinite(value) || (double.IsInfinity(value) && arguments.ContainsAny(double.PositiveInfinity, double.NegativeInfinity))
            ? value
            : Fail(at, $"has no finite value for {Text.List(arguments.ToArray().Select(argument => Text.Number(argument)))}");
    }

    /// <summary>Data can make an argument constant, so whatever is then linear is worked out.</summary>
    public Expression Apply(Function function, int at, params ReadOnlySpan<Expression> arguments)
    {
        var formulas = Array.ConvertAll(arguments.ToArray(), argument => argument.Formula);
        if (Array.TrueForAll(formulas, formula => formula.IsConstant))
        {
            var numbers = Array.ConvertAll(formulas, formula => formula.Linear.Constant);
            return Expression.Of(function == Function.Quotient ? Divide(numbers[0], numbers[1], at) : Apply(function, at, numbers));
        }

        Work += WorkOfNode * formulas.Length;
        return (function, formulas) switch
        {
            (Function.Product, [{ IsConstant: true } factor, var other]) => Scaled(other, factor.Linear.Constant),
            (Function.Product, [var other, { IsConstant: true } factor]) => Scaled(other, factor.Linear.Constant),
            (Function.Quotient, [var top, { IsConstant: true } bottom]) => Scaled(top, Divide(1, bottom.Linear.Constant, at)),
            (Function.Power, [var root, { IsConstant: true, Linear.Constant: 0 or 1 } exponent]) => exponent.Linear.Constant == 0
                ? Expression.Of(1)
                : new(root),
            (Function.Min or Function.Max, [var only]) => new(only),
            _ when formulas.Max(formula => formula.Depth) >= DeepestFormula => throw Rule.TooLarge.Fail(
                source.Locate(at),
                $"Nonlinear operations are nested more than {DeepestFormula} deep here, counting those in each `let`."
            ),
            _ when !Array.TrueForAll(formulas, formula => formula.IsFinite) => Expression.Of(Fail(at, NotFinite)),
            _ => new(Formula.Of(new((Operation)function, formulas, at))),
        };
    }

    /// <summary>The value of a member that is used as a number.</summary>
    public double Number(LabelSet set, int position, int at) =>
        set.Number(position) is not double.NaN and var number
            ? number
            : Fail(at, $"is {Text.Code(set.Label(position))}, which is not a number");

    /// <summary>Passes on the outcome of a condition, unless working it out failed.</summary>
    public bool Test(bool holds, int at) => HasFailed ? throw Failure("This condition", at) : holds;

    internal ModelException Failure(string subject, int place, string hint = "")
    {
        if (Infinities.Take() is var (parameter, cell, value) && fault is null or (_, NotFinite))
        {
            fault = null;
            return Rule.Undefined.Fail(
                parameter.SourceOf(cell) ?? source.Locate(place),
                $"{Text.Code(parameter.NameOf(cell))} is {Text.Exact(value)}, but line {source.LineOf(place)} of the model needs "
                    + $"a finite number there. {subject} has no value with it. Only a bound or a limit can be infinite."
            );
        }

        var (at, cause) = fault is var (where, why)
            ? (where, $"`{source.Excerpt(where)}` {why}")
            : (place, "it needs arithmetic on `inf`, or numbers beyond 1e308");
        fault = null;
        return Rule.Undefined.Fail(source.Locate(at), $"{subject} has no value: {cause}.{hint}");
    }

    internal void Forget()
    {
        fault = null;
        Infinities.Take();
    }

    private Expression Scaled(Formula formula, double factor)
    {
        var sum = new Sum(this);
        sum.Add(factor, new Expression(formula));
        return sum.Total();
    }

    private double Fail(int at, string cause)
    {
        fault ??= (at, cause);
        return double.NaN;
    }
}
