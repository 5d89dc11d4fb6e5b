using Plm.Cli.Output;

namespace Plm.Cli;

/// <summary><c>plm solve</c>.</summary>
internal sealed class SolveCommand(ModelArguments arguments, SolveOptions options, string? each, Terminal terminal)
{
    private const int FewestRuns = 16;
    private const int LongestRun = 32;

    private readonly List<(string? Member, CheckReport Report, Solution? Solution)> kept = [];
    private string name = "";

    public string? TracePath { get; init; }

    public string? OutputPath { get; init; }

    private SolveOptions ResultOnly => options with { Detail = StreamDetail.ResultOnly };

    public async Task<ExitCode> RunAsync(CancellationToken cancellation)
    {
        if (each is not null && arguments.Settings.ContainsKey(each))
            throw new CommandException(ExitCode.BadUsage, $"{Text.Code(each)} has both --set and --each. Keep one.");
        try
        {
            using var backend = arguments.Open();
            name = backend.Name;
            using var trace = TracePath is null ? null : new TraceFile(TracePath, backend.Files);
            var output = OutputPath is null ? null : new ResultFile(OutputPath, backend.Files);
            if (OutputPath is not null && TracePath is not null && Path.GetFullPath(OutputPath) == Path.GetFullPath(TracePath))
                throw Usage.Wrong("--output and --trace name the same file.");
            var code = each is null
                ? await SolveOnceAsync(backend, trace, cancellation)
                : await SolveEachAsync(backend, each, trace, cancellation);
            if (output is not null)
                Save(output, backend);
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

    private void Save(ResultFile output, Backend backend)
    {
        var solves = kept.ConvertAll(solve =>
        {
            var names = solve.Solution is null
                ? (new([]), new([]))
                : backend.CellsOf(solve.Solution, (each, solve.Member) is ({ } parameter, { } member) ? (parameter, member) : null);
            return new SavedSolve(solve.Member, solve.Report, solve.Solution, names.Item1, names.Item2);
        });
        terminal.Output.Flush();
        if (!solves.Exists(solve => solve.HasPoint))
        {
            terminal.Error.WriteLine(Text.Printable($"plm: There is no solution, so {OutputPath} was not written."));
            return;
        }

        output.Write(new(each, solves));
        if (!arguments.Json)
            terminal.Output.WriteLine($"{Environment.NewLine}Wrote {Text.Printable(OutputPath ?? "")}.");
    }

    private async Task<ExitCode> SolveOnceAsync(Backend backend, TraceFile? trace, CancellationToken cancellation)
    {
        var (printer, report, code) = (arguments.Json ? null : new SolvePrinter(name, terminal), (CheckReport?)null, ExitCode.NoSolution);
        await backend.SolveAsync(new(printer is null && trace is null ? ResultOnly : options, null), On, cancellation);
        return code;

        void On(SolveUpdate update)
        {
            trace?.Write(update, arguments.Settings);
            printer?.Print(update);
            report ??= (update as SolveStarted)?.Report;
            if (update is not SolveFinished { Solution: var solution })
                return;
            code = CodeOf(solution);
            if (report is not null)
                kept.Add((null, report, solution));
            if (options.Ranges && solution is { Status: SolveStatus.Optimal, AllowedIncrease.Count: 0, Outcome.Duals.Names.Count: > 0 })
                terminal.Error.WriteLine("plm: There are no ranges. They need the simplex, and an objective that is affine or one ratio.");
            if (arguments.Json)
                terminal.Output.WriteLine(JsonLines.Of(solution, report?.Diagnostics ?? [], arguments.Settings));
        }
    }

    /// <summary>
    /// Solves runs of members on all cores, and prints them in order. Within a run each solve starts from the last basis. The runs have a
    /// fixed length, so the results do not depend on the machine. A member that is refused does not stop the others.
    /// </summary>
    private async Task<ExitCode> SolveEachAsync(Backend backend, string parameter, TraceFile? trace, CancellationToken cancellation)
    {
        var members = backend.Model.MembersOf(parameter);
        var (printer, worst) = (new EachPrinter(name, parameter, members, terminal), ExitCode.Success);
        var (waiting, running) = (
            new Queue<string[]>(members.Chunk(Math.Clamp(members.Count / FewestRuns, 2, LongestRun))),
            new Queue<Task<List<MemberResult>>>()
        );
        while (waiting.Count + running.Count > 0)
        {
            while (running.Count <= Environment.ProcessorCount && waiting.TryDequeue(out var run))
                running.Enqueue(Task.Run(() => SolveRunAsync(backend, parameter, run, trace is not null, cancellation), cancellation));
            foreach (var (member, report, solution, updates) in await running.Dequeue())
            {
                var settings = new Dictionary<string, string>(arguments.Settings) { [parameter] = member };
                if (OutputPath is not null)
                    kept.Add((member, report, solution));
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
        }

        return worst;
    }

    private async Task<List<MemberResult>> SolveRunAsync(
        Backend backend,
        string parameter,
        string[] members,
        bool wantsSteps,
        CancellationToken cancellation
    )
    {
        var (results, warm) = (new List<MemberResult>(), wantsSteps ? options : ResultOnly);
        foreach (var member in members)
        {
            var updates = new List<SolveUpdate>();
            try
            {
                await backend.SolveAsync(new(warm, (parameter, member)), updates.Add, cancellation);
                results.Add(new(member, ((SolveStarted)updates[0]).Report, ((SolveFinished)updates[^1]).Solution, updates));
                warm = warm with { Basis = results[^1].Solution?.Outcome.Basis ?? warm.Basis };
            }
            catch (ModelException refusal)
            {
                results.Add(new(member, refusal.Report, null, []));
            }
        }

        return results;
    }

    private sealed record MemberResult(string Member, CheckReport Report, Solution? Solution, List<SolveUpdate> Updates);
}
