using Pidgin;

namespace Plm.Dsl.Syntax;

/// <summary>Parsers of single tokens, labelled as error messages name them.</summary>
internal static class Terminals
{
    public static Parser<Token, Token> Name { get; } = When(token => token.IsName, "a name");

    public static Parser<Token, Token> Relation { get; } = When(token => token.IsRelation, "a relation such as `<=`");

    public static Parser<Token, Token> When(Func<Token, bool> fits, string label) => Parser<Token>.Token(fits).Labelled(label);

    public static Parser<Token, Token> Word(string word) => When(token => token.Is(word), $"`{word}`");

    public static Parser<Token, T[]> Commas<T>(this Parser<Token, T> item) =>
        item.SeparatedAtLeastOnce(Word(",")).Select(items => items.ToArray());

    public static Parser<Token, T[]> Repeated<T>(this Parser<Token, T> item) => item.Many().Select(items => items.ToArray());

    public static Parser<Token, T[]> InBrackets<T>(this Parser<Token, T> item) => item.Commas().Between(Word("("), Word(")"));

    public static Parser<Token, T> OrElse<T>(this Parser<Token, T> parser, T absent) => parser.Or(Parser<Token>.Return(absent));

    public static Parser<Token, T?> OrNull<T>(this Parser<Token, T> parser)
        where T : class => parser.Select<T?>(found => found).OrElse(null);

    /// <summary>Runs the parser only if the next token passes the test, which may look further ahead.</summary>
    public static Parser<Token, T> If<T>(Func<Token, bool> test, Parser<Token, T> parser) =>
        Parser.Lookahead(Parser<Token>.Token(test)).Then(parser);
}
