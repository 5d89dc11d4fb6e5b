using System.Text;

namespace Plm.Tests.Language;

public class DataTests
{
    private const string Model = """
        model M; set I; set J; set Arc within (I, J);
        param c[Arc] >= 0; param w[I] default 1; param q default 2;
        data "t.csv";
        var x[Arc];
        maximize sum q*w*c*x;
        """;

    private const string Clean = "I,J,c,w\né,007,1.5,3\né,b,2,3\nz z,b,4,\n";
    private const string Expected = "9 x[é,007] + 12 x[é,b] + 8 x[z z,b]";

    [Theory]
    [InlineData(Clean)]
    [InlineData("I;J;c;w\r\né;007;1.5;3\r\né;b;2.000;3\r\nz z;b;4;")]
    [InlineData("I\tJ\tc\tw\ré\t007\t1.5\t3\ré\tb\t2\t3\rz z\tb\t4\t\r")]
    [InlineData("\n\n i , j ,C,W,note\n\"é\",\"007\",\"1.5\", 3 ,\"a, \"\"b\"\"\nc\"\n\n,,,,\né,b,2e0,3,\nz z,b,4,,\n\n")]
    [InlineData("w,c,J,I\n3,1.5,007,é\n3,2,b,é\n,4,b,z z\n")]
    [InlineData("""{"c": {"é": {"007": 1.5, "b": "2"}, "z z": {"b": 4}}, "w": {"é": 3}}""")]
    [InlineData(
        """{"rows": [{"I": "é", "J": "007", "c": 1.5, "w": 3}, {"I": "é", "J": "b", "c": 2}, {"I": "z z", "J": "b", "c": 4, "w": null}]}"""
    )]
    public void The_same_table_in_another_form_gives_the_same_problem(string table) =>
        Assert.Equal(Expected, ProblemText.Objective(Run.Build(Model, ("t.csv", table))));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void The_encoding_does_not_matter(string name, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)];
        Assert.Equal(Expected, ProblemText.Objective(Run.Build(new ModelInput("model.plm", Model) { Data = [new("t.csv", bytes)] })));
    }

    [Theory]
    [InlineData("I,J,c\na,b,1\na,c,x\n", "PLM3003", 3, 3, "`x`")]
    [InlineData("I;J;c\na;b;2\na;c;1.500\n", "PLM3003", 3, 3, "could be 1.5 or 1500")]
    [InlineData("I,J,c\na,b,NaN\n", "PLM3003", 2, 3, "`NaN`")]
    [InlineData("I,J,c\na,b,1e999\n", "PLM3003", 2, 3, "`1e999`")]
    [InlineData("I,J,c\na,b,1,500\n", "PLM3002", 2, 4, "4 cells")]
    [InlineData("I,J,c\n\na,1\n", "PLM3002", 3, 3, "2 cells")]
    [InlineData("I,J,c,c\na,b,1,2\n", "PLM3002", 1, 4, "two columns")]
    [InlineData("I,K,c\na,b,1\n", "PLM3002", 1, 3, "`(J = \"K\")`")]
    [InlineData("I,J,c\na,b,1\na,b,1\n", "PLM3004", 3, 3, "line 2")]
    [InlineData("I,J,c,w\na,b,1,2\na,c,1,3\n", "PLM3004", 3, 4, "`w[a]`")]
    [InlineData("I,J,c\na,b,1\na,c,\n", "PLM3005", 3, 3, "`c[a,c]`")]
    [InlineData("I,J,c\n,b,1\n", "PLM3005", 2, 1, "`I`")]
    [InlineData("I,J,c\na,b,-1\n", "PLM3006", 2, 3, ">= 0")]
    [InlineData("I,J,c\n\"a,b,1\na,c,2\n", "PLM3001", 2, 1, "quote")]
    [InlineData("", "PLM3001", 1, 1, "empty")]
    [InlineData("{\"c\":\n  {\"a\": {\"b\": true}}}", "PLM3003", 2, 15, "`true`")]
    [InlineData("{\"q\": 1,\n\"q\": 2}", "PLM3004", 2, 6, "twice")]
    [InlineData("{\"q\": }", "PLM3001", 1, 7, "JSON")]
    public void A_fault_in_a_table_is_named_with_its_row_and_column(string table, string code, int row, int column, string mention)
    {
        var error = Run.Error(Run.Input(Model, ("t.csv", table)));
        Assert.Equal((code, "t.csv", row, column), (error.Code, error.File, error.Line, error.Column));
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(
        "set U; set K = {p, q}; param a[U, K]; data \"t.csv\" (U = \"firm\"); var x[K]; maximize sum a*x",
        "firm,q,P,other\n1,1,2,9\n2,3,4,9",
        "6 x[p] + 4 x[q]"
    )]
    [InlineData(
        "set U; set K; param a[U, K]; data \"t.csv\" (a = K); var x[K]; maximize sum a*x",
        "U,p,q\n1,1,2\n2,3,4",
        "4 x[p] + 6 x[q]"
    )]
    [InlineData("set N; param d[N, N]; data \"t.csv\"; var x[N]; let y = d*x; maximize y[\"a\"]", "N,a,b\na,1,2\nb,3,4", "1 x[a] + 2 x[b]")]
    [InlineData(
        "set T = 2030..2031; set U; param a[U, T]; data \"t.csv\"; var x[T]; maximize sum a*x",
        "U,2030,2031\nu,1,2",
        "1 x[2030] + 2 x[2031]"
    )]
    [InlineData(
        "set N; set E within (N, N); param c[E]; data \"t.csv\" (N = \"from\", N = \"to\"); var x[E]; maximize sum c*x",
        "to,from,c\nb,a,1\na,b,2",
        "1 x[a,b] + 2 x[b,a]"
    )]
    [InlineData("set J; param c[J]; param C[J]; data \"t.csv\"; var x[J]; maximize (c - C)*x", "J,C,c\na,1,5", "4 x[a]")]
    [InlineData("set J = {a, b}; param c[J]; data \"t.csv\"; var x[J]; maximize c*x", "{\"c\": [1, 2]}", "1 x[a] + 2 x[b]")]
    [InlineData(
        "set J = {a, b, c}; set Open within J; data \"t.csv\"; var x[J]; maximize sum(j in Open) x[j]",
        "Open\nc\na",
        "1 x[a] + 1 x[c]"
    )]
    public void Columns_find_their_names(string body, string table, string expected) =>
        Assert.Equal(expected, ProblemText.Objective(Run.Build($"model M; {body};", ("t.csv", table))));

    [Fact]
    public void A_column_that_two_parameters_could_take_is_refused() =>
        Assert.Contains(
            "`(a = K)`",
            Run.Error(
                Run.Input(
                    "model M; set U; set K = {p}; param a[U, K]; param b[U, K]; data \"t.csv\"; var x[K]; maximize sum a*x;",
                    ("t.csv", "U,p\nu,1")
                )
            ).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Settings_win_over_further_files_which_win_over_the_models_own()
    {
        var input = Run.Input(Model, ("t.csv", Clean), ("more.json", """[{"I": "é", "w": 5, "q": 7}, {"I": "z z", "w": 6, "q": 7}]"""));
        Assert.Equal("52.5 x[é,007] + 70 x[é,b] + 168 x[z z,b]", ProblemText.Objective(Run.Build(input)));
        Assert.Equal("7.5 x[é,007] + 50 x[é,b] + 24 x[z z,b]", ProblemText.Objective(Run.Build(input.With(("q", "1"), ("c[é, b]", "10")))));
    }

    [Fact]
    public void A_further_file_with_the_name_of_the_models_own_replaces_it() =>
        Assert.Equal("2 x[k,l]", ProblemText.Objective(Run.Build(Model, ("t.csv", Clean), ("next/t.csv", "I,J,c\nk,l,1"))));

    [Theory]
    [InlineData("Q", "1", "PLM3011", "Did you mean `q`?")]
    [InlineData("x", "1", "PLM3011", "a variable")]
    [InlineData("w", "1", "PLM3011", "`w[I]=1`")]
    [InlineData("w[nobody]", "1", "PLM3007", "`nobody`")]
    [InlineData("c[z z,007]", "1", "PLM3007", "no such cell")]
    [InlineData("q", "five", "PLM3003", "`five`")]
    [InlineData("q", "1,500", "PLM3003", "1500 or 1.5")]
    public void A_wrong_setting_is_refused(string name, string value, string code, string mention)
    {
        var error = Run.Error(Run.Input(Model, ("t.csv", Clean)).With((name, value)));
        Assert.Equal(code, error.Code);
        Assert.Contains(mention, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("J,demand,capacity\na,1,2", "J\na", "`cap`")]
    [InlineData("J,demand\na,1", "J,Demnd\na,2", "`demand`")]
    public void A_heading_that_nearly_names_a_parameter_with_other_values_is_a_warning(string own, string further, string meant) =>
        Assert.Contains(
            meant,
            Assert
                .Single(
                    Run.Check(
                        "model M; set J; param demand[J]; param cap[J] default 9; data \"t.csv\"; var x[J] <= cap; maximize demand*x;",
                        ("t.csv", own),
                        ("new.csv", further)
                    ).Diagnostics
                )
                .Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_further_file_may_use_the_headings_that_the_model_maps() =>
        Assert.Equal(
            "5 x[a]",
            ProblemText.Objective(
                Run.Build(
                    "model M; set J; param c[J]; data \"t.csv\" (J = \"item\"); var x[J]; maximize c*x;",
                    ("t.csv", "item,c\na,1"),
                    ("new.csv", "item,c\na,5")
                )
            )
        );

    [Fact]
    public void A_solve_without_an_input_points_to_a_heading_like_its_name()
    {
        var refusal = Assert.Throws<ModelException>(() =>
            Run.Build("model M; set J; param price[J]; data \"t.csv\"; var x[J]; maximize price*x;", ("t.csv", "J,prices\na,1"))
        );
        Assert.Contains("`(price = \"prices\")`", Assert.Single(refusal.Report.Diagnostics).Message, StringComparison.Ordinal);
    }
}
