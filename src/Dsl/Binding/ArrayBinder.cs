using Plm.Dsl.Syntax;

namespace Plm.Dsl.Binding;

/// <summary>Binds the declaration of a <c>param</c>, <c>var</c> or <c>let</c>.</summary>
internal sealed class ArrayBinder(BindingContext context, ExpressionBinder expressions, ArraySyntax syntax)
{
    private readonly string name = syntax.Name.Text;
    private readonly int place = context.Place(syntax.Name.Span);
    private BoundDomain domain = expressions.Domains.Bind(syntax.Domain, Scope.Empty, needsNames: false);
    private SetSymbol[] sets = [];

    public Symbol Bind()
    {
        if (Array.Find(syntax.Clauses, clause => !Allows(clause.Word.Text)) is { } misplaced)
            throw context.Fail(Rule.BadRelation, misplaced.Word.Span, Refusal(misplaced.Word.Text));
        var values = Array.FindAll(syntax.Clauses, clause => clause.Word.Text is "=" or "default");
        if (values is [_, var second, ..])
        {
            throw context.Fail(
                Rule.BadRelation,
                second.Word.Span,
                $"{Text.Code(name)} has a value already. Keep one `=` or one `default`."
            );
        }

        if (Array.Find(syntax.Clauses, clause => clause.Word.Is("in")) is { } membership)
            return BindChoice(membership, values.FirstOrDefault());
        sets = SetsOf(domain.Loops, domain.Indices);
        return syntax.Keyword.Is("var") ? BindVariable() : BindValues(values.FirstOrDefault());
    }

    private bool Allows(string word) =>
        syntax.Keyword.Text switch
        {
            "var" => word is "<=" or ">=" or "=",
            "let" => word == "=",
            _ => word is not ("!=" or "=="),
        };

    private string Refusal(string word) =>
        (syntax.Keyword.Text, word) switch
        {
            ("var", "<" or ">") => $"A bound cannot be strict, because an optimum may lie on it. Write `{word}=`.",
            ("var", _) => $"A variable may be `integer` or `binary`, and takes bounds with `>=` and `<=`, not `{word}`.",
            ("let", _) => $"A `let` takes `=` and an expression, not `{word}`. Limits on it are constraints.",
            _ => $"A parameter takes a value with `=` and limits with `<`, `<=`, `>` and `>=`, not `{word}`.",
        };

    /// <summary>The product of the loops' sets if that is what they run over, and otherwise a new set of tuples.</summary>
    private SetSymbol[] SetsOf(Loop[] loops, Index[] indices)
    {
        if (loops.All(loop => loop is Each { IsSlice: false }) && loops.SelectMany(loop => loop.Binds).SequenceEqual(indices))
            return [.. loops.OfType<Each>().Select(loop => loop.Set)];
        var set = context.Derive($"the domain of {name}", syntax.Name.Span, loops, indices);
        domain = domain with { Loops = [new Each(set, indices, new bool[indices.Length])] };
        return [set];
    }

    private ChoiceSymbol BindChoice(ClauseSyntax membership, ClauseSyntax? value)
    {
        var set = membership.Value is NameSyntax setName ? context.ResolveSet(setName.Name) : null;
        if (set is not { HasTuples: false } || syntax.Domain.Length > 0 || syntax.Clauses.Length > (value is null ? 1 : 2))
        {
            throw context.Fail(
                Rule.WrongKind,
                membership.Word.Span,
                "A parameter with `in` is one member of a plain set, without indices or limits: `param target in Unit;`."
            );
        }

        var label = value?.Value switch
        {
            null => null,
            StringSyntax text => text.Token.Text,
            NumberSyntax or NameSyntax => context.Excerpt(value.Value.Span),
            var other => throw context.Fail(
                Rule.WrongKind,
                other.Span,
                $"The value of {Text.Code(name)} must be a member of {Text.Code(set.Name)}, written as it is."
            ),
        };
        var choice = new ChoiceSymbol(name, place, set, label, value?.Word.Is("=") ?? false) { Comment = syntax.Comment };
        context.Add(new ChoiceStep(choice));
        return choice;
    }

    private ArraySymbol BindVariable()
    {
        var variable = new ArraySymbol(name, place, ArrayKind.Variable, sets)
        {
            Comment = syntax.Comment,
            Takes = syntax.Kind?.Text switch
            {
                null => VariableKind.Continuous,
                "binary" => VariableKind.Binary,
                _ => VariableKind.Integer,
            },
        };
        context.Add(new VariableStep(variable));
        var limits = BindingContext.BindAll(syntax.Clauses, clause => BindLimit(clause, "A bound", " Write it as a constraint."));
        if (limits.Length > 0)
        {
            context.Add(
                new BoundsStep(
                    domain.Loops,
                    Cell.Of(variable, domain.Indices, place),
                    [
                        .. limits.SelectMany(limit =>
                            limit.Relation == "=" ? [limit with { Relation = ">=" }, limit with { Relation = "<=" }] : new[] { limit }
                        ),
                    ]
                )
            );
        }

        return variable;
    }

