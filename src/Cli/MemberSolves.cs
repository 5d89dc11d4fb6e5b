namespace Plm.Cli;

/// <summary>What <c>--each</c> found for one member. One that was refused has no solution.</summary>
internal sealed record MemberResult(string Member, CheckReport Report, Solution? Solution, List<SolveUpdate> Updates);

/// <summary>
/// Solves runs of members on all cores. Within a run each solve starts from the last basis. The runs have a fixed length, so the results do
/// not depend on the machine.
/// </summary>
internal sealed class MemberSolves(Backend backend, string parameter, SolveOptions options, CancellationToken cancellation)
{
    private const int FewestRuns = 16;
    private const int LongestRun = 32;

    public IEnumerable<MemberResult> InOrder(List<string> members)
    {
        var waiting = new Queue<string[]>(members.Chunk(Math.Clamp(members.Count / FewestRuns, 2, LongestRun)));
        var running = new Queue<Task<List<MemberResult>>>();
        while (waiting.Count + running.Count > 0)
        {
            // A run blocks while a server works, so it gets a thread of its own.
            while (running.Count <= Environment.ProcessorCount && waiting.TryDequeue(out var run))
            {
                running.Enqueue(
                    Task.Factory.StartNew(() => Solve(run), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                );
            }

            foreach (var result in running.Dequeue().GetAwaiter().GetResult())
                yield return result;
        }
    }

    private List<MemberResult> Solve(string[] run)
    {
        var (results, warm) = (new List<MemberResult>(), options);
        foreach (var member in run)
        {
            var updates = new List<SolveUpdate>();
            try
            {
                backend.Solve(new(warm, (parameter, member)), updates.Add, cancellation);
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
}
