using Plm.Dsl.Syntax;

namespace Plm.Dsl.Binding;

/// <summary>The loops of an index domain, with the indices that they bind and the scope inside them.</summary>
internal sealed record BoundDomain(Loop[] Loops, Index[] Indices, Scope Scope);

/// <summary>Binds index domains, their conditions, and subscripts.</summary>
internal sealed class DomainBinder(BindingContext context, ExpressionBinder expressions)
{
    public const int MostIndices = 24;

    /// <summary>A set without a name for its index binds the unnamed one that bare arrays use.</summary>
    public BoundDomain Bind(BinderSyntax[] binders, Scope scope, bool needsNames)
    {
        var (loops, bound) = (new List<Loop>(), new List<Index>());
        var sets = BindingContext.BindAll(binders, binder => context.ResolveSet(binder.Set));
        Token? reused = null;
        for (var k = 0; k < binders.Length; k++)
        {
            var (binder, set) = (binders[k], sets[k]);
            if (binder.Names.Length == 0 && needsNames)
                throw context.Fail(Rule.Syntax, binder.Set.Span, $"Name this index too, as in `k in {set.Name}`.");
            if (binder.Names.Length > 1 && binder.Names.Length != set.Axes.Length)
                throw WrongArity(binder.Names, set);
            if (loops.Count + bound.Count + set.Axes.Length > 2 * MostIndices)
                throw context.Fail(Rule.TooLarge, binder.Set.Span, $"One domain may have at most {MostIndices} indices.");
            var known = KnownIndices(binder, set, scope);
            var indices = new Index[set.Axes.Length];
            for (var axis = 0; axis < indices.Length; axis++)
            {
                var member = set.Axes[axis];
                indices[axis] = known[axis]
                    ?? (
                        binder.Names.Length == 0
                            ? context.Axis(member, bound.Count(index => index.Set == member))
                            : new(binder.Names[Math.Min(axis, binder.Names.Length - 1)].Text, member)
                    );
                if (known[axis] is null)
                    bound.Add(indices[axis]);
            }

            for (var axis = 0; axis < binder.Names.Length; axis++)
                scope = new(scope, binder.Names[axis].Text, binder.Names.Length == 1 ? indices : [indices[axis]]);
            loops.Add(new Each(set, indices, Array.ConvertAll(known, index => index is not null)));
            if (known is [{ } only] && only.Set == set && binder.Names is [var again])
                reused ??= again;
            if (binder.Condition is { } condition)
                loops.Add(new Where(BindCondition(condition, scope), context.Place(binder.Set.Span)));
        }

        if (reused is not null)
            ReportReuse(reused, bindsNothing: bound.Count == 0);
        return new([.. loops], [.. bound], scope);
    }

    public Subscript[] BindSubscripts(ArraySymbol array, SubscriptSyntax syntax, Scope scope)
    {
        var written = syntax
            .Subscripts.SelectMany(item => (IndicesOf(item, scope) ?? new Index?[1]).Select(index => new Written(item, index)))
            .ToList();
        if (written.Count != array.Axes.Length)
        {
            throw context.Fail(
                Rule.WrongCount,
                syntax.Span,
                array.Axes.Length == 0
                    ? $"{Text.Code(array.Name)} is one number, and takes no subscripts."
                    : $"{Text.Code(array.Name)} takes {Text.Count(array.Axes.Length, "subscript")}, for {Text.List(array.Axes.Select(set => Text.Code(set.Name)))}, but has {written.Count} here."
            );
        }

        return BindingContext.BindAll([.. Enumerable.Range(0, written.Count)], Subscript (axis) =>
        {
            var ((item, index), set) = (written[axis], array.Axes[axis]);
            var at = context.Place(item.Span);
            if (index is not null)
                return new IndexSubscript(index, set, at);
            if (LabelOf(item, set) is { } label)
                return new LabelSubscript(label, set, at);
            if (item is NameSyntax name && !context.IsKnown(name.Name.Text))
            {
                context.Resolve(
                    name.Name,
                    scope,
                    $" Bind it with `{name.Name.Text} in {set.Name}`, or put a member in quotes. "
                        + "A sum covers one product, so put brackets round several terms.",
                    suggestsSets: false
                );
            }

            return new NumberSubscript(expressions.BindScalar(item, scope, "A subscript"), set, at);
        });
    }

    /// <summary>The slice of a set at its own index is one member, which is seldom what was meant.</summary>
    private void ReportReuse(Token name, bool bindsNothing)
    {
        var message =
            $"{Text.Code(name.Text)} is bound already, so this covers only that one member. Give the index another name. "
            + "A sum before it covers its whole product, divisions included, unless it is in brackets: `(sum(j in J) ...) / ...`.";
        context.Report(bindsNothing ? Rule.DuplicateName : Rule.IndexReused, name.Span, message);
        if (bindsNothing)
            throw new AbandonedException();
    }

