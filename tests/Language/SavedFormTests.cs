using System.Globalization;
using System.Text;
using System.Text.Json;
using Plm.Dsl.Data;

namespace Plm.Tests.Language;

/// <summary>The examples' tables and models, saved in other ways, must give the clean files' problem.</summary>
public class SavedFormTests
{
    private static readonly Encoding Windows = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    private static readonly NumberFormatInfo German = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private static readonly Dictionary<string, Func<object[][], byte[]>> Forms = new()
    {
        ["tabs"] = rows => Saved(Csv(rows, "\t")),
        ["bars"] = rows => Saved(Csv(rows, "|")),
        ["json"] = rows => JsonSerializer.SerializeToUtf8Bytes(rows[1..].Select(row => rows[0].Cast<string>().Zip(row).ToDictionary())),
        ["xlsx"] = rows => Xlsx.Of(new Xlsx.Sheet("Sheet1", rows)),
        ["xlsx with a title"] = rows =>
            Xlsx.Of(
                new Xlsx.Sheet(
                    "Sheet1",
                    [
                        ["Report"],
                        ["Printed", 2026],
                        [],
                        .. rows,
                    ]
                )
            ),
        ["byte-order mark"] = rows => Saved(Csv(rows), Encoding.UTF8),
        ["unicode text"] = rows => Saved(Csv(rows, "\t").ReplaceLineEndings("\r\n"), Encoding.Unicode),
        ["windows-1252"] = rows =>
            Saved("Übersicht – März\r\n" + Csv(rows, ";", number => number.ToString("N2", German) + "\u00A0€"), Windows),
        ["decimal commas"] = rows => Saved(Csv(rows, ";", number => number.ToString("F1", German))),
        ["thousands"] = rows => Saved(Csv(rows, ",", number => FormattableString.Invariant($"\"{number:N0}\""))),
        ["thousands by spaces"] = rows => Saved(Csv(rows, ";", number => number.ToString("N0", German).Replace('.', '\u202F'))),
        ["dollars"] = rows => Saved(Csv(rows, ",", number => FormattableString.Invariant($"\" ${number:N0} \""))),
        ["percentages"] = rows => Saved(Csv(rows, ",", number => FormattableString.Invariant($"{number * 100}%"))),
        ["quotes"] = rows => Saved(Csv([.. rows.Select(row => row.Select(object (cell) => $"\"{cell}\"").ToArray())])),
        ["spaces round quotes"] = rows => Saved(Csv([.. rows.Select(row => row.Select(object (cell) => $" \"{cell}\" ").ToArray())])),
        ["a row of groups"] = rows => Saved("Unit,thousands\n,Input,,Output\nDept,all\n" + Csv(rows)),
        ["empty rows"] = rows => Saved("\n" + Csv(rows).Replace("\n", "\n\n,,\n", StringComparison.Ordinal)),
        ["title"] = rows => Saved("Charges, costs, and staff; \"draft\"\nPrinted;2026-01-31\n\n" + Csv(rows, ";")),
        ["title padded with separators"] = rows => Saved("Report,,,\n,,,\n" + Csv(rows)),
        ["separator line"] = rows => Saved("sep=;\n" + Csv(rows, ";")),
        ["upper-case headings"] = rows =>
            Saved(
                Csv([
                    [.. rows[0].Select(heading => $" {heading} ".ToUpperInvariant())],
                    .. rows[1..],
                ])
            ),
        ["lower-case headings"] = rows =>
            Saved(
                Csv([
                    [.. rows[0].Select(heading => heading is "C" ? heading : $"{heading}".ToLowerInvariant())],
                    .. rows[1..],
                ])
            ),
    };

    private static readonly string[] Examples = ["examples/hospital/hospital.plm", "examples/efficiency/efficiency.plm"];

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void A_table_in_another_form_gives_the_same_problem(string form)
    {
        foreach (var clean in Examples.Select(Load))
        {
            var saved = clean with { Data = [.. clean.Data.Select(file => file with { Content = Forms[form](Cells(file)) })] };
            Assert.Equal(ProblemText.Of(Run.Build(clean)), ProblemText.Of(InLocale(() => Run.Build(saved))));
        }
    }

