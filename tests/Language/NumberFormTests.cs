using System.Globalization;

namespace Plm.Tests.Language;

public class NumberFormTests
{
    private const string Model = """model M; set J; param c[J]; data "t.csv"; var x[J]; maximize c*x;""";

    [Theory]
    [InlineData("1,5", 1.5)]
    [InlineData("0,125", 0.125)]
    [InlineData("1234,567", 1234.567)]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1,234,567", 1234567)]
    [InlineData("1.234.567", 1234567)]
    [InlineData("12,34,567", 1234567)]
    [InlineData("1 234,567", 1234.567)]
    [InlineData("1\u202F234\u202F567", 1234567)]
    [InlineData("1'234.50", 1234.5)]
    [InlineData("1,5E+03", 1500)]
    [InlineData("7.3%", 0.073)]
    [InlineData("7,3\u00A0%", 0.073)]
    [InlineData("%5", 0.05)]
    [InlineData("$181,000", 181000)]
    [InlineData("-$5.25", -5.25)]
    [InlineData("$-5", -5)]
    [InlineData("$ (1,200.00)", -1200)]
    [InlineData("($5)", -5)]
    [InlineData("(5%)", -0.05)]
    [InlineData("−5,25 €", -5.25)]
    [InlineData("5,25-", -5.25)]
    [InlineData("CHF 1’200", 1200)]
    [InlineData("R$ 3,10", 3.1)]
    [InlineData("=\"12\"", 12)]
    public void A_number_is_read_as_people_write_it(string text, double expected)
    {
        foreach (var separator in ",;\t")
        {
            var built = Run.Build(Model, ("t.csv", Table(separator, text)));
            Assert.Equal($"{Run.Number(expected)} x[r0]", ProblemText.Objective(built));
            Assert.Empty(built.Warnings);
        }
    }

