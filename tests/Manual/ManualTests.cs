using System.Text.RegularExpressions;
using Plm.Dsl;
using Plm.Runtime.Reporting;
using Plm.Tests.Generator;
using Plm.Tests.Service;

namespace Plm.Tests.Manual;

public partial class ManualTests(RunningServer server) : IClassFixture<RunningServer>
{
    private static readonly string[] Pages =
    [
        "README.md",
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}"),
    ];

    public static TheoryData<string> Codes => [.. Rule.All.Select(rule => rule.Code)];

    [Theory]
    [MemberData(nameof(Codes))]
    public async Task Each_help_link_leads_to_a_wrong_and_a_corrected_model(string code)
    {
        var link = Rule.HelpLink(code).Split('#');
        var entry = Read(link[0]).Split("\n## ").Single(section => section.StartsWith(link[1], StringComparison.OrdinalIgnoreCase));
        Assert.Contains($"**{Rule.All.Single(rule => rule.Code == code).Title}.**", entry, StringComparison.Ordinal);
        var (wrong, corrected) = entry.Split("Corrected:") is [var before, var after] ? (before, after) : ("", "");
        if (code == Rule.UnknownField.Code || code == Rule.CompilerUnfit.Code)
        {
            Assert.Equal([code], await CodesOutsideModels(wrong));
            Assert.Empty(await CodesOutsideModels(corrected));
            return;
        }

        var format = entry.Contains("```lp", StringComparison.Ordinal) ? "lp" : "plm";
        Assert.Equal([code], await CodesOf(code, format, Blocks(wrong, format), Blocks(wrong, "csv")));
        Assert.Empty(
            await CodesOf(
                code,
                format,
                Blocks(corrected, format) is { Count: > 0 } models ? models : Blocks(wrong, format),
                Blocks(corrected, "csv")
            )
        );
    }

    /// <summary>Text that directly follows a model is what the check says of it.</summary>
    [Fact]
    public void The_other_models_give_the_verdict_that_their_page_shows()
    {
        var found = Pages
            .Where(page => page is not ("docs/diagnostics.md" or "docs/tutorial.md"))
            .SelectMany(page => ModelAndVerdict().Matches(Read(page)))
            .ToList();
        Assert.NotEmpty(found);
        foreach (var (report, shown) in found.Select(match => (Run.Check(match.Groups["model"].Value), match.Groups["verdict"])))
        {
            Assert.True(report.IsAccepted || shown.Success, report.Reason);
            Assert.Contains(shown.Success ? report.Reason : "", shown.Value.Replace('\n', ' '), StringComparison.Ordinal);
        }
    }

    [Fact]
    public async Task The_code_runs_against_the_examples()
    {
        var files = Directory
            .GetFiles(Repository.PathOf("examples/hospital"))
            .Concat(Directory.GetFiles(Repository.PathOf("examples/assortment")))
            .Select(path => (Path.GetFileName(path), File.ReadAllText(path)))
            .ToArray();
        var programs = Pages.SelectMany(page => Blocks(Read(page), "csharp")).ToList();
        Assert.NotEmpty(programs);
        foreach (
            var program in programs.Select(program => program.Replace("http://127.0.0.1:5050", server.Address, StringComparison.Ordinal))
        )
        {
            var build = new Build(files);
            Assert.Empty(
                build.Compile(
                    $"using System; using System.Collections.Generic; using Plm; using Plm.Client;\n{program}",
                    Microsoft.CodeAnalysis.OutputKind.ConsoleApplication
                )
            );
            await Task.Run(build.RunProgram);
        }
    }

    [Fact]
    public async Task The_readmes_hospital_model_and_its_output_are_the_examples()
    {
        var printed = (await Run.Command("solve", Repository.PathOf("examples/hospital/hospital.plm"))).Output;
        Assert.Contains(Blocks(Read("README.md"), "text")[1], printed, StringComparison.Ordinal);
        var example = Repository.Load("examples/hospital/hospital.plm");
        var shown = example with { Text = Blocks(Read("README.md"), "text")[0] };
        Assert.Equal(Run.Solve(Run.Build(example)).Variables, Run.Solve(Run.Build(shown)).Variables);
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() =>
        Assert.All(Pages.SelectMany(page => Link().Matches(Read(page)).Select(link => (Page: page, Link: link))), found =>
        {
            var (file, anchor) = (found.Link.Groups["file"].Value, found.Link.Groups["anchor"].Value);
            var headings = Read(file == "" ? found.Page : Path.Combine(found.Page, "..", file))
                .Split('\n')
                .Where(line => line.StartsWith('#'));
            Assert.True(
                anchor == ""
                    || headings.Any(line =>
                        line.TrimStart('#', ' ')
                            .Replace(' ', '-')
                            .Replace(".", "", StringComparison.Ordinal)
                            .Equals(anchor, StringComparison.OrdinalIgnoreCase)
                    ),
                anchor
            );
        });

    private static string Read(string page) => File.ReadAllText(Path.GetFullPath(Repository.PathOf(page)));

    private static List<string> Blocks(string text, string language) =>
        [.. text.Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0])];

    private static async Task<IEnumerable<string>> CodesOf(string code, string format, List<string> models, List<string> tables)
    {
        if (models is not [var model])
            return new Build([.. models.Select((text, k) => ($"{k}.plm", text))]).Compile().Select(diagnostic => diagnostic.Id);
        if (code == Rule.Unfinished.Code)
        {
            return new Compilation(Run.Input(model))
                .Check(null, new CancellationToken(canceled: true))
                .Diagnostics.Select(diagnostic => diagnostic.Code);
        }

        using var scratch = new Scratch();
        var path = scratch.Write($"model.{format}", model);
        tables.ForEach(table => scratch.Write(model.Split('"')[1], table));
        string[] arguments = model.StartsWith("# plm ", StringComparison.Ordinal)
            ?
            [
                .. model
                    .Split('\n')[0]
                    .Split(' ')
                    .Skip(2)
                    .Select(word => word.StartsWith("model.", StringComparison.Ordinal) ? scratch.PathOf(word) : word),
            ]
            : ["check", path];
        var (exit, output, error) = await Run.Command(arguments);
        Assert.True(exit is 0 or 1, error);
        return Code().Matches(error + output).Select(match => match.Value);
    }

    /// <summary>The example is a request to the service, or a part of a project.</summary>
    private async Task<IEnumerable<string>> CodesOutsideModels(string example)
    {
        var output = Blocks(example, "json") is [var request]
            ? await (await server.Json.PostAsync("/v1/check", Requests.AsJson(request))).Content.ReadAsStringAsync()
            : await Project.CheckCompilerAsync(Blocks(example, "xml").Single(), host: "Full");
        return Code().Matches(output).Select(match => match.Value);
    }

    [GeneratedRegex(@"(?<!explain )PLM\d{4}")]
    private static partial Regex Code();

    [GeneratedRegex("```plm\n(?<model>[^`]*)```(\n\n```text\n(?<verdict>.*?)\n```)?", RegexOptions.Singleline)]
    private static partial Regex ModelAndVerdict();

    [GeneratedRegex(@"\]\((?<file>[^)#]*)#?(?<anchor>[^)]*)\)")]
    private static partial Regex Link();
}
