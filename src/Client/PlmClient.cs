using System.Runtime.CompilerServices;
using Grpc.Core;
using Grpc.Net.Client;
using Plm.Protocol;
using Plm.Runtime.Solving;
using V1 = Plm.Protocol.V1;

namespace Plm.Client;

/// <summary>
/// A connection to <c>plm serve</c>, which many threads may share. Pass it to a generated class's <c>SolveAsync</c>, or send it a model
/// as text. A server that fails or cannot be reached gives an <see cref="RpcException"/>.
/// </summary>
public sealed class PlmClient : Solver, IDisposable
{
    private readonly V1.Solver.SolverClient service;
    private readonly GrpcChannel? ownChannel;

    /// <summary>Connects to an address such as <c>http://127.0.0.1:5050</c>, when the first call is made.</summary>
    public PlmClient(string address)
    {
        var uri = new Uri(address);
        ownChannel = GrpcChannel.ForAddress(
            uri,
            new()
            {
                MaxReceiveMessageSize = null,
                DisposeHttpClient = true,
                HttpHandler = new SocketsHttpHandler
                {
                    UseProxy = !uri.IsLoopback,
                    EnableMultipleHttp2Connections = true,
                    ConnectTimeout = TimeSpan.FromSeconds(10),
                },
            }
        );
        service = new(ownChannel);
    }

    /// <summary>Uses a channel that the caller has set up, and that the caller disposes of.</summary>
    public PlmClient(ChannelBase channel) => service = new(channel);

    /// <summary>Checks a model without solving it.</summary>
    public async Task<CheckReport> CheckAsync(ModelInput model, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        using var call = service.CheckAsync(new() { Model = ToWire.Message(model) }, cancellationToken: cancellationToken);
        return FromWire.Read(await Cancellable(call.ResponseAsync, cancellationToken).ConfigureAwait(false));
    }

    /// <summary>Solves a model and streams every pivot. The last update is a <see cref="SolveFinished"/>. Cancelling ends the call, and throws.</summary>
    /// <exception cref="ModelException">The model or its data is wrong, or the method does not fit.</exception>
    public IAsyncEnumerable<SolveUpdate> SolveAsync(
        ModelInput model,
        SolveOptions? options = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        return Stream(ToWire.Message(model, options ?? new(), resultOnly: false), cancellationToken);
    }

    /// <summary>Closes the connection.</summary>
    public void Dispose() => ownChannel?.Dispose();

    internal override IAsyncEnumerable<SolveUpdate> SolveAsync(
        BuiltModel model,
        Func<ModelInput> asText,
        SolveOptions options,
        CancellationToken cancellationToken
    ) => SolveAsync(asText(), options, cancellationToken);

    internal async IAsyncEnumerable<SolveUpdate> Stream(
        V1.SolveRequest request,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        using var call = service.Solve(request, cancellationToken: cancellationToken);
        var (started, finished) = ((SolveStarted?)null, false);
        while (await Cancellable(call.ResponseStream.MoveNext(cancellationToken), cancellationToken).ConfigureAwait(false))
        {
            var message = call.ResponseStream.Current;
            if (message.Refused is { } refused)
                throw new ModelException(FromWire.Read(refused));
            started ??= FromWire.Read(message.Started ?? throw Broken("did not begin with `started`"));
            finished |= message.Result is not null;
            foreach (var update in Updates(message, started))
                yield return update;
        }

        if (!finished)
            throw Broken("ended without a result");
    }

    /// <summary>The channel's own option for this also turns a connection that fails into a cancellation.</summary>
    private static async Task<T> Cancellable<T>(Task<T> reply, CancellationToken cancellationToken)
    {
        try
        {
            return await reply.ConfigureAwait(false);
        }
        catch (RpcException error) when (cancellationToken.IsCancellationRequested)
        {
            throw new OperationCanceledException("The call was cancelled.", error, cancellationToken);
        }
    }

    private static RpcException Broken(string fault) => new(new(StatusCode.Internal, $"The server's stream {fault}."));

    /// <summary>A later server may send kinds of event that this client does not know. They are passed over.</summary>
    private static IEnumerable<SolveUpdate> Updates(V1.SolveResponse message, SolveStarted started) =>
        message switch
        {
            { Started: not null } => [started],
            { Pivots: { } batch } => batch.Pivots_.Select(pivot => FromWire.Read(pivot, started.Names)),
            { Incumbent: { } incumbent } => [new IncumbentFound(incumbent.Value)],
            { Bound: { } bound } => [new BoundImproved(bound.Value)],
            { Trial: { } trial } => [new ForcingTrial([.. trial.Forced.Select(started.Names.OfPivot)])],
            { Returned: { } returned } => [new ReturnedToBest(returned.Value)],
            { Result: { } result } => [new SolveFinished(FromWire.Read(result, started))],
            _ => [],
        };
}
