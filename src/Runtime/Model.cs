using System.ComponentModel;
using System.Runtime.CompilerServices;
using Plm.CompilerServices;
using Plm.Runtime.Solving;
using Plm.Solvers.Numerics;

namespace Plm;

/// <summary>The base of every generated class. An instance holds the inputs, and may be solved many times and from many threads.</summary>
/// <typeparam name="TSolution">The class's own solution type.</typeparam>
public abstract class Model<TSolution>
    where TSolution : Solution
{
    /// <summary>Inputs are fixed when an instance is made, so new data means a new instance, and the class keeps the basis.</summary>
    private static volatile byte[]? lastBasis;

    /// <summary>For generated classes.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract ModelSource SourceOfModel { get; }

    /// <summary>Checks the model with these inputs, without solving it.</summary>
    public CheckReport Check(CancellationToken cancellationToken = default)
    {
        try
        {
            return Compile().Check(new Budget(null, cancellationToken)).Report;
        }
        catch (ModelException refusal)
        {
            return CheckReport.OfErrors(SourceOfModel.Class, refusal.Report.Diagnostics);
        }
    }

    /// <summary>Solves on this thread. Cancelling ends the solve with the best point so far, and does not throw.</summary>
    /// <exception cref="ModelException">An input is wrong, or the model fails its check with these inputs.</exception>
    public TSolution Solve(SolveOptions? options = null, CancellationToken cancellationToken = default)
    {
        var clock = new SolveClock(options ?? new());
        var model = Compile();
        return Finish(new SolveRun(model, WithBasis(clock.Rest), cancellationToken).Solve(null), model);
    }

#pragma warning disable RS0026 // The two differ in a required parameter, so no call is ambiguous.
    /// <summary>Solves and streams every pivot. The last update is a <see cref="SolveFinished{TSolution}"/>.</summary>
    /// <exception cref="ModelException">An input is wrong, or the model fails its check with these inputs.</exception>
    public IAsyncEnumerable<SolveUpdate> SolveAsync(Solver solver, CancellationToken cancellationToken = default) =>
        SolveAsync(solver, new(), cancellationToken);

    /// <inheritdoc cref="SolveAsync(Solver, CancellationToken)"/>
    public async IAsyncEnumerable<SolveUpdate> SolveAsync(
        Solver solver,
        SolveOptions options,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(solver);
        ArgumentNullException.ThrowIfNull(options);
        var (clock, data) = (new SolveClock(options), new InputData());
        var model = Compile(data);
        await foreach (var update in solver.SolveAsync(model, AsText, WithBasis(clock.Rest), cancellationToken).ConfigureAwait(false))
            yield return update is SolveFinished finished ? new SolveFinished<TSolution>(Finish(finished.Solution, model)) : update;

        // The data that the model names is among the inputs, so empty files stand in for it.
        ModelInput AsText() =>
            new(SourceOfModel.Text.Path, SourceOfModel.Text.Content)
            {
                Data =
                [
                    .. SourceOfModel.DataFiles.Select(name => new DataFile(name, InputJson.Superseded)),
                    new("(inputs).json", InputJson.Write(data)),
                ],
            };
    }
#pragma warning restore RS0026

    internal BuiltModel Compile(InputData? data = null)
    {
        var builder = new ProblemBuilder(SourceOfModel, data ??= new());
        SupplyInputs(data);
        BuildProblem(builder);
        return builder.Finish();
    }

    /// <summary>For generated classes.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract void SupplyInputs(InputData data);

    /// <summary>For generated classes.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract void BuildProblem(ProblemBuilder model);

    /// <summary>For generated classes.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract TSolution ReadSolution(SolvedModel solved);

    private static SolveOptions WithBasis(SolveOptions options) => options.WarmStart ? options with { Basis = lastBasis } : options;

    private TSolution Finish(Solution solution, BuiltModel model)
    {
        lastBasis = solution.Outcome.Basis ?? lastBasis;
        return ReadSolution(new(solution, model));
    }
}
