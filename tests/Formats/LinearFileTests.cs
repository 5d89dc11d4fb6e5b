using Plm.Dsl;
using Plm.Runtime.Solving;

namespace Plm.Tests.Formats;

public class LinearFileTests
{
    private const string Expected = """
        Maximize 3 x + -1 y + 0.5 w + 7
        0 <= x <= 4
        -inf <= y <= inf
        2 <= z <= 2
        -inf <= w <= -1
        cap: 6 <= 1 x + 2 y <= 10
        need: 1 <= 1 y + 1 z
        link: 3 <= 1 x + 15 w <= 5
        """;

    private const string Free = """
        * Made up.
        NAME sample
        OBJSENSE
            MAX
        ROWS
         N profit
         L cap
         G need
         N other
         E link
        COLUMNS
         x profit 3 cap 1
         x link 1 $ a comment
         y profit -1 cap 2
         y need 1 other 9
         z need 1
         w profit .5 link 1.5D1
        RHS
         B cap 10 need 1
         B link 5 profit -7
        RANGES
         R cap -4 link -2
        BOUNDS
         UP X x 4
         FR X y
         FX X z 2
         MI X w
         UP X w -1
        ENDATA
        """;

    private const string Lp = """
        \ Made up.
        MAXIMIZE
         profit: 3x - y + 0 z
           + 5e-1 w + 7
        Subject To
         cap: 6 <= x + 2 y =< 10
         need: y + z > 1  \ Strict signs mean the same.
         link: 5 >= x + 15 w >= 3
        Bounds
         x <= 4
         y free
         z = 2
         -inf <= w <= -1
        Generals
        End
        """;

    public static TheoryData<string, string> Forms =>
        new()
        {
            { "a.mps", Free },
            { "a.MPS", Free.Replace("OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE", StringComparison.Ordinal).ReplaceLineEndings("\r\n") },
            {
                "a.mps",
                Free.Replace(" B ", " ", StringComparison.Ordinal).Replace(" X ", " ", StringComparison.Ordinal).Replace(' ', '\t')
            },
            { "a.mps", Free.Replace("\n ", "\n", StringComparison.Ordinal) },
            {
                "a.mps",
                Free.Replace(" MI X w\n", "", StringComparison.Ordinal)
                    .Replace(" FR X y", " LO X y -1e30\n PL X y", StringComparison.Ordinal)
            },
            { "a.mps", Free.Replace("RANGES", " Second cap 99\nRANGES", StringComparison.Ordinal) },
            { "a.mps", Free.Replace(" z need", " M 'MARKER' 'INTORG'\n M 'MARKER' 'INTEND'\n z need", StringComparison.Ordinal) },
            { "a.mps", Free.Replace("\n", " * a note, 5\n   *and another\n", StringComparison.Ordinal) },
            { "a.mps", Free.Replace(" B ", " *B ", StringComparison.Ordinal).Replace("other", "*other", StringComparison.Ordinal) },
            { "a.lp", Lp },
            { "a.lp", Lp.Replace("\n", "\\* a note *\\\n", StringComparison.Ordinal) },
            { "a.lp", Lp.Replace("Bounds", "\\* old: x <= 1\n older: x <= 2 *\\\nBounds", StringComparison.Ordinal) },
            {
                "a.lp",
                Lp.Replace("MAXIMIZE\n profit:", "max", StringComparison.Ordinal)
                    .Replace("Subject To\n", "s.t.", StringComparison.Ordinal)
                    .ReplaceLineEndings("\r")
            },
        };

    [Theory]
    [MemberData(nameof(Forms))]
    public void Every_form_gives_the_same_program(string name, string text) => Assert.Equal(Expected, ProblemText.Of(Read(name, text)));

