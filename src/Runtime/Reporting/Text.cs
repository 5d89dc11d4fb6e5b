using System.Globalization;
using System.Text;

namespace Plm.Runtime.Reporting;

/// <summary>Numbers, names and lists as messages write them, whatever the machine's locale.</summary>
internal static class Text
{
    public static string Number(double value, int digits = 6)
    {
        if (double.IsInfinity(value))
            return value > 0 ? "inf" : "-inf";
        var rounded = double.Parse((value + 0.0).ToString("G" + digits, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return (double.IsFinite(rounded) ? rounded : value)
            .ToString("R", CultureInfo.InvariantCulture)
            .Replace("E-0", "e-", StringComparison.Ordinal)
            .Replace("E+", "e", StringComparison.Ordinal)
            .Replace('E', 'e');
    }

    public static string Exact(double value) => Number(value, 17);

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Writes control characters and direction marks as escapes, so that users' text cannot steer a terminal or forge a log line.</summary>
    public static string Printable(string text) =>
        text.Any(IsHidden) ? string.Concat(text.Select(c => IsHidden(c) ? $"\\u{(int)c:X4}" : c.ToString())) : text;

    public static string Shorten(string text, int longest = 60) =>
        text.Length <= longest ? text : text[..(longest - (char.IsHighSurrogate(text[longest - 4]) ? 4 : 3))] + "...";

    public static string Code(string text) => $"`{Shorten(text)}`";

    /// <summary>"a, b and c", cut short after a few.</summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 6) =>
        items.ToList() switch
        {
            [] => "",
            [var only] => only,
            var all when all.Count > most => string.Create(
                CultureInfo.InvariantCulture,
                $"{string.Join(", ", all[..(most - 1)])} {conjunction} {all.Count - most + 1:N0} more"
            ),
            var all => $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}",
        };

    /// <summary>A sentence that offers the candidate nearest to a misspelt word, or nothing.</summary>
    public static string DidYouMean(string word, IEnumerable<string> candidates)
    {
        var allowed =
            word.Length <= 2 ? 0
            : word.Length <= 5 ? 1
            : 2;
        var nearest = candidates
            .Take(10_000)
            .Where(candidate => candidate != word && candidate.Length <= 100 && Math.Abs(candidate.Length - word.Length) <= allowed)
            .Select(candidate => (Word: candidate, Distance: Distance(word.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(found => found.Distance <= allowed)
            .OrderBy(found => found.Distance)
            .FirstOrDefault()
            .Word;
        return nearest is null ? "" : $" Did you mean {Code(nearest)}?";
    }

    public static string Spelling(ModelClass modelClass) => Separated(modelClass.ToString(), '_');

    public static string Spelling(SolveStatus status) => Separated(status.ToString(), '_');

    public static string Spelling(ConflictKind kind) => Separated(kind.ToString(), '_');

    public static string Spelling(MoveReason reason) => Separated(reason.ToString(), '_');

    public static string Spelling(Verdict verdict) => Separated(verdict.ToString(), '_');

    public static string Spelling(SolveMethod method) => Separated(method.ToString(), '-');

    private static bool IsHidden(char c) => char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');

    private static string Separated(string name, char separator)
    {
        var words = new StringBuilder();
        foreach (var c in name)
            (words.Length > 0 && !char.IsLower(c) ? words.Append(separator) : words).Append(char.ToLowerInvariant(c));
        return words.ToString();
    }

    /// <summary>The number of insertions, deletions, changes and swaps of neighbours that turn one word into the other.</summary>
    private static int Distance(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[a.Length, b.Length];
    }
}
