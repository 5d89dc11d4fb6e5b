using System.Net.Sockets;
using Plm.Server;

namespace Plm.Cli;

/// <summary><c>plm serve</c>.</summary>
internal static class ServeCommand
{
    public static async Task<ExitCode> RunAsync(int port, Terminal terminal)
    {
        if (port is < 0 or >= ushort.MaxValue)
            throw new CommandException(ExitCode.BadUsage, $"--port needs a number from 0 to {ushort.MaxValue - 1}.");
        await using var server = await StartAsync(port);
        await terminal.Output.WriteLineAsync(
            $"Listening on {server.Address.GetLeftPart(UriPartial.Authority)} for gRPC. Press Ctrl-C to stop."
        );
        await terminal.Output.FlushAsync();
        await server.WaitForShutdownAsync();
        return ExitCode.Success;
    }

    private static async Task<PlmServer> StartAsync(int port)
    {
        try
        {
            return await PlmServer.StartAsync(port);
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            throw new CommandException(
                ExitCode.ServerFailed,
                $"Cannot listen on port {port}: {error.GetBaseException().Message}. Choose another with --port."
            );
        }
    }
}
