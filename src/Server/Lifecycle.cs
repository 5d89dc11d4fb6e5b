using Grpc.HealthCheck;
using Microsoft.Extensions.Hosting;
using static Grpc.Health.V1.HealthCheckResponse.Types;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>
/// Keeps the health true. The drain comes before Kestrel closes its ports, so that probes and new calls get an answer during it.
/// </summary>
internal sealed class Lifecycle(HealthServiceImpl health, Workers workers) : IHostedLifecycleService, IDisposable
{
    /// <summary>Time for a watch of the health to send its last message.</summary>
    private static readonly TimeSpan LastWord = TimeSpan.FromMilliseconds(200);

    private readonly CancellationTokenSource closing = new();

    /// <summary>Cancelled soon after the last check or solve of a drain.</summary>
    public CancellationToken Closing => closing.Token;

    public Task StartingAsync(CancellationToken cancellationToken)
    {
        Report(ServingStatus.Serving);
        return Task.CompletedTask;
    }

    public async Task StoppingAsync(CancellationToken cancellationToken)
    {
        var drain = workers.DrainAsync();
        Report(ServingStatus.NotServing);
        await drain.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        closing.CancelAfter(LastWord);
    }

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public void Dispose() => closing.Dispose();

    private void Report(ServingStatus status)
    {
        health.SetStatus("", status);
        health.SetStatus(V1.Solver.Descriptor.FullName, status);
    }
}
