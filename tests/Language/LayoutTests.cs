namespace Plm.Tests.Language;

/// <summary>Tables whose layout, headings or cells could be taken in two ways.</summary>
public class LayoutTests
{
    private const string Plain = "set J; param c[J] default 1; param u[J] default 1; var x[J] <= u; maximize c*x";
    private const string Yearly =
        "set J; set Y = 2030..2031; param c[J, Y] default 1; param u[J, Y] default 1; var x[J, Y]; maximize sum c*x";
    private const string Stocks = "var x[A]; maximize sum(d in D, a in A) T*r[d, a]*x[a]";

    [Theory]
    [InlineData(Plain, "J,a,b\nc,1,2\nu,3,4", 2, "transposed: it has a row for `c` and `u`")]
    [InlineData(Plain, ",a,b\nc,1,2\nu,3,4", 2, "transposed")]
    [InlineData(Plain, "Prices\n\nname;a;b\nC;1,5;2", 4, "transposed")]
    [InlineData(Plain, "J,1,2,3\nc,5,6,7", 2, "transposed")]
    [InlineData(Plain, ",c,u\nJ,,\na,1,3", 1, "two rows of headings, 1 and 2")]
    [InlineData(Plain, ",c,u\nJ,EUR,t\na,1,3", 1, "two rows of headings, 1 and 2")]
    [InlineData(Plain, "J,c,u\n,EUR,t\na,1,3", 2, "two rows of headings")]
    [InlineData(Plain, "J,c,u\nname,EUR,t\na,1,3", 2, "two rows of headings")]
    [InlineData(Plain, ",Plan,,Actual,\nJ,c,u,c,u\na,1,2,3,4", 1, "two rows of headings, 1 and 2")]
    [InlineData(Yearly, "J,c,,u,\n,2030,2031,2030,2031\na,1,2,3,4", 1, "two rows of headings, 1 and 2")]
    [InlineData(Yearly, ",c,c,u,u\nJ,2030,2031,2030,2031\na,1,2,3,4", 1, "two rows of headings, 1 and 2")]
    [InlineData(Yearly, ",2030,,2031,\nJ,c,u,c,u\na,1,2,3,4", 1, "two rows of headings, 1 and 2")]
    [InlineData(
        "set J; set Y = {p, q}; param c[J, Y]; var x[J, Y]; maximize sum c*x",
        ",Plan,,Actual,\nJ,p,q,p,q\na,1,2,3,4",
        1,
        "two rows of headings, 1 and 2"
    )]
    public void A_layout_that_is_not_read_is_refused_by_name(string body, string table, int row, string mention)
    {
        var error = Run.Error(Input(body, table));
        Assert.Equal(("t.csv", row), (error.File, error.Line));
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Plain, "J\nc\nu", "1 x[c] + 1 x[u]")]
    [InlineData(Plain, "J,c\nc,2\nu,3", "2 x[c] + 3 x[u]")]
    [InlineData("set D; set A = {T, F}; param T = 2; param r[D, A]; " + Stocks, "D,T,F\nd,1,2\ne,3,4", "8 x[T] + 12 x[F]")]
    [InlineData("set D; set A = {T, F}; param T default 2; param r[D, A]; " + Stocks, "D,T,F\nd,1,2\ne,3,4", "8 x[T] + 12 x[F]")]
    [InlineData("set D; set A; param T = 2; param r[D, A]; data \"t.csv\" (r = A); " + Stocks, "D,T,F\nd,1,2", "2 x[T] + 4 x[F]")]
    [InlineData(
        "set D; set A; param T default 2; param r[D, A]; data \"t.csv\" (r = A); " + Stocks,
        "D,T,F\nd,1,2\ne,3,4",
        "8 x[T] + 12 x[F]"
    )]
    public void A_member_may_have_a_parameters_name(string body, string table, string expected)
    {
        var model = Run.Build(Input(body, table));
        Assert.Equal(expected, ProblemText.Objective(model));
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("set D; set A = {F}; param T = 2; param r[D, A]; ", "the model computes `T`")]
    [InlineData("set D; set A = {T, F}; param T; param r[D, A] default 0; ", "read as the parameter `T`")]
    public void A_column_that_is_not_read_as_the_members_draws_a_warning(string declarations, string mention) =>
        Assert.Contains(
            mention,
            Assert.Single(Run.Build(Input(declarations + Stocks, "D,T,F\nd,1,2")).Warnings).Message,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("maximize sum x subject to need[j in J]: c[j]*x[j] <= u[j]", "`need[b]`")]
    [InlineData("maximize sum x subject to need: sum(j in J) c[j]*x[j] >= -u[\"a\"]", "`need`")]
    [InlineData("maximize sum x subject to need[j in J]: x[j] <= 0*c[j]", "`need[b]`")]
    [InlineData("param d[j in J] = 2*c[j]; maximize sum x subject to need: d*x <= u[\"b\"]", "`need`")]
    [InlineData("let cost = c*x; maximize sum x subject to x <= u; need: cost <= 5", "`need`")]
    [InlineData("param d[j in J] = c[j] - c[j]; maximize d*x", "`d[b]`")]
    [InlineData("maximize c*x", "The objective")]
    [InlineData("maximize (c*x)/(sum(x) + 1)", "The objective")]
    public void An_infinite_cell_is_blamed_for_what_it_breaks(string rest, string broken)
    {
        var error = Run.Error(Input("set J; param c[J]; param u[J]; var x[J] >= 0, <= u; " + rest, "J,c,u\na,1,inf\nb,inf,inf\nc,2,inf"));
        Assert.Equal(("PLM3008", "t.csv", 3, 2), (error.Code, error.File, error.Line, error.Column));
        Assert.StartsWith("`c[b]` is inf", error.Message, StringComparison.Ordinal);
        Assert.Contains(broken, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void An_infinite_bound_is_not_blamed_for_an_overflow() =>
        Assert.Equal(
            "model.plm",
            Run.Error(Input("set J; param u[J]; var x[J] <= u; maximize sum x subject to 1e200*1e200*x <= 1", "J,u\na,inf")).File
        );

    [Theory]
    [InlineData("\"a,b\",c\na,\"b,c\"", "1 x[\"a,b\",c] + 1 x[a,\"b,c\"]")]
    [InlineData("\"a,b\",c\nd,\"b,c\"", "1 x[a,b,c] + 1 x[d,b,c]")]
    [InlineData(
        "\"a,b\",c\na,\"b,c\"\n\"\"\"a\",\"b\"\",c\"",
        "1 x[\"a,b\",c] + 1 x[a,\"b,c\"] + 1 x[\"\"\"a\",\"b\"\",c\"]"
    )]
    public void Members_with_commas_are_quoted_where_names_would_collide(string rows, string expected) =>
        Assert.Equal(
            expected,
            ProblemText.Objective(Run.Build(Input("set I; set J; set E within (I, J); var x[E]; maximize sum x", "I,J\n" + rows)))
        );

    [Fact]
    public void A_setting_takes_a_name_with_quotes()
    {
        var input = Input(
            "set I; set J; set E within (I, J); param c[E] default 1; var x[E] <= c; maximize sum x",
            "I,J\n\"a,b\",c\na,\"b,c\""
        );
        var values = Run.Solve(Run.Build(input.With(("c[\"a,b\",c]", "5"), ("c[a, \"b,c\"]", "7")))).Variables;
        Assert.Equal((5, 7), (values["x[\"a,b\",c]"], values["x[a,\"b,c\"]"]));
    }

    private static ModelInput Input(string body, string table)
    {
        if (!body.Contains("data ", StringComparison.Ordinal))
            body = body.Replace("var x", "data \"t.csv\"; var x", StringComparison.Ordinal);
        return Run.Input($"model M; {body};", ("t.csv", table));
    }
}
