using System.Buffers;
using System.Text.RegularExpressions;

namespace Plm.Dsl.Formats;

/// <summary>Looks for what is legal in an LP file, but is unlikely to be what someone who typed it meant.</summary>
internal static partial class LpSlips
{
    /// <summary>Most files have none of these, and never load the pattern.</summary>
    private static readonly SearchValues<char> Signs = SearchValues.Create(",/;−–×·");

    public static void Warn(LinearProgram program, Action checkpoint)
    {
        var hasOddName = false;
        foreach (var column in program.Columns)
        {
            checkpoint();
            if (column is { HasLower: false, Upper: < 0 })
            {
                program.Warn(
                    Rule.DoubtfulData,
                    column.Span,
                    $"{Text.Code(column.Name)} keeps the lower bound of zero that the format gives it, so it has no value "
                        + $"that is at most {Text.Exact(column.Upper)}. "
                        + $"To remove that bound, write `-inf <= {Text.Shorten(column.Name)} <= {Text.Exact(column.Upper)}`."
                );
            }

            if (!hasOddName && (hasOddName = LooksLikeArithmetic(column.Name)))
            {
                program.Warn(
                    Rule.DoubtfulData,
                    column.Span,
                    $"{Text.Code(column.Name)} is read as the name of one variable. The LP format has only terms such as "
                        + "`- 0.5 x`: no brackets, division, semicolons or commas in numbers."
                );
            }
        }
    }

    private static bool LooksLikeArithmetic(string name) =>
        name.AsSpan().Count('(') != name.AsSpan().Count(')') || (name.AsSpan().ContainsAny(Signs) && Arithmetic().IsMatch(name));

    /// <summary>As in <c>1,5x</c>, <c>1/2x</c>, <c>x/2</c>, <c>y;</c> and a minus pasted from a document.</summary>
    [GeneratedRegex(@"^[,/][0-9]|^[A-Za-z]\w*/[0-9.]+$|;$|[−–×·]")]
    private static partial Regex Arithmetic();
}
