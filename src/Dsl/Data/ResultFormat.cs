using System.Text.RegularExpressions;

namespace Plm.Dsl.Data;

/// <summary>What the writer and the reader of result files agree on. An instance says where a table of results has its columns.</summary>
/// <param name="Subject">The column that names the variable or constraint. In a summary it is -1.</param>
/// <param name="Value">The column of its value or dual. In a summary it is -1.</param>
internal sealed partial record ResultFormat(int Subject, int Value)
{
    public static readonly string[] Summary = ["status", "objective", "bound", "gap", "method", "pivots", "message"];

    /// <summary>A set with one of these names gets an underscore.</summary>
    public static readonly string[] FixedHeadings =
    [
        .. Summary,
        "variable",
        "value",
        "reduced_cost",
        "constraint",
        "dual",
        "allowed_decrease",
        "allowed_increase",
    ];

    public static bool IsFixed(string heading) => FixedHeadings.Contains(heading.Trim(), StringComparer.OrdinalIgnoreCase);

    /// <summary>Null for any other table. A result may have been edited, so the order of its columns does not count.</summary>
    public static ResultFormat? Of(string[] headings)
    {
        return Pair("variable", "value") ?? Pair("constraint", "dual") ?? (Summary.All(headings.Contains) ? new(-1, -1) : null);

        ResultFormat? Pair(string subject, string value) => (Find(subject), Find(value)) is ( >= 0, >= 0) and var (s, v) ? new(s, v) : null;

        int Find(string name) =>
            headings.Contains(name) ? Array.IndexOf(headings, name) : Array.FindIndex(headings, other => TableLayout.IsLike(other, name));
    }

    /// <summary>An apostrophe keeps a spreadsheet from running the text. A cell may also start after a semicolon or a tab.</summary>
    public static string Guarded(string text) => FormulaStart().Replace(text, "'");

    public static string Unguarded(string text) => Guard().Replace(text, "");

    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[ \u00A0"']*[-=+@＝＋－＠])""")]
    private static partial Regex FormulaStart();

    [GeneratedRegex("""(?<=^|[;\t\r\n])'(?=[ \u00A0"']*[-=+@＝＋－＠])""")]
    private static partial Regex Guard();
}
