using Plm.Dsl;
using Plm.Dsl.Formats;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Tests.Solvers;

namespace Plm.Tests.Formats;

public class ExportTests
{
    [Theory]
    [InlineData("a.mps")]
    [InlineData("a.lp")]
    public void An_exported_ratio_has_the_exact_optimum(string name)
    {
        var compared = 0;
        foreach (var problem in Enumerable.Range(0, 2500).Select(seed => new SmallRatioProblem(seed)))
        {
            if (problem.Answer() is not (SolveStatus.Optimal or SolveStatus.NotAttained, var value))
                continue;
            var program = ExportedProgram.Of(Run.Build(problem.Text()), CancellationToken.None);
            var text = Write(program, name);
            var sign = name == "a.mps" && program.Sense == Sense.Maximize ? -1 : 1;
            Run.AssertClose(value, sign * Run.Solve(IModelFile.Open(new(name, text)).Build()).Objective, 1e-9, text);
            compared++;
        }

        Assert.True(compared > 700);
    }

    [Theory]
    [InlineData("a.mps")]
    [InlineData("a.lp")]
    public void Any_label_gives_a_name_that_reads_back(string name)
    {
        var model = Run.Build(
            """
            model M; set S = {"a b", "a_b", "é", "è", "<= 1", "*"};
            var x[S] >= -1, <= 2; var end <= 3; var e1 >= 1; var free = 2; var objective;
            minimize sum x - end + e1 + free + objective + 5
            subject to st: 1 <= objective <= 4; bounds: x <= objective;
            """
        );
        var again = IModelFile.Open(new(name, Write(ExportedProgram.Of(model, CancellationToken.None), name))).Build();
        Assert.Equal((model.Variables.Count + 1, 0), (again.Variables.Count, Run.Solve(again).Objective));
    }

    [Theory]
    [InlineData("model M; var x >= 0; var y >= 0; minimize x + y subject to 5 <= x + y <= 3;")]
    [InlineData("model M; var x integer >= 0.2, <= 0.8; minimize x;")]
    [InlineData("model M; var x >= 0, <= -inf; minimize x;")]
    [InlineData("model M; var x >= 0; var y >= 0; maximize (x + 1)/(y + 1) subject to x - y >= 2; x - y <= 1;")]
    [InlineData("model M; var x >= 0; var y >= 0; maximize (x + 1)/(y + 1) subject to 2 <= x - y <= 1;")]
    public void An_infeasible_model_is_exported_as_an_infeasible_program(string model)
    {
        var program = ExportedProgram.Of(Run.Build(model), CancellationToken.None);
        foreach (var name in new[] { "a.mps", "a.lp" })
            Assert.Equal(SolveStatus.Infeasible, Run.Solve(IModelFile.Open(new(name, Write(program, name))).Build()).Status);
    }

    /// <summary>The oracle tries every value of the binaries, and solves the linear program that is left.</summary>
    [Fact]
    public void Exported_charges_have_the_exact_optimum()
    {
        var compared = 0;
        foreach (var problem in Enumerable.Range(0, 1500).Select(seed => new SmallChargeProblem(seed)))
        {
            var model = Run.Build(problem.Text());
            if (problem.Answer() is not (SolveStatus.Optimal, var value) || Export(model) is not { Whole.Count: > 0 and < 7 } program)
                continue;
            var optima = Enumerable.Range(0, 1 << program.Whole.Count).Select(choice => Optimum(program, choice)).OfType<double>();
            Run.AssertClose(value, program.Sense == Sense.Minimize ? optima.Min() : optima.Max(), 1e-7, problem.Text());
            compared++;
        }

        Assert.True(compared > 300, $"{compared}");

        static ExportedProgram? Export(Runtime.Solving.BuiltModel model)
        {
            try
            {
                return ExportedProgram.Of(model, CancellationToken.None);
            }
            catch (ModelException refusal) when (refusal.Message.Contains("Add a bound", StringComparison.Ordinal))
            {
                return null;
            }
        }

        static double? Optimum(ExportedProgram program, int choice)
        {
            var polyhedron = program.Polyhedron with { Lower = [.. program.Polyhedron.Lower], Upper = [.. program.Polyhedron.Upper] };
            foreach (var (k, j) in program.Whole.Index())
                polyhedron.Lower[j] = polyhedron.Upper[j] = (choice >> k) & 1;
            var engine = new SimplexEngine(polyhedron, Budget.Unlimited);
            return engine.Minimize(program.Objective.Times((int)program.Sense)) == SimplexOutcome.Optimal
                ? program.Objective.At(engine.Point())
                : null;
        }
    }

