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
            { "a.lp", Lp },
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
                     L  ROW 1
                    COLUMNS
                        MY X      COST              -2.0   ROW 1              1.0
                    RHS
                                  ROW 1              4.0
                    BOUNDS
                     UP BND 1     MY X               3.0
                    ENDATA
                    """
                )
            )
        );

    [Theory]
    [InlineData("a.mps", " z need 1", " M 'MARKER' 'INTORG'", "PLM1005", 16)]
    [InlineData("a.mps", " FR X y", " BV X y", "PLM1005", 25)]
    [InlineData("a.mps", "ENDATA", "QUADOBJ", "PLM1005", 29)]
    [InlineData("a.mps", "ENDATA", "", "PLM1002", 28)]
    [InlineData("a.mps", "RANGES", "RANGE", "PLM1002", 21)]
    [InlineData("a.mps", " z need 1", " z nede 1", "PLM2001", 16)]
    [InlineData("a.mps", " z need 1", " z need 1,5", "PLM3003", 16)]
    [InlineData("a.mps", " z need 1", " z need 1 need 2", "PLM3004", 16)]
    [InlineData("a.mps", " N other", " L cap", "PLM2002", 9)]
    [InlineData("a.mps", " FR X y", " UP X v 1", "PLM2001", 25)]
    [InlineData("a.lp", "Generals", "Generals\n x", "PLM1005", 14)]
    [InlineData("a.lp", "+ 7", "+ [ x^2 ] / 2", "PLM1005", 4)]
    [InlineData("a.lp", "3x", "3*x", "PLM1002", 3)]
    [InlineData("a.lp", "y + z > 1", "y > 1 z", "PLM1002", 7)]
    [InlineData("a.lp", "End", "", "PLM1002", 14)]
    [InlineData("a.lp", "y + z > 1", "y z > 1", "PLM1002", 7)]
    [InlineData("a.lp", "=< 10", ">= 10", "PLM2010", 6)]
    [InlineData("a.lp", "need:", "cap:", "PLM2002", 7)]
    public void A_fault_is_named_with_its_line(string name, string right, string wrong, string code, int line)
    {
        var error = Assert.Single(
            IModelFile.Open(new(name, (name == "a.lp" ? Lp : Free).Replace(right, wrong, StringComparison.Ordinal))).Check().Diagnostics
        );
        Assert.Equal((code, line), (error.Code, error.Line));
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
