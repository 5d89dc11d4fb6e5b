using System.Text;
using System.Text.RegularExpressions;
using Plm.Dsl;
using Plm.Dsl.Formats;
using Plm.Runtime.Solving;

namespace Plm.Tests.Language;

/// <summary>Seeded mutations of the project's own files must be solved, or refused with a diagnostic that has a place. Nothing else may happen.</summary>
public partial class FuzzTests
{
    private const int Seeds = 4000;

    private static readonly string[] Oddities =
    [
        "0",
        "-1",
        "1e308",
        "1e-320",
        "inf",
        "-inf",
        "nan",
        "99999999999999999999",
        "(",
        ")",
        "[",
        "\"",
        "\0",
        "\n",
        "\r",
        "\uD800",
        "é",
        "^",
        "..",
        ":",
        "\t",
    ];

    [Theory]
    [InlineData("plm")]
    [InlineData("mps")]
    [InlineData("lp")]
    public async Task Mutations_never_crash_or_hang(string format)
    {
        var (originals, solved, refused) = (Originals(format), 0, 0);
        var words = originals.SelectMany(input => Words(input.Text)).Distinct().Concat(Oddities).ToList();
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var input = originals[random.Next(originals.Count)];
            input = input with { Text = Mutate(input.Text, words, random) };
            var error = await Record.ExceptionAsync(() => Task.Run(() => Solve(input)).WaitAsync(TimeSpan.FromMinutes(1)));
            Assert.True(
                error is null
                    || (
                        error is ModelException { Report.Diagnostics: [_, ..] found }
                        && found.All(diagnostic => diagnostic is { Line: > 0, Column: > 0 })
                    ),
                $"Seed {seed}:\n{input.Text}\n{error}"
            );
            (solved, refused) = error is null ? (solved + 1, refused) : (solved, refused + 1);
        }

        Assert.True(solved > Seeds / 50 && refused > Seeds / 4, $"{solved} were solved, and {refused} refused.");
    }

    [Fact]
    public void Mutations_of_tables_never_crash()
    {
        var originals = Originals("plm").FindAll(input => input.Data.Count > 0);
        List<string> words = [.. Oddities, ",", ";", "%", "$", "1,234", "1.234", "(5)", "Total", "#N/A", "=\"", "{", "Dept", "c", "\uFEFF"];
        var refused = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            var input = originals[random.Next(originals.Count)];
            var target = input.Data[random.Next(input.Data.Count)];
            var table = Encoding.UTF8.GetBytes(Mutate(Encoding.UTF8.GetString(target.Content.Span), words, random));
            var report = Run.Check(
                input with
                {
                    Data = [.. input.Data.Select(file => file == target ? file with { Content = table } : file)],
                }
            );
            Assert.All(report.Diagnostics, found => Assert.True(found is { Line: > 0, Column: > 0 }, $"Seed {seed}: {found}"));
            refused += report.IsAccepted ? 0 : 1;
        }

        Assert.InRange(refused, Seeds / 4, Seeds - (Seeds / 50));
    }

    [Fact]
    public void Numbers_that_overflow_give_advice()
    {
        var blend = Repository.Load("examples/blend/blend.plm");
        var solution = Run.Solve(Run.Build(blend with { Text = blend.Text.Replace("[4.1,", "[1e308,", StringComparison.Ordinal) }));
        Assert.Equal(SolveStatus.Stopped, solution.Status);
        Assert.Contains("closer together", solution.Message, StringComparison.Ordinal);
    }

    private static void Solve(ModelInput input)
    {
        var file = IModelFile.Open(input);
        file.Check();
        new SolveRun(file.Build(), new() { PivotLimit = 300 }, CancellationToken.None).Solve(null);
    }

    private static List<ModelInput> Originals(string format)
    {
        var written = Directory
            .GetFiles(Repository.PathOf("docs"))
            .Order()
            .SelectMany(page => Block().Matches(File.ReadAllText(page)))
            .Where(block => block.Groups["format"].Value == format)
            .Select(block => new ModelInput($"a.{format}", block.Groups["text"].Value));
        string[] examples = ["blend/blend", "hospital/hospital", "search/search", "transport/transport", "waste/waste"];
        var models = examples
            .Select(name => Repository.Load($"examples/{name}.plm"))
            .Append(Repository.Load("tests/Generator/Models/tour.plm"));
        return format == "plm"
            ? [.. written, .. models, .. models, .. models]
            : [.. written, Exported(models.First()), Exported(Families.Ratios(1, 4, 6))];

        ModelInput Exported(ModelInput input)
        {
            var (file, program) = (new StringWriter(), ExportedProgram.Of(Run.Build(input), CancellationToken.None));
            (format == "mps" ? MpsWriter.Write : (Action<ExportedProgram, TextWriter>)LpWriter.Write)(program, file);
            return new($"a.{format}", file.ToString());
        }
    }

    private static List<string> Words(string text) => [.. Word().Matches(text).Select(word => word.Value)];

    private static string Mutate(string text, List<string> known, Random random)
    {
        var words = Words(text);
        for (var count = random.Next(1, 4); count > 0 && words.Count > 0; count--)
        {
            var (at, other) = (random.Next(words.Count), random.Next(words.Count));
            var span = Math.Min(random.Next(1, 9), words.Count - at);
            switch (random.Next(8))
            {
                case 0:
                    words.RemoveRange(at, span);
                    break;
                case 1:
                    words.InsertRange(other, words.GetRange(at, span));
                    break;
                case 2:
                    (words[at], words[other]) = (words[other], words[at]);
                    break;
                case 3:
                    words.Insert(at, known[random.Next(known.Count)]);
                    break;
                case 4:
                    words[at] = words[other];
                    break;
                case 5:
                    words.RemoveRange(at, words.Count - at);
                    break;
                default:
                    // A number for a number gets past the parser, to the arithmetic.
                    words[Math.Max(0, words.FindIndex(at, word => char.IsAsciiDigit(word[0])))] = Oddities[random.Next(8)];
                    break;
            }
        }

        return string.Concat(words);
    }

    [GeneratedRegex(@"\d+(\.\d+)?|\w+|\s+|.")]
    private static partial Regex Word();

    [GeneratedRegex("```(?<format>\\w+)\n(?<text>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