    [Fact]
    public void A_huge_capacity_is_cut_down_so_that_no_flow_escapes_its_charge()
    {
        var program = ExportedProgram.Of(
            Run.Build(
                """
                model M : fixed_charge; var pipe >= 0, <= 1e12; var truck >= 0;
                minimize pipe + 50*used(pipe) + 4*truck + 2*used(truck) subject to pipe + truck >= 10;
                """
            ),
            CancellationToken.None
        );
        Assert.InRange(program.Polyhedron.Rows.Value.Max(Math.Abs), 1, 50);
        Assert.Contains("Binary\n used.pipe\n used.truck\nEnd", Write(program, "a.lp").ReplaceLineEndings("\n"), StringComparison.Ordinal);
        Assert.Matches(@"'INTORG'\s+used\.pipe objective 50(?s:.*)used\.truck[^\n]*\s+MARKER 'MARKER' 'INTEND'", Write(program, "a.mps"));
    }

    [Theory]
    [InlineData("a.mps")]
    [InlineData("a.lp")]
    public void Whole_variables_read_back_with_whole_bounds(string name)
    {
        var model = Run.Build(
            """
            model M; var a integer >= 0; var b binary; var x >= 0; var c integer >= -2.5, <= 0.57*100; var d integer; var f binary = 1;
            var g integer <= -0.5;
            minimize a + b + x + c + d + f - g subject to r: d >= a;
            """
        );
        var again = IModelFile.Open(new(name, Write(ExportedProgram.Of(model, CancellationToken.None), name))).Build();
        Assert.Empty(again.Warnings);
        Assert.Equal(
            [
                "0 <= a <= inf, whole",
                "0 <= b <= 1, whole",
                "0 <= x <= inf",
                "-2 <= c <= 57, whole",
                "-inf <= d <= inf, whole",
                "1 <= f <= 1, whole",
                "-inf <= g <= -1, whole",
            ],
            ProblemText.Of(again).Split('\n')[1..^1]
        );
    }

