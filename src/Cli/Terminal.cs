namespace Plm.Cli;

/// <summary>Where the command writes. An interactive terminal can redraw a line.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error, bool IsInteractive = false);

internal enum ExitCode
{
    Success = 0,
    BadModel = 1,
    BadUsage = 2,
    NoSolution = 3,
    ServerFailed = 4,
}

/// <summary>The command cannot go on, for a reason that is not in the model.</summary>
internal sealed class CommandException(ExitCode code, string message) : Exception(message)
{
    public ExitCode Code => code;
}
