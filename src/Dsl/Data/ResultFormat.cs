using System.Text.RegularExpressions;

namespace Plm.Dsl.Data;

/// <summary>What the writer and the reader of result files agree on. An instance says where a table of results has its columns.</summary>
/// <param name="Subject">The column that names the variable or constraint. The indices follow it. In a summary it is -1.</param>
/// <param name="Value">The column after the indices.</param>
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

    public IEnumerable<int> Indices => Enumerable.Range(Subject + 1, Value - Subject - 1);

    /// <summary>Null for any other table. With <c>--each</c>, the member comes first.</summary>
    public static ResultFormat? Of(string[] headings)
    {
        if (headings.Length <= Summary.Length + 1 && headings.AsSpan().EndsWith(Summary))
            return new(-1, 0);
        var (subject, value) = headings switch
        {
            [.., "value"] => (Array.IndexOf(headings, "variable"), headings.Length - 1),
            [.., "value", "reduced_cost"] => (Array.IndexOf(headings, "variable"), headings.Length - 2),
            [.., "dual", "allowed_decrease", "allowed_increase"] => (Array.IndexOf(headings, "constraint"), headings.Length - 3),
            _ => (-1, 0),
        };
        return subject is 0 or 1 || (subject == 3 && headings is [_, "status", "objective", ..]) ? new(subject, value) : null;
    }

    /// <summary>An apostrophe keeps a spreadsheet from running the text. One that splits at semicolons or tabs starts a cell there too.</summary>
    public static string Guarded(string text) => FormulaStart().Replace(text, "'");

    public static string Unguarded(string text) => Guard().Replace(text, "");

    [GeneratedRegex("""(?<=^|[;\t\r\n])(?=[ \u00A0"']*[-=+@＝＋－＠])""")]
    private static partial Regex FormulaStart();

    [GeneratedRegex("""(?<=^|[;\t\r\n])'(?=[ \u00A0"']*[-=+@＝＋－＠])""")]
    private static partial Regex Guard();
}
