using static Plm.Tests.Support.Xlsx;

namespace Plm.Tests.Language;

public class WorkbookTests
{
    private static readonly Sheet Costs = new("Costs", ["I", "c"], ["a", 1.125], ["b", 2]);

    private static readonly Dictionary<string, Func<Dictionary<string, string>, IEnumerable<KeyValuePair<string, string>>>> Packings = new()
    {
        ["as Excel saves it"] = parts => parts,
        ["strict"] = parts => parts.AsStrict(),
        ["strict, without content types"] = parts => parts.AsStrict().Where(part => part.Key[0] != '['),
        ["parts with other names"] = parts => parts.With("sharedStrings.xml", "words.xml").With("styles.xml", "looks.xml"),
        ["in another folder"] = parts => parts.With("xl/", "book/"),
        ["paths from the root"] = parts => parts.With("Target='w", "Target='/xl/w").With("Target='s", "Target='/xl/s"),
        ["paths in another case"] = parts => parts.With("Target='sharedStrings", "Target='SharedStrings"),
        ["backslashes"] = parts => parts.ToDictionary(part => part.Key.Replace('/', '\\'), part => part.Value),
        ["without content types or a root"] = parts => parts.Where(part => part.Key.StartsWith("xl/", StringComparison.Ordinal)),
        ["strings without a link"] = parts => parts.With("relationships/sharedStrings", "relationships/other"),
        ["styles without a link"] = parts => parts.With("relationships/styles", "relationships/other"),
        ["styles of the wrong type"] = parts => parts.With("spreadsheetml.styles+xml", "other+xml"),
        ["a link to nothing"] = parts =>
            parts.With("<Relationship Id='s0'", "<Relationship Id='lost' Type='urn:a/theme' Target='theme.xml'/><Relationship Id='s0'"),
        ["cells without places"] = parts =>
            parts.ToDictionary(part => part.Key, part => System.Text.RegularExpressions.Regex.Replace(part.Value, " r='[A-Z0-9]+'", "")),
        ["text in runs, with a reading"] = parts =>
            parts.With("<t xml:space='preserve'>north</t>", "<r><t>no</t></r><r><rPr><b/></rPr><t>rth</t></r><rPh><t>kita</t></rPh>"),
        ["text in the cell"] = parts => parts.With("t='s'><v>2</v>", "t='inlineStr'><is><t>n_x006F_rth</t></is>"),
        ["indented"] = parts => parts.With("><", ">\n  <"),
    };

    public static TheoryData<string> PackingNames => [.. Packings.Keys];

    [Theory]
    [MemberData(nameof(PackingNames))]
    public void Every_packing_gives_the_same_cells(string packing)
    {
        var parts = Parts(new Sheet("S", ["I", "c"], ["north", "72"], [new Raw("s='2'", "<v>45658</v>"), 2]));
        Assert.Equal("72 x[north] + 2 x[2025-01-01]", ProblemText.Objective(Run.Build(Input(Packings[packing](parts).Zipped()))));
    }

    [Fact]
    public void Without_its_strings_a_workbook_is_refused_and_not_read_as_their_numbers() =>
        Assert.Contains(
            "damaged",
            Run.Error(Input(Parts(Costs).Where(part => part.Key != "xl/sharedStrings.xml").Zipped())).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("s='2'", "45658", "0", "2025-01-01")]
    [InlineData("s='2'", "44196", "1", "2025-01-01")]
    [InlineData("s='2'", "44196", "true", "2025-01-01")]
    [InlineData("s='2'", "59", "false", "1900-02-28")]
    [InlineData("s='2'", "61", "false", "1900-03-01")]
    [InlineData("s='4'", "0.35416666666666663", "0", "08:30")]
    [InlineData("s='4'", "0.35416666666666663", "1", "08:30")]
    [InlineData("s='4'", "0", "0", "00:00")]
    [InlineData("s='5'", "45658.354166666664", "0", "2025-01-01 08:30:00")]
    [InlineData("s='6'", "1.5", "0", "36:00")]
    [InlineData("s='7'", "12", "0", "12")]
    [InlineData("s='2' t='d'", "2025-01-01", "1", "2025-01-01")]
    [InlineData("t='d'", "2025-01-01T00:00:00.000Z", "0", "2025-01-01")]
    [InlineData("s='5' t='d'", "2025-01-01T08:29:59.9999997", "0", "2025-01-01 08:30:00")]
    [InlineData("s='4' t='d'", "08:30:00", "0", "08:30")]
    [InlineData("s='6' t='d'", "PT36H", "0", "36:00")]
    public void A_date_or_time_has_one_spelling_however_it_is_stored(string attributes, string stored, string from1904, string member)
    {
        var parts = Parts(new Sheet("S", ["I", "c"], [new Raw(attributes, $"<v>{stored}</v>"), 2]))
            .With("<sheets>", $"<workbookPr date1904='{from1904}'/><sheets>");
        Assert.Equal($"2 x[{member}]", ProblemText.Objective(Run.Build(Input(parts.Zipped()))));
    }

    [Theory]
    [InlineData("t='e'", "#FIELD!")]
    [InlineData("t='e'", "#OF-NEXT-YEAR!")]
    [InlineData("t='str'", "#BLOCKED!")]
    [InlineData("t='str'", "#WERT!")]
    public void An_error_is_never_a_member(string type, string failure)
    {
        var error = Run.Error(Input(Of(new Sheet("S", ["I", "c"], ["a", 1], [new Raw(type, $"<v>{failure}</v>"), 2]))));
        Assert.Equal(("PLM3003", 3, $"`{failure}` is a formula's failure, not a member of `I`."), (error.Code, error.Line, error.Message));
    }

