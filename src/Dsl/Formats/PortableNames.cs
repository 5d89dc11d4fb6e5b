namespace Plm.Dsl.Formats;

/// <summary>Names that every reader of MPS and LP takes.</summary>
internal static class PortableNames
{
    private const int LongestName = 200;

    private const string Keywords =
        "free inf infinity end st st. s.t. subject such bound bounds gen general generals int integer integers bin binary "
        + "binaries semi semis sos max min maximize minimize maximise minimise maximum minimum name rows columns rhs ranges marker endata "
        + "objsense qsection qcmatrix csection";

    /// <summary>Brackets become round, other signs become underscores, and names that then collide are numbered.</summary>
    public static string[] Of(IEnumerable<string> names, params string[] reserved)
    {
        var taken = new HashSet<string>([.. reserved, .. Keywords.Split(' ')], StringComparer.OrdinalIgnoreCase);
        var used = new HashSet<string>();
        return
        [
            .. names.Select(
                (name, k) =>
                {
                    var plain = string.Concat(
                        name.Take(LongestName)
                            .Select(c =>
                                c == '[' ? '('
                                : c == ']' ? ')'
                                : char.IsAsciiLetterOrDigit(c) || c is ',' or '.' or '(' or ')' ? c
                                : '_'
                            )
                    );

                    // A name must not read as a number, or as the exponent of one.
                    var readsAsNumber =
                        plain is not [>= 'A' and <= 'Z' or >= 'a' and <= 'z' or '_', ..]
                        || plain is ['e' or 'E'] or ['e' or 'E', >= '0' and <= '9', ..]
                        || plain.StartsWith("inf", StringComparison.OrdinalIgnoreCase)
                        || plain.StartsWith("nan", StringComparison.OrdinalIgnoreCase);
                    for (plain = readsAsNumber || taken.Contains(plain) ? "_" + plain : plain; !used.Add(plain);)
                        plain += $"_{k + 1}";
                    return plain;
                }
            ),
        ];
    }
}
