using System.Diagnostics;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>The installed tool on the examples, from the start of its process to the end, beside a program that does nothing.</summary>
internal static class StartupBenchmarks
{
    private const int Rounds = 41;

    public static void AgainstEmptyProgram()
    {
        using var scratch = new Scratch();
        var (feed, tool, empty) = (scratch.PathOf("feed"), scratch.PathOf("tool/plm"), scratch.PathOf("empty/bin/Empty"));
        Run("dotnet", "pack", Repository.PathOf("src/Cli"), "-o", feed, "--disable-build-servers");
        Run("dotnet", "tool", "install", "Plm.Tool", "--source", feed, "--tool-path", scratch.PathOf("tool"));
        scratch.Write("empty/Program.cs", "return;");
        var project = scratch.Write(
            "empty/Empty.csproj",
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>"""
        );
        Run("dotnet", "build", project, "-c", "Release", "-o", scratch.PathOf("empty/bin"), "--disable-build-servers");

        string[] examples = ["blend", "blend --json", "hospital", "hospital --json", "efficiency --set target=Mill", "search", "waste"];
        string[][] commands =
        [
            [empty],
            .. examples
                .Select(example => example.Split(' '))
                .Select(string[] (words) => [tool, "solve", Repository.PathOf($"examples/{words[0]}/{words[0]}.plm"), .. words[1..]]),
        ];

        // Taking turns spreads the machine's slow spells over all the commands.
        var rounds = Enumerable
            .Range(0, Rounds)
            .Select(_ => Array.ConvertAll(commands, command => Timed(() => Run(command)).Seconds))
            .ToList();
        var medians = commands.Select((_, k) => rounds.Select(round => round[k]).Order().ElementAt(Rounds / 2)).ToList();
        Table("Start-up of the installed tool", "Command", "Time", "Ratio");
        foreach (var (name, seconds) in examples.Select(example => $"`{example}`").Prepend("An empty program").Zip(medians))
            Row(name, $"{1000 * seconds:0} ms", $"{seconds / medians[0]:0.0}");
    }

    private static string Run(params string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true })!;
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Require(process.ExitCode == 0, output);
        return output;
    }
}