    [Theory]
    [InlineData("-")]
    [InlineData("$")]
    [InlineData("5k")]
    [InlineData("5 M€")]
    [InlineData("50¢")]
    [InlineData("5‰")]
    [InlineData("1/2")]
    [InlineData("1 2")]
    [InlineData("1,2,3")]
    [InlineData("1,23,4.5")]
    [InlineData("1.234,567.8")]
    [InlineData("0,123,456")]
    [InlineData("01.02.2024")]
    [InlineData("2024-01-05")]
    [InlineData("10-20")]
    [InlineData("--5")]
    [InlineData("(-5)")]
    [InlineData("(5")]
    [InlineData("$5%")]
    [InlineData("5,-")]
    [InlineData("<5")]
    [InlineData("1,5e999")]
    public void Anything_else_is_refused(string text)
    {
        var error = Run.Error(Run.Input(Model, ("t.csv", Table(';', "1", text))));
        Assert.Equal(("PLM3003", 3, 2), (error.Code, error.Line, error.Column));
        Assert.Contains($"`{text}`", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(',', "1.234", 1.234, false)]
    [InlineData(',', "1,234", 1234.0, true)]
    [InlineData(',', "1.234 €", null, false)]
    [InlineData(';', "1.234", null, false)]
    [InlineData(';', "1,234", 1.234, true)]
    [InlineData(';', "1.234 €", 1234.0, true)]
    [InlineData('\t', "1.234", 1.234, true)]
    [InlineData('\t', "1,234", null, false)]
    [InlineData('\t', "$1.234", null, false)]
    public void A_lone_mark_before_three_digits_follows_custom_or_is_refused(char separator, string text, double? expected, bool warns)
    {
        var input = Run.Input(Model, ("t.csv", Table(separator, text)));
        Assert.Equal(
            expected is null ? ["PLM3003"]
                : warns ? ["PLM3012"]
                : [],
            Run.Check(input).Diagnostics.Select(found => found.Code)
        );
        if (expected is { } value)
            Assert.Equal($"{Run.Number(value)} x[r0]", ProblemText.Objective(Run.Build(input)));
    }

    [Theory]
    [InlineData("", "1.234", "2,5", "1234 x[r0] + 2.5 x[r1]")]
    [InlineData("", "1.234", "2.5", "1.234 x[r0] + 2.5 x[r1]")]
    [InlineData("", "2.000.000", "1,234", "2000000 x[r0] + 1.234 x[r1]")]
    [InlineData("decimal \",\"", "1.234", "1,234", "1234 x[r0] + 1.234 x[r1]")]
    [InlineData("decimal \".\"", "1.234", "1,234", "1.234 x[r0] + 1234 x[r1]")]
    public void Another_cell_or_the_statement_settles_the_mark(string clause, string first, string second, string expected)
    {
        foreach (var separator in ",;\t")
        {
            var built = Run.Build(
                Model.Replace("csv\"", $"csv\" {clause}", StringComparison.Ordinal),
                ("t.csv", Table(separator, first, second))
            );
            Assert.Equal(expected, ProblemText.Objective(built));
            Assert.Empty(built.Warnings);
        }
    }

    [Theory]
    [InlineData("1.5", "2,5", "`1.5` on line 2")]
    [InlineData("$5", "€5", "two units")]
    [InlineData("5%", "7", "no `%`")]
    public void Numbers_that_do_not_go_together_are_refused(string first, string second, string mention)
    {
        var error = Run.Error(Run.Input(Model, ("t.csv", Table(',', first, second))));
        Assert.Equal(("PLM3003", 3, 2), (error.Code, error.Line, error.Column));
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("5%", "0.05 x")]
    [InlineData("0,5", "0.5 x")]
    [InlineData("1.125", "1.125 x")]
    public void A_setting_is_read_the_same_way(string text, string expected) =>
        Assert.Equal(expected, ProblemText.Objective(Run.Build(Run.Input("model M; param q; var x; maximize q*x;").With(("q", text)))));

    /// <summary>The runtime's own formatting is the independent writer. The one exception, points between thousands in plain CSV, is left out.</summary>
    [Fact]
    public void A_formatted_table_is_read_right_or_draws_a_message()
    {
        (string Decimal, string Group)[] styles = [(".", ","), (",", "."), (",", "\u00A0"), (".", "’")];
        var quiet = 0;
        for (var seed = 0; seed < 2000; seed++)
        {
            var random = new Random(seed);
            var (style, separator, digits) = (styles[random.Next(4)], ",;\t"[random.Next(3)], random.Next(5));
            var format = new NumberFormatInfo
            {
                NumberDecimalSeparator = style.Decimal,
                NumberGroupSeparator = style.Group,
                NumberNegativePattern = random.Next(5),
            };
            var (pattern, unit) = ($"{"NF"[random.Next(2)]}{digits}", new[] { "", "", "\u00A0€" }[random.Next(3)]);
            var values = Enumerable
                .Range(0, random.Next(1, 5))
                .Select(_ => Math.Round((decimal)(Math.Pow(10, random.NextDouble() * 7) * (random.Next(4) == 0 ? -1 : 1)), digits))
                .ToList();
            var table = Table(separator, [.. values.Select(value => value.ToString(pattern, format) + unit)]);
            if (Run.Check(Model, ("t.csv", table)).Diagnostics is [var message, ..])
            {
                Assert.Contains("no cell shows the decimal mark", message.Message, StringComparison.Ordinal);
            }
            else if ((separator, style.Group, digits, unit) is not (',', ".", 0, ""))
            {
                var plain = Table(',', [.. values.Select(value => value.ToString("F5", CultureInfo.InvariantCulture))]);
                Assert.Equal(
                    ProblemText.Objective(Run.Build(Model, ("t.csv", plain))),
                    ProblemText.Objective(Run.Build(Model, ("t.csv", table)))
                );
                quiet++;
            }
        }

        Assert.InRange(quiet, 1800, 2000);
    }

    private static string Table(char separator, params string[] cells) =>
        $"J{separator}c\n"
        + string.Concat(cells.Select((cell, k) => $"r{k}{separator}\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"\n"));
}
