using Plm.Cli.Output;

namespace Plm.Cli;

/// <summary><c>plm solve</c>.</summary>
internal sealed class SolveCommand(ModelArguments arguments, SolveOptions options, string? each, string? tracePath, Terminal terminal)
{
    private string name = "";

    public async Task<ExitCode> RunAsync(CancellationToken cancellation)
    {
        if (each is not null && arguments.Settings.ContainsKey(each))
            throw new CommandException(ExitCode.BadUsage, $"{Text.Code(each)} has both --set and --each. Keep one.");
        try
        {
            using var backend = arguments.Open();
            name = backend.Name;
            using var trace = tracePath is null ? null : new TraceFile(tracePath, backend.Files);
            return each is null ? await SolveOnceAsync(backend, trace, cancellation) : await SolveEachAsync(backend, each, trace, cancellation);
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

    private static ExitCode CodeOf(Solution solution) => solution.Status is SolveStatus.Optimal or SolveStatus.Feasible ? ExitCode.Success : ExitCode.NoSolution;

    private async Task<ExitCode> SolveOnceAsync(Backend backend, TraceFile? trace, CancellationToken cancellation)
    {
        var (printer, report, code) = (arguments.Json ? null : new SolvePrinter(name, terminal), (CheckReport?)null, ExitCode.NoSolution);
        await backend.SolveAsync(new(options, null, WantsSteps: printer is not null || trace is not null), On, cancellation);
        return code;

        void On(SolveUpdate update)
        {
            trace?.Write(update, arguments.Settings);
            printer?.Print(update);
            report ??= (update as SolveStarted)?.Report;
            if (update is not SolveFinished { Solution: var solution })
                return;
            code = CodeOf(solution);
            if (arguments.Json)
                terminal.Output.WriteLine(JsonLines.Of(solution, report?.Diagnostics ?? [], arguments.Settings));
        }
    }

    /// <summary>Solves a few members ahead, on all cores, and prints them in order. A member that is refused does not stop the others.</summary>
    private async Task<ExitCode> SolveEachAsync(Backend backend, string parameter, TraceFile? trace, CancellationToken cancellation)
    {
        var members = backend.Compilation.MembersOf(parameter);
        var (printer, pending, worst) = (new EachPrinter(name, parameter, members, terminal), new Queue<Task<MemberResult>>(), ExitCode.Success);
        for (var started = 0; started < members.Count || pending.Count > 0;)
        {
            while (started < members.Count && pending.Count < 2 * Environment.ProcessorCount)
            {
                var job = new Job(options, (parameter, members[started++]), WantsSteps: trace is not null);
                pending.Enqueue(Task.Run(() => SolveMemberAsync(backend, job, cancellation), cancellation));
            }

            var (member, report, solution, updates) = await pending.Dequeue();
            var settings = new Dictionary<string, string>(arguments.Settings) { [parameter] = member };
            updates.ForEach(update => trace?.Write(update, settings));
            if (arguments.Json)
                terminal.Output.WriteLine(solution is null ? JsonLines.OfRefusal(report, settings) : JsonLines.Of(solution, report.Diagnostics, settings));
            else
                printer.Print(member, report, solution);
            worst = solution is null ? ExitCode.BadModel : worst == ExitCode.Success ? CodeOf(solution) : worst;
        }

        return worst;
    }

    private static async Task<MemberResult> SolveMemberAsync(Backend backend, Job job, CancellationToken cancellation)
    {
        var (member, updates) = (job.Choice?.Member ?? "", new List<SolveUpdate>());
        try
        {
            await backend.SolveAsync(job, updates.Add, cancellation);
            return new(member, ((SolveStarted)updates[0]).Report, ((SolveFinished)updates[^1]).Solution, updates);
        }
        catch (ModelException refusal)
        {
            return new(member, refusal.Report, null, []);
        }
    }

    private sealed record MemberResult(string Member, CheckReport Report, Solution? Solution, List<SolveUpdate> Updates);
}
