using System.Globalization;
using System.Text;

namespace Plm.Dsl.Syntax;

/// <summary>Cuts a model into tokens, and accepts the symbols that come with text pasted from a paper.</summary>
internal sealed class Lexer(SourceText source, DiagnosticBag diagnostics, Action checkpoint)
{
    private readonly string text = source.Content;
    private readonly List<Token> tokens = [];
    private readonly List<string> commentsAbove = [];
    private Token? firstOfLine;
    private bool lineIsBlank = true;
    private int at;

    /// <summary>The tokens, of which the last is the end.</summary>
    public List<Token> Read()
    {
        while (at < text.Length)
        {
            checkpoint();
            var c = text[at];
            if (c is '\n' or '\r')
                EndLine();
            else if (char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B')
                at++;
            else if (c == '#')
                ReadComment();
            else if (c is '"' or '“')
                ReadString();
            else if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(Peek(1))))
                ReadNumber();
            else if (text.AsSpan(at).StartsWith("s.t.", StringComparison.Ordinal))
                ReadAbbreviation();
            else if (NameLength(at) is > 0 and var length)
                Add(TokenKind.Name, text.Substring(at, length), length);
            else
                ReadSymbol();
        }

        Add(TokenKind.End, "", 0);
        return tokens;
    }

    private static string? Plain(char pasted) =>
        pasted switch
        {
            '≤' or '⩽' or '≦' => "<=",
            '≥' or '⩾' or '≧' => ">=",
            '≠' => "!=",
            '−' or '–' => "-",
            '·' or '⋅' or '×' or '∗' => "*",
            _ => null,
        };

    private char Peek(int ahead) => at + ahead < text.Length ? text[at + ahead] : '\0';

    private int RestOfLine() => text.AsSpan(at).IndexOfAny('\n', '\r') is >= 0 and var length ? length : text.Length - at;

    /// <summary>In <c>1..9</c> the point belongs to the range.</summary>
    private int NumberLength()
    {
        var length = AfterDigits(0);
        if (Peek(length) == '.' && Peek(length + 1) != '.')
            length = AfterDigits(length + 1);
        var exponent = length + (Peek(length + 1) is '+' or '-' ? 2 : 1);
        return Peek(length) is 'e' or 'E' && char.IsAsciiDigit(Peek(exponent)) ? AfterDigits(exponent) : length;

        int AfterDigits(int ahead)
        {
            while (char.IsAsciiDigit(Peek(ahead)))
                ahead++;
            return ahead;
        }
    }

    private int NameLength(int start)
    {
        var end = start;
        while (
            end < text.Length
            && Rune.TryGetRuneAt(text, end, out var rune)
            && (
                Rune.IsLetter(rune)
                || rune.Value == '_'
                || (
                    end > start
                    && Rune.GetUnicodeCategory(rune)
                        is UnicodeCategory.DecimalDigitNumber
                            or UnicodeCategory.NonSpacingMark
                            or UnicodeCategory.SpacingCombiningMark
                )
            )
        )
        {
            end += rune.Utf16SequenceLength;
        }

        return end - start;
    }

    private void EndLine()
    {
        if (lineIsBlank)
            commentsAbove.Clear();
        at += text[at] == '\r' && Peek(1) == '\n' ? 2 : 1;
        (firstOfLine, lineIsBlank) = (null, true);
    }

    private void ReadComment()
    {
        var length = RestOfLine();
        var comment = text.Substring(at, length).TrimStart('#').Trim();
        if (firstOfLine is null)
            commentsAbove.Add(comment);
        else
            firstOfLine.Comment = $"{firstOfLine.Comment} {comment}".Trim();
        (at, lineIsBlank) = (at + length, false);
    }

    private void ReadString()
    {
        var rest = text.AsSpan(at + 1);
        var end = rest.IndexOfAny(text[at] == '"' ? "\"\n\r" : "”\n\r");
        if (end >= 0 && rest[end] is '"' or '”')
            Add(TokenKind.String, rest[..end].ToString(), end + 2);
        else
            Reject(RestOfLine(), "This text has no closing quote on its line.");
    }

    /// <summary><c>s.t.</c> is <c>subject to</c>.</summary>
    private void ReadAbbreviation()
    {
        Add(TokenKind.Name, "subject", 2);
        Add(TokenKind.Name, "to", 2);
    }

    private void ReadNumber()
    {
        var number = text.Substring(at, NumberLength());
        if (NameLength(at + number.Length) is > 0 and var length)
        {
            var name = text.Substring(at + number.Length, length);
            Reject(
                number.Length + length,
                $"{Text.Code(number + name)} is neither a number nor a name. Write {Text.Code($"{number}*{name}")} for a product, or put a member in quotes."
            );
        }
        else if (double.IsInfinity(double.Parse(number, CultureInfo.InvariantCulture)))
        {
            Reject(number.Length, $"{Text.Code(number)} is beyond the largest number, 1e308. Write `inf` for no limit.");
        }
        else
        {
            Add(TokenKind.Number, number, number.Length);
        }
    }

    private void ReadSymbol()
    {
        var (c, pair) = (text[at], $"{text[at]}{Peek(1)}");
        if (pair is "<=" or ">=" or "==" or "!=" or "..")
        {
            Add(TokenKind.Symbol, pair, 2);
        }
        else if (pair is "//" or "/*")
        {
            Reject(RestOfLine(), "A comment starts with `#`.", keep: false);
        }
        else if (
            pair switch
            {
                "**" => "^",
                "=<" => "<=",
                "=>" => ">=",
                "<>" => "!=",
                ":=" => "=",
                "&&" => "and",
                "||" => "or",
                _ => null,
            } is
            { } meant
        )
        {
            Reject(2, $"`{pair}` is not part of the language. Write `{meant}`.");
        }
        else if ("+-*/^()[]{},;:<>=".Contains(c, StringComparison.Ordinal))
        {
            Add(TokenKind.Symbol, c.ToString(), 1);
        }
        else if (Plain(c) is { } plain)
        {
            Add(TokenKind.Symbol, plain, 1);
        }
        else
        {
            RejectCharacter(c);
        }
    }

    private void RejectCharacter(char c)
    {
        var length =
            c == '\''
            && text.AsSpan(at + 1, Math.Min(200, text.Length - at - 1)) is var rest
            && rest.IndexOfAny('\'', '\n') is >= 0 and var end
            && rest[end] == '\''
                ? end + 2
            : char.IsSurrogatePair(text, at) ? 2
            : 1;
        var advice = c switch
        {
            '\'' => " Text goes in double quotes.",
            '²' or '³' => " Write a power with `^`.",
            '%' => " Write a percentage as a fraction, such as 0.05.",
            '∑' => " Write `sum`.",
            '∈' => " Write `in`.",
            '∞' => " Write `inf`.",
            _ => "",
        };
        Reject(length, $"{Text.Code(text.Substring(at, length))} is not part of the language.{advice}");
    }

    private void Reject(int length, string message, bool keep = true)
    {
        // A run of such text is one mistake.
        if (tokens is not [.., { Kind: TokenKind.Bad, Span.End: var end }] || end != at)
            diagnostics.Add(Rule.BadCharacter, new(at, length), message);
        if (keep)
            Add(TokenKind.Bad, "", length);
        else
            at += length;
    }

    private void Add(TokenKind kind, string word, int length)
    {
        var token = new Token(kind, word, new(at, length), firstOfLine is null);
        if (firstOfLine is null)
        {
            (firstOfLine, lineIsBlank, token.Comment) = (token, false, string.Join(' ', commentsAbove));
            commentsAbove.Clear();
        }

        if (tokens.Count > 0)
            tokens[^1].Next = token;
        tokens.Add(token);
        at += length;
    }
}
