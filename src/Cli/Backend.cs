using Grpc.Core;
using Plm.Client;
using Plm.Dsl;
using Plm.Dsl.Binding;
using Plm.Dsl.Formats;
using Plm.Protocol;
using Plm.Runtime.Solving;
using Plm.Solvers.Model;

namespace Plm.Cli;

/// <summary>One solve of a run, with the member that <c>--each</c> has chosen for it.</summary>
internal sealed record Job(SolveOptions Options, (string Parameter, string Member)? Choice);

/// <summary>Checks and solves one model, here or on a server. An MPS or LP file has no bound model.</summary>
internal abstract class Backend(BoundModel? model, ModelInput input) : IDisposable
{
    private readonly Lazy<IModelFile> file = new(() => model is null ? new LinearFile(input) : new Compilation(model, input));

    public string Name => model?.Source.Name ?? Text.Printable(LinearFile.NameOf(input.Path));

    /// <summary>The full paths of the files that were read.</summary>
    public required IReadOnlySet<string> Files { get; init; }

    public IModelFile Model => file.Value;

    protected ModelInput Input => input;

    public abstract CheckReport Check(CancellationToken cancellation);

    /// <summary>Hands over each update in order, from the start to the result.</summary>
    /// <exception cref="ModelException">The model or its data is wrong, or the method does not fit.</exception>
    public abstract void Solve(Job job, Action<SolveUpdate> onUpdate, CancellationToken cancellation);

    /// <summary>The indices of a solution's variables and constraints. A server sends only their names, so the model is built here too.</summary>
    public (BlockNames Variables, BlockNames Constraints) CellsOf(Solution solution, (string Parameter, string Member)? choice)
    {
        if ((solution.Outcome.Variables.Names, solution.Outcome.Duals.Names) is (BlockNames variables, BlockNames constraints))
            return (variables, constraints);
        var built = Model.Build(choice);
        return (built.Variables, built.Constraints);
    }

    public abstract void Dispose();
}

internal sealed class LocalBackend(BoundModel? model, ModelInput input) : Backend(model, input)
{
    public override CheckReport Check(CancellationToken cancellation) => Model.Check(null, cancellation);

    public override void Solve(Job job, Action<SolveUpdate> onUpdate, CancellationToken cancellation)
    {
        var clock = new SolveClock(job.Options);
        if (clock.Within(token => Model.Build(job.Choice, token), cancellation) is not { } built)
        {
            var (started, finished) = clock.Stop();
            onUpdate(started);
            onUpdate(finished);
            return;
        }

        var run = new SolveRun(built, clock.Rest, cancellation);
        onUpdate(run.Started);
        onUpdate(
            new SolveFinished(run.Solve(job.Options.Detail == StreamDetail.ResultOnly ? null : new Relay(run.Started.Names, onUpdate)))
        );
    }

    public override void Dispose() { }

    private sealed class Relay(ProblemNames names, Action<SolveUpdate> onUpdate) : ISolveObserver
    {
        public void On(in SolveEvent solveEvent) => onUpdate(names.Describe(solveEvent));
    }
}

internal sealed class RemoteBackend(BoundModel? model, ModelInput input, string address) : Backend(model, input)
{
    private readonly PlmClient client = new(address)
    {
        Token =
            Environment.GetEnvironmentVariable(ServeCommand.TokenVariable)?.Trim() is not { Length: > 0 } token ? null
            : PlmClient.IsToken(token) ? token
            : throw Usage.Wrong($"{ServeCommand.TokenVariable} may have only visible ASCII characters."),
    };

    public override CheckReport Check(CancellationToken cancellation)
    {
        try
        {
            return client.CheckAsync(Input, cancellation).GetAwaiter().GetResult();
        }
        catch (RpcException error)
        {
            throw Failure(error);
        }
    }

    public override void Solve(Job job, Action<SolveUpdate> onUpdate, CancellationToken cancellation)
    {
        var chosen = job.Choice is var (parameter, member)
            ? Input with
            {
                Settings = new Dictionary<string, string>(Input.Settings) { [parameter] = member },
            }
            : Input;
        try
        {
            var updates = client.Stream(ToWire.Message(chosen, job.Options), holdsSteps: job.Choice is not null, cancellation);
            foreach (var update in updates.ToBlockingEnumerable(CancellationToken.None))
                onUpdate(update);
        }
        catch (RpcException error)
        {
            throw Failure(error);
        }
    }

    public override void Dispose() => client.Dispose();

    private CommandException Failure(RpcException error) =>
        new(
            ExitCode.ServerFailed,
            error.Status switch
            {
                var status when Silence.Caused(status) =>
                    $"The server at {address} has not answered for {Silence.Patience.TotalSeconds} seconds. It may be frozen or cut off.",
                { DebugException: HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError } cause } =>
                    $"The server at {address} did not complete a TLS handshake: {Cause(cause)}. Without a certificate, `plm serve` speaks http://.",
                { DebugException: HttpRequestException { InnerException: HttpProtocolException } } =>
                    $"The server at {address} does not speak gRPC there. `plm serve` has gRPC on the first of its two ports.",
                { StatusCode: StatusCode.Unavailable, DebugException: { } cause } =>
                    $"The server at {address} cannot be reached: {Cause(cause)}. Is `plm serve` running?",
                { StatusCode: StatusCode.Unauthenticated } =>
                    $"The server at {address} asks for a token, and {ServeCommand.TokenVariable} does not hold it.",
                var status => $"The server at {address} failed ({status.StatusCode}): {status.Detail}",
            }
        );

    private static string Cause(Exception error) => error.GetBaseException().Message.TrimEnd('.');
}
