using System.Collections;
using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using Plm.Server;

namespace Plm.Cli;

/// <summary><c>plm serve</c>, with its options.</summary>
internal sealed class ServeCommand(Terminal terminal)
{
    /// <summary>The variable that holds the token, for the server and for its clients. An argument would show in the list of processes.</summary>
    public const string TokenVariable = "PLM_TOKEN";

    private const int ShortestToken = 16;
    private const double Month = 30 * 24 * 3600;

    /// <summary>Under a limit near what an idle server holds, it would take no call at all.</summary>
    private const int LeastMemoryMegabytes = 64;

    private static readonly ServerOptions Defaults = new();
    private static readonly string[] SettingPrefixes = ["Kestrel:", "Logging:", "OTEL_"];

    private readonly Option<string> host = Valued(
        "--host",
        "ADDRESS",
        "The IP address to listen on. Any but loopback needs PLM_TOKEN or --no-auth",
        Defaults.Host
    );
    private readonly Option<string> port = Valued(
        "--port",
        "N",
        "The port for gRPC. The page and JSON have the next. 0 takes any that are free",
        Defaults.Port
    );
    private readonly Option<string> healthPort = new("--health-port")
    {
        HelpName = "N",
        Description = "A further port with only the health check and never TLS, for Kubernetes' probes.",
    };
    private readonly Option<bool> noAuth = new("--no-auth") { Description = "Take calls from anyone who can reach the address." };
    private readonly Option<string> maxSolves = Valued("--max-solves", "N", "The most checks and solves at once", Defaults.MaxSolves);
    private readonly Option<string> maxQueue = Valued("--max-queue", "N", "The most calls that wait for their turn", Defaults.MaxQueue);
    private readonly Option<string> maxRequest = Valued(
        "--max-request-mb",
        "N",
        "The largest request, in megabytes",
        Defaults.MaxRequestMegabytes
    );
    private readonly Option<string> maxMemory = Valued(
        "--max-memory-mb",
        "N",
        "The most live memory, in megabytes. Past it, the newest call is ended",
        $"three quarters of what .NET may use, here {Defaults.MaxMemoryMegabytes}"
    );
    private readonly Option<string> maxTime = Valued("--max-seconds", "S", "The longest work on a call", Defaults.MaxTime.TotalSeconds);
    private readonly Option<string> stall = Valued(
        "--stall-seconds",
        "S",
        "How long a client may neither send nor read",
        Defaults.Stall.TotalSeconds
    );
    private readonly Option<string> drain = Valued(
        "--drain-seconds",
        "S",
        "How long calls may go on after SIGTERM",
        Defaults.Drain.TotalSeconds
    );

    public Command Command =>
        new("serve", "Run the service, for gRPC and JSON, and its page.")
        {
            host,
            port,
            healthPort,
            noAuth,
            maxSolves,
            maxQueue,
            maxRequest,
            maxMemory,
            maxTime,
            stall,
            drain,
        };

    public async Task<ExitCode> RunAsync(ParseResult parsed)
    {
        var options = OptionsOf(parsed);
        await using var server = await StartAsync(options);
        if (!IPAddress.IsLoopback(options.Host) && options.Token is not null && !options.UsesTls)
            await terminal.Error.WriteLineAsync("plm: There is no certificate, so the token and the models travel as plain text.");
        await terminal.Output.WriteLineAsync(
            $"Listening on {server.Address.GetLeftPart(UriPartial.Authority)} for gRPC and {server.JsonAddress.GetLeftPart(UriPartial.Authority)} for the page and JSON. Press Ctrl-C to stop."
        );
        if (server.HealthAddress is { } health)
            await terminal.Output.WriteLineAsync($"Listening on {health.GetLeftPart(UriPartial.Authority)} for health checks.");
        await terminal.Output.FlushAsync();
        await server.WaitForShutdownAsync();
        return ExitCode.Success;
    }

    private static Option<string> Valued(string name, string value, string meaning, object fallback) =>
        new(name) { HelpName = value, Description = $"{meaning}. The default is {fallback}." };

