using static Plm.Tests.Support.Xlsx;

namespace Plm.Tests.Language;

public class WorkbookTests
{
    private static readonly Sheet Costs = new("Costs", ["I", "c"], ["a", 1.125], ["b", 2]);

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
        var error = Run.Error(Input(Of(calculation, Costs, new("More", ["I", "c"], [], ["k", new Raw(attributes, content)]))));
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