    private ArraySymbol BindValues(ClauseSyntax? clause)
    {
        if (clause is null && syntax.Keyword.Is("let"))
            throw context.Fail(Rule.Syntax, syntax.Name.Span, $"Expected `=` and an expression after {Text.Code(name)}.");
        var isComputed = clause?.Word.Is("=") ?? false;
        var list = clause?.Value is ListSyntax listed ? BindList(listed) : null;
        var value =
            clause is null || list is not null ? null
            : syntax.Keyword.Is("let") ? expressions.Bind(clause.Value, domain.Scope)
            : expressions.BindConstant(clause.Value, domain.Scope, "A parameter", " Declare it with `let`.");
        if (isComputed && syntax.Domain.Length == 0 && value is not null)
        {
            domain = new(value.Frame.Loops(), value.Frame.Axes, Scope.Empty);
            sets = SetsOf(domain.Loops, domain.Indices);
        }

        var plan = value is null ? null : Fit(value);
        var body = plan is { IsConstant: false } ? plan : null;
        var kind =
            body is not null ? ArrayKind.Definition
            : isComputed ? ArrayKind.Computed
            : ArrayKind.Input;
        var array = new ArraySymbol(name, place, kind, sets)
        {
            Comment = syntax.Comment,
            HasDefault = clause is not null,
            Body = body,
        };
        var limits = BindingContext.BindAll(Array.FindAll(syntax.Clauses, other => !ReferenceEquals(other, clause)), limit =>
            BindLimit(limit, "A limit", "")
        );
        var cell = Cell.Of(array, domain.Indices, place);
        context.Add(
            body is null ? new ParameterStep(domain.Loops, cell, plan, list, limits) : new DefinitionStep(domain.Loops, cell, body)
        );
        return array;
    }

    private Limit BindLimit(ClauseSyntax clause, string role, string advice) =>
        clause.Value is ListSyntax
            ? throw context.Fail(Rule.WrongKind, clause.Value.Span, $"{role} cannot be a list. Give the list a name with `param`.")
            : new(clause.Word.Text, Fit(expressions.BindConstant(clause.Value, domain.Scope, role, advice)));

    /// <summary>Makes the free indices of an expression follow those of the declaration.</summary>
    private Plan Fit(Operand operand)
    {
        var declared = context.FrameOf(sets);
        if (Array.Find(operand.Frame.Axes, axis => declared.CountOf(axis.Set) == 0) is { } extra)
        {
            throw context.Fail(
                Rule.FreeIndex,
                operand.Span,
                $"{context.Quote(operand.Span)} runs over {Text.Code(extra.Set.Name)}, but {Text.Code(name)} does not. "
                    + $"Add that set to the indices of {Text.Code(name)}, or add the cells up with `sum`."
            );
        }

        expressions.Frames.RequireClearMatch(declared, operand);
        var aliases = operand
            .Frame.Axes.Except(domain.Loops.SelectMany(loop => loop.Binds))
            .Select(axis => new Alias(axis, domain.Indices[Array.IndexOf(declared.Axes, axis)]));
        domain = domain with { Loops = [.. domain.Loops, .. aliases] };
        return operand.Plan;
    }

    private ValueList BindList(ListSyntax list)
    {
        var (values, lengths) = (new List<ExpressionSyntax>(), new int[sets.Length]);
        Flatten(list, 0);
        return new(
            BindingContext.BindAll(values, value => expressions.BindScalar(value, Scope.Empty, "A listed value")),
            lengths,
            context.Place(list.Span)
        );

        void Flatten(ExpressionSyntax item, int level)
        {
            if (item is ListSyntax != level < sets.Length)
            {
                throw context.Fail(
                    Rule.WrongCount,
                    item.Span,
                    sets.Length == 0
                        ? $"{Text.Code(name)} is one number. Give it an index, as in `{name}[J]`, to take a list."
                        : $"{Text.Code(name)} needs lists nested {sets.Length} deep, one level for each of its sets."
                );
            }

            if (item is not ListSyntax { Items: var items })
            {
                values.Add(item);
                return;
            }

            if (lengths[level] > 0 && lengths[level] != items.Length)
            {
                throw context.Fail(
                    Rule.WrongCount,
                    item.Span,
                    $"This list has {Text.Count(items.Length, "value")}, but the one before it has {lengths[level]}."
                );
            }

            lengths[level] = items.Length;
            foreach (var inner in items)
                Flatten(inner, level + 1);
        }
    }
}
