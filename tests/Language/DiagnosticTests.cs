namespace Plm.Tests.Language;

public class DiagnosticTests
{
    private const string Arrays =
        "model M; set I = 1..2; set J = 1..2; param a[J] = [1, 2]; param b[J] = [3, 4]; param r[I] = [5, 6]; var x[J]; var z;\n";

    /// <summary>The error must point just after the mark.</summary>
    [Theory]
    [InlineData("model M; param price = 3; var x; maximize »prise*x + prise;", "PLM2001", "Did you mean `price`?")]
    [InlineData("model M; var x <= »cap; param cap = 1; maximize x;", "PLM2001", "before its declaration")]
    [InlineData("model M; param a = »a + 1; var x; maximize a*x;", "PLM2001", "its own declaration")]
    [InlineData("model M : »ratiosum; var x; maximize x;", "PLM2001", "`ratio_sum`")]
    [InlineData("model M; var x; maximize »ln(x);", "PLM2001", "`log`")]
    [InlineData("model M;\nvar x >= 0»\nvar y;\nmaximize x + y;", "PLM1003", "`;`")]
    [InlineData("model M; var x; maximize x subject to\na: x <= 1»\nb: x >= 0;", "PLM1003", "`;`")]
    [InlineData("model M; var x; maximize x subject to x + »<= 1;", "PLM1002", "an expression after `+`")]
    [InlineData("model M; var x; maximize (x + 1»;", "PLM1002", "`)`")]
    [InlineData("model M; var x;\nmaximize x +»\nsubject to x <= 1;", "PLM1002", "`subject to`")]
    [InlineData("model M; var x; maximize x subject to x + 1»;", "PLM1002", "relation")]
    [InlineData("model M; »parm p = 1; var x; maximize p*x;", "PLM1002", "`param`")]
    [InlineData("model M; var x; »max x;", "PLM1002", "`maximize`")]
    [InlineData("model M; var x; maximize 2 »x;", "PLM1002", "needs a `*`")]
    [InlineData("model M; var x; maximize »2x;", "PLM1001", "`2*x`")]
    [InlineData("model M; var x; maximize x subject to x »=< 1;", "PLM1001", "`<=`")]
    [InlineData("model M;\nset S = {»\"a};\nvar x[S];\nmaximize sum x;", "PLM1001", "closing quote")]
    [InlineData("model M; var x; maximize x; »x <= 1; x >= 0;", "PLM1004", "subject to")]
    [InlineData("model M; var x; maximize x; »minimize x;", "PLM1004", "one objective")]
    [InlineData("»var x; maximize x;", "PLM1004", "`model Name;`")]
    [InlineData("model M; »var x;", "PLM1004", "no objective")]
    [InlineData("»", "PLM1004", "empty")]
    [InlineData("model M; var x; param »x = 1; maximize x;", "PLM2002", "already declared")]
    [InlineData("model M; var x »> 0; maximize x;", "PLM2010", "`>=`")]
    [InlineData("model M; var x; var y <= »x; maximize y;", "PLM2008", "constraint")]
    [InlineData("model M; set J = 1..3; param a[J] = »[1, 2]; var x; maximize x;", "PLM2004", "3 members")]
    [InlineData("model M; set J = 1..2; param »c[J] > 0 = [3, -1]; var x[J]; maximize c*x;", "PLM3006", "`c[2]` is -1")]
    [InlineData("model M; param d = 0; param e = »1/d; var x; maximize e*x;", "PLM3008", "divides by zero")]
    [InlineData("model M; set »J = 1..1000000000000; var x[J]; maximize sum x;", "PLM3009", "range")]
    [InlineData("model M; set J = 1..100000; var x; maximize »sum(i in J, j in J, k in J) x;", "PLM3009", "turns")]
    [InlineData("model M; set S = {north}; var x[S]; maximize x[»\"nort\"];", "PLM3007", "`north`")]
    [InlineData("model M; var x, »y >= 0; maximize x + y;", "PLM1002", "its own `var`")]
    [InlineData("model M; var x »int >= 0; maximize x;", "PLM1002", "`var x integer >= 0;`")]
    [InlineData("model M; set S = {a}; var x[S] »Bool; maximize sum x;", "PLM1002", "`var x[...] binary;`")]
    [InlineData("model M; var x >= 0 »integer; maximize x;", "PLM1002", "before any bounds")]
    [InlineData("model M; var x >= 0, »integer; maximize x;", "PLM1002", "before any bounds")]
    [InlineData("model M; var x»: binary; maximize x;", "PLM1002", "`var x binary;`")]
    [InlineData("model M; var x binary »integer; maximize x;", "PLM1002", "Keep one")]
    [InlineData("model M; var x in »{0, 1}; maximize x;", "PLM1002", "`var x binary;`")]
    [InlineData("model M; var integer »x; maximize x;", "PLM1002", "`var x integer >= 0;`")]
    [InlineData("model M; »binary x; maximize x;", "PLM1002", "`var x binary;`")]
    [InlineData("model M; param n »integer = 3; var x; maximize n*x;", "PLM1002", "Only a `var`")]
    [InlineData(Arrays + "maximize z subject to sum »used(x) >= 1;", "PLM2013", "`used(x)` is on the larger side of `c1`")]
    [InlineData(Arrays + "maximize z subject to 1 <= sum »used(x) <= 2;", "PLM2013", "larger side")]
    [InlineData(Arrays + "maximize z subject to used(z) <= »used(x[1]);", "PLM2013", "`used(x[1])`")]
    [InlineData(Arrays + "maximize z subject to cap: (b - 4)*z + (a - 2)*»used(x) <= 1;", "PLM2013", "`cap[1]`")]
    [InlineData(Arrays + "maximize z subject to sum »used(x) = 1;", "PLM2013", "in an equation")]
    [InlineData(Arrays + "maximize z subject to used(z) <= »used(z*z);", "PLM2009", "`used(z*z)`")]
    [InlineData(Arrays + "maximize z subject to »used(z)/x[1] <= 1;", "PLM2009", "linear")]
    [InlineData(Arrays + "maximize z subject to »max(used(x)) <= 1;", "PLM2009", "linear")]
    [InlineData("model M; set T = {jan, feb, mar}; var x[T]; maximize sum(t in T: t <= »feb) x[t];", "PLM2010", "as text")]
    [InlineData(Arrays + "maximize sum(j in J) a[j]*x[j] / sum(»j in J) x[j];", "PLM2002", "bound already")]
    [InlineData(Arrays + "maximize z subject to share[j in J]: x[j] <= 0.4*sum(»j in J) x[j];", "PLM2002", "bound already")]
    [InlineData(Arrays + "maximize sum(j in J) x[j] + a[»j];", "PLM2001", "put brackets")]
    [InlineData(Arrays + "maximize »2*x;", "PLM2006", "`sum(2*x)`")]
    [InlineData(Arrays + "maximize sum »x*a;", "PLM2007", "`a*x`")]
    [InlineData(Arrays + "maximize sum a*»b*x;", "PLM2007", "`(a*b)*x`")]
    [InlineData(Arrays + "maximize sum »sum(a + b)*x;", "PLM2007", "`(sum(a + b))`")]
    [InlineData(Arrays + "maximize sum x/»a*x;", "PLM2007", "`(a*x)`")]
    [InlineData(Arrays + "maximize z subject to »log(a)*x <= 1;", "PLM2007", "`(log(a))*x`")]
    [InlineData(Arrays + "maximize sum(x + »r);", "PLM2005", "`I`")]
    [InlineData(Arrays + "maximize sum(j in J) »x;", "PLM2005", "`[j]`")]
    [InlineData(Arrays + "maximize »x[1, 2];", "PLM2004", "1 subscript")]
    [InlineData(Arrays + "maximize sum(j in J) x[»j - 1];", "PLM3007", "`0` is not a member")]
    [InlineData(Arrays + "maximize z subject to »z*x[1] <= 4;", "PLM2009", "linear")]
    [InlineData(Arrays + "maximize z subject to »z/x[1] <= x[2];", "PLM2009", "One ratio")]
    [InlineData(Arrays + "maximize z subject to z »< 4;", "PLM2010", "strict")]
    public void One_mistake_gives_one_error_at_its_place(string marked, string code, string mention)
    {
        var error = Run.Error(Run.Input(marked.Replace("»", "", StringComparison.Ordinal)));
        var before = marked[..marked.IndexOf('»', StringComparison.Ordinal)].Split('\n');
        Assert.Equal((code, before.Length, before[^1].Length + 1), (error.Code, error.Line, error.Column));
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Several_mistakes_are_reported_in_one_run()
    {
        var report = Run.Check(
            """
            model M;
            param p >= 0 = -1;
            var x >= ;
            var y <= top;
            maximize x + y + up + down
            subject to
              y * y <= * 2;
            """
        );
        Assert.Equal(
            ["2 PLM3006", "3 PLM1002", "4 PLM2001", "5 PLM2001", "5 PLM2001", "7 PLM1002"],
            report.Diagnostics.Select(error => $"{error.Line} {error.Code}")
        );
    }

    [Theory]
    [InlineData("(", "x", ")")]
    [InlineData("x^", "x", "")]
    [InlineData("x^-", "x", "")]
    [InlineData("sum ", "x", "")]
    [InlineData("sum(j in J) -", "x", "")]
    [InlineData("sum(j in J) -x * ", "x", "")]
    [InlineData("abs(", "x", ")")]
    [InlineData("x*", "x", "")]
    public void Deep_nesting_is_refused(string opening, string core, string closing) =>
        Assert.Equal(
            "PLM3009",
            Run.Error(
                Run.Input(
                    $"model M; set J = 1..1; var x; maximize {string.Concat(Enumerable.Repeat(opening, 200_000))}{core}{string.Concat(Enumerable.Repeat(closing, 200_000))};"
                )
            ).Code
        );

    [Fact]
    public void A_long_sum_is_not_deep() =>
        Assert.Equal(
            "100000 x",
            ProblemText.Objective(Run.Build($"model M; var x; maximize {string.Join(" + ", Enumerable.Repeat("x^1", 100_000))};"))
        );

    [Fact]
    public void Control_characters_in_a_message_stay_text() =>
        Assert.Contains(
            "\\u001B[2J",
            Run.Error(Run.Input("model M; set S = {a}; var x[S]; maximize x[\"\u001B[2J\"];")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Mutated_models_give_a_result_or_a_diagnostic()
    {
        string[] paths =
        [
            .. Directory.GetFiles(Repository.PathOf("examples"), "*.plm", SearchOption.AllDirectories).Order(),
            Repository.PathOf("tests/Generator/Models/tour.plm"),
        ];
        var (random, refused, solved) = (new Random(1), 0, 0);
        foreach (var input in paths.Select(Repository.Load))
        {
            var words = System
                .Text.RegularExpressions.Regex.Matches(input.Text, @"#.*|\d+\.\d+|\w+|""[^""]*""|[<>=.]+|\S")
                .Select(match => match.Value)
                .Where(word => word[0] != '#')
                .ToArray();
            for (var trial = 0; trial < 1500; trial++)
            {
                var (mutant, at) = (words.ToArray(), random.Next(words.Length));
                var other = words[random.Next(words.Length)];
                var alike = Array.FindAll(words, word => char.IsLetter(word[0]) == char.IsLetter(words[at][0]));
                mutant[at] = random.Next(4) switch
                {
                    0 => "",
                    1 => $"{mutant[at]} {other}",
                    _ => alike[random.Next(alike.Length)],
                };
                var text = string.Join(' ', mutant).Replace(";", ";\n", StringComparison.Ordinal);
                var failure = Record.Exception(() =>
                    Run.Solve(Run.Build(input with { Text = text }), new SolveOptions { TimeLimit = TimeSpan.FromSeconds(5) })
                );
                Assert.True(failure is null or ModelException { Report.IsAccepted: false }, $"{failure}\n{text}");
                (refused, solved) = failure is null ? (refused, solved + 1) : (refused + 1, solved);
            }
        }

        Assert.True(refused > 1000 && solved > 100, $"{refused} refused, {solved} solved");
    }
}
