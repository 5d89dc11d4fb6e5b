using System.CommandLine;
using System.CommandLine.Parsing;
using static Plm.Cli.Usage;

namespace Plm.Cli;

/// <summary>The verbs and options of <c>plm</c>.</summary>
internal sealed class CommandLine(Terminal terminal)
{
    private static readonly string[] Methods = Array.ConvertAll(Enum.GetValues<SolveMethod>(), Text.Spelling);

    private readonly Argument<string> model = new("MODEL")
    {
        Description = "A .plm file, or a linear program as .mps or .lp, which may be gzipped.",
    };
    private readonly Option<string[]> data = new("--data")
    {
        HelpName = "FILE",
        Description = "A further CSV, TSV, JSON or .xlsx file. One with the name of a model's own file replaces it.",
    };
    private readonly Option<string[]> set = new("--set")
    {
        HelpName = "NAME=VALUE",
        Description = "A value for a parameter or one of its cells.",
    };
    private readonly Option<bool> json = new("--json") { Description = "Print one JSON object on one line, and nothing else." };
    private readonly Option<string> server = new("--server")
    {
        HelpName = "URL",
        Description = "Send the model to `plm serve` at this address.",
    };
    private readonly Option<string> method = new("--method")
    {
        HelpName = "NAME",
        Description = $"One of {string.Join(", ", Methods)}. The default is auto.",
    };
    private readonly Option<string> timeLimit = new("--time-limit")
    {
        HelpName = "SECONDS",
        Description = "Stop then, with the best point so far. For fixed charges the default is 30.",
    };
    private readonly Option<string> pivotLimit = new("--pivot-limit")
    {
        HelpName = "N",
        Description = "Stop after that many pivots. Such a run repeats exactly.",
    };
    private readonly Option<bool> steepestDescent = new("--steepest-descent")
    {
        Description = "SWIFT moves to the best neighbouring vertex, rather than to the first that is better.",
    };
    private readonly Option<string> gap = new("--gap")
    {
        HelpName = "G",
        Description = "The relative gap at which a search may stop. The default is 1e-6.",
    };
    private readonly Option<string> each = new("--each")
    {
        HelpName = "PARAM",
        Description = "Solve once for each member that this parameter can be.",
    };
    private readonly Option<string> trace = new("--trace")
    {
        HelpName = "FILE",
        Description = "Write every event there, one JSON object a line.",
    };
    private readonly Option<bool> ranges = new("--ranges")
    {
        Description = "Also find how far each right-hand side can move before the optimal basis changes.",
    };
    private readonly Option<string> output = new("--output")
    {
        HelpName = "FILE",
        Description = "The .mps or .lp file to write.",
        Required = true,
    };
    private readonly Option<string> results = new("--output")
    {
        HelpName = "FILE",
        Description = "Write the result there as .csv, .json or .xlsx, with one column for each index.",
    };
    private readonly Option<bool> changes = new("--changes") { Description = "Give the trace the values that change at each step." };
    private readonly NewCommand create = new(terminal);
    private readonly ExplainCommand explain = new(terminal);

