using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Dsl.Data;

/// <summary>
/// A number as people write it, whatever the machine's locale. It has a value for each decimal mark, which is NaN if the text cannot have
/// that mark. Its unit is a currency, a percent sign or nothing.
/// </summary>
internal readonly partial record struct NumberText(double WithPoint, double WithComma, string Unit = "")
{
    private const int LongestDecorated = 100;

    private const string Currency =
        @"(?:(?:US|R|AU?|CA?|NZ|HK|S|MX)?\$|[\p{Sc}-[¢]]|kr\.?|zł|Kč|Fr\.?|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|BRL|MXN)";

    /// <summary>Such as <c>1,234</c>, whose mark may be decimal or lie between thousands.</summary>
    public bool IsAmbiguous => WithPoint != WithComma && !double.IsNaN(WithPoint) && !double.IsNaN(WithComma);

    /// <summary>The decimal mark, if only one fits.</summary>
    public char? ShownMark =>
        double.IsNaN(WithComma) ? '.'
        : double.IsNaN(WithPoint) ? ','
        : null;

    public double With(char mark) => mark == ',' ? WithComma : WithPoint;

    public static NumberText? Parse(ReadOnlySpan<char> text)
    {
        if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var plain) || !double.IsFinite(plain))
            return ParseDecorated(text);
        return text.IndexOf('.') is not (>= 0 and var point) ? new(plain, plain)
            : point == text.Length - 4 && text.TrimStart("+-") is { Length: >= 5 and <= 7 } and [not '0', ..] && !text.ContainsAny('e', 'E')
                ? new(plain, Math.Round(plain * 1000))
            : new(plain, double.NaN);
    }

    /// <summary>Apart from the rest, so that plain numbers never load its patterns.</summary>
    private static NumberText? ParseDecorated(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestDecorated || Parts().Match(text.ToString()) is not { Success: true, Groups: var parts })
            return null;
        var (signs, units) = (parts["sign"].Captures, parts["unit"].Captures);
        if (signs.Count + (parts["open"].Success ? 1 : 0) > 1 || units.Count > 1 || parts["open"].Success != parts["close"].Success)
            return null;
        var (sign, unit) = (parts["open"].Success || signs is [{ Value: not "+" }] ? -1 : 1, parts["unit"].Value);
        if (parts["infinity"].Success)
            return new(sign * double.PositiveInfinity, sign * double.PositiveInfinity);
        var exponent =
            (parts["exponent"].Success ? int.Parse(parts["exponent"].Value, CultureInfo.InvariantCulture) : 0) - (unit == "%" ? 2 : 0);
        var number = new NumberText(Value(PointDigits()), Value(CommaDigits()), unit);
        return double.IsNaN(number.WithPoint) && double.IsNaN(number.WithComma) ? null : number;

        // Moving the exponent, rather than dividing, gives 7.3% the very value of 0.073.
        double Value(Regex notation) =>
            notation.Match(parts["digits"].Value) is { Success: true, Groups: var digits }
            && double.Parse(
                FormattableString.Invariant(
                    $"0{string.Concat(digits["whole"].Value.Where(char.IsAsciiDigit))}.{digits["fraction"]}e{exponent}"
                ),
                CultureInfo.InvariantCulture
            )
                is < double.PositiveInfinity
                    and var size
                ? sign * size
                : double.NaN;
    }

    [GeneratedRegex(
        $@"^(?:(?<sign>[-+−–])\s*|(?<unit>%|{Currency})\s*|(?<open>\()\s*){{0,2}}"
            + @"(?:(?<infinity>(?i:inf|infinity)|∞)|(?<digits>[.,]?[0-9](?:[0-9.,'’\p{Zs}]*[0-9])?[.,]?)(?:[eE](?<exponent>[-+]?[0-9]{1,3}))?)"
            + $@"(?:(?<![.,])\s*(?<sign>-)|\s*(?<unit>%|{Currency})|\s*(?<close>\))){{0,2}}\z",
        RegexOptions.CultureInvariant
    )]
    private static partial Regex Parts();

    /// <summary>Groups have three digits or, as in India, two before the last.</summary>
    [GeneratedRegex(
        @"^(?<whole>[0-9]*|[1-9][0-9]{0,2}(?<gap>[,'’\p{Zs}])[0-9]{3}(?:\k<gap>[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.(?<fraction>[0-9]*))?\z"
    )]
    private static partial Regex PointDigits();

    [GeneratedRegex(@"^(?<whole>[0-9]*|[1-9][0-9]{0,2}(?<gap>[.'’\p{Zs}])[0-9]{3}(?:\k<gap>[0-9]{3})*)(?:,(?<fraction>[0-9]+))?\z")]
    private static partial Regex CommaDigits();
}
