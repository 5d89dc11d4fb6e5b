namespace Plm.Dsl.Syntax;

internal enum TokenKind
{
    Name,
    Number,
    String,
    Symbol,

    /// <summary>Text that the lexer has already reported.</summary>
    Bad,
    End,
}

/// <summary>A word of the language. A string's text is without its quotes, and a pasted symbol's is its plain form.</summary>
internal sealed class Token(TokenKind kind, string text, TextSpan span, bool startsLine)
{
    public TokenKind Kind => kind;

    public string Text => text;

    public TextSpan Span => span;

    public bool StartsLine => startsLine;

    /// <summary>The grammar looks ahead through this, so it never backtracks. The end follows itself.</summary>
    public Token Next
    {
        get => field ?? this;
        set;
    }

    /// <summary>The comments on the lines just above and at the end of this token's line, if it is the first of that line.</summary>
    public string Comment { get; set; } = "";

    /// <summary>Whether it can name something. Every other keyword is known by its place.</summary>
    public bool IsName => kind == TokenKind.Name && text is not ("sum" or "inf" or "in") && !OpensConstraints;

    public bool OpensConstraints => Is("subject") && Next.Is("to");

    public bool IsRelation => kind == TokenKind.Symbol && text is "<=" or ">=" or "=" or "==" or "<" or ">" or "!=";

    public bool Is(string word) => kind is TokenKind.Name or TokenKind.Symbol && text == word;

    /// <summary>The token after the bracket that closes this one.</summary>
    public Token AfterGroup()
    {
        var (token, depth) = (this, 0);
        do
        {
            depth +=
                token.Is("(") || token.Is("[") ? 1
                : token.Is(")") || token.Is("]") ? -1
                : 0;
            token = token.Next;
        } while (depth > 0 && token.Kind != TokenKind.End && !token.Is(";"));
        return token;
    }
}
