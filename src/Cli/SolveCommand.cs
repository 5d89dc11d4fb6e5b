using Plm.Cli.Output;
using Plm.Runtime.Solving;

namespace Plm.Cli;

/// <summary><c>plm solve</c>.</summary>
internal sealed class SolveCommand(ModelArguments arguments, SolveOptions options, Terminal terminal)
{
    private readonly List<SavedSolve> saved = [];

    public string? Each { get; init; }

    public string? TracePath { get; init; }

    public string? OutputPath { get; init; }

    public ExitCode Run(CancellationToken cancellation)
    {
        if (Each is not null && arguments.Settings.ContainsKey(Each))
            throw Usage.Wrong($"{Text.Code(Each)} has both --set and --each. Keep one.");
        var (name, clock) = ("", new SolveClock(options));
        try
        {
            // With --each the limit is each member's own, so what they share is outside it.
            using var backend = Each is null && options.TimeLimit is not null ? clock.Within(OpenAside, cancellation) : arguments.Open();
            if (backend is null)
                return ReportUnread(clock.Stop().Finished.Solution);
            name = backend.Name;
            using var trace = TracePath is null ? null : new TraceFile(TracePath, backend.Files);
            var output = OutputPath is null ? null : new ResultFile(OutputPath, backend.Files);
            if (OutputPath is not null && TracePath is not null && Path.GetFullPath(OutputPath) == Path.GetFullPath(TracePath))
                throw Usage.Wrong("--output and --trace name the same file.");
            var code = Each is null ? SolveOnce(backend, clock, trace, cancellation) : SolveEach(backend, Each, trace, cancellation);
            if (output is not null)
                Save(output);
            return code;
        }
        catch (ModelException refusal)
        {
            if (arguments.Json)
                terminal.Output.WriteLine(JsonLines.OfRefusal(refusal.Report, arguments.Settings));
            else
                ReportPrinter.Print(name, refusal.Report, terminal);
            return ExitCode.BadModel;
        }
    }

    private static ExitCode CodeOf(Solution solution) =>
        solution.Status is SolveStatus.Optimal or SolveStatus.Feasible ? ExitCode.Success : ExitCode.NoSolution;

    private static SolveOptions ResultOnly(SolveOptions options) => options with { Detail = StreamDetail.ResultOnly };

    /// <summary>A read from a pipe or a slow disk cannot be cancelled, so it is left behind on another thread.</summary>
    private Backend OpenAside(CancellationToken cancellation) =>
        Task.Run(arguments.Open, cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();

    /// <summary>No file is written, because it might be one that the model names.</summary>
    private ExitCode ReportUnread(Solution stopped)
    {
        if (arguments.Json)
            terminal.Output.WriteLine(JsonLines.Of(stopped, [], arguments.Settings));
        else
            ResultPrinter.Print(stopped, terminal.Output);
        foreach (var path in new[] { TracePath, OutputPath }.OfType<string>())
            ReportUnwritten(path);
        return CodeOf(stopped);
    }

    private void ReportUnwritten(string? path)
    {
        terminal.Output.Flush();
        terminal.Error.WriteLine(Text.Printable($"plm: There is no solution, so {path} was not written."));
    }

    private ExitCode SolveOnce(Backend backend, SolveClock clock, TraceFile? trace, CancellationToken cancellation)
    {
        var (printer, report, code) = (
            arguments.Json ? null : new SolvePrinter(backend.Name, terminal),
            (CheckReport?)null,
            ExitCode.NoSolution
        );
        backend.Solve(new(printer is null && trace is null ? ResultOnly(clock.Rest) : clock.Rest, null), On, cancellation);
        return code;

        void On(SolveUpdate update)
        {
            trace?.Write(update, arguments.Settings);
            printer?.Print(update);
            report ??= (update as SolveStarted)?.Report;
            if (update is not SolveFinished { Solution: var solution } || report is null)
                return;
            code = CodeOf(solution);
            Keep(backend, null, report, solution);
            if (options.Ranges && solution is { Status: SolveStatus.Optimal, AllowedIncrease.Count: 0, Outcome.Duals.Names.Count: > 0 })
            {
                terminal.Error.WriteLine(
                    "plm: There are no ranges. They need the simplex, an objective that is affine or one ratio, and an optimum that has duals."
                );
            }

            if (arguments.Json)
                terminal.Output.WriteLine(JsonLines.Of(solution, report.Diagnostics, arguments.Settings));
        }
    }

    /// <summary>A member that is refused does not stop the others.</summary>
    private ExitCode SolveEach(Backend backend, string parameter, TraceFile? trace, CancellationToken cancellation)
    {
        var members = backend.Model.MembersOf(parameter);
        var (printer, worst) = (new EachPrinter(backend.Name, parameter, members, terminal), ExitCode.Success);
        foreach (
            var (member, report, solution, updates) in new MemberSolves(
                backend,
                parameter,
                trace is null ? ResultOnly(options) : options,
                cancellation
            ).InOrder(members)
        )
        {
            var settings = new Dictionary<string, string>(arguments.Settings) { [parameter] = member };
            Keep(backend, (parameter, member), report, solution);
            updates.ForEach(update => trace?.Write(update, settings));
            if (arguments.Json)
            {
                terminal.Output.WriteLine(
                    solution is null ? JsonLines.OfRefusal(report, settings) : JsonLines.Of(solution, report.Diagnostics, settings)
                );
            }
            else
            {
                printer.Print(member, report, solution);
            }

            worst =
                solution is null ? ExitCode.BadModel
                : worst == ExitCode.Success ? CodeOf(solution)
                : worst;
        }

        return worst;
    }

    private void Keep(Backend backend, (string Parameter, string Member)? choice, CheckReport report, Solution? solution)
    {
        if (OutputPath is null)
            return;

        // The cells of a server's result take a build here, which a solve that was stopped has no time for.
        var (variables, constraints) = solution is null or { Status: SolveStatus.Stopped }
            ? (new([]), new([]))
            : backend.CellsOf(solution, choice);
        saved.Add(new(choice?.Member, report, solution, variables, constraints));
    }

    private void Save(ResultFile output)
    {
        terminal.Output.Flush();
        if (!saved.Exists(solve => solve.HasPoint))
        {
            ReportUnwritten(OutputPath);
            return;
        }

        output.Write(new(Each, saved));
        if (arguments.Json)
            return;
        terminal.Output.WriteLine();
        terminal.Output.WriteLine(Text.Printable($"Wrote {OutputPath}."));
    }
}
