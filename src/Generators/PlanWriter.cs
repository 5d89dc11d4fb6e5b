using Scope = Plm.Dsl.Plans.LoopScope<string>;

namespace Plm.Generators;

/// <summary>
/// Writes plans as C# expressions. One that needs statements becomes a local function, written just ahead of its use. The operations
/// and their order are the interpreter's, so both give the same bits.
/// </summary>
internal sealed class PlanWriter
{
    private readonly CodeWriter code;
    private readonly NameTable names;
    private readonly IReadOnlyDictionary<Symbol, string> locals;

    public PlanWriter(CodeWriter code, NameTable names, IReadOnlyDictionary<Symbol, string> locals) =>
        (this.code, this.names, this.locals, Loops) = (code, names, locals, new(code, names, locals, this));

    public LoopWriter Loops { get; }

    /// <summary>The declarations that must stand ahead of the present statement's loops.</summary>
    public List<string> Memos { get; } = [];

    public string Number(Plan plan, Scope scope) =>
        Remembered(
            "double",
            plan,
            scope,
            plan switch
            {
                Number number => CSharp.Literal(number.Value),
                MemberValue member => $"math.Number({locals[member.Index.Set]}, {scope[member.Index]}, {At(member.At)})",
                Cell cell => $"{locals[cell.Array]}[{Locate(cell, scope)}]",
                Addition addition => string.Concat(
                    addition.Terms.Select(
                        (item, k) =>
                            (
                                k == 0 ? (item.Inverts ? "-" : "")
                                : item.Inverts ? " - "
                                : " + "
                            ) + Operand(item.Operand, scope)
                    )
                ),
                Product product => product
                    .Factors.Skip(1)
                    .Aggregate(
                        Operand(product.Factors[0].Operand, scope),
                        (left, item) =>
                            item.Inverts
                                ? $"math.Divide({left}, {Number(item.Operand, scope)}, {At(product.At)})"
                                : $"{left} * {Operand(item.Operand, scope)}"
                    ),
                Call call => Applied(call, scope, Number),
                Reduction { Function: not null } extreme => Collected("double", extreme, scope, Number),
                _ => Summed((Reduction)plan, scope),
            }
        );

    /// <summary>A number that can stand beside any operator.</summary>
    public string Operand(Plan plan, Scope scope) =>
        Number(plan, scope) is var text && (plan is Addition or Product || text[0] == '-') ? $"({text})" : text;

    public string Formula(Plan plan, Scope scope) =>
        plan switch
        {
            { IsConstant: true } => $"Expression.Of({Number(plan, scope)})",
            Cell { Array.Kind: ArrayKind.Definition } cell => $"{locals[cell.Array]}[{Locate(cell, scope)}]",
            Call call => Remembered("Expression", plan, scope, Applied(call, scope, Formula)),
            Reduction { Function: not null } extreme => Remembered(
                "Expression",
                plan,
                scope,
                Collected("Expression", extreme, scope, Formula)
            ),
            _ => Remembered(
                "Expression",
                plan,
                scope,
                Function(
                    "Expression",
                    "Terms",
                    () =>
                    {
                        code.Line("var sum = new Sum(math);");
                        Terms(plan, scope, "1");
                        code.Line("return sum.Total();");
                    }
                )
            ),
        };

    /// <summary>The number of a cell within its array.</summary>
    public string Locate(Cell cell, Scope scope) =>
        cell.Subscripts.Length == 0 ? "0"
        : scope.TryLocate(cell, out var slot) ? slot
        : $"{locals[cell.Array]}.Cell({At(cell.At)}, {CSharp.List(cell.Subscripts.Select(subscript => Member(subscript, scope)))})";

    public static string At(int place) => $"at: {CSharp.Literal(place)}";

    private static string Negated(string factor) =>
        factor == "1" ? "-1"
        : factor == "-1" ? "1"
        : $"-({factor})";

