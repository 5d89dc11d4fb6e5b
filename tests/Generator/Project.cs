using System.Diagnostics;

namespace Plm.Tests.Generator;

/// <summary>A user's project, which MSBuild builds with Plm from this checkout.</summary>
internal sealed class Project : IDisposable
{
    private static readonly string Configuration = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;

    public Project(string body = "") =>
        Files.Write(
            "Consumer.csproj",
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup>
              <Import Project="{Repository.PathOf("src/Generators/FromSource.targets")}" />
              {body}
            </Project>
            """
        );

    public Scratch Files { get; } = new();

    public string Assembly => Files.PathOf($"bin/{Configuration}/net10.0/Consumer.dll");

    /// <summary>
    /// What the check of the compiler says. The host is <c>Core</c> for <c>dotnet</c>, and <c>Full</c> stands in for msbuild.exe.
    /// </summary>
    public static async Task<string> CheckCompilerAsync(string body, string host)
    {
        using var project = new Project(body);
        project.Files.Write("m.plm", "model M; var x <= 1; maximize x;");
        return (await project.DotnetAsync("msbuild", "-nologo", "-t:CheckPlmCompiler", $"-p:_PlmBuildHost={host}")).Output;
    }

    /// <summary>The product's own projects are built already, and in use.</summary>
    public Task<(int Code, string Output)> BuildAsync() =>
        DotnetAsync("build", "--no-dependencies", "--disable-build-servers", "-p:RestoreRecursive=false", "-c", Configuration);

    public async Task<(int Code, string Output)> DotnetAsync(params string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo("dotnet", arguments) { WorkingDirectory = Files.Folder, RedirectStandardOutput = true }
        )!;
        var output = await process.StandardOutput.ReadToEndAsync();
        await process.WaitForExitAsync();
        return (process.ExitCode, output.Trim());
    }

    public void Dispose() => Files.Dispose();
}