    [Theory]
    [InlineData("utf-16", "\r\n", "≤", "≥", "·")]
    [InlineData("utf-8", "\r", "⩽", "⩾", "×")]
    [InlineData("windows-1252", "\r\n", "<=", ">=", "·")]
    public void A_model_pasted_from_a_paper_gives_the_same_problem(string encoding, string lineEnd, string most, string least, string times)
    {
        foreach (var clean in Examples.Select(Load))
        {
            var pasted = new StringBuilder(clean.Text)
                .Replace("<=", most)
                .Replace(">=", least)
                .Replace("*", times)
                .Replace(" + ", "\u00A0+\u00A0")
                .Replace("\n", lineEnd);
            var bytes = Saved(pasted.ToString(), encoding == "windows-1252" ? Windows : Encoding.GetEncoding(encoding));
            Assert.Equal(
                ProblemText.Of(Run.Build(clean)),
                ProblemText.Of(InLocale(() => Run.Build(clean with { Text = TextDecoder.Decode(bytes) })))
            );
        }
    }

    [Theory]
    [InlineData("Dept,C\ncardiology,746000\nradiology,643000\nlaboratory,352000\ntherapy,372000\nTotal,2113000", "PLM3013", 6, 1)]
    [InlineData("Dept,C\ncardiology,746000\nradiology,643000\nAll,1389000", "PLM3013", 4, 1)]
    [InlineData("Costs\n\nDept;C\ncardiology;746000\nradiology;n/a", "PLM3003", 5, 2)]
    [InlineData("Dept,C\ncardiology,746000\nSource: accounts", "PLM3002", 3, 2)]
    [InlineData("Dept,C\n#N/A,746000", "PLM3003", 2, 1)]
    public void A_row_that_is_not_data_is_named(string departments, string code, int row, int column)
    {
        var clean = Load(Examples[0]);
        var error = Run.Error(clean with { Data = [clean.Data[0], clean.Data[1] with { Content = Saved(departments) }] });
        Assert.Equal((code, row, column), (error.Code, error.Line, error.Column));
    }

