using System.Runtime.CompilerServices;
using Grpc.Core;
using Grpc.Net.Client;
using Plm.Protocol;
using Plm.Runtime.Solving;
using V1 = Plm.Protocol.V1;

namespace Plm.Client;

/// <summary>
/// A connection to <c>plm serve</c>, which many threads may share. Pass it to a generated class's <c>SolveAsync</c>, or send it a model
/// as text. A server that fails or cannot be reached gives an <see cref="RpcException"/>. If the server is away or full, a call is first
/// tried again for some seconds, unless it has already given a step. A server that has frozen fails the call within 45 seconds.
/// </summary>
public sealed class PlmClient : Solver, IDisposable
{
    private readonly V1.Solver.SolverClient service;
    private readonly GrpcChannel? ownChannel;
    private readonly Metadata? headers;

    /// <summary>Connects to an address such as <c>http://127.0.0.1:5050</c>, when the first call is made.</summary>
    public PlmClient(string address)
        : this(address, Silence.Patience) { }

    /// <summary>A solve may be silent for hours, so it has no deadline. Pings tell whether the server is still there.</summary>
    internal PlmClient(string address, TimeSpan patience)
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
                    ConnectTimeout = patience,
                    KeepAlivePingDelay = patience / 3,
                    KeepAlivePingTimeout = patience * 2 / 3,
                    KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
                },
            }
        );
        service = new(ownChannel);
    }

    /// <summary>
    /// Uses a channel that the caller has set up, and that the caller disposes of. Large results need its limit on received messages
    /// lifted, and only its own keepalive pings can notice a server that has frozen.
    /// </summary>
    public PlmClient(ChannelBase channel) => service = new(channel);

    /// <summary>The bearer token that the server asks for, if it has one.</summary>
    public string? Token
    {
        init =>
            headers =
                value is null ? null
                : IsToken(value) ? new() { { "authorization", $"Bearer {value}" } }
                : throw new ArgumentException("A token has only visible ASCII characters.", nameof(Token));
    }

    /// <summary>Checks a model without solving it.</summary>
    public async Task<CheckReport> CheckAsync(ModelInput model, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        var request = new V1.CheckRequest { Model = ToWire.Message(model) };
        for (var retries = new Retries(); ; await retries.PauseAsync(cancellationToken).ConfigureAwait(false))
        {
            using var call = service.CheckAsync(request, headers, cancellationToken: cancellationToken);
            if (await Attempt(call.ResponseAsync, retries, cancellationToken).ConfigureAwait(false))
                return FromWire.Read(await call.ResponseAsync.ConfigureAwait(false));
        }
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
        return Stream(ToWire.Message(model, options ?? new()), holdsSteps: false, cancellationToken);
    }

    /// <summary>Closes the connection.</summary>
    public void Dispose() => ownChannel?.Dispose();

    internal override IAsyncEnumerable<SolveUpdate> SolveAsync(
        BuiltModel model,
        Func<ModelInput> asText,
        SolveOptions options,
        CancellationToken cancellationToken
    ) => SolveAsync(asText(), options, cancellationToken);

    internal static bool IsToken(string text) => text.Length > 0 && !text.AsSpan().ContainsAnyExceptInRange('!', '~');

    /// <summary>
    /// Steps that the caller has seen cannot be taken back, so a call that has given one is not tried again. Holding them back until the
    /// result lets any failure be retried, and each update still comes exactly once.
    /// </summary>
    internal async IAsyncEnumerable<SolveUpdate> Stream(
        V1.SolveRequest request,
        bool holdsSteps,
        [EnumeratorCancellation] CancellationToken cancellationToken
    )
    {
        var (retries, started, held) = (new Retries(), (SolveStarted?)null, new List<V1.SolveResponse>());
        for (var hasGivenSteps = false; ; await retries.PauseAsync(cancellationToken).ConfigureAwait(false))
        {
            using var call = service.Solve(request, headers, cancellationToken: cancellationToken);
            var finished = false;
            held.Clear();
            for (
                Task<bool> next;
                await Attempt(
                        next = call.ResponseStream.MoveNext(cancellationToken),
                        hasGivenSteps && !finished ? null : retries,
                        cancellationToken
                    )
                    .ConfigureAwait(false);

            )
            {
                if (!await next.ConfigureAwait(false))
                {
                    if (finished)
                        yield break;
                    throw Broken("ended without a result");
                }

                var message = call.ResponseStream.Current;
                if (message.Refused is { } refused)
                    throw new ModelException(FromWire.Read(refused));
                if (started is null)
                    yield return started = FromWire.Read(message.Started ?? throw Broken("did not begin with `started`"));
                held.Add(message);
                finished |= message.Result is not null;

                // The move waits for the result, of which it becomes a part.
                if (message.Started is not null || message.Move is not null || (holdsSteps && !finished))
                    continue;
                hasGivenSteps = true;
                var move = held.FindLast(step => step.Move is not null)?.Move;
                foreach (var update in held.SelectMany(step => Updates(step, move, started)))
                    yield return update;
                held.Clear();
            }

            // Once the result has come, it does not matter how the stream ends.
            if (finished)
                yield break;
        }
    }

    /// <summary>Waits for a reply. Returns false if it has failed in a way that is worth another try.</summary>
    private static async Task<bool> Attempt(Task reply, Retries? retries, CancellationToken cancellationToken)
    {
        try
        {
            await reply.ConfigureAwait(false);
            return true;
        }
        catch (RpcException error) when (cancellationToken.IsCancellationRequested)
        {
            // The channel's own option for this also turns a connection that fails into a cancellation.
            throw new OperationCanceledException("The call was cancelled.", error, cancellationToken);
        }
        catch (RpcException error) when (Silence.Caused(error.Status))
        {
            // Another try would only wait as long again.
            throw new RpcException(new(StatusCode.Unavailable, "The server does not answer.", error.Status.DebugException));
        }
        catch (RpcException error) when (retries?.Allows(error) == true)
        {
            return false;
        }
    }

    private static RpcException Broken(string fault) => new(new(StatusCode.Internal, $"The server's stream {fault}."));

    /// <summary>A later server may send kinds of event that this client does not know. They are passed over.</summary>
    private static IEnumerable<SolveUpdate> Updates(V1.SolveResponse message, V1.Move? move, SolveStarted started) =>
        message switch
        {
            { Pivots: { } batch } => batch.Pivots_.Select(pivot => FromWire.Read(pivot, started.Names)),
            { Incumbent: { } incumbent } => [FromWire.Read(incumbent, started.Names)],
            { Bound: { } bound } => [new BoundImproved(bound.Value, bound.Nodes)],
            { Trial: { } trial } => [new ForcingTrial([.. trial.Forced.Select(started.Names.OfPivot)])],
            { Returned: { } returned } => [new ReturnedToBest(returned.Value)],
            { Result: { } result } => [new SolveFinished(FromWire.Read(result, move, started))],
            _ => [],
        };
}
