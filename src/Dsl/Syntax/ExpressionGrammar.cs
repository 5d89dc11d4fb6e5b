using System.Globalization;
using Pidgin;
using static Pidgin.Parser;
using static Plm.Dsl.Syntax.Terminals;
using ExpressionParser = Pidgin.Parser<Plm.Dsl.Syntax.Token, Plm.Dsl.Syntax.ExpressionSyntax>;

namespace Plm.Dsl.Syntax;

/// <summary>Expressions, index domains and conditions. Inner products depend on what names mean, so the binder finds them.</summary>
internal static class ExpressionGrammar
{
    /// <summary>The label of every token that can start one. A label on a longer parser would hide the errors inside it.</summary>
    private const string AnExpression = "an expression";

    static ExpressionGrammar()
    {
        ExpressionParser? addition = null,
            product = null,
            exponent = null;
        Parser<Token, ConditionSyntax>? condition = null;
        Additive = Rec(() => addition ?? throw new InvalidOperationException());
        var term = Rec(() => product ?? throw new InvalidOperationException());
        var anyCondition = Rec(() => condition ?? throw new InvalidOperationException());

        var indices = Name.InBrackets().Or(Name.Select(name => new[] { name })).Before(Word("in"));
        Binders = Map(
                (names, set, test) => new BinderSyntax(names, set, test),
                If(StartsIndices, indices).OrElse([]),
                Name.Labelled("a set"),
                Word(":").Then(anyCondition).OrNull()
            )
            .Commas();
        Comparison = Map(
            (first, rest) => new ComparisonSyntax([first, .. rest.Select(link => link.Side)], [.. rest.Select(link => link.Relation)]),
            Additive,
            Map((relation, side) => new Link(relation, side), Relation, Additive).AtLeastOnce()
        );
        condition = Condition(anyCondition, indices);

        var signs = When(token => token.Is("-") || token.Is("+"), AnExpression).Repeated();
        var power = Map(
            (root, raised) => raised is null ? root : new PowerSyntax(root, raised),
            Primary(term),
            Word("^").Then(Rec(() => exponent ?? throw new InvalidOperationException())).OrNull()
        );
        var factor = Map((before, operand) => new Signed(before, operand), signs, power);
        exponent = factor.Select(only => Product([new(false, only)]));
        product = Map(
            (first, rest) => Product([new(false, first), .. rest]),
            factor,
            Map((word, next) => new Chained<Signed>(word.Is("/"), next), Word("*").Or(Word("/")), factor).Repeated()
        );
        addition = Map(
            (first, rest) => rest.Length == 0 ? first : new AdditionSyntax([new(false, first), .. rest]),
            term,
            Map((word, next) => new Chained<ExpressionSyntax>(word.Is("-"), next), Word("+").Or(Word("-")), term).Repeated()
        );
    }

    public static ExpressionParser Additive { get; }

    public static Parser<Token, BinderSyntax[]> Binders { get; }

    public static Parser<Token, ComparisonSyntax> Comparison { get; }

    /// <summary>Whether <c>i in</c> or <c>(i, j) in</c> starts here.</summary>
    private static bool StartsIndices(Token token)
    {
        if (!token.Is("("))
            return token.IsName && token.Next.Is("in");
        do token = token.Next.IsName ? token.Next.Next : token.Next;
        while (token.Is(","));
        return token.Is(")") && token.Next.Is("in");
    }

    private static Parser<Token, Token> Opening(string word) => Word(word).Labelled(AnExpression);

    private static ExpressionSyntax Product(Chained<Signed>[] factors)
    {
        if (factors is [(_, ([], var only))])
            return only;
        var negated = factors.SelectMany(factor => factor.Operand.Signs).Count(sign => sign.Is("-")) % 2 == 1;
        var start = factors[0].Operand.Signs is [var sign, ..] ? sign.Span : factors[0].Operand.Value.Span;
        return new ProductSyntax(
            negated,
            Array.ConvertAll(factors, factor => new Chained<ExpressionSyntax>(factor.Inverts, factor.Operand.Value)),
            start.To(factors[^1].Operand.Value.Span)
        );
    }

