using System.CommandLine;
using System.Globalization;

namespace Plm.Cli;

/// <summary>Reads options' values, and says what was wanted if one is wrong.</summary>
internal static class Usage
{
    public static CommandException Wrong(string message) => new(ExitCode.BadUsage, message);

    public static double? Number(ParseResult parsed, Option<string> option, string wanted, Predicate<double> fits) =>
        parsed.GetValue(option) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && fits(number) ? number
        : throw Wrong($"{option.Name} needs {wanted}, not {Text.Code(text)}.");
}
