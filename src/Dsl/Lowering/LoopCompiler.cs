using System.Runtime.InteropServices;
using Scope = Plm.Dsl.Plans.LoopScope<Plm.Dsl.Lowering.Slot>;

namespace Plm.Dsl.Lowering;

/// <summary>The current member of an index, or the current position in a set of tuples.</summary>
internal sealed class Slot
{
    public int Value { get; set; }
}

/// <summary>Turns loops and their conditions into closures, and counts their work.</summary>
internal sealed class LoopCompiler(Workspace built, PlanCompiler plans, CancellationToken cancellation)
{
    public const long MostWork = 200_000_000;

    /// <summary>How many times the part that is being compiled is sure to run.</summary>
    private double runs = 1;

    public Action Compile(Loop[] loops, Scope scope, int at, Func<Scope, Action> body)
    {
        // Loops with no condition or slice between them have a known count, so too many is refused before they start.
        var plain = loops.TakeWhile(loop => loop is Each { IsSlice: false }).ToList();
        var known = plain.Aggregate(runs, (count, loop) => count * built.Set(((Each)loop).Set).Count);
        return known > MostWork
            ? throw TooMuchWork(at)
            : Repeated(plain.Count == loops.Length ? known : 1, () => Nest(loops, 0, scope, at, body));
    }

    /// <summary>Compiles a part that will run at least so many times.</summary>
    public T Repeated<T>(double times, Func<T> compile)
    {
        (var outside, runs) = (runs, times);
        try
        {
            return compile();
        }
        finally
        {
            runs = outside;
        }
    }

    /// <summary>The position in a set of the member that an index holds, or -1.</summary>
    public Func<int> Match(Index index, SetSymbol set, Scope scope)
    {
        var (slot, own, target) = (scope[index], built.Labels(index.Set), built.Labels(set));
        return index.Set == set ? () => slot.Value : () => target.Find(own.Label(slot.Value));
    }

    private static Func<double, double, bool> Relation(string relation) =>
        relation switch
        {
            "<" => (a, b) => a < b,
            "<=" => (a, b) => a <= b,
            ">" => (a, b) => a > b,
            ">=" => (a, b) => a >= b,
            "==" => (a, b) => a == b,
            _ => (a, b) => a != b,
        };

    private Action Nest(Loop[] loops, int level, Scope scope, int at, Func<Scope, Action> body)
    {
        switch (loops.ElementAtOrDefault(level))
        {
            case Alias alias:
                return Nest(loops, level + 1, scope.With(alias.Index, scope[alias.Original]), at, body);
            case Where where:
                var (holds, guarded, math) = (Compile(where.Condition, scope), Nest(loops, level + 1, scope, at, body), built.Model.Math);
                return () =>
                {
                    if (math.Test(holds(), where.At))
                        guarded();
                };
            case Each each:
                var position = new Slot();
                var inside = scope.Inside(each, position, _ => new());
                return Run(each, scope, inside, position, Nest(loops, level + 1, inside, at, body), at);
            default:
                return body(scope);
        }
    }

    private Action Run(Each loop, Scope outside, Scope inside, Slot position, Action inner, int at)
    {
        var set = built.Set(loop.Set);
        var bound = loop
            .Indices.Select((index, axis) => loop.IsBound[axis] ? Match(index, loop.Set.Axes[axis], outside) : () => IndexSet.Any)
            .ToArray();
        var binds = new List<AxisSlot>();
        for (var axis = 0; axis < loop.Indices.Length && loop.Set.HasTuples; axis++)
        {
            if (!loop.IsBound[axis])
                binds.Add(new(axis, inside[loop.Indices[axis]]));
        }

        var (isSlice, pattern, math) = (loop.IsSlice, new int[bound.Length], built.Model.Math);
        return () =>
        {
            var slice = isSlice ? set.Slice(PlanCompiler.Fill(pattern, bound)) : default;
            var count = isSlice ? slice.Length : set.Count;
            math.Work += count + 1;
            for (var k = 0; k < count; k++)
            {
                if (math.Work > MostWork)
                    throw TooMuchWork(at);
                cancellation.ThrowIfCancellationRequested();
                position.Value = isSlice ? slice[k] : k;
                foreach (var (axis, slot) in CollectionsMarshal.AsSpan(binds))
                    slot.Value = set.Member(position.Value, axis);
                inner();
            }
        };
    }

    private ModelException TooMuchWork(int at) =>
        Rule.TooLarge.Fail(
            built.Model.Locate(at),
            $"The turns of a model's loops and the terms that they write may come to {Text.Count(MostWork, "step")} in all, and this passes that. Run over a set `within` the others, not over all their combinations."
        );

    private Func<bool> Compile(Condition condition, Scope scope)
    {
        switch (condition)
        {
            case NumberTest test:
                var (left, relation, right) = (plans.Number(test.Left, scope), Relation(test.Relation), plans.Number(test.Right, scope));
                return () => relation(left(), right());
            case MemberTest test:
                return Compile(test, Relation(test.Relation), scope[test.Left], test.Right is null ? new() : scope[test.Right]);
            case Membership(var symbol, var indices):
                var (set, parts, tuple) = (
                    built.Set(symbol),
                    indices.Zip(symbol.Axes, (index, axis) => Match(index, axis, scope)).ToArray(),
                    new int[indices.Length]
                );
                return () => set.Find(PlanCompiler.Fill(tuple, parts)) >= 0;
            case Negation negation:
                var operand = Compile(negation.Operand, scope);
                return () => !operand();
            default:
                var (needsAll, conditions) = (Junction)condition;
                var operands = Array.ConvertAll(conditions, part => Compile(part, scope));
                return needsAll ? () => Array.TrueForAll(operands, holds => holds()) : () => Array.Exists(operands, holds => holds());
        }
    }

    private Func<bool> Compile(MemberTest test, Func<double, double, bool> relation, Slot left, Slot right)
    {
        var (first, second) = (built.Labels(test.Left.Set), test.Right is null ? null : built.Labels(test.Right.Set));
        return test.ComparesPositions
            ? () => relation(left.Value, right.Value)
            : () => relation(Arithmetic.Compare(first.Label(left.Value), second?.Label(right.Value) ?? test.Label), 0);
    }

    private sealed record AxisSlot(int Axis, Slot Slot);
}
