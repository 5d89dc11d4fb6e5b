using Plm.Dsl.Syntax;

namespace Plm.Dsl.Binding;

/// <summary>Binds the declaration of a set.</summary>
internal sealed class SetBinder(BindingContext context, ExpressionBinder expressions)
{
    public SetSymbol Bind(SetSyntax syntax)
    {
        var (name, place) = (syntax.Name.Text, context.Place(syntax.Name.Span));
        SetSymbol[] within =
        [
            .. BindingContext
                .BindAll(syntax.Within, context.ResolveSet)
                .SelectMany(set =>
                    set.HasTuples
                        ? throw context.Fail(
                            Rule.WrongKind,
                            syntax.Name.Span,
                            $"{Text.Code(set.Name)} lies within other sets itself. Name those: {Text.List(set.Axes.Select(axis => Text.Code(axis.Name)))}."
                        )
                        : set.Axes
                ),
        ];
        if (within.Length > DomainBinder.MostIndices)
            throw context.Fail(Rule.TooLarge, syntax.Name.Span, $"A tuple may have at most {DomainBinder.MostIndices} parts.");
        if (syntax.Range is var (from, to))
        {
            if (within.Length > 0)
                throw context.Fail(Rule.WrongKind, from.Span, "A set within others takes its members from data, or lists them in braces.");
            var ends = BindingContext.BindAll([from, to], end => expressions.BindScalar(end, Scope.Empty, "An end of a range"));
            var range = new SetSymbol(name, place, SetKind.Range, [])
            {
                Comment = syntax.Comment,
                Ends = ends is [Number first, Number last] ? (first.Value, last.Value) : null,
            };
            context.Add(new RangeStep(range, ends[0], ends[1]));
            return range;
        }

        var declared = new SetSymbol(name, place, syntax.Members is null ? SetKind.Data : SetKind.Listed, within)
        {
            Comment = syntax.Comment,
            Listed = Members(syntax.Members ?? [], Math.Max(1, within.Length)),
        };
        context.Add(new SetStep(declared));
        return declared;
    }

    private string[][] Members(Token[][] members, int arity)
    {
        var seen = new HashSet<string>();
        return BindingContext.BindAll(members, member =>
        {
            context.Checkpoint();
            var (span, labels) = (member[0].Span.To(member[^1].Span), Array.ConvertAll(member, token => token.Text));
            if (labels.Length != arity)
            {
                throw context.Fail(
                    Rule.WrongCount,
                    span,
                    $"Each member needs {Text.Count(arity, "part")}, one for each set after `within`, but this has {labels.Length}."
                );
            }

            return seen.Add(Composition.Decomposed(string.Join('\n', labels)))
                ? labels
                : throw context.Fail(Rule.DuplicateName, span, $"{context.Quote(span)} is listed twice.");
        });
    }
}
