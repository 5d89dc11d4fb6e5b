using Plm.Cli.Output;

namespace Plm.Cli;

/// <summary><c>plm check</c>.</summary>
internal sealed class CheckCommand(ModelArguments arguments, Terminal terminal)
{
    public ExitCode Run(CancellationToken cancellation)
    {
        var (name, report) = Check(cancellation);
        if (arguments.Json)
            terminal.Output.WriteLine(JsonLines.Of(report));
        else
            ReportPrinter.Print(name, report, terminal);
        return report.IsAccepted ? ExitCode.Success : ExitCode.BadModel;
    }

    private (string Name, CheckReport Report) Check(CancellationToken cancellation)
    {
        try
        {
            using var backend = arguments.Open();
            return (backend.Name, backend.Check(cancellation));
        }
        catch (ModelException refusal)
        {
            return ("", refusal.Report);
        }
    }
}
