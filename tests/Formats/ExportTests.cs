using Plm.Dsl;
using Plm.Dsl.Formats;
using Plm.Solvers;
using Plm.Solvers.Problems;
using Plm.Solvers.Simplex;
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
            if (problem.Answer() is not (SolveStatus.Optimal, var value) || Export(model) is not { Binaries.Count: > 0 and < 7 } program)
                continue;
            var optima = Enumerable.Range(0, 1 << program.Binaries.Count).Select(choice => Optimum(program, choice)).OfType<double>();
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
            foreach (var (k, j) in program.Binaries.Index())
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
        Assert.Contains("General\n used.pipe\n used.truck\nEnd", Write(program, "a.lp").ReplaceLineEndings("\n"), StringComparison.Ordinal);
        Assert.Matches(@"'INTORG'\s+used\.pipe objective 50(?s:.*)used\.truck[^\n]*\s+MARKER 'MARKER' 'INTEND'", Write(program, "a.mps"));
    }

    private static string Write(ExportedProgram program, string name)
    {
        var file = new StringWriter();
        (name == "a.mps" ? MpsWriter.Write : (Action<ExportedProgram, TextWriter>)LpWriter.Write)(program, file);
        return file.ToString();
    }
}
