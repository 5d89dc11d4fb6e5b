using Scope = Plm.Dsl.Plans.LoopScope<string>;

namespace Plm.Generators;

/// <summary>Writes loops and their conditions.</summary>
internal sealed class LoopWriter(CodeWriter code, NameTable names, IReadOnlyDictionary<Symbol, string> locals, PlanWriter plans)
{
    public void Write(Loop[] loops, Scope scope, Action<Scope> body, int level = 0)
    {
        switch (loops.ElementAtOrDefault(level))
        {
            case Alias alias:
                Write(loops, scope.With(alias.Index, scope[alias.Original]), body, level + 1);
                break;
            case Where where:
                code.Block(
                    $"if (math.Test({Test(where.Condition, scope)}, {PlanWriter.At(where.At)}))",
                    () => Write(loops, scope, body, level + 1)
                );
                break;
            case Each each:
                Write(each, scope, inside => Write(loops, inside, body, level + 1));
                break;
            default:
                body(scope);
                break;
        }
    }

    private static string Uncapitalized(string name) => char.ToLowerInvariant(name[0]) + name[1..];

    private void Write(Each loop, Scope scope, Action<Scope> body)
    {
        var taken = new List<string>();
        var (set, position) = (
            locals[loop.Set],
            Take(loop.Set.HasTuples ? (loop.Set.Kind == SetKind.Derived ? "tuple" : loop.Set.Name) : loop.Indices[0].Name)
        );
        var inside = scope.Inside(loop, position, index => Take(index.Name));
        var pattern = loop.Indices.Select((index, axis) => loop.IsBound[axis] ? Match(index, loop.Set.Axes[axis], scope) : "IndexSet.Any");
        code.Block(
            loop.IsSlice
                ? $"foreach (var {position} in {set}.Slice({CSharp.List(pattern)}))"
                : $"for (var {position} = 0; {position} < {set}.Count; {position}++)",
            () =>
            {
                var start = code.Mark;
                body(inside);
                foreach (
                    var (axis, index) in loop.Indices.Index().Where(member => loop.Set.HasTuples && !loop.IsBound[member.Index]).Reverse()
                )
                {
                    if (code.Mentions(inside[index], since: start))
                        code.Insert(start, $"var {inside[index]} = {set}.Member({position}, {CSharp.Literal(axis)});");
                }
            }
        );
        taken.ForEach(names.Release);

        string Take(string wanted)
        {
            taken.Add(names.Take(Uncapitalized(wanted)));
            return taken[^1];
        }
    }

    private string Match(Index index, SetSymbol set, Scope scope) =>
        index.Set == set ? scope[index] : $"{locals[set]}.Find({Label(index, scope)})";

    private string Label(Index index, Scope scope) => $"{locals[index.Set]}.Label({scope[index]})";

    private string Test(Condition condition, Scope scope) =>
        condition switch
        {
            NumberTest(var left, var relation, var right) => $"{plans.Operand(left, scope)} {relation} {plans.Operand(right, scope)}",
            MemberTest { ComparesPositions: true, Right: { } right } test => $"{scope[test.Left]} {test.Relation} {scope[right]}",
            MemberTest test =>
                $"Arithmetic.Compare({Label(test.Left, scope)}, {(test.Right is null ? CSharp.Literal(test.Label) : Label(test.Right, scope))}) {test.Relation} 0",
            Membership(var set, var indices) =>
                $"{locals[set]}.Find({CSharp.List(indices.Zip(set.Axes, (index, axis) => Match(index, axis, scope)))}) >= 0",
            Negation(var operand) => $"!({Test(operand, scope)})",
            _ => string.Join(
                ((Junction)condition).NeedsAll ? " && " : " || ",
                ((Junction)condition).Operands.Select(part => part is Junction ? $"({Test(part, scope)})" : Test(part, scope))
            ),
        };
}
