namespace Plm.Tests.Formats;

/// <summary>What one solve saves, another model reads.</summary>
public sealed class ResultReadingTests : IDisposable
{
    private const string Flows = """
        model Flows; set N = {"=a", "'-b;+c, d"}; set T = -1..0; set value = {v};
        param least[N, N] = [[1, 2], [3, 1.234]];
        var f[N, N] >= least; var g[N] >= 7; var s[t in T] >= t + 6; var w[value] >= 8; var z;
        minimize sum f + sum g + sum s + sum w + 3*z
        subject to need: z >= 0.5; more[t in T]: s[t] >= 10*t + 20;
        """;

    private const string Matrix = "1 y[=a,=a] + 2 y[=a,'-b;+c, d] + 3 y['-b;+c, d,=a] + 1.234 y['-b;+c, d,'-b;+c, d]";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("csv")]
    [InlineData("json")]
    [InlineData("xlsx")]
    public async Task Each_variable_goes_to_the_parameter_that_asks_for_it(string format)
    {
        var file = await Saved(format, Flows);
        Assert.Equal(Matrix, Read(file, "set N; param f[N, N]; DATA; var y[N, N]; maximize sum(i in N, j in N) f[i, j]*y[i, j]"));
        Assert.Equal(
            "3.5 y[=a] + 3.5 y['-b;+c, d]",
            Read(file, "set N; param g[N]; param z; DATA; var y[N]; maximize z*(g*y)")
        );
        Assert.Equal("10 y[-1] + 20 y[0]", Read(file, "set T = -1..0; param old[T]; DATA (old = \"s\"); var y[T]; maximize old*y"));
        Assert.Equal("10 y[-1] + 20 y[0]", Read(file, "set T; param value[T]; DATA; var y[T]; maximize value*y"));
        Assert.Equal("8 y[v]", Read(file, "set value; param w[value]; DATA; var y[value]; maximize w*y"));
    }

    [Theory]
    [InlineData("json")]
    [InlineData("xlsx")]
    public async Task The_duals_and_the_summary_are_read_too(string format) =>
        Assert.Equal(
            "7 y[-1] + 7 y[0]",
            Read(
                await Saved(
                    format,
                    "model M; set T = -1..0; var s[T]; var z; minimize sum s + 3*z subject to need: z >= 1; more[t in T]: s[t] >= -0.5;"
                ),
                "set T; param dual[T]; param p; param objective; DATA (p = \"need\"); var y[T]; maximize (2*p + objective - 1)*(dual*y)"
            )
        );

    [Theory]
    [InlineData("csv")]
    [InlineData("json")]
    [InlineData("xlsx")]
    public async Task Each_members_objective_is_read_and_a_member_without_one_takes_the_default(string format) =>
        Assert.Equal(
            "3 y[low] + 99 y[high]",
            Read(
                await Saved(
                    format,
                    "model M; set K = {low, high}; param k in K; param need[K] = [3, 9]; var x[K] >= 0, <= 5; minimize sum x "
                        + "subject to x[k] >= need[k];",
                    "--each",
                    "k"
                ),
                "set U; param score[U] default 99; DATA (U = \"k\", score = \"objective\"); var y[U]; maximize score*y"
            )
        );

    [Theory]
    [InlineData("csv")]
    [InlineData("json")]
    [InlineData("xlsx")]
    public async Task A_result_that_gives_no_parameter_draws_one_warning(string format)
    {
        var input = new ModelInput("n.plm", "model N; set J; param old[J] default 0; var y[J]; maximize old*y;")
        {
            Data = [await Saved(format, "model M; set J = {a}; var x[J] >= 1; minimize sum x;")],
        };
        Assert.Contains("are not used", Assert.Single(Run.Check(input).Diagnostics).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("VARIABLE,J,VALUE\nx,a,2\nz,,3")]
    [InlineData("value;J;variable;\n2;a;x;\n3;;z;")]
    [InlineData("Best plan\n\nvariable,J,value,note\nx,a,2,checked\nz,,3,")]
    [InlineData("Variable,Value\nAuthor,me\n\nJ,x,z\na,2,3")]
    public void A_result_may_have_been_edited(string table) =>
        Assert.Equal(
            "6 y[a]",
            Read(new("t.csv", System.Text.Encoding.UTF8.GetBytes(table)), "set J; param x[J]; param z; DATA; var y[J]; maximize z*(x*y)")
        );

    [Fact]
    public void A_misspelt_variable_does_not_leave_a_default_standing_unnoticed()
    {
        var model = Run.Build(
            "model N; param q default 1; param rate default 1; var y; maximize q*rate*y;",
            ("t.csv", "variable,value\nq,2\nrates,3")
        );
        Assert.Equal("2 y", ProblemText.Objective(model));
        Assert.Equal("No row gives `rate`. Did you mean `rates`?", Assert.Single(model.Warnings).Message);
    }

    [Theory]
    [InlineData("", "variable,J,value\nx,a,1\nx,,2")]
    [InlineData("param variable[J];", "variable,J,value\n5,a,1\n6,,2")]
    public void A_member_that_is_missing_from_one_row_is_still_an_error(string more, string table)
    {
        var error = Run.Error(Run.Input($"model N; set J; param value[J]; {more} var y[J]; maximize value*y;", ("t.csv", table)));
        Assert.Equal(("PLM3005", 3), (error.Code, error.Line));
    }

    private static string Read(DataFile file, string body)
    {
        var text = $"model Next; {body.Replace("DATA", $"data \"{file.Name}\"", StringComparison.Ordinal)};";
        var model = Run.Build(new ModelInput("n.plm", text) { Data = [file] });
        Assert.Empty(model.Warnings);
        return ProblemText.Objective(model);
    }

    private async Task<DataFile> Saved(string format, string model, params string[] options)
    {
        var path = scratch.PathOf("best." + format);
        await Run.Command(["solve", scratch.Write("m.plm", model), "--output", path, .. options]);
        return new("best." + format, await File.ReadAllBytesAsync(path));
    }
}
