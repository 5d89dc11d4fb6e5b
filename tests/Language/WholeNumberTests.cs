namespace Plm.Tests.Language;

public class WholeNumberTests
{
    private const string Scope = "The verdict is about the continuous relaxation.";

    private const string Voyage = """
        model M : fixed_charge;
        set Cargo; param rate[Cargo]; param dues[Cargo]; param detour[Cargo];
        var tons[Cargo] >= 0, <= 9;
        let profit = rate*tons - dues*used(tons);
        let days = 18 + detour*used(tons);
        maximize profit / days;
        """;

    [Theory]
    [InlineData("var x integer", "-inf <= x <= inf, whole")]
    [InlineData("var x integer >= 0.5, <= 4.5", "0.5 <= x <= 4.5, whole")]
    [InlineData("var x integer, >= 0", "0 <= x <= inf, whole")]
    [InlineData("var x binary", "0 <= x <= 1, whole")]
    [InlineData("var x binary >= -3, <= 7", "0 <= x <= 1, whole")]
    [InlineData("var x binary = 1", "1 <= x <= 1, whole")]
    [InlineData("var y; var x[j in J: j > 1] binary <= j - 2", "-inf <= y <= inf|0 <= x[2] <= 0, whole|0 <= x[3] <= 1, whole")]
    [InlineData("var integer >= 0; var binary integer", "0 <= integer <= inf|-inf <= binary <= inf, whole")]
    [InlineData("set binary = {a}; param integer = 2; var x[binary] integer <= integer", "-inf <= x[a] <= 2, whole")]
    public void A_declaration_lowers_to(string declaration, string expected) =>
        Assert.Equal(expected.Split('|'), ProblemText.Of(Run.Build($"model M; set J = 1..3; {declaration}; maximize 0;")).Split('\n')[1..]);

    [Theory]
    [InlineData("sum used(x) <= 1", "c1: 1 Used(1 x[1]) + 1 Used(1 x[2]) <= 1")]
    [InlineData("5 >= p*used(x) + z", "c1: 1 z + 2 Used(1 x[1]) + 3 Used(1 x[2]) <= 5")]
    [InlineData("z >= 4*open", "c1: 0 <= 1 z + -4 Used(1 x[1] + 1 x[2])")]
    [InlineData("open <= z <= 3", "c1.1: -1 z + 1 Used(1 x[1] + 1 x[2]) <= 0|c1.2: 1 z <= 3")]
    [InlineData("-inf <= used(z) <= 0", "c1: 1 Used(1 z) <= 0")]
    [InlineData("0*used(z) + used(2) + z >= 1", "c1: 1 <= 1 z + 1")]
    [InlineData("used(z) - open <= inf", "c1: 0")]
    public void A_constraint_with_used_lowers_to(string constraint, string expected) =>
        Assert.Equal(
            expected.Split('|'),
            ProblemText.Rows(
                Run.Build(
                    $"model M; set J = 1..2; param p[J] = [2, 3]; var x[J] >= 0; var z >= 0; let open = used(sum x); minimize z subject to {constraint};"
                )
            )
        );

    [Theory]
    [InlineData("var n integer >= 0; maximize n/(n + 1);", Verdict.Proven)]
    [InlineData("var x >= 0, <= 1; maximize x subject to used(x) <= 1;", Verdict.Proven)]
    [InlineData("var n integer >= -2, <= 2; maximize 1/(2*n + 1);", Verdict.Refuted)]
    [InlineData("param c; var n binary; maximize c*n;", Verdict.Proven)]
    [InlineData("param c; var x >= 0; maximize x subject to used(x) <= c;", Verdict.Conditional)]
    [InlineData("param c; var n integer >= 1; maximize n - 1/n subject to n <= c;", Verdict.Conditional)]
    public void The_verdict_says_once_that_it_is_about_the_relaxation(string body, Verdict verdict)
    {
        var report = Run.Check($"model M; {body}");
        Assert.Equal((verdict, 2), (report.Verdict, report.Reason.Split(Scope).Length));
    }

    [Fact]
    public void A_charge_in_the_objective_alone_needs_no_relaxation() =>
        Assert.DoesNotContain(Scope, Run.Check("model M : fixed_charge; var x >= 0; minimize used(x);").Reason, StringComparison.Ordinal);

    [Fact]
    public void One_ratio_over_charges_has_the_shape_of_fixed_charge()
    {
        var report = Run.Check(Voyage);
        Assert.Equal(Verdict.Conditional, report.Verdict);
        Assert.Contains("every charge makes the ratio worse", report.Reason, StringComparison.Ordinal);
        Assert.Contains(
            "write `model M : fixed_charge;`",
            Run.Check(Voyage.Replace(" : fixed_charge", "", StringComparison.Ordinal)).Reason,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("profit / days + sum(tons)")]
    [InlineData("profit / days - sum(used(tons))")]
    [InlineData("sum(used(tons) / days)")]
    [InlineData("exp(profit) / days")]
    public void More_than_that_does_not(string objective) =>
        Assert.Equal("PLM4005", Run.Error(Run.Input(Voyage.Replace("profit / days", objective, StringComparison.Ordinal))).Code);
}