    /// <summary>HiGHS and SCIP read each of these the same way.</summary>
    [Theory]
    [InlineData(true, "", "0 <= x <= 1")]
    [InlineData(true, "UP B x 7.5", "0 <= x <= 7.5")]
    [InlineData(true, "LO B x 2", "2 <= x <= inf")]
    [InlineData(true, "PL B x", "0 <= x <= inf")]
    [InlineData(true, "MI B x", "-inf <= x <= inf")]
    [InlineData(true, "FR B x", "-inf <= x <= inf")]
    [InlineData(false, "BV B x", "0 <= x <= 1")]
    [InlineData(false, "BV B x 1", "0 <= x <= 1")]
    [InlineData(false, "LI B x -2", "-2 <= x <= inf")]
    [InlineData(false, "UI B x 9", "0 <= x <= 9")]
    public void A_marker_or_a_bound_makes_a_column_whole(bool isMarked, string bound, string expected)
    {
        var column = isMarked ? " M 'MARKER' 'INTORG'\n x c 1\n M 'MARKER' 'INTEND'" : " x c 1";
        var model = Read("a.mps", $"ROWS\n N c\nCOLUMNS\n{column}\n y c 1\nBOUNDS\n {bound}\nENDATA");
        Assert.Equal($"Minimize 1 x + 1 y\n{expected}, whole\n0 <= y <= inf", ProblemText.Of(model));
    }

    [Theory]
    [InlineData("General|x|Binary|y z")]
    [InlineData("BINARIES|y|z|Integers x")]
    [InlineData("gen|x y|bin|z y")]
    public void The_sections_of_an_lp_file_make_columns_whole(string sections)
    {
        var model = Read("a.lp", $"Min|x + y + z + w|Bounds|x >= -3|y free|z >= 1|{sections}|End".Replace('|', '\n'));
        Assert.Equal(
            "Minimize 1 x + 1 y + 1 z + 1 w\n-3 <= x <= inf, whole\n0 <= y <= 1, whole\n1 <= z <= 1, whole\n0 <= w <= inf",
            ProblemText.Of(model)
        );
    }

    [Fact]
    public void Fixed_columns_let_a_name_hold_spaces() =>
        Assert.Equal(
            "Minimize -2 MY X\n0 <= MY X <= 3\nROW 1: 1 MY X <= 4",
            ProblemText.Of(
                Read(
                    "a.mps",
                    """
                    NAME          SPACES
                    ROWS
                     N  COST
                     L  ROW 1       * a note
                    COLUMNS
                        MY X      COST              -2.0   ROW 1              1.0
                    RHS
                                  ROW 1              4.0 * a note
                    BOUNDS
                     UP BND 1     MY X               3.0
                    ENDATA
                    """
                )
            )
        );

    [Theory]
    [InlineData("a.mps", " z need 1", " M 'MARKER' 'SOSORG'\n z need 1", "PLM1005", 16)]
    [InlineData("a.mps", " FR X y", " SC X y 3", "PLM1005", 25)]
    [InlineData("a.mps", " FR X y", " UI X y many", "PLM3003", 25)]
    [InlineData("a.mps", "ENDATA", "QUADOBJ", "PLM1005", 29)]
    [InlineData("a.mps", "ENDATA", "", "PLM1002", 28)]
    [InlineData("a.mps", "RANGES", "RANGE", "PLM1002", 21)]
    [InlineData("a.mps", " z need 1", " z nede 1", "PLM2001", 16)]
    [InlineData("a.mps", " z need 1", " z need 1,5", "PLM3003", 16)]
    [InlineData("a.mps", " z need 1", " z need 1 need 2", "PLM3004", 16)]
    [InlineData("a.mps", " N other", " L cap", "PLM2002", 9)]
    [InlineData("a.mps", " FR X y", " UP X v 1", "PLM2001", 25)]
    [InlineData("a.lp", "Generals", "Generals\n x <= 3", "PLM1002", 15)]
    [InlineData("a.lp", "+ 7", "+ [ x^2 ] / 2", "PLM1005", 4)]
    [InlineData("a.lp", "3x", "3*x", "PLM1002", 3)]
    [InlineData("a.lp", "y + z > 1", "y > 1 z", "PLM1002", 7)]
    [InlineData("a.lp", "End", "", "PLM1002", 14)]
    [InlineData("a.lp", "y + z > 1", "y z > 1", "PLM1002", 7)]
    [InlineData("a.lp", "=< 10", ">= 10", "PLM2010", 6)]
    [InlineData("a.lp", "y + z > 1", "y + z > 1 + 2", "PLM1002", 7)]
    [InlineData("a.lp", "y + z > 1", "y + z > 1 000", "PLM1002", 7)]
    public void A_fault_is_named_with_its_line(string name, string right, string wrong, string code, int line)
    {
        var error = Assert.Single(
            IModelFile.Open(new(name, (name == "a.lp" ? Lp : Free).Replace(right, wrong, StringComparison.Ordinal))).Check().Diagnostics
        );
        Assert.Equal((code, line), (error.Code, error.Line));
    }