    public int Run(string[] arguments, CancellationToken cancellation)
    {
        var root = new RootCommand("Checks and solves models of ratios, fixed charges and allocation.")
        {
            Verb(create.Command, create.Run),
            Verb(new("check", "Say whether a model keeps the promise of its header.") { model, data, set, json, server }, parsed =>
                new CheckCommand(ModelOf(parsed), terminal).Run(cancellation)
            ),
            Verb(
                new("solve", "Check a model and solve it.")
                {
                    model,
                    data,
                    set,
                    json,
                    server,
                    method,
                    steepestDescent,
                    timeLimit,
                    pivotLimit,
                    gap,
                    ranges,
                    each,
                    results,
                    trace,
                    changes,
                },
                parsed =>
                    new SolveCommand(ModelOf(parsed), OptionsOf(parsed), terminal)
                    {
                        Each = parsed.GetValue(each),
                        TracePath = parsed.GetValue(trace),
                        OutputPath = parsed.GetValue(results),
                    }.Run(cancellation)
            ),
            Verb(
                new("export", "Write a model as a linear or mixed-integer program, for another solver.") { model, data, set, output },
                parsed => new ExportCommand(ModelOf(parsed), parsed.GetRequiredValue(output), terminal).Run(cancellation)
            ),
            Verb(explain.Command, explain.Run),
        };

        // Describing the server's options loads the server, which a solve should not wait for.
        if (arguments is not ["check" or "solve", ..] && new ServeCommand(terminal) is var serve)
            root.Add(Verb(serve.Command, parsed => serve.RunAsync(parsed).GetAwaiter().GetResult()));
        var result = root.Parse(arguments, new() { ResponseFileTokenReplacer = null });
        if (result.Action is System.CommandLine.Invocation.ParseErrorAction)
            return ExplainUsage(result);
        var code = result.Invoke(
            new()
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
            }
        );
        terminal.Output.Flush();
        return code;
    }

    private static bool IsWebAddress(string text) => Uri.TryCreate(text, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https";

    private int ExplainUsage(ParseResult result)
    {
        var command = result.CommandResult.Command;
        var words = command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(verb => verb.Name));

        // An option that the parser does not know may have been taken for the model's name.
        var unknown = result
            .Tokens.Where(token => token.Type == TokenType.Argument && token.Value.StartsWith("--", StringComparison.Ordinal))
            .Select(token => token.Value)
            .Concat(result.UnmatchedTokens)
            .FirstOrDefault();
        terminal.Error.WriteLine(
            Text.Printable(
                unknown is null
                    ? $"plm: {result.Errors[0].Message}"
                    : $"plm: {Text.Code(unknown)} is not expected here.{Text.DidYouMean(unknown, words)}"
            )
        );
        terminal.Error.WriteLine(
            command is RootCommand
                ? $"The commands are {Text.List(command.Subcommands.Select(verb => verb.Name))}. See `plm --help`."
                : $"See `plm {command.Name} --help`."
        );
        return (int)ExitCode.BadUsage;
    }

    private Command Verb(Command command, Func<ParseResult, ExitCode> run)
    {
        command.SetAction(parsed =>
        {
            try
            {
                return (int)run(parsed);
            }
            catch (OutOfMemoryException)
            {
                terminal.Error.WriteLine("plm: The model needs more memory than there is.");
                return (int)ExitCode.NoSolution;
            }
            catch (Exception error) when (error is CommandException or OperationCanceledException)
            {
                terminal.Output.Flush();
                terminal.Error.WriteLine(
                    error is CommandException ? $"plm: {Text.Printable(error.Message)}" : "plm: Cancelled before there was a result."
                );
                return (int)((error as CommandException)?.Code ?? ExitCode.NoSolution);
            }
        });
        return command;
    }

    private ModelArguments ModelOf(ParseResult parsed)
    {
        var settings = new Dictionary<string, string>();
        foreach (var setting in parsed.GetValue(set) ?? [])
        {
            // A member in the name's brackets may hold an equals sign.
            var split = setting.IndexOf('=', Math.Max(0, setting.IndexOf("]=", StringComparison.Ordinal)));
            if (split <= 0)
                throw Wrong($"--set needs NAME=VALUE, not {Text.Code(setting)}.");
            if (!settings.TryAdd(setting[..split].Trim(), setting[(split + 1)..].Trim()))
                throw Wrong($"--set gives {Text.Code(setting[..split])} twice.");
        }

        var address = parsed.GetValue(server);
        if (address is not null && !IsWebAddress(address))
            throw Wrong($"--server needs an address such as http://127.0.0.1:5050, not {Text.Code(address)}.");
        return new(parsed.GetRequiredValue(model), parsed.GetValue(data) ?? [], settings, address, parsed.GetValue(json));
    }

    private SolveOptions OptionsOf(ParseResult parsed)
    {
        var name = parsed.GetValue(method) ?? "auto";
        var options = new SolveOptions
        {
            Method = Array.IndexOf(Methods, name) is >= 0 and var chosen
                ? Enum.GetValues<SolveMethod>()[chosen]
                : throw Wrong(
                    $"There is no method {Text.Code(name)}.{Text.DidYouMean(name, Methods)} The methods are {Text.List(Methods, most: 20)}."
                ),
            Ranges = parsed.GetValue(ranges),
            Detail =
                !parsed.GetValue(changes) ? StreamDetail.Steps
                : parsed.GetValue(trace) is not null ? StreamDetail.ChangedValues
                : throw Wrong("--changes needs --trace FILE."),
            SteepestDescent = parsed.GetValue(steepestDescent),
            PivotLimit = Number(parsed, pivotLimit, "a whole number that is at least 1", count =>
                count is >= 1 and < 1e18 && double.IsInteger(count)
            )
                is { } pivots
                ? (long)pivots
                : null,
            TimeLimit = Number(parsed, timeLimit, "a number of seconds", time => time is >= 0 and < double.PositiveInfinity) is { } seconds
                ? TimeSpan.FromSeconds(Math.Min(seconds, int.MaxValue))
                : null,
        };
        return Number(parsed, gap, "a number that is at least 0 and below 1", share => share is >= 0 and < 1) is { } relative
            ? options with
            {
                Gap = relative,
            }
            : options;
    }
}
