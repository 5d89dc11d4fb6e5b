using System.Globalization;
using Microsoft.CodeAnalysis.CSharp;

namespace Plm.Generators;

/// <summary>Users' text and numbers as C#. Whatever they hold, they stay what they are.</summary>
internal static class CSharp
{
    public static string Literal(string text) => SymbolDisplay.FormatLiteral(text, quote: true);

    public static string Literal(int number) => number.ToString(CultureInfo.InvariantCulture);

    public static string Literal(double number) =>
        double.IsInfinity(number) ? (number > 0 ? "double.PositiveInfinity" : "double.NegativeInfinity")
        : number.ToString("R", CultureInfo.InvariantCulture) is var digits && digits.AsSpan().ContainsAny('.', 'E') ? digits
        : digits + ".0";

    public static string List(IEnumerable<string> items) => string.Join(", ", items);

    /// <summary>Text for a documentation comment, on one line.</summary>
    public static string Xml(string text) =>
        string.Concat(
            Text.Printable(text)
                .Select(c =>
                    c switch
                    {
                        '&' => "&amp;",
                        '<' => "&lt;",
                        '>' => "&gt;",
                        '\uFFFE' or '\uFFFF' => "?",
                        _ => c.ToString(),
                    }
                )
        );

    public static string Namespace(string dotted) =>
        string.Join('.', dotted.Split('.', StringSplitOptions.RemoveEmptyEntries).Select(part => new NameTable().Take(part)));
}

/// <summary>Gives out identifiers that keep the model's spelling where C# allows it.</summary>
internal sealed class NameTable(params IEnumerable<string> reserved)
{
    private readonly HashSet<string> taken = [.. reserved];
    private readonly HashSet<string> released = [];
    private readonly Dictionary<string, int> counts = [];

    /// <summary>A name that is taken gets an underscore.</summary>
    public string Take(string wanted)
    {
        var name = string.Concat(wanted.Select(c => SyntaxFacts.IsIdentifierPartCharacter(c) ? c : '_'));
        name = name == "" || !SyntaxFacts.IsIdentifierStartCharacter(name[0]) ? "_" + name : name;
        while (!taken.Add(name))
            name += "_";
        return
            SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None
            || name
                is "var"
                    or "await"
                    or "record"
                    or "required"
                    or "file"
                    or "scoped"
                    or "extension"
                    or "partial"
                    or "async"
                    or "dynamic"
                    or "nameof"
                    or "global"
                    or "when"
                    or "with"
                    or "from"
            ? "@" + name
            : name;
    }

    /// <summary>A name that has never been given out, so that it may be declared in any scope.</summary>
    public string Numbered(string stem)
    {
        while (true)
        {
            var name = stem + CSharp.Literal(counts[stem] = counts.GetValueOrDefault(stem) + 1);
            if (!released.Contains(name) && taken.Add(name))
                return name;
        }
    }

    public void Release(string name)
    {
        taken.Remove(name.TrimStart('@'));
        released.Add(name.TrimStart('@'));
    }
}