    [Theory]
    [InlineData("SOS\n s: S1:: x:1 y:2", "special ordered sets")]
    [InlineData(" s: S2:: x:1 y:2", "special ordered sets")]
    [InlineData("SOS1\n s: x:1 y:2", "section `SOS1`")]
    [InlineData("Bounds\n x <= 3\nsos2\n s: x:1 y:2", "section `sos2`")]
    [InlineData("Lazy Constraints\n l: x <= 1", "section `Lazy Constraints`")]
    [InlineData("User Cuts\n l: x <= 1", "section `User Cuts`")]
    [InlineData("General Constraints\n g: x = MAX ( y , 1 )", "section `General Constraints`")]
    [InlineData("PWLObj\n x: (0, 0) (1, 2)", "section `PWLObj`")]
    [InlineData("General\n x\nSOS2\n s: x:1 y:2", "section `SOS2`")]
    [InlineData("Binary\n x\nLazy Constraints\n l: x <= 1", "section `Lazy Constraints`")]
    [InlineData("Semi-Continuous\n x", "semi-continuous variables,")]
    [InlineData(" i: y = 1 -> x <= 2", "indicator constraints")]
    public void What_plm_does_not_solve_is_named(string section, string mention)
    {
        var error = Assert.Single(
            IModelFile.Open(new("a.lp", $"Maximize\n x\nSubject To\n c: x + y <= 4\n{section}\nEnd")).Check().Diagnostics
        );
        Assert.Equal("PLM1005", error.Code);
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    /// <summary>A bar stands for a line's end.</summary>
    [Theory]
    [InlineData("Max|x|st|a: x <= 7|\\* old *\\ b: x <= 2|End", 7.0, 5, "rest of its line")]
    [InlineData("Max|2 .x + ...1 + .5 ._y|st|.r: .x + ...1 + ._y <= 3|End", 6.0, 0, null)]
    [InlineData("Max|sos1 + pwl|st|sos1 + pwl <= 3|Bounds|scenario free|End", 3.0, 0, null)]
    [InlineData("Max|x + y|st|a: x <= 7|a: y <= 2|a_2: y <= 5|End", 9.0, 5, "this one is called `a_3`")]
    [InlineData("Max|x|st|x <= 7|End|Bounds|x <= 2|End", 7.0, 6, "after `End`")]
    [InlineData("Max|x|st|x <= 7|General|X|End", 7.0, 6, "making it whole changes nothing")]
    [InlineData("Max|x + y|st|x + y <= 7|General|x, y|End", 7.0, 6, "not commas")]
    [InlineData("ROWS| N c|COLUMNS| M 'MARKER' 'INTORG'| x c -1|ENDATA", -1.0, 5, "read as 0 or 1")]
    [InlineData("Max|x|st|x <= 7|End|\\ The end.", 7.0, 0, null)]
    [InlineData("Max|d|st|d >= -9|Bounds|d <= -4|End", null, 6, "write `-inf <= d <= -4`")]
    [InlineData("Max|d|st|d >= -9|Bounds|d <= -4|d >= -8|End", -4.0, 0, null)]
    [InlineData("Min|x/2|st|x >= 4|End", 0.0, 2, "`x/2` is read as the name")]
    [InlineData("Min|1,5x|st|x >= 4|End", 0.0, 2, "`,5x` is read as the name")]
    [InlineData("Min|x|st|2(x + y) >= 4|End", 0.0, 4, "`(x` is read as the name")]
    [InlineData("Min|y + x;|st|x >= 4|End", 0.0, 2, "`x;` is read as the name")]
    [InlineData("Min|−x|st|x <= 4|End", 0.0, 2, "`−x` is read as the name")]
    [InlineData("Min|x(a/1,2)|st|x(a/1,2) >= 4|End", 4.0, 0, null)]
    [InlineData("Max|x + y|st|y <= 1|Bounds|y <= 1e20|x <= 1e20|End", 1e20, 7, "1e20 on `x` decides")]
    [InlineData("Min|x|st|a: x >= -1e25|Bounds|x free|End", -1e25, 4, "-1e25 on `a` decides")]
    [InlineData("Max|x|st|1e-9 x <= 1e13|Bounds|x <= 1e21|End", 1e21, 6, "1e21 on `x` decides")]
    [InlineData("Min|x|st|a: x >= 1e20|End", 1e20, 4, "1e20 on `a` decides")]
    [InlineData("Max|x|st|x <= 7|Bounds|x <= 1e20|End", 7.0, 0, null)]
    [InlineData("ROWS| N c|COLUMNS| x c -1|BOUNDS| UP B x 1e20|ENDATA", -1e20, 6, "1e20 on `x` decides")]
    [InlineData("ROWS| N c|COLUMNS| x c 1|BOUNDS| UP B x 1e20|ENDATA", 0.0, 0, null)]
    [InlineData("*SENSE:Maximize|ROWS| N c|COLUMNS| x c 3|BOUNDS| UP B x 2|ENDATA", 0.0, 1, "`OBJSENSE MAX`")]
    [InlineData("*SENSE:Maximize|OBJSENSE MAX|ROWS| N c|COLUMNS| x c 3|BOUNDS| UP B x 2|ENDATA", 6.0, 0, null)]
    [InlineData("*SENSE:Minimize|ROWS| N c|COLUMNS| x c 3|ENDATA|* The end.", 0.0, 0, null)]
    [InlineData("ROWS| N c|COLUMNS| x c 3|ENDATA|QUADOBJ| x x 2|ENDATA", 0.0, 6, "after `ENDATA`")]
    public void A_file_gives_its_optimum_and_a_warning_where_that_may_surprise(string lines, double? optimum, int line, string? mention)
    {
        var model = Read(lines.Contains("ROWS", StringComparison.Ordinal) ? "a.mps" : "a.lp", lines.Replace('|', '\n'));
        Assert.Equal(mention is null ? [] : [line], model.Warnings.Select(warning => warning.Line));
        Assert.All(model.Warnings, warning => Assert.Contains(mention!, warning.Message, StringComparison.Ordinal));
        if (optimum is { } value)
            Run.AssertClose(value, Run.Solve(model).Objective);
        else
            Assert.Equal(SolveStatus.Infeasible, Run.Solve(model).Status);
    }

    [Theory]
    [InlineData("a.mps", Free)]
    [InlineData("a.lp", Lp)]
    public void Mutated_files_give_a_result_or_a_diagnostic(string name, string text)
    {
        var (random, solved) = (new Random(1), 0);
        for (var trial = 0; trial < 4000; trial++)
        {
            var (at, from) = (random.Next(text.Length - 8), random.Next(text.Length - 8));
            var mutant = text.Remove(at, random.Next(8)).Insert(at, text.Substring(from, random.Next(8)));
            var failure = Record.Exception(() => Run.Solve(Read(name, mutant)));
            Assert.True(failure is null or ModelException, $"{failure}\n{mutant}");
            solved += failure is null ? 1 : 0;
        }

        Assert.InRange(solved, 200, 3800);
    }

    private static BuiltModel Read(string name, string text) => IModelFile.Open(new(name, text)).Build();
}
