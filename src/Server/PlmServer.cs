using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Plm.Server;

/// <summary>Hosts the service on Kestrel, on the loopback address.</summary>
internal sealed class PlmServer(WebApplication application) : IAsyncDisposable
{
    public const int DefaultPort = 5050;

    private const int LargestRequest = 512 << 20;

    public Uri Address => new(application.Urls.First());

    /// <summary>Port 0 takes any that is free.</summary>
    /// <exception cref="IOException">The port is taken.</exception>
    public static async Task<PlmServer> StartAsync(int port)
    {
        // The empty builder reads no settings from the working folder.
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Limits.MaxRequestBodySize = null;
                kestrel.Listen(IPAddress.Loopback, port, listener => listener.Protocols = HttpProtocols.Http2);
            });
        builder.Logging.AddSimpleConsole().SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        builder.Services.AddRouting().AddGrpc(grpc => grpc.MaxReceiveMessageSize = LargestRequest);
        var application = builder.Build();
        application.UseRouting();
        application.MapGrpcService<SolverService>();
        try
        {
            await application.StartAsync();
            return new(application);
        }
        catch
        {
            await application.DisposeAsync();
            throw;
        }
    }

    /// <summary>Serves until the process is asked to stop.</summary>
    public Task WaitForShutdownAsync() => application.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        await application.StopAsync();
        await application.DisposeAsync();
    }
}
