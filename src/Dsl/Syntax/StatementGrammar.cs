using Pidgin;
using static Pidgin.Parser;
using static Plm.Dsl.Syntax.ExpressionGrammar;
using static Plm.Dsl.Syntax.Terminals;
using StatementParser = Pidgin.Parser<Plm.Dsl.Syntax.Token, Plm.Dsl.Syntax.StatementSyntax>;

namespace Plm.Dsl.Syntax;

/// <summary>One parser for each kind of statement, without its semicolon.</summary>
internal static class StatementGrammar
{
    private static readonly Parser<Token, BinderSyntax[]> Indices = Binders.Between(Word("["), Word("]")).OrElse([]);
    private static readonly Parser<Token, Token> Quoted = When(token => token.Kind == TokenKind.String, "text in double quotes");

    public static StatementParser Constraint { get; } =
        Map(
            StatementSyntax (label, body) => new ConstraintSyntax(label.Name, label.Domain, body),
            If(StartsLabel, Map((name, domain) => new Label(name, domain), Name, Indices.Before(Word(":")))).OrElse(new(null, [])),
            Comparison
        );

    /// <summary>The statements that start with a keyword.</summary>
    public static IReadOnlyDictionary<string, StatementParser> ByKeyword { get; } =
        new Dictionary<string, StatementParser>
        {
            ["model"] = Map(
                StatementSyntax (name, kind) => new HeaderSyntax(name, kind),
                Word("model").Then(Name),
                Word(":").Then(Name.Labelled("a class")).OrNull()
            ),
            ["set"] = Set(),
            ["param"] = Array("param"),
            ["var"] = Array("var"),
            ["let"] = Array("let"),
            ["data"] = Map(
                StatementSyntax (file, sheet, mark, mappings) => new DataSyntax(file, sheet, mark, mappings),
                Word("data").Then(Quoted),
                Word("sheet").Then(Quoted).OrNull(),
                Word("decimal").Then(When(token => token is { Kind: TokenKind.String, Text: "." or "," }, "`\".\"` or `\",\"`")).OrNull(),
                Map((name, heading) => new MappingSyntax(name, heading), Name.Before(Word("=")), Quoted.Or(Name)).InBrackets().OrElse([])
            ),
            ["maximize"] = Objective(true),
            ["minimize"] = Objective(false),
            ["maximise"] = Objective(true),
            ["minimise"] = Objective(false),
        };

    private static bool StartsLabel(Token token) => token.IsName && (token.Next.Is("[") ? token.Next.AfterGroup() : token.Next).Is(":");

    private static StatementParser Objective(bool maximizes) =>
        Name.Then(Additive).Select<StatementSyntax>(goal => new ObjectiveSyntax(maximizes, goal));

    private static StatementParser Array(string keyword)
    {
        var word = When(token => token.IsRelation || token.Is("default") || token.Is("in"), "a limit such as `>= 0`");
        var clause = Map((first, value) => new ClauseSyntax(first, value), Word(",").Then(word).Or(word), Additive);
        return Map(
            StatementSyntax (first, name, domain, kind, clauses) => new ArraySyntax(first, name, domain, kind, clauses),
            Word(keyword),
            Name,
            Indices,
            When(token => keyword == "var" && WholeSlips.IsKind(token), "`integer` or `binary`").OrNull(),
            clause.Repeated()
        );
    }

    private static StatementParser Set()
    {
        var number = When(token => token.Kind == TokenKind.Number, "a number");
        var member = OneOf(
            When(token => token.Kind is TokenKind.Name or TokenKind.Number or TokenKind.String, "a member"),
            Map(
                (minus, digits) => new Token(TokenKind.Number, "-" + digits.Text, minus.Span.To(digits.Span), false),
                Word("-").Labelled("a member"),
                number
            )
        );
        var members = member
            .Select(only => new[] { only })
            .Or(member.InBrackets())
            .SeparatedAndOptionallyTerminated(Word(","))
            .Between(Word("{"), Word("}"));
        var definition = OneOf(
            members.Select(listed => new Definition([.. listed], null)),
            Map((first, last) => new Definition(null, (first, last)), Additive.Before(Word("..")), Additive)
        );
        return Map(
            StatementSyntax (name, within, given) => new SetSyntax(name, within, given?.Members, given?.Range),
            Word("set").Then(Name),
            Word("within").Then(Name.InBrackets().Or(Name.Select(only => new[] { only }))).OrElse([]),
            Word("=").Then(definition).OrNull()
        );
    }

    private sealed record Definition(Token[][]? Members, (ExpressionSyntax First, ExpressionSyntax Last)? Range);

    private sealed record Label(Token? Name, BinderSyntax[] Domain);
}
