using System.Runtime.InteropServices;
using Scope = Plm.Dsl.Plans.LoopScope<Plm.Dsl.Lowering.Slot>;

namespace Plm.Dsl.Lowering;

/// <summary>Turns plans into closures. The generator writes the same operations in the same order, so both give the same bits.</summary>
internal sealed class PlanCompiler
{
    private readonly Workspace built;
    private readonly Arithmetic math;

    public PlanCompiler(Workspace built, CancellationToken cancellation) =>
        (this.built, math, Loops) = (built, built.Model.Math, new(built, this, cancellation));

    public LoopCompiler Loops { get; }

    public static T[] Fill<T>(T[] values, Func<T>[] parts)
    {
        for (var k = 0; k < values.Length; k++)
            values[k] = parts[k]();
        return values;
    }

    public Func<double> Number(Plan plan, Scope scope) =>
        Remembered<double>(
            plan,
            scope,
            () =>
                plan switch
                {
                    Number { Value: var value } => () => value,
                    MemberValue member => Number(member, built.Labels(member.Index.Set), scope[member.Index]),
                    Cell cell => Number((Parameter)built.Array(cell.Array), Locate(cell, scope)),
                    Addition addition => Added([
                        .. addition.Terms.Select(item => new Chained<Func<double>>(item.Inverts, Number(item.Operand, scope))),
                    ]),
                    Product product => Multiplied(
                        [.. product.Factors.Select(item => new Chained<Func<double>>(item.Inverts, Number(item.Operand, scope)))],
                        product.At
                    ),
                    Call call => Applied(call, scope, Number, arguments => math.Apply(call.Function, call.At, arguments)),
                    Reduction { Function: { } function } extreme => Collected(
                        extreme,
                        scope,
                        Number,
                        values => math.Apply(function, extreme.At, CollectionsMarshal.AsSpan(values))
                    ),
                    _ => Summed((Reduction)plan, scope),
                }
        );

    public Func<Expression> Formula(Plan plan, Scope scope) =>
        plan switch
        {
            { IsConstant: true } => Constant(Number(plan, scope)),
            Cell { Array.Kind: ArrayKind.Definition } cell => Formula((Definition)built.Array(cell.Array), Locate(cell, scope)),
            Call call => Remembered(
                plan,
                scope,
                () => Applied(call, scope, Formula, arguments => math.Apply(call.Function, call.At, arguments))
            ),
            Reduction { Function: { } function } extreme => Remembered(
                plan,
                scope,
                () => Collected(extreme, scope, Formula, values => math.Apply(function, extreme.At, CollectionsMarshal.AsSpan(values)))
            ),
            _ => Remembered(plan, scope, () => Totalled(Terms(plan, scope))),
        };

    /// <summary>The number of a cell within its array.</summary>
    public Func<int> Locate(Cell cell, Scope scope) =>
        cell.Subscripts.Length == 0 ? () => 0
        : scope.TryLocate(cell, out var slot) ? () => slot.Value
        : LookUp(cell, scope);

    private static Func<double> Number(Parameter parameter, Func<int> cell) => () => parameter[cell()];

    private static Func<Expression> Formula(Definition definition, Func<int> cell) => () => definition[cell()];

    private static Func<Expression> Constant(Func<double> value) => () => Expression.Of(value());

    private Func<Expression> Totalled(Action<Sum, double> add) =>
        () =>
        {
            var sum = new Sum(math);
            add(sum, 1);
            return sum.Total();
        };

    private static Func<double> Added(Chained<Func<double>>[] terms) =>
        () =>
        {
            var total = terms[0].Inverts ? -terms[0].Operand() : terms[0].Operand();
            foreach (var (subtracts, term) in terms.AsSpan(1))
                total = subtracts ? total - term() : total + term();
            return total;
        };

    private static Func<T> Applied<T>(Call call, Scope scope, Func<Plan, Scope, Func<T>> compile, Func<T[], T> apply)
    {
        var (parts, arguments) = (Array.ConvertAll(call.Parts, part => compile(part, scope)), new T[call.Parts.Length]);
        return () => apply(Fill(arguments, parts));
    }

    private Func<T> Remembered<T>(Plan plan, Scope scope, Func<Func<T>> compile)
    {
        if (scope.MemoKeys(plan) is not { } slots)
            return compile();
        var compute = Loops.Repeated(1, compile);
        var (memo, key, parts) = (new Memo<T>(), new int[slots.Length], Array.ConvertAll(slots, Func<int> (slot) => () => slot.Value));
        return () =>
        {
            var entry = memo.Entry(Fill(key, parts));
            if (memo.IsNew(entry))
                memo.Keep(compute());
            return memo[entry];
        };
    }

