using System.Text.RegularExpressions;
using Plm.Tests.Service;

namespace Plm.Tests.Manual;

public partial class TutorialTests
{
    /// <summary>Saves each file and runs each command. Text that follows a command is its output, with <c>...</c> for what is left out.</summary>
    [NeedsProgram("bash")]
    public async Task The_tutorial_works_as_typed()
    {
        using var folder = new Scratch();
        var (output, compared) = ("", 0);
        foreach (Match block in Block().Matches(await File.ReadAllTextAsync(Repository.PathOf("docs/tutorial.md"))))
        {
            var (language, body) = (block.Groups["language"].Value, block.Groups["body"].Value);
            if (block.Groups["file"].Success)
            {
                folder.Write(block.Groups["file"].Value, body);
            }
            else if (language == "sh")
            {
                using var shell = new ChildProcess(
                    "bash",
                    ["-c", $"cd \"$FOLDER\"; plm() {{ dotnet \"$PLM\" \"$@\" 2>&1; }}; set -e\n{body}"],
                    ("FOLDER", folder.Folder),
                    ("PLM", Path.Combine(AppContext.BaseDirectory, "plm.dll"))
                );
                var code = await shell.ExitAsync();
                output = string.Join('\n', shell.Output);
                Assert.True(code == (body.StartsWith("plm check", StringComparison.Ordinal) ? 1 : 0), output);
            }
            else if (language == "text")
            {
                Assert.Matches($"(?s){string.Join(".*", body.Split("\n...\n").Select(part => Regex.Escape(part.TrimEnd())))}", output);
                compared++;
            }
        }

        Assert.Equal(3, compared);
    }

    [GeneratedRegex("(as `(?<file>[^`]+)`:\n\n)?```(?<language>[a-z]+)\n(?<body>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
