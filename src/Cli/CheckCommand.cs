using Plm.Cli.Output;

namespace Plm.Cli;

/// <summary><c>plm check</c>.</summary>
internal sealed class CheckCommand(ModelArguments arguments, Terminal terminal)
{
    public async Task<ExitCode> RunAsync(CancellationToken cancellation)
    {
        var (name, report) = await CheckAsync(cancellation);
        if (arguments.Json)
            terminal.Output.WriteLine(JsonLines.Of(report));
        else
            ReportPrinter.Print(name, report, terminal);
        return report.IsAccepted ? ExitCode.Success : ExitCode.BadModel;
    }

    private async Task<(string Name, CheckReport Report)> CheckAsync(CancellationToken cancellation)
    {
        try
        {
            using var backend = arguments.Open();
            return (backend.Name, await backend.CheckAsync(cancellation));
        }
        catch (ModelException refusal)
        {
            return ("", refusal.Report);
        }
    }
}