    /// <summary>A member in quotes, or a listed one without them.</summary>
    private string? LabelOf(ExpressionSyntax syntax, SetSymbol set)
    {
        var label = syntax switch
        {
            StringSyntax text => text.Token.Text,
            NameSyntax name when !context.IsKnown(name.Name.Text) => name.Name.Text,
            NumberSyntax => context.Excerpt(syntax.Span),
            _ => null,
        };
        if (label is null || Array.Exists(set.Listed, member => Composition.AreSame(member[0], label)))
            return label;
        if (syntax is StringSyntax && set.Kind == SetKind.Listed)
        {
            throw context.Fail(
                Rule.NotAMember,
                syntax.Span,
                $"{Text.Code(label)} is not a member of {Text.Code(set.Name)}.{Text.DidYouMean(label, set.Listed.Select(member => member[0]))}"
            );
        }

        // A code such as 007 is not the number 7.
        return syntax is StringSyntax || (syntax is NumberSyntax && label is ['0', >= '0' and <= '9', ..]) ? label : null;
    }

    private Index[]? IndicesOf(ExpressionSyntax syntax, Scope scope) =>
        syntax is NameSyntax name ? context.FindIndices(name.Name, scope) : null;

    /// <summary>For each index of the set, the one that is bound already and so selects a slice.</summary>
    private Index?[] KnownIndices(BinderSyntax binder, SetSymbol set, Scope scope)
    {
        if (binder.Names.CountBy(name => name.Text).FirstOrDefault(count => count.Value > 1).Key is { } twice)
        {
            throw context.Fail(
                Rule.DuplicateName,
                binder.Names[^1].Span,
                $"{Text.Code(twice)} is in this tuple twice. Use two names and a condition."
            );
        }

        if (binder.Names is [var only] && scope.Find(only.Text) is null && context.Symbols.GetValueOrDefault(only.Text) is ChoiceSymbol)
        {
            throw context.Fail(
                Rule.DuplicateName,
                only.Span,
                $"{Text.Code(only.Text)} is a parameter that stands for one member. Give the index another name."
            );
        }

        var width = binder.Names.Length == 1 ? set.Axes.Length : 1;
        Index?[] known = [.. binder.Names.SelectMany(name => context.FindIndices(name, scope) ?? new Index?[width])];
        return known.Length == 0 ? new Index?[set.Axes.Length]
            : known.Length == set.Axes.Length ? known
            : throw WrongArity(binder.Names, set);
    }

    private AbandonedException WrongArity(Token[] names, SetSymbol set) =>
        context.Fail(
            Rule.WrongCount,
            names[0].Span.To(names[^1].Span),
            set.HasTuples
                ? $"Each member of {Text.Code(set.Name)} has {Text.Count(set.Axes.Length, "part")}, for {Text.List(set.Axes.Select(axis => Text.Code(axis.Name)))}."
                : $"The members of {Text.Code(set.Name)} are not tuples."
        );

    private Condition BindCondition(ConditionSyntax syntax, Scope scope)
    {
        switch (syntax)
        {
            case NotSyntax not:
                return new Negation(BindCondition(not.Operand, scope));
            case JunctionSyntax junction:
                return new Junction(junction.NeedsAll, BindingContext.BindAll(junction.Operands, operand => BindCondition(operand, scope)));
            case MembershipSyntax(var names, var setName):
                var set = context.ResolveSet(setName);
                Index[] indices =
                [
                    .. names.SelectMany(name =>
                        context.FindIndices(name, scope)
                        ?? throw context.Fail(
                            Rule.WrongKind,
                            name.Span,
                            $"Only an index can be tested for membership, and {Text.Code(name.Text)} is not one here."
                        )
                    ),
                ];
                return indices.Length == set.Axes.Length ? new Membership(set, indices) : throw WrongArity(names, set);
            default:
                var (sides, relations) = (ComparisonSyntax)syntax;
                var links = BindingContext.BindAll([.. relations.Index()], link =>
                    Compare(sides[link.Index], link.Item.Text, sides[link.Index + 1], scope)
                );
                return links is [var only] ? only : new Junction(true, links);
        }
    }

    private MemberTest Test(Index index, string relation, string label, TextSpan span) =>
        relation is "==" or "!="
        || index.Set.Listed.Zip(index.Set.Listed.Skip(1)).All(pair => Arithmetic.Compare(pair.First[0], pair.Second[0]) < 0)
            ? new(index, relation, null, label)
            : throw context.Fail(
                Rule.BadRelation,
                span,
                $"Members compare as text, which is not the order in which {Text.Code(index.Set.Name)} lists them. "
                    + "Number them with a parameter and compare that, or use a range."
            );

    private Condition Compare(ExpressionSyntax left, string relation, ExpressionSyntax right, Scope scope)
    {
        relation = relation == "=" ? "==" : relation;
        var mirrored = relation.Replace('<', '#').Replace('>', '<').Replace('#', '>');
        return (IndicesOf(left, scope), IndicesOf(right, scope)) switch
        {
            ([var first], [var second]) => new MemberTest(first, relation, second, ""),
            ([var index], null) when right is not NumberSyntax && LabelOf(right, index.Set) is { } label => Test(
                index,
                relation,
                label,
                right.Span
            ),
            (null, [var index]) when left is not NumberSyntax && LabelOf(left, index.Set) is { } label => Test(
                index,
                mirrored,
                label,
                left.Span
            ),
            _ => new NumberTest(
                expressions.BindScalar(left, scope, "Each side of a condition"),
                relation,
                expressions.BindScalar(right, scope, "Each side of a condition")
            ),
        };
    }

    /// <summary>One subscript, with its index if it is a bare one. A name that stands for a tuple gives several.</summary>
    private sealed record Written(ExpressionSyntax Syntax, Index? Index);
}