    private static async Task<PlmServer> StartAsync(ServerOptions options)
    {
        try
        {
            return await PlmServer.StartAsync(options);
        }
        catch (Exception error) when (error.GetBaseException() is SocketException or Microsoft.AspNetCore.Connections.AddressInUseException)
        {
            var (ports, flags) = options.HealthPort is { } health
                ? ($"{options.Port}, {options.Port + 1} and {health}", "--host, --port or --health-port")
                : ($"{options.Port} and {options.Port + 1}", "--host or --port");
            throw new CommandException(
                ExitCode.ServerFailed,
                $"Cannot listen on {options.Host}, ports {ports}: {error.GetBaseException().Message}. Choose others with {flags}."
            );
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or CryptographicException
                        or InvalidOperationException
                        or FormatException
                        or ArgumentException
            )
        {
            throw Usage.Wrong($"The certificate, or another setting in the environment, cannot be used: {error.Message}");
        }
    }

    private static Dictionary<string, string?> SettingsOfEnvironment()
    {
        var settings = Environment
            .GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .Select(variable => (Key: ((string)variable.Key).Replace("__", ":", StringComparison.Ordinal), Value: variable.Value as string))
            .Select(setting =>
                (
                    Key: setting.Key.StartsWith("ASPNETCORE_", StringComparison.OrdinalIgnoreCase)
                        ? setting.Key["ASPNETCORE_".Length..]
                        : setting.Key,
                    setting.Value
                )
            )
            .Where(setting => SettingPrefixes.Any(prefix => setting.Key.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)))
            .DistinctBy(setting => setting.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary();
        return settings.Keys.Any(key => key.StartsWith("Kestrel:Endpoints", StringComparison.OrdinalIgnoreCase))
            ? throw Usage.Wrong(
                "Kestrel__Endpoints is set, but only --host and --port say where to listen. Give a certificate as Kestrel__Certificates__Default__Path."
            )
            : settings;
    }

    private static int? Count(ParseResult parsed, Option<string> option, int least, int most) =>
        (int?)
            Usage.Number(
                parsed,
                option,
                $"a whole number from {least} to {most}",
                count => double.IsInteger(count) && count >= least && count <= most
            );

    private static TimeSpan? Seconds(ParseResult parsed, Option<string> option) =>
        Usage.Number(parsed, option, $"a number of seconds above 0 and up to {Month}", time => time is > 0 and <= Month) is { } seconds
            ? TimeSpan.FromSeconds(seconds)
            : null;

    private ServerOptions OptionsOf(ParseResult parsed)
    {
        var options = new ServerOptions
        {
            Host =
                parsed.GetValue(host) is not (not (null or "localhost") and var text) ? Defaults.Host
                : IPAddress.TryParse(text, out var address) ? address
                : throw Usage.Wrong($"--host needs an IP address such as 0.0.0.0, not {Text.Code(text)}."),
            Port = Count(parsed, port, 0, ushort.MaxValue - 1) ?? Defaults.Port,
            HealthPort = Count(parsed, healthPort, 0, ushort.MaxValue),
            Token = Environment.GetEnvironmentVariable(TokenVariable)?.Trim(),
            AllowsAnyone = parsed.GetValue(noAuth),
            MaxSolves = Count(parsed, maxSolves, 1, 1000) ?? Defaults.MaxSolves,
            MaxQueue = Count(parsed, maxQueue, 0, 100_000) ?? Defaults.MaxQueue,
            MaxRequestMegabytes = Count(parsed, maxRequest, 1, 2000) ?? Defaults.MaxRequestMegabytes,
            MaxMemoryMegabytes = Count(parsed, maxMemory, LeastMemoryMegabytes, int.MaxValue) ?? Defaults.MaxMemoryMegabytes,
            MaxTime = Seconds(parsed, maxTime) ?? Defaults.MaxTime,
            Stall = Seconds(parsed, stall) ?? Defaults.Stall,
            Drain = Seconds(parsed, drain) ?? Defaults.Drain,
            Settings = SettingsOfEnvironment(),
        };
        return options switch
        {
            { Token: not null, AllowsAnyone: true } => throw Usage.Wrong($"There is both {TokenVariable} and --no-auth. Keep one."),
            { Token: { } token } when token.Length < ShortestToken || !Client.PlmClient.IsToken(token) => throw Usage.Wrong(
                $"{TokenVariable} needs at least {ShortestToken} visible ASCII characters. `openssl rand -hex 32` makes one."
            ),
            { IsExposed: true } => throw Usage.Wrong(
                $"Other machines can reach {options.Host}. Set {TokenVariable} to a secret that clients must send, or pass --no-auth if something else controls access."
            ),
            _ => options,
        };
    }
}
