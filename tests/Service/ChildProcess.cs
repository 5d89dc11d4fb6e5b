using System.Collections.Concurrent;
using System.Diagnostics;

namespace Plm.Tests.Service;

/// <summary>A process that a test starts, and that does not outlive it.</summary>
internal sealed class ChildProcess : IDisposable
{
    public ChildProcess(string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        Process = new()
        {
            StartInfo = new(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true },
        };
        foreach (var (name, value) in environment)
            Process.StartInfo.Environment[name] = value;
        Process.OutputDataReceived += (_, line) => Keep(Output, line.Data);
        Process.ErrorDataReceived += (_, line) => Keep(Errors, line.Data);
        Process.Start();
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();

        static void Keep(ConcurrentQueue<string> lines, string? line)
        {
            if (line is not null)
                lines.Enqueue(line);
        }
    }

    public Process Process { get; }

    public ConcurrentQueue<string> Output { get; } = [];

    public ConcurrentQueue<string> Errors { get; } = [];

    public static ChildProcess Plm(string[] arguments, params (string, string)[] environment) =>
        new("dotnet", [Path.Combine(AppContext.BaseDirectory, "plm.dll"), .. arguments], environment);

    /// <summary>The gRPC address that a server prints.</summary>
    public async Task<string> AddressAsync()
    {
        await RunningServer.Eventually(() => !Output.IsEmpty);
        return Output.First().Split(' ')[2];
    }

    public async Task<int> ExitAsync()
    {
        await Process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
        return Process.ExitCode;
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.Dispose();
    }
}

/// <summary>A test that needs a program which the .NET SDK does not bring.</summary>
internal sealed class NeedsProgramAttribute : FactAttribute
{
    public NeedsProgramAttribute(string program) => Skip = Find(Program = program) is null ? $"{program} is not installed." : null;

    public string Program { get; }

    public static string? Find(string program) =>
        $"{Environment.GetEnvironmentVariable("PATH")}{Path.PathSeparator}/usr/sbin"
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .FirstOrDefault(File.Exists);
}
