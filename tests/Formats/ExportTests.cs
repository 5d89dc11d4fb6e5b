using Plm.Dsl;
using Plm.Dsl.Formats;
using Plm.Solvers.Problems;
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

    private static string Write(ExportedProgram program, string name)
    {
        var file = new StringWriter();
        (name == "a.mps" ? MpsWriter.Write : (Action<ExportedProgram, TextWriter>)LpWriter.Write)(program, file);
        return file.ToString();
    }
}