    private Func<double> Number(MemberValue member, LabelSet set, Slot slot) => () => math.Number(set, slot.Value, member.At);

    private Func<double> Multiplied(Chained<Func<double>>[] factors, int at) =>
        () =>
        {
            var product = factors[0].Operand();
            foreach (var (divides, factor) in factors.AsSpan(1))
                product = divides ? math.Divide(product, factor(), at) : product * factor();
            return product;
        };

    private Func<double> Summed(Reduction reduction, Scope scope)
    {
        var total = 0.0;
        var run = Loops.Compile(reduction.Loops, scope, reduction.At, inside => Accumulating(Number(reduction.Body, inside)));
        return () =>
        {
            total = 0;
            run();
            return total;
        };

        Action Accumulating(Func<double> term) => () => total += term();
    }

    private Func<T> Collected<T>(Reduction reduction, Scope scope, Func<Plan, Scope, Func<T>> compile, Func<List<T>, T> choose)
    {
        var values = new List<T>();
        var run = Loops.Compile(reduction.Loops, scope, reduction.At, inside => Collecting(compile(reduction.Body, inside)));
        return () =>
        {
            values.Clear();
            run();
            return choose(values);
        };

        Action Collecting(Func<T> value) => () => values.Add(value());
    }

    /// <summary>Adds a multiple of the plan to a sum, with no expression made on the way unless it is nonlinear or remembered.</summary>
    private Action<Sum, double> Accumulate(Plan plan, Scope scope)
    {
        if (plan.IsConstant)
        {
            var value = Number(plan, scope);
            return (sum, factor) => sum.Add(factor * value());
        }

        if (scope.IsAddedTermByTerm(plan))
            return Terms(plan, scope);
        var formula = Formula(plan, scope);
        return (sum, factor) => sum.Add(factor, formula());
    }

    private Action<Sum, double> Terms(Plan plan, Scope scope)
    {
        switch (plan)
        {
            case Cell cell:
                var (variable, locate) = ((Variable)built.Array(cell.Array), Locate(cell, scope));
                return (sum, factor) => sum.Add(factor, variable[locate()]);
            case Scaled scaled:
                var (scale, body) = (Number(scaled.Factor, scope), Accumulate(scaled.Body, scope));
                return (sum, factor) => body(sum, factor * scale());
            case Addition addition:
                var terms = Array.ConvertAll(
                    addition.Terms,
                    item => new Chained<Action<Sum, double>>(item.Inverts, Accumulate(item.Operand, scope))
                );
                return (sum, factor) =>
                {
                    foreach (var (subtracts, add) in terms)
                        add(sum, subtracts ? -factor : factor);
                };
            default:
                return Terms((Reduction)plan, scope);
        }
    }

    private Action<Sum, double> Terms(Reduction reduction, Scope scope)
    {
        var (target, weight) = (new Sum(math), 0.0);
        var run = Loops.Compile(reduction.Loops, scope, reduction.At, inside => Adding(Accumulate(reduction.Body, inside)));
        return (sum, factor) =>
        {
            (target, weight) = (sum, factor);
            run();
        };

        Action Adding(Action<Sum, double> add) => () => add(target, weight);
    }

    private Func<int> LookUp(Cell cell, Scope scope)
    {
        var (array, members, parts) = (
            built.Array(cell.Array),
            new int[cell.Subscripts.Length],
            Array.ConvertAll(cell.Subscripts, subscript => Member(subscript, scope))
        );
        return () => array.Cell(cell.At, Fill(members, parts));
    }

    private Func<int> Member(Subscript subscript, Scope scope)
    {
        var (model, set, at) = (built.Model, built.Labels(subscript.Set), subscript.At);
        switch (subscript)
        {
            case IndexSubscript { Index: var index }:
                var (slot, own) = (scope[index], built.Labels(index.Set));
                return own == set ? () => slot.Value : () => model.Member(set, own.Label(slot.Value), at);
            case LabelSubscript { Label: var label }:
                return () => model.Member(set, label, at);
            default:
                var number = Number(((NumberSubscript)subscript).Number, scope);
                return () => model.Member(set, number(), at);
        }
    }
}
