namespace Plm.Tests.Checking;

public class VerdictTests
{
    private const string Box = "model M; var x >= 1, <= 4; var y >= 1, <= 4; var z >= 1, <= 4;\n";
    private const string NoData = "set J; set K; param c[J]; param d[J]; param a[K, J]; param b[K, J]; param k; var x[J] >= 0;\n";

    [Theory]
    [InlineData("maximize 2*x - y", "affine")]
    [InlineData("maximize (x + 1) / (y - 5)", "keep the denominator negative")]
    [InlineData("maximize x / (x - y) subject to x - y >= 0.5", "constraints keep the denominator positive")]
    [InlineData("maximize x/(0.1*y + 0.2) + z/(0.3*y + 0.6)", "one ratio")]
    [InlineData("maximize (x^2 - y^2) / (x + y)", "equals x - y")]
    [InlineData(
        "maximize (0.02*x^2 + 0.12*x*y + 0.18*y^2 + 0.5*x + 1.5*y) / (0.1*x + 0.3*y + 1)",
        "2 s + 1 - 3/s with s = 0.1 x + 0.3 y + 1"
    )]
    [InlineData("maximize 3*x + 3*y + (2*x + 2*y - 5) / (x + y + 1)", "Schaible")]
    [InlineData("minimize x + y + 1/(x + y)", "turns at s = 1")]
    [InlineData("maximize x + y/(y + z) subject to y + z = 5", "equations")]
    [InlineData("maximize x*y subject to y + z <= 5; y + z >= 5; z >= 3; z - y <= 1", "equations")]
    [InlineData("maximize exp(x - 2*y)", "rises strictly")]
    [InlineData("maximize log(x + y) - log(z)", "rises strictly")]
    [InlineData("maximize x*y subject to x + y <= 1", "No point")]
    public void A_proof_names_its_grounds(string rest, string grounds)
    {
        var report = Run.Check($"{Box}{rest};");
        Assert.Equal(Verdict.Proven, report.Verdict);
        Assert.Contains(grounds, report.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("maximize z + x*y", "`x*y`", "No class")]
    [InlineData("maximize x + y/z", "`y/z`", "model M : ratio_sum;")]
    [InlineData("minimize x + y + 9/(x + y)", "`9/(x + y)`", "pseudoconvex")]
    [InlineData("maximize -x - y/x", "`y/x`", "pseudoconcave")]
    [InlineData("minimize y + 5*used(x - 1) - x", "`used(x - 1)`", "fixed_charge")]
    [InlineData("minimize exp(-x) + exp(-y)", "`exp(-", "allocation")]
    [InlineData("maximize abs(x - y)", "`abs(x - y)`", "below both")]
    public void A_refusal_blames_a_term_and_gives_a_witness(string rest, string term, string advice)
    {
        var report = Run.Check($"{Box}{rest};");
        var (error, witness) = (Assert.Single(report.Diagnostics), report.Witness!);
        Assert.Equal((Verdict.Refuted, "PLM4001", 2), (report.Verdict, error.Code, error.Line));
        Assert.Contains($"because of {term}", error.Message, StringComparison.Ordinal);
        Assert.Contains(advice, error.Message, StringComparison.Ordinal);
        Assert.True((witness.Between.Value - witness.A.Value) * (witness.Between.Value - witness.B.Value) > 0);
    }

    [Theory]
    [InlineData("maximize z / (x - y)")]
    [InlineData("maximize z subject to z / (x - y) <= 2")]
    public void A_denominator_that_changes_sign_gets_a_point_on_each_side(string rest)
    {
        var report = Run.Check($"{Box}{rest};");
        Assert.Equal("PLM4003", Assert.Single(report.Diagnostics).Code);
        var (below, above) = (report.Witness!.A.Variables, report.Witness.B.Variables);
        Assert.True(below["x"] < below["y"] && above["x"] > above["y"]);
    }

    [Fact]
    public void A_tiny_coefficient_on_a_free_variable_still_changes_the_sign() =>
        Assert.Equal(
            "PLM4003",
            Run.Error(
                Run.Input(
                    "model M; var x; var y >= 0, <= 1; var w >= 0; maximize w / (y + 1) subject to y / (y + 2) <= 1; w / (1e-12*x + 1e12*w + 1) <= 1;"
                )
            ).Code
        );

    [Theory]
    [InlineData("model M;", "maximize c*x + k", Verdict.Proven, "affine")]
    [InlineData("model M;", "maximize c*x / (d*x + k)", Verdict.Conditional, "`c*x / (d*x + k)` keeps one sign")]
    [InlineData("model M;", "maximize c*x subject to a*x / b*x <= 1", Verdict.Conditional, "`a*x / b*x` keeps one sign")]
    [InlineData("model M;", "maximize sum a*x / (d*x + 1)", Verdict.Conditional, "share one denominator")]
    [InlineData("model M;", "maximize 2*d*x + k/(d*x + 1)", Verdict.Conditional, "one linear form")]
    [InlineData(
        "model M;",
        "var u >= 1; var v >= 1; maximize (u^2 - v^2) / (u + v) subject to u <= k",
        Verdict.Conditional,
        "equals u - v"
    )]
    [InlineData("model M;", "maximize c*x + k/(d*x + 1)", Verdict.Unproven, "ratio_sum")]
    [InlineData("model M;", "maximize sum a*x / b*x", Verdict.Unproven, "only special numbers")]
    [InlineData("model M;", "maximize sum x^2", Verdict.Unproven, "No class")]
    [InlineData("model M;", "minimize c*x + d*used(x)", Verdict.Unproven, "fixed_charge")]
    [InlineData("model M : ratio_sum;", "maximize sum a*x / b*x", Verdict.Conditional, "keeps one sign")]
    [InlineData("model M : ratio_sum;", "maximize sum x^2", Verdict.Unproven, "does not belong")]
    public void Without_data_the_shape_decides(string header, string rest, Verdict verdict, string mention)
    {
        var report = Run.Check($"{header} {NoData}{rest};");
        Assert.Equal((verdict, verdict != Verdict.Unproven), (report.Verdict, report.IsAccepted));
        Assert.Contains(mention, report.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void A_hospital_with_one_department_is_linear() =>
        Assert.Equal(Verdict.Proven, Run.Check(Families.Hospital(1, 1, 12, declared: false)).Verdict);

    [Fact]
    public void The_refusal_of_a_large_model_fits_in_a_build_log()
    {
        var report = Run.Check(Families.Hospital(1, 200, 500, declared: false));
        Assert.Equal(Verdict.Refuted, report.Verdict);
        Assert.InRange(report.Reason.Length, 100, 600);
        Assert.InRange(report.Witness!.A.Variables.Count, 90_000, 110_000);
    }
}
