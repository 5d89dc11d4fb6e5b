using static Plm.Generators.PlanWriter;
using Scope = Plm.Dsl.Plans.LoopScope<string>;

namespace Plm.Generators;

/// <summary>Writes the method that builds a model's problem, one statement of the model after another.</summary>
internal sealed class StepWriter
{
    private readonly BoundModel model;
    private readonly CodeWriter code;
    private readonly Dictionary<Symbol, string> locals = [];
    private readonly PlanWriter plans;
    private readonly NameTable names = new([
        "model",
        "math",
        "sum",
        "total",
        "values",
        "entry",
        "cell",
        "Arithmetic",
        "Expression",
        "Function",
        "IndexSet",
        "ProblemBuilder",
        "Sum",
        "_",
    ]);

    private Scope scope = new();

    public StepWriter(BoundModel model, CodeWriter code)
    {
        (this.model, this.code, plans) = (model, code, new(code, names, locals));
        foreach (var symbol in model.Steps.Select(step => step.Defines).OfType<Symbol>())
            locals[symbol] = symbol is SetSymbol { Kind: SetKind.Derived } ? names.Numbered("Tuples") : names.Take(symbol.Name);
    }

    public void Write() => code.Block("public static void Build(ProblemBuilder model)", () =>
        {
            code.Line("var math = model.Math;");
            foreach (var statement in model.Steps.GroupBy(step => step.Statement))
            {
                code.Gap();
                code.Line($"// {Text.Printable(model.Source.Text.Excerpt(statement.Key, 120))};");
                var start = code.Mark;
                foreach (var step in statement)
                    Write(step);
                plans.Memos.ForEach(memo => code.Insert(start, memo));
                plans.Memos.Clear();
            }
        });

    private void Write(Step step)
    {
        var local = step.Defines is { } symbol ? locals[symbol] : "";
        var name = CSharp.Literal(step.Defines?.Name ?? "");
        switch (step)
        {
            case SetStep(var set):
                WriteSet(set, local, name);
                break;
            case RangeStep(_, var first, var last):
                code.Line($"var {local} = model.Range({name}, {At(step.At)}, {plans.Number(first, scope)}, {plans.Number(last, scope)});");
                break;
            case DerivedSetStep(var set, var loops, var indices):
                code.Line($"var {local} = ProblemBuilder.Tuples({name}{Sets(set.Axes)});");
                plans.Loops.Write(loops, scope, inside =>
                    code.Line($"{local}.Add({CSharp.List(indices.Select(index => inside[index]))});")
                );
                break;
            case ChoiceStep(var choice):
                code.Line(
                    $"var {local} = model.Choice({name}, {locals[choice.Index.Set]}, {At(step.At)}, {(choice.Fallback is null ? "null" : CSharp.Literal(choice.Fallback))});"
                );
                scope = scope.With(choice.Index, local);
                break;
            case ParameterStep parameter:
                code.Line($"var {local} = model.Parameter({name}, {At(step.At)}{Sets(parameter.Cell.Array.Sets)});");
                WriteValues(parameter, local);
                break;
            case VariableStep(var variable):
                var kind = variable.Takes == VariableKind.Continuous ? "" : variable.Takes.ToString();
                code.Line($"var {local} = model.{kind}Variable({name}, {At(step.At)}{Sets(variable.Sets)});");
                break;
            case BoundsStep(var loops, var cell, var limits):
                WriteLimits(loops, cell, limits, (relation, place, value) =>
                    $"{(relation == ">=" ? "AtLeast" : "AtMost")}({place}, {value})"
                );
                break;
            case DefinitionStep(var loops, var cell, var body):
                code.Line($"var {local} = model.Definition({name}, {At(step.At)}{Sets(cell.Array.Sets)});");
                plans.Loops.Write(loops, scope, inside =>
                    code.Line($"{local}[{plans.Locate(cell, inside)}] = {plans.Formula(body, inside)};")
                );
                break;
            case ObjectiveStep(var maximizes, var goal, _):
                code.Line($"model.{(maximizes ? "Maximize" : "Minimize")}({plans.Formula(goal, scope)}, {At(step.At)});");
                break;
            case ConstraintStep row:
                var rows = names.Numbered("rows");
                code.Line(
                    $"var {rows} = model.Constraint({CSharp.Literal(row.Name)}, {At(step.At)}{Sets(row.Keys.Select(index => index.Set))});"
                );
                plans.Loops.Write(row.Loops, scope, inside =>
                {
                    var start = row.IsEquation ? "AddEquation(" : $"Add({plans.Number(row.Lower, inside)}, ";
                    code.Line(
                        $"{rows}.{start}{CSharp.List([plans.Formula(row.Body, inside), plans.Number(row.Upper, inside), .. row.Keys.Select(key => inside[key])])});"
                    );
                });
                break;
        }
    }

    private string Sets(IEnumerable<SetSymbol> sets) => string.Concat(sets.Select(set => $", {locals[set]}"));

    private void WriteSet(SetSymbol set, string local, string name)
    {
        if (set.Kind == SetKind.Data)
        {
            code.Line($"var {local} = model.{(set.HasTuples ? $"DataTuples({name}{Sets(set.Axes)})" : $"DataSet({name})")};");
        }
        else if (!set.HasTuples)
        {
            code.List(
                $"var {local} = model.ListedSet({name}, {At(set.Place)},",
                set.Listed.Select(member => CSharp.Literal(member[0])),
                ");"
            );
        }
        else
        {
            code.Line($"var {local} = ProblemBuilder.Tuples({name}{Sets(set.Axes)});");
            foreach (var member in set.Listed)
            {
                code.Line(
                    $"{local}.Add({CSharp.List(member.Zip(set.Axes, (label, axis) => $"model.Member({locals[axis]}, {CSharp.Literal(label)}, {At(set.Place)})"))});"
                );
            }
        }
    }

    private void WriteValues(ParameterStep step, string local)
    {
        if (step.List is { } list)
        {
            code.List(
                $"{local}.Fill(",
                [.. list.Values.Select(value => plans.Number(value, scope))],
                $", {At(list.At)}, {CSharp.List(list.Lengths.Select(CSharp.Literal))});"
            );
        }
        else if (step.Value is { } value)
        {
            plans.Loops.Write(step.Loops, scope, inside =>
            {
                var cell = plans.Locate(step.Cell, inside);
                if (step.Cell.Array.Kind == ArrayKind.Input)
                    code.Block($"if ({local}.IsMissing({cell}))", () => code.Line($"{local}[{cell}] = {plans.Number(value, inside)};"));
                else
                    code.Line($"{local}[{cell}] = {plans.Number(value, inside)};");
            });
        }
        else
        {
            code.Line($"{local}.RequireAll();");
        }

        if (step.Limits.Length > 0)
            WriteLimits(step.Loops, step.Cell, step.Limits, (relation, place, limit) => $"Require({place}, \"{relation}\", {limit})");
    }

    private void WriteLimits(Loop[] loops, Cell cell, Limit[] limits, Func<string, string, string, string> call) =>
        plans.Loops.Write(loops, scope, inside =>
        {
            foreach (var (relation, value) in limits)
                code.Line($"{locals[cell.Array]}.{call(relation, plans.Locate(cell, inside), plans.Number(value, inside))};");
        });
}
