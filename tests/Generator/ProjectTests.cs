using System.Text;
using System.Text.Json.Nodes;

namespace Plm.Tests.Generator;

public class ProjectTests
{
    [Fact]
    public async Task A_real_project_fails_at_the_line_and_column_in_the_model_and_follows_only_the_files_that_it_names()
    {
        using var project = new Project();
        project.Files.Write("Program.cs", "System.Console.WriteLine($\"objective {new Consumer.Fees().Solve().Objective}\");");
        project.Files.Write("appsettings.json", "{}");
        var path = project.Files.Write("models/fees.plm", GeneratorTests.Model);
        var table = project.Files.Write("models/tables/d.csv", "J,d\na,-2");
        await AssertFails($"{path}(5,14): error PLM4003: The denominator of `sum(x) / (d*x + 1)` changes sign");

        File.WriteAllText(table, "J,d\na,0");
        var built = await BuiltAt();
        Assert.Equal((0, "objective 3"), await project.DotnetAsync(project.Assembly));
        project.Files.Write("appsettings.json", "{ }");
        Assert.Equal(built, await BuiltAt());

        File.Delete(table);
        await AssertFails("error PLM3001");

        async Task AssertFails(string message)
        {
            var (code, output) = await project.BuildAsync();
            Assert.True(code != 0 && output.Contains(message, StringComparison.Ordinal), output);
        }

        async Task<DateTime> BuiltAt()
        {
            var (code, output) = await project.BuildAsync();
            Assert.True(code == 0, output);
            return File.GetLastWriteTimeUtc(project.Assembly);
        }
    }

    [Fact]
    public async Task The_compiler_gets_the_models_that_are_not_removed_and_the_tables_that_they_name()
    {
        using var project = new Project(
            """<ItemGroup><AdditionalFiles Remove="old/**" /><AdditionalFiles Include="stylecop.json;own.plm" /></ItemGroup>"""
        );
        string[] named = ["costs.json", "it's 100%41; $(odd), @(x).csv", "réa.xlsx", "tables/a用b.tsv", "費用.csv"];
        foreach (var name in named.Concat(["appsettings.json", "stylecop.json", "unused.csv"]))
            project.Files.Write(name, "");
        project.Files.Write("old/old.plm", "data \"../unused.csv\";");
        project.Files.Write("own.plm", "data \"Costs.JSON\"; data \"費用.csv\";");
        project.Files.Write("o'd;d, %41 (1).plm", $"data \"{named[1]}\";");
        File.WriteAllBytes(project.Files.PathOf("latin.plm"), Encoding.Latin1.GetBytes("data \"réa.xlsx\";"));
        File.WriteAllBytes(project.Files.PathOf("wide.plm"), Encoding.Unicode.GetBytes("data \"tables\\a用b.tsv\";"));
        string[] expected = [.. named, "latin.plm", "o'd;d, %41 (1).plm", "own.plm", "stylecop.json", "wide.plm"];
        Assert.Equal(expected.Order(StringComparer.Ordinal), await Inputs());
        Assert.Contains("unused.csv", await Inputs("-p:DesignTimeBuild=true"));

        async Task<IEnumerable<string>> Inputs(params string[] options)
        {
            var (code, output) = await project.DotnetAsync(["msbuild", "-t:SelectPlmInputs", "-getItem:AdditionalFiles", .. options]);
            Assert.True(code == 0, output);
            return JsonNode.Parse(output)!["Items"]!["AdditionalFiles"]!
                .AsArray()
                .Select(item => ((string)item!["Identity"]!).Replace('\\', '/'))
                .Order(StringComparer.Ordinal);
        }
    }

    /// <summary>The manual's entry for PLM5002 is the test of the other host.</summary>
    [Fact]
    public async Task Under_dotnet_the_compiler_runs_on_NET_whatever_the_project_asks_for() =>
        Assert.Empty(
            await Project.CheckCompilerAsync(
                "<PropertyGroup><RoslynCompilerType>FrameworkPackage</RoslynCompilerType></PropertyGroup>",
                host: "Core"
            )
        );
}
