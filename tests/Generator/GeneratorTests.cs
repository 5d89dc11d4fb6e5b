using System.Globalization;

namespace Plm.Tests.Generator;

public class GeneratorTests
{
    internal const string Model = """
        model Fees;
        set J; param d[J];
        data "tables/d.csv";
        var x[J] >= 0, <= 1;
        maximize 2 + sum(x) / (d*x + 1);
        """;

    [Fact]
    public void Editing_the_data_checks_again_and_editing_anything_else_does_not()
    {
        var build = new Build(("fees.plm", Model), ("tables/d.csv", "J,d\na,1"), ("settings.json", "{}"));
        Assert.Empty(build.Compile());
        Assert.Equal(1, build.Checks);
        Assert.Empty(build.Compile("class Edited { }"));
        Assert.Equal(0, build.Checks);
        build.Edit("settings.json", "{ }");
        Assert.Empty(build.Compile());
        Assert.Equal(0, build.Checks);
        build.Edit("tables/d.csv", "J,d\na,-2");
        Assert.Equal("PLM4003", Assert.Single(build.Compile("static class Uses { static object Make() => new Fees(); }")).Id);
        Assert.Equal(1, build.Checks);
    }

    [Theory]
    [InlineData("model M;\nvar x >= 0, <= 2; var y >= 0, <= 2;\nmaximize x + y/(x + 1);")]
    [InlineData("model M;\nvar x;\nmaximize  {x};")]
    [InlineData("model M;\r\nset J; param c[J]; var x[J];\r\n\tmaximize sum (c*x)^2 + sum x^3;")]
    public void The_build_says_what_the_check_says(string model)
    {
        var (expected, found) = (Run.Check(model).Diagnostics[0], new Build(("m.plm", model)).Compile()[0]);
        var start = found.Location.GetLineSpan().StartLinePosition;
        Assert.Equal(
            (expected.Code, expected.Message, expected.Line, expected.Column, expected.HelpLink),
            (found.Id, found.GetMessage(CultureInfo.InvariantCulture), start.Line + 1, start.Character + 1, found.Descriptor.HelpLinkUri)
        );
    }

    [Fact]
    public void A_conditional_class_documents_its_conditions_and_requires_its_inputs()
    {
        var build = new Build(("fees.plm", Model.Replace("data \"tables/d.csv\";", "", StringComparison.Ordinal)));
        Assert.Equal("CS9035", Assert.Single(build.Compile("static class Uses { static object Make() => new Fees(); }")).Id);
        Assert.Contains(
            "Each solve checks that the denominator of `sum(x) / (d*x + 1)` keeps one sign",
            build.Generated,
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData(
        "model class; set int = {a}; param string[int]; param base; param this in int; var new[int]; maximize string*new + base*new[this];"
    )]
    [InlineData(
        "model Solution; set Solve; set Item2; param Check[Solve, Item2]; var Objective[Solve, Item2]; var Solution; maximize sum Check*Objective subject to Duals: Solution <= 1;"
    )]
    [InlineData(
        "model Function; set Sum = 1..2; param Expression[Sum]; var sum1[Sum]; var Terms1; maximize Expression*sum1 + Terms1 + sum(total in Sum) total*sum(values in Sum) values;"
    )]
    [InlineData("model größe; set 集合; param 𝒳[集合]; var é[集合]; maximize 𝒳*é; # \u2028 */ \u0085 <b>\n")]
    [InlineData("model M; set A; set B; set C; set D; param p[A, B, C, D]; var x[A, B, C, D]; var key[A]; maximize sum p*x + key;")]
    [InlineData("model M; set Data; set at; param Embedded[Data, at]; data \"t.csv\"; var x[Data, at]; maximize sum Embedded*x;")]
    [InlineData(
        "model M; set bool = {a}; var long[bool] integer; var Nodes[bool] binary; var WholeCells; maximize sum long subject to Nodes: WholeCells <= 1;"
    )]
    [InlineData("model M; set E = {}; var x[E]; var y; maximize sum x + y subject to c[i in E: i = i]: x[i] <= 1;")]
    public void Awkward_names_compile(string model) =>
        Assert.Empty(new Build(("m.plm", model), ("t.csv", "Data,at,Embedded\n\"a\"\"\n*/\",{b},1")).Compile());

    [Fact]
    public void A_variable_keeps_its_name_beside_a_later_member_of_the_solution() =>
        Assert.Empty(
            new Build(("m.plm", "model M; set S = {a}; var Nodes[S]; var Pivots; maximize sum Nodes;")).Compile(
                "static class Uses { static double Read(M.Solution s) => s.Nodes[\"a\"] + s.Pivots_ + ((Plm.Solution)s).Nodes; }"
            )
        );

    [Fact]
    public void Two_models_of_one_name_are_an_error() =>
        Assert.Equal(
            "PLM5001",
            Assert.Single(new Build(("a.plm", "model M; var x; maximize x;"), ("b.plm", "model M; var y; maximize y;")).Compile()).Id
        );
}