    [Fact]
    public void Codes_dates_percentages_formulas_and_text_are_read_as_they_show()
    {
        var book = Of(
            new Sheet(
                "Sheet1",
                [null, "Costs for next year"],
                [],
                [null, " i ", "C", "note"],
                [null, new Raw("s='1'", "<v>7</v>"), new Raw("s='3'", "<v>0.05</v>"), new Raw("t='e'", "<v>#REF!</v>")],
                [null, 7, new Raw("", "<f>1+1</f><v>2</v>")],
                [],
                [null, new Raw("s='2'", "<v>45658</v>"), "1.234,5"],
                [null, "empty", new Raw("t='str'", "<f>\"\"</f><v></v>")]
            )
            {
                Merged = ["B1:D1"],
            }
        );
        Assert.Equal("0.05 x[007] + 2 x[7] + 1234.5 x[2025-01-01] + 9 x[empty]", ProblemText.Objective(Run.Build(Input(book))));
    }

    [Fact]
    public void A_merged_cell_stands_for_each_of_its_rows()
    {
        var book = Of(new Sheet("S", ["I", "J", "w"], ["a", "p", 3], [null, "q", null], ["b", "p", 4]) { Merged = ["A2:A3", "C2:C3"] });
        var input = new ModelInput(
            "m.plm",
            """model M; set I; set J; param w[I, J] default 0; data "t.xlsx"; var x[I, J]; maximize sum w*x;"""
        );
        Assert.Equal("3 x[a,p] + 3 x[a,q] + 4 x[b,p]", ProblemText.Objective(Run.Build(input with { Data = [new("t.xlsx", book)] })));
    }

    [Fact]
    public void Each_visible_sheet_is_a_table_and_takes_the_mappings_that_fit_it()
    {
        var book = Of(
            new Sheet("Notes", ["Made up for a test."]),
            new("Old", ["I", "c"], ["z", 5]) { State = "hidden" },
            Costs,
            new("Weights", ["I", "weight"], ["b", 10])
        );
        var built = Run.Build(Input(book, "(w = \"weight\")"));
        Assert.Equal("1.125 x[a] + 20 x[b]", ProblemText.Objective(built));
        Assert.Empty(built.Warnings);
        Assert.Equal("5 x[z]", ProblemText.Objective(Run.Build(Input(book, "sheet \"old\""))));
        Assert.Contains("`Notes`, `Old`, `Costs` and `Weights`", Run.Error(Input(book, "sheet \"New\"")).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("t='e'", "<f>1/0</f><v>#DIV/0!</v>", "", "`#DIV/0!`")]
    [InlineData("", "<f>1+1</f><v></v>", "", "recalculate")]
    [InlineData("", "<f>1+1</f><v>0</v>", "<calcPr fullCalcOnLoad='1'/>", "recalculate")]
    [InlineData("s='2'", "<v>45658</v>", "", "`2025-01-01`")]
    [InlineData("t='b'", "<v>1</v>", "", "`TRUE`")]
    public void A_cell_without_a_number_is_named_and_never_takes_the_default(
        string attributes,
        string content,
        string calculation,
        string mention
    )
    {
        var error = Run.Error(
            Input(
                Parts(Costs, new("More", ["I", "c"], [], ["k", new Raw(attributes, content)]))
                    .With("</sheets>", "</sheets>" + calculation)
                    .Zipped()
            )
        );
        Assert.Equal(("PLM3003", "t.xlsx[More]", 3, 2), (error.Code, error.File, error.Line, error.Column));
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Sheets_that_disagree_are_both_named()
    {
        var error = Run.Error(Input(Of(Costs, new("Next", ["I", "c"], ["b", 3]))));
        Assert.Equal(("PLM3004", "t.xlsx[Next]"), (error.Code, error.File));
        Assert.Contains("line 3 of t.xlsx[Costs]", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_stray_cell_far_away_is_refused_at_once() =>
        Assert.Equal(
            "PLM3009",
            Run.Error(
                Input(
                    Of(
                        new Sheet(
                            "S",
                            [
                                [.. new object?[16_000], 1],
                            ]
                        )
                        {
                            FirstRow = 1_000_000,
                        }
                    )
                )
            ).Code
        );

    [Fact]
    public void Other_binary_files_are_told_apart()
    {
        Assert.Contains("password", Run.Error(Input([0xD0, 0xCF, 0x11, 0xE0, 0xA1])).Message, StringComparison.Ordinal);
        Assert.Contains("damaged", Run.Error(Input(Of(Costs)[..200])).Message, StringComparison.Ordinal);
        Assert.Contains("empty", Run.Error(Input(Of(new Sheet("S")))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_workbook_is_refused_or_read_right()
    {
        var sound = Of(Costs);
        for (var place = 4; place < sound.Length; place++)
        {
            var input = Input([.. sound[..place], (byte)(sound[place] ^ (1 << (place % 8))), .. sound[(place + 1)..]]);
            if (Run.Check(input) is { IsAccepted: true, Diagnostics: [] })
                Assert.Equal("1.125 x[a] + 2 x[b]", ProblemText.Objective(Run.Build(input)));
        }
    }

    private static ModelInput Input(byte[] book, string clauses = "") =>
        new(
            "m.plm",
            $"""model M; set I; param c[I] default 9; param w[I] default 1; data "t.xlsx" {clauses}; var x[I]; maximize (c*w)*x;"""
        )
        {
            Data = [new("t.xlsx", book)],
        };
}
