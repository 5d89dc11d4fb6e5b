using Plm.Runtime.Solving;

namespace Plm;

/// <summary>Where a generated class is solved: <see cref="Local"/>, or a <c>PlmClient</c> for a server.</summary>
public abstract class Solver
{
    private protected Solver() { }

    /// <summary>Solves in this process, on a thread of its own.</summary>
    public static Solver Local { get; } = new LocalSolver();

    /// <summary>Takes the model in both forms: built, and as text with its data.</summary>
    internal abstract IAsyncEnumerable<SolveUpdate> SolveAsync(
        BuiltModel model,
        Func<ModelInput> asText,
        SolveOptions options,
        CancellationToken cancellationToken
    );

    private sealed class LocalSolver : Solver
    {
        internal override async IAsyncEnumerable<SolveUpdate> SolveAsync(
            BuiltModel model,
            Func<ModelInput> asText,
            SolveOptions options,
            [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellationToken
        )
        {
            await using var pump = new EventPump(options.Detail, cancellationToken);
            var run = await Task.Run(() => new SolveRun(model, options, pump.Cancellation), CancellationToken.None).ConfigureAwait(false);
            yield return run.Started;
            var solving = pump.Start(run);
            await foreach (var solveEvent in pump.Events.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
                yield return model.Names.Describe(solveEvent);
            yield return new SolveFinished(await solving.ConfigureAwait(false));
        }
    }
}