    private static ExpressionParser Primary(ExpressionParser term)
    {
        var items = Additive.Commas();
        return OneOf(
            When(token => token.Kind == TokenKind.Number || token.Is("inf"), AnExpression)
                .Select<ExpressionSyntax>(token => new NumberSyntax(
                    token.Is("inf") ? double.PositiveInfinity : double.Parse(token.Text, CultureInfo.InvariantCulture),
                    token.Span
                )),
            Map(
                ExpressionSyntax (name, domain, body) => new ReductionSyntax(name, domain, body),
                When(
                    token =>
                        (token.Is("sum") || token.Is("min") || token.Is("max")) && token.Next.Is("(") && StartsIndices(token.Next.Next),
                    AnExpression
                ),
                Binders.Between(Word("("), Word(")")),
                term
            ),
            Map(
                ExpressionSyntax (name, arguments, close) => new CallSyntax(name, arguments, name.Span.To(close.Span)),
                When(token => (token.IsName || token.Is("sum")) && token.Next.Is("("), AnExpression).Before(Word("(")),
                items,
                Word(")")
            ),
            Map(
                ExpressionSyntax (name, subscripts, close) => new SubscriptSyntax(name, subscripts, name.Span.To(close.Span)),
                When(token => token.IsName && token.Next.Is("["), AnExpression).Before(Word("[")),
                items,
                Word("]")
            ),
            Name.Labelled(AnExpression).Select<ExpressionSyntax>(name => new NameSyntax(name)),
            Map(
                ExpressionSyntax (open, inner, close) => new BracketSyntax(inner, open.Span.To(close.Span)),
                Opening("("),
                Additive,
                Word(")")
            ),
            Map(ExpressionSyntax (word, body) => new TotalSyntax(body, word.Span.To(body.Span)), Opening("sum"), term),
            Map(ExpressionSyntax (open, listed, close) => new ListSyntax(listed, open.Span.To(close.Span)), Opening("["), items, Word("]")),
            When(token => token.Kind == TokenKind.String, AnExpression).Select<ExpressionSyntax>(token => new StringSyntax(token))
        );
    }

    private static Parser<Token, ConditionSyntax> Condition(Parser<Token, ConditionSyntax> anyCondition, Parser<Token, Token[]> indices)
    {
        var simple = OneOf(
            If(StartsIndices, Map(ConditionSyntax (names, set) => new MembershipSyntax(names, set), indices, Name.Labelled("a set"))),
            If(OpensGroup, anyCondition.Between(Word("("), Word(")"))),
            Comparison.Cast<ConditionSyntax>()
        );
        var negatable = Map(
            (nots, operand) => nots.Length % 2 == 1 ? new NotSyntax(operand) : operand,
            When(token => token.Is("not") && !token.Next.IsRelation, "`not`").Repeated(),
            simple
        );
        return Joined(Joined(negatable, "and"), "or");

        static Parser<Token, ConditionSyntax> Joined(Parser<Token, ConditionSyntax> operand, string word) =>
            operand
                .SeparatedAtLeastOnce(Word(word))
                .Select(found => found.ToArray())
                .Select(all => all is [var only] ? only : new JunctionSyntax(word == "and", all));

        // Brackets round arithmetic are followed by more of their comparison.
        static bool OpensGroup(Token token) =>
            token.Is("(")
            && token.AfterGroup() is { IsRelation: false } after
            && !(after.Kind == TokenKind.Symbol && after.Text is "+" or "-" or "*" or "/" or "^");
    }

    private sealed record Signed(Token[] Signs, ExpressionSyntax Value);

    private sealed record Link(Token Relation, ExpressionSyntax Side);
}
