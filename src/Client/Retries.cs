using Grpc.Core;

namespace Plm.Client;

/// <summary>Decides whether one call is tried again. A server keeps nothing of a call, so repeating it does no harm.</summary>
internal sealed class Retries
{
    /// <summary>With a pause that doubles from 0.1 s, the tries span about six seconds.</summary>
    private const int Most = 6;

    private int count;

    /// <summary>
    /// The server is away, full or shutting down, or the stream broke, which is how a proxy passes on the death of a replica. A failed
    /// handshake would only fail again.
    /// </summary>
    public bool Allows(RpcException error) =>
        count < Most
        && error.Status.DebugException is not HttpRequestException { HttpRequestError: HttpRequestError.SecureConnectionError }
        && (
            error.StatusCode == StatusCode.Unavailable
            || error is { StatusCode: StatusCode.Internal, Status.DebugException: IOException or HttpRequestException }
        );

    /// <summary>The pause varies, so that clients that failed together do not come back together.</summary>
    public Task PauseAsync(CancellationToken cancellation) =>
        Task.Delay(TimeSpan.FromSeconds(0.1 * (1 << count++) * (0.75 + (Random.Shared.NextDouble() / 2))), cancellation);
}
