using System.Globalization;
using System.Text.RegularExpressions;

namespace Plm.Dsl.Data;

/// <summary>A cell's format, which alone tells a date or a time from a number of days.</summary>
internal sealed partial class NumberFormat
{
    private const int SecondsOfDay = 86_400;

    /// <summary>The day after 31 December 9999.</summary>
    private const int EndOfCalendar = 2_958_466;

    /// <summary>Spreadsheets count a 29 February 1900, which there was not.</summary>
    private const int FalseLeapDay = 60;

    private static readonly DateTime DayZero = new(1899, 12, 30);

    private readonly string code;
    private readonly bool hasDate;
    private readonly bool hasTime;
    private readonly bool hasSeconds;

    public NumberFormat(string code)
    {
        var letters = Literals().Replace(this.code = code, "").Split(';')[0].ToUpperInvariant().AsSpan();
        if (letters.ContainsAny("0#?"))
            return;
        (hasTime, hasSeconds) = (letters.ContainsAny("HS["), letters.Contains('S'));
        hasDate = letters.ContainsAny("YD") || (!hasTime && letters.Contains('M'));
    }

    public static NumberFormat General { get; } = new("");

    /// <summary>
    /// A format that a workbook gives by number alone. Each stands here for its kind, since their spelling varies by country.
    /// </summary>
    public static NumberFormat BuiltIn(uint id) =>
        new(
            id switch
            {
                1 => "0",
                2 => "0.00",
                18 or 20 or 32 or 75 => "h:mm",
                19 or 21 or 33 or (>= 45 and <= 47) or 76 or (>= 78 and <= 80) => "h:mm:ss",
                (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 50 and <= 58) or (>= 71 and <= 81) => "y-m-d",
                _ => "",
            }
        );

    /// <summary>A stored number, or the text of the date or time that it stands for.</summary>
    public object Read(double value, bool countsFrom1904)
    {
        var shift =
            countsFrom1904 ? 1462
            : value < FalseLeapDay ? 1
            : 0;
        if (!(hasDate || hasTime) || !(value >= 0 && value + shift < EndOfCalendar - 1e-5))
            return new SheetNumber(value, code);
        var time = TimeSpan.FromSeconds((long)Math.Round(value * SecondsOfDay));
        return hasTime && value < (hasDate ? 1 : FalseLeapDay) || (!hasDate && code.Contains("[h", StringComparison.OrdinalIgnoreCase))
            ? Spelt(time)
            : Spelt(DayZero.AddDays(shift) + time);
    }

    /// <summary>A date, a time or a duration that is stored in ISO 8601, spelt as if it were stored as a number.</summary>
    public string ReadIso(string text)
    {
        if (text is ['P', ..])
            return Spelt(System.Xml.XmlConvert.ToTimeSpan(text));
        var moment = DateTimeOffset.Parse(text.TrimStart('T'), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal).DateTime;
        moment = moment.AddMilliseconds(500).AddTicks(-(moment.AddMilliseconds(500).Ticks % TimeSpan.TicksPerSecond));
        return text is not [_, _, _, _, '-', ..] || (hasTime && moment.Year < 1900) ? Spelt(moment.TimeOfDay) : Spelt(moment);
    }

    private static string Spelt(DateTime moment) =>
        moment.ToString(moment.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture);

    /// <summary>Quoted and escaped text, colours, conditions, locales, and the fraction of a second.</summary>
    [GeneratedRegex(
        """  "[^"]*" | [\\_*]. | \[(?!(h+|m+|s+)\])[^\]]*\] | General | (?<=s\]?)[.,]0+ """,
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Literals();

    private string Spelt(TimeSpan time) =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{(long)time.TotalHours:00}:{time.Minutes:00}{(hasSeconds || time.Seconds != 0 ? $":{time.Seconds:00}" : "")}"
        );
}
