using Grpc.AspNetCore.Server;
using Grpc.HealthCheck;
using Grpc.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>Hosts the service on Kestrel: gRPC on one port, and JSON and the page on another.</summary>
internal sealed class PlmServer(WebApplication application) : IAsyncDisposable
{
    /// <summary>After the drain, calls that have been cut short have this long to say so.</summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(3);

    public Uri Address => new(application.Urls.First());

    public Uri JsonAddress => new(application.Urls.ElementAt(1));

    public Uri? HealthAddress => application.Urls.ElementAtOrDefault(2) is { } address ? new(address) : null;

    public MemoryLimit Memory => application.Services.GetRequiredService<MemoryLimit>();

    public Workers Workers => application.Services.GetRequiredService<Workers>();

    /// <param name="options">They must not leave the server exposed.</param>
    /// <param name="logs">Where the log goes, in place of standard error.</param>
    /// <exception cref="IOException">A port is taken.</exception>
    public static async Task<PlmServer> StartAsync(ServerOptions options, ILoggerProvider? logs = null)
    {
        if (options.IsExposed)
            throw new ArgumentException("An address other than loopback needs a token.", nameof(options));

        // The empty builder reads no settings from the working folder, and none that could open another address.
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.Configuration.AddInMemoryCollection(options.Settings);
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel => Listen(kestrel, options, builder.Configuration));
        Telemetry.Register(builder, logs);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = options.Drain + Farewell);
        builder.Services.AddSingleton(options).AddSingleton<HealthServiceImpl>().AddSingleton<Workers>().AddSingleton<Calls>();
        builder.Services.AddSingleton<MemoryLimit>().AddHostedService(services => services.GetRequiredService<MemoryLimit>());
        builder.Services.AddSingleton<Lifecycle>().AddHostedService(services => services.GetRequiredService<Lifecycle>());
        builder.Services.AddSingleton<SolverService>().AddSingleton<JsonService>().AddRouting();
        AddGrpc(builder.Services, options);

        var application = builder.Build();
        application.Use(HealthPort.KeepForProbes).UseMiddleware<PageFiles>().UseMiddleware<Gate>().UseRouting();
        application.MapGrpcService<SolverService>();
        application.MapGrpcService<JsonService>();
        application.MapGrpcService<HealthServiceImpl>();
        application.MapGrpcReflectionService();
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

    /// <summary>Serves until the process is asked to stop, and then drains.</summary>
    public Task WaitForShutdownAsync() => application.WaitForShutdownAsync();

    public async ValueTask DisposeAsync()
    {
        await application.StopAsync();
        await application.DisposeAsync();
    }

    private static void AddGrpc(IServiceCollection services, ServerOptions options)
    {
        services
            .AddGrpc(grpc => grpc.MaxReceiveMessageSize = Gate.SmallRequestBytes)
            .AddServiceOptions<SolverService>(grpc => grpc.MaxReceiveMessageSize = options.MaxRequestBytes)
            .AddJsonTranscoding(json =>
                json.TypeRegistry = Google.Protobuf.Reflection.TypeRegistry.FromMessages(V1.CheckReport.Descriptor)
            );
        services.PostConfigure<GrpcServiceOptions>(grpc =>
            grpc.CompressionProviders = [.. grpc.CompressionProviders.Select(plain => new MeteredCompression(plain))]
        );

        // Left to itself, reflection lists every service, and the one behind the JSON routes is no part of the contract.
        Google.Protobuf.Reflection.ServiceDescriptor[] listed =
        [
            V1.Solver.Descriptor,
            Grpc.Health.V1.Health.Descriptor,
            Grpc.Reflection.V1Alpha.ServerReflection.Descriptor,
            Grpc.Reflection.V1.ServerReflection.Descriptor,
        ];
        services.AddSingleton(new ReflectionServiceImpl(listed)).AddSingleton(new ReflectionV1ServiceImpl(listed)).AddGrpcReflection();
    }

    private static void Listen(KestrelServerOptions kestrel, ServerOptions options, ConfigurationManager settings)
    {
        var certificates = settings
            .GetSection("Kestrel")
            .AsEnumerable(makePathsRelative: true)
            .Where(setting => setting.Key.StartsWith("Certificates:", StringComparison.OrdinalIgnoreCase));
        kestrel.Configure(new ConfigurationBuilder().AddInMemoryCollection(certificates).Build());
        kestrel.AddServerHeader = false;

        // Kestrel's own rule for slow readers closes the whole connection, with every other call on it.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Limits.MaxRequestBodySize = null;
        kestrel.Limits.Http2.MaxStreamsPerConnection = options.MaxSolves + options.MaxQueue + 100;
        kestrel.Limits.Http2.KeepAlivePingDelay = options.Stall > TimeSpan.FromSeconds(30) ? options.Stall : TimeSpan.FromSeconds(30);
        On(options.Port, HttpProtocols.Http2);
        On(options.Port == 0 ? 0 : options.Port + 1, options.UsesTls ? HttpProtocols.Http1AndHttp2 : HttpProtocols.Http1);
        if (options.HealthPort is { } healthPort)
            kestrel.Listen(options.Host, healthPort, HealthPort.Mark);

        void On(int port, HttpProtocols protocols) =>
            kestrel.Listen(
                options.Host,
                port,
                listener =>
                {
                    listener.Protocols = protocols;
                    if (options.UsesTls)
                        listener.UseHttps();
                }
            );
    }
}