    [Fact]
    public void Used_in_a_row_is_a_binary_and_a_charge_shares_it()
    {
        var program = ExportedProgram.Of(
            Run.Build(
                """
                model M : fixed_charge; var x >= 0, <= 4; var y >= 0; var z >= 0;
                maximize 3*x + y + z - used(x)
                subject to room: y + 2*z <= 6; few: used(2*x) + 2*used(y) + used(y + z) <= 4; again: z >= used(3*y);
                """
            ),
            CancellationToken.None
        );
        var text = Write(program, "a.lp").ReplaceLineEndings("\n");
        Assert.Contains(" few: + 1 used.x + 2 used.y + 1 used.term2 <= 4\n again: + 1 z - 1 used.y >= 0\n", text, StringComparison.Ordinal);
        Assert.Contains(" tie.y: + 1 y - 6 used.y <= 0\n tie.term2: + 1 y + 1 z - 6 used.term2 <= 0\n", text, StringComparison.Ordinal);
        Assert.EndsWith("Binary\n used.x\n used.y\n used.term2\nEnd\n", text, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("var n integer >= 0, <= 3; maximize n/(n + 1)", "would not keep them whole")]
    [InlineData("var x >= 0, <= 3; maximize x/(x + 1) subject to used(x) <= 1", "would not keep them whole")]
    [InlineData("var x >= 0; minimize x subject to used(x) <= 1", "upper bound on the quantity in `used(x)`")]
    [InlineData("var a binary; var b binary; minimize a + b subject to mix: a/(a + b) >= 0.5", "The denominator in `mix` can be zero")]
    public void What_a_mixed_integer_program_cannot_say_is_refused(string body, string mention)
    {
        var refusal = Assert.Throws<ModelException>(() => ExportedProgram.Of(Run.Build($"model M; {body};"), CancellationToken.None));
        Assert.Equal("PLM4008", refusal.Report.Diagnostics[0].Code);
        Assert.Contains(mention, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_name_that_highs_takes_for_a_section_is_changed() =>
        Assert.Equal(
            ["_objsense", "_QSection", "_qcmatrix", "_csection", "sections"],
            PortableNames.Of(["objsense", "QSection", "qcmatrix", "csection", "sections"])
        );

    [Theory]
    [InlineData("var x >= 0; maximize x subject to 1e-10*x <= 1e-8", 100, 100)]
    [InlineData("var x >= 0; var y >= 0; maximize x subject to 1e-9*x + y <= 1", 1e9, 1e9)]
    [InlineData("var x >= 0; maximize x subject to 3e16*x <= 6e16", 2, 2)]
    [InlineData("var x >= 0, <= 1e10; var y >= 2e9, <= 1e10; maximize (3*x + y)/(x + y + 4e9)", 2, 1e10)]
    [InlineData("var x >= 0, <= 1e10; var y >= 0, <= 1e10; maximize (3*x + y)/(x + y + 2) subject to x + y <= 4", 2, 4)]
    [InlineData("var x >= 0, <= 4e-8; var y >= 0, <= 1e-8; maximize (3*x + y)/(x + y + 2e-8)", 2, 4e-8)]
    public void Far_numbers_are_brought_within_what_other_solvers_keep(string body, double optimum, double x)
    {
        var program = ExportedProgram.Of(Run.Build($"model M; {body};"), CancellationToken.None);
        Assert.Null(program.Doubt);
        Assert.All(program.Polyhedron.Rows.Value, value => Assert.InRange(Math.Abs(value), 1e-6, 1e7));
        var solution = Run.Solve(IModelFile.Open(new("a.lp", Write(program, "a.lp"))).Build());
        Run.AssertClose(optimum, solution.Objective);
        Run.AssertClose(1, solution.Variables["x"] / solution.Variables.GetValueOrDefault("scale", 1) / x);
    }

    [Fact]
    public void A_model_in_ordinary_units_keeps_its_numbers() =>
        Assert.Contains(
            " c: + 0.001 x + 5000 y - 40 scale <= 0\n denominator: + 1 x + 3 y + 7 scale = 1\n",
            Write(
                    ExportedProgram.Of(
                        Run.Build("model M; var x >= 0; var y >= 0; maximize (y + 1)/(x + 3*y + 7) subject to c: 0.001*x + 5000*y <= 40;"),
                        CancellationToken.None
                    ),
                    "a.lp"
                )
                .ReplaceLineEndings("\n"),
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("; var x >= 0, <= 5; maximize 1e-9*x", "the objective comes to about 5e-9")]
    [InlineData("; var x >= 0, <= 5e9; maximize 1e-9*x", "`x` has a coefficient of size 1e-9")]
    [InlineData("; var x >= 0, <= 1e20; minimize x", "`x` has a limit of 1e20")]
    [InlineData("; var x >= 0; maximize 1e8*x subject to c: x <= 1e-8", "`x` comes to 1e-8")]
    [InlineData("; var x >= 0; var y >= 0; maximize y subject to c: 1e-20*x + y <= 1", "`c` differ by a factor of 1e20")]
    [InlineData(" : fixed_charge; var x >= 0, <= 1e9; maximize 0.001*x - 5*used(x)", "`charge.x` differ by a factor of 1000000000")]
    public void What_scaling_cannot_mend_is_a_warning(string body, string mention)
    {
        var doubt = ExportedProgram.Of(Run.Build($"model M{body};"), CancellationToken.None).Doubt;
        Assert.Equal(("PLM4020", Severity.Warning), (doubt?.Code, doubt?.Severity));
        Assert.Contains(mention, doubt?.Message, StringComparison.Ordinal);
    }

    private static string Write(ExportedProgram program, string name)
    {
        var file = new StringWriter();
        (name == "a.mps" ? MpsWriter.Write : (Action<ExportedProgram, TextWriter>)LpWriter.Write)(program, file);
        return file.ToString();
    }
}