    private static string Applied(Call call, Scope scope, Func<Plan, Scope, string> write) =>
        $"math.Apply(Function.{call.Function}, {At(call.At)}, {CSharp.List(call.Parts.Select(part => write(part, scope)))})";

    private string Times(string factor, Plan plan, Scope scope) =>
        factor == "1"
            ? Number(plan, scope) is var text && plan is Addition
                ? $"({text})"
                : text
            : factor == "-1"
                ? $"-{Operand(plan, scope)}"
                : $"{factor} * {Operand(plan, scope)}";

    private string Function(string type, string stem, Action body)
    {
        var name = names.Numbered(stem);
        code.Block($"{type} {name}()", body);
        return $"{name}()";
    }

    private string Remembered(string type, Plan plan, Scope scope, string value)
    {
        if (scope.MemoKeys(plan) is not { } keys)
            return value;
        var memo = names.Numbered("memo");
        Memos.Add($"var {memo} = new Memo<{type}>();");
        return Function(
            type,
            "Once",
            () =>
            {
                code.Line($"var entry = {memo}.Entry({CSharp.List(keys)});");
                code.Block($"if ({memo}.IsNew(entry))", () => code.Line($"{memo}.Keep({value});"));
                code.Line($"return {memo}[entry];");
            }
        );
    }

    private string Summed(Reduction reduction, Scope scope) =>
        Function(
            "double",
            "Total",
            () =>
            {
                code.Line("var total = 0.0;");
                Loops.Write(reduction.Loops, scope, inside => code.Line($"total += {Number(reduction.Body, inside)};"));
                code.Line("return total;");
            }
        );

    private string Collected(string type, Reduction reduction, Scope scope, Func<Plan, Scope, string> write) =>
        Function(
            type,
            $"{reduction.Function}",
            () =>
            {
                code.Line($"var values = new List<{type}>();");
                Loops.Write(reduction.Loops, scope, inside => code.Line($"values.Add({write(reduction.Body, inside)});"));
                code.Line($"return math.Apply(Function.{reduction.Function}, {At(reduction.At)}, values.ToArray());");
            }
        );

    private void Accumulate(Plan plan, Scope scope, string factor)
    {
        if (plan.IsConstant)
            code.Line($"sum.Add({Times(factor, plan, scope)});");
        else if (scope.IsAddedTermByTerm(plan))
            Terms(plan, scope, factor);
        else
            code.Line($"sum.Add({factor}, {Formula(plan, scope)});");
    }

    private void Terms(Plan plan, Scope scope, string factor)
    {
        switch (plan)
        {
            case Cell cell:
                code.Line($"sum.Add({factor}, {locals[cell.Array]}[{Locate(cell, scope)}]);");
                break;
            case Scaled scaled when scaled.Body is Cell or Call || (scaled.Factor is Number && factor is "1" or "-1"):
                Accumulate(scaled.Body, scope, Times(factor, scaled.Factor, scope));
                break;
            case Scaled scaled:
                var weight = names.Numbered("weight");
                code.Line($"var {weight} = {Times(factor, scaled.Factor, scope)};");
                Accumulate(scaled.Body, scope, weight);
                break;
            case Addition addition:
                foreach (var (subtracts, term) in addition.Terms)
                    Accumulate(term, scope, subtracts ? Negated(factor) : factor);
                break;
            case Reduction reduction:
                Loops.Write(reduction.Loops, scope, inside => Accumulate(reduction.Body, inside, factor));
                break;
        }
    }

    private string Member(Subscript subscript, Scope scope) =>
        subscript switch
        {
            IndexSubscript { Index: var index } when index.Set == subscript.Set => scope[index],
            _ => $"model.Member({locals[subscript.Set]}, "
                + subscript switch
                {
                    IndexSubscript { Index: var index } => $"{locals[index.Set]}.Label({scope[index]})",
                    LabelSubscript label => CSharp.Literal(label.Label),
                    _ => Number(((NumberSubscript)subscript).Number, scope),
                }
                + $", {At(subscript.At)})",
        };
}