    [Theory]
    [InlineData("q,0.04\n\nJ,c,w\n007,1,2", "PLM3010", "above the headings")]
    [InlineData("name,value\nq,0.04", "PLM3010", "transposed")]
    [InlineData("name,value\nrate,0.04", "PLM3010", "No heading")]
    [InlineData("Settings\nq,0.04", "PLM3010", "transposed")]
    [InlineData("Settings\nJ,w", "PLM3010", "no rows")]
    [InlineData("q = 0.04\nJ,w\n007,2", "PLM3010", "Give `q` a column")]
    [InlineData("J,w,,,\n007,2,,q,0.04", "PLM3010", "Give `q` a column")]
    [InlineData("J,w,,q,0.04\n007,2,,,", "PLM3010", "does not set `q`")]
    [InlineData("J,w (EUR)\n007,2", "PLM3010", "If it holds `w`")]
    [InlineData("J,weight\n007,2", "PLM3010", "no values")]
    [InlineData("J,w\nGrand total,9\nx,2", "PLM3012", "sounds like a total")]
    [InlineData("J,w\nsouth,1\nSouth,2", "PLM3012", "`South` and `south`")]
    [InlineData("J,w\n\"pipe,1\nbolt 5\",2", "PLM3012", "stray quote")]
    [InlineData("J,w\n007,352000\nnorth,372.000", "PLM3012", "read as 372")]
    [InlineData("J,w\n7,2", "PLM3012", "`7` is a new member of `J`, beside `007`")]
    [InlineData("J,w\nNorth ,2", "PLM3012", "beside `north`")]
    public void Data_that_would_leave_a_default_standing_draws_a_warning(string further, string code, string mention)
    {
        const string Model =
            """model M; set J; param c[J] default 1; param w[J] default 1; param q default 1; data "t.csv"; var x[J]; maximize (q*c*w)*x;""";
        var warning = Assert.Single(Run.Check(Model, ("t.csv", "J,c\n007,1\nnorth,2\nTotal Oil,4"), ("more.csv", further)).Diagnostics);
        Assert.Equal(code, warning.Code);
        Assert.Contains(mention, warning.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_row_of_data_with_names_of_the_model_is_not_taken_for_the_headings() =>
        Assert.Equal(
            "1 x[a,b] + 2 x[c,I]",
            ProblemText.Objective(
                Run.Build(
                    """model M; set I; set J; param c[I, J] default 0; data "t.csv"; var x[I, J]; maximize sum c*x;""",
                    ("t.csv", "I,J,c\na,b,1\nc,I,2")
                )
            )
        );

    [Theory]
    [InlineData(1252, "Größe – 5\u00A0€", false)]
    [InlineData(1251, "Север", true)]
    [InlineData(932, "北海道", true)]
    [InlineData(1252, "GrÃ¶ÃŸe é", true)]
    public void Text_that_is_neither_unicode_nor_western_draws_a_warning(int codePage, string label, bool warns)
    {
        var input = new ModelInput("m.plm", """model M; set J; data "t.csv"; var x[J]; maximize sum x;""")
        {
            Data = [new("t.csv", Saved($"J\na\n{label}", CodePagesEncodingProvider.Instance.GetEncoding(codePage)))],
        };
        Assert.Equal(warns ? [("PLM3012", 3)] : [], Run.Check(input).Diagnostics.Select(found => (found.Code, found.Line)));
    }

    [Fact]
    public void A_missing_cell_points_to_the_row_that_misspelt_its_member()
    {
        var clean = Load(Examples[0]);
        var charges = Encoding
            .UTF8.GetString(clean.Data[0].Content.Span)
            .Replace("radiology,mri", "Radiology,mri", StringComparison.Ordinal);
        Assert.Matches(
            "`Radiology` comes from line 9 of .*charges.csv. Did you mean `radiology`",
            Run.Error(clean with { Data = [clean.Data[0] with { Content = Saved(charges) }, clean.Data[1]] }).Message
        );
    }

    [Fact]
    public void A_division_by_zero_points_to_a_member_without_tuples()
    {
        var clean = Load(Examples[0]);
        Assert.EndsWith(
            "`therpy`, from line 2 of new.csv, is in `Dept` but in no member of `Item`. Did you mean `therapy`?",
            Run.Error(clean with { Data = [.. clean.Data, new("new.csv", Saved("Dept,C\ntherpy,400000"))] }).Message,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("J,c\n \"a, \"\" b\" , 1", "1 x[a, \" b]")]
    [InlineData("J,c\n5\" pipe,1\n\"x, \"\"y\"\" \",2", "1 x[5\" pipe] + 2 x[x, \"y\"]")]
    public void Only_the_spaces_outside_a_quoted_cell_are_dropped(string table, string expected) =>
        Assert.Equal(
            expected,
            ProblemText.Objective(Run.Build("""model M; set J; param c[J]; data "t.csv"; var x[J]; maximize c*x;""", ("t.csv", table)))
        );

    [Fact]
    public void A_member_may_start_as_a_comment_does() =>
        Assert.Equal(
            "1 x[#1] + 2 x[b] + 3 x[#3]",
            ProblemText.Objective(
                Run.Build(
                    """model M; set J; param c[J]; data "t.csv"; var x[J]; maximize c*x;""",
                    ("t.csv", "# Made up\nJ,c\n#1,1\nb,2\n#3,3")
                )
            )
        );

    [Fact]
    public void A_file_of_another_format_stands_in_for_one_that_is_missing()
    {
        var clean = Load(Examples[1]);
        Assert.Equal(
            ProblemText.Of(Run.Build(clean)),
            ProblemText.Of(Run.Build(clean with { Data = [new("new/branches.xlsx", Forms["xlsx"](Cells(clean.Data[0])))] }))
        );
    }

    private static ModelInput Load(string example) =>
        example == Examples[1] ? Repository.Load(example).With(("target", "Market")) : Repository.Load(example);

    /// <summary>Turkish has a decimal comma, and a capital of i that is not I.</summary>
    private static T InLocale<T>(Func<T> read)
    {
        var (culture, before) = (new CultureInfo("tr-TR") { NumberFormat = { NegativeSign = "−" } }, CultureInfo.CurrentCulture);
        try
        {
            CultureInfo.CurrentCulture = culture;
            return read();
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private static object[][] Cells(DataFile file) =>
        [
            .. Encoding
                .UTF8.GetString(file.Content.Span)
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => line.Split(',').Select(cell => long.TryParse(cell, out var number) ? number : (object)cell).ToArray()),
        ];

    private static string Csv(object[][] rows, string separator = ",", Func<long, string>? format = null) =>
        string.Concat(
            rows.Select(row =>
                string.Join(separator, row.Select(cell => cell is long number && format is not null ? format(number) : cell)) + "\n"
            )
        );

    private static byte[] Saved(string text, Encoding? encoding = null) =>
        [.. encoding?.GetPreamble() ?? [], .. (encoding ?? Encoding.UTF8).GetBytes(text)];
}
