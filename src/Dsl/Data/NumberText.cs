using System.Globalization;

namespace Plm.Dsl.Data;

/// <summary>Reads a number the same way in every locale. What could mean two numbers is refused.</summary>
internal static class NumberText
{
    /// <summary>Empty text is NaN.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value))
            return true;
        if (text is ['−', .. var rest and [not ('-' or '+' or '−'), ..]] && TryParse(rest, out value))
        {
            value = -value;
            return true;
        }

        var word = text is ['+' or '-', .. var unsigned] ? unsigned : text;
        value =
            text.IsEmpty ? double.NaN
            : text[0] == '-' ? double.NegativeInfinity
            : double.PositiveInfinity;
        return text.IsEmpty
            || word.Equals("inf", StringComparison.OrdinalIgnoreCase)
            || word.Equals("infinity", StringComparison.OrdinalIgnoreCase);
    }

    public static ModelException Refusal(string text, string parameter, Location location) =>
        Rule.BadValue.Fail(
            location,
            $"{Text.Code(parameter)} needs a number, but this is {Text.Code(text)}."
                + (
                    !text.Any(char.IsAsciiDigit) ? " Leave the cell empty to use the parameter's default."
                    : text.Contains(',', StringComparison.Ordinal) ? " Write a point for decimals, and nothing between thousands."
                    : text.EndsWith('%') ? " Write a percentage as a fraction, such as 0.05."
                    : ""
                )
        );
}
