namespace Plm.Dsl.Syntax;

/// <summary>Advice for a syntax error that comes from asking for whole numbers as another language would.</summary>
internal static class WholeSlips
{
    public static bool IsKind(Token token) => token.Is("integer") || token.Is("binary");

    /// <summary>For a statement that starts with no keyword.</summary>
    public static string? AtStart(Token first) =>
        Meant(first) is { } kind && first.Next.IsName ? Example(first.Next.Is("var") ? first.Next.Next : first.Next, kind) : null;

    /// <summary>For a statement that breaks off between two tokens.</summary>
    public static string? Within(Token first, Token previous, Token found)
    {
        var name = first.Next;
        if (first.Text is "param" or "let" && Meant(found) is not null)
            return $" Only a `var` can be `integer` or `binary`. A `{first.Text}` holds any number.";
        if (!first.Is("var"))
            return null;
        if (previous.Is("in") && found.Is("{"))
            return Example(name, "binary");
        if (previous == name && found.IsName && Meant(found) is null && Meant(name) is { } leading)
            return Example(found, leading);
        if (Meant(found.Is(":") ? found.Next : found) is not { } kind)
            return null;
        return previous != name && IsKind(previous)
            ? " Keep one of the two words: `binary` is a whole number from 0 to 1."
            : Example(name, kind);
    }

    /// <summary>The kind of variable that a word would ask for elsewhere.</summary>
    public static string? Meant(Token word) =>
        word.Kind != TokenKind.Name
            ? null
            : word.Text.ToUpperInvariant() switch
            {
                "INTEGER" or "INTEGERS" or "INTEGRAL" or "INT" or "INTERGER" or "WHOLE" or "LONG" => "integer",
                "BINARY" or "BINARIES" or "BIN" or "BOOL" or "BOOLEAN" => "binary",
                _ => null,
            };

    private static string Example(Token name, string kind) =>
        $" Write `{kind}` after the variable's name and indices, and before any bounds: "
        + $"`var {(name.IsName ? Text.Shorten(name.Text) : "x")}{(name.Next.Is("[") ? "[...]" : "")} {kind}{(kind == "integer" ? " >= 0" : "")};`.";
}
