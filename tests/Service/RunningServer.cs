using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.Logging;
using Plm.Client;
using Plm.Server;

namespace Plm.Tests.Service;

/// <summary>A server on free loopback ports, its log, and clients of it.</summary>
public sealed class RunningServer : IAsyncLifetime, IAsyncDisposable, ILoggerProvider, ILogger
{
    private PlmServer server = null!;

    public string Address => server.Address.ToString();

    public PlmClient Client { get; private set; } = null!;

    public GrpcChannel Channel { get; private set; } = null!;

    public HttpClient Json { get; private set; } = null!;

    /// <summary>Each entry's text, with its exception.</summary>
    public ConcurrentQueue<string> Entries { get; } = [];

    internal Uri? HealthAddress => server.HealthAddress;

    internal MemoryLimit Memory => server.Memory;

    internal Workers Workers => server.Workers;

    internal Protocol.V1.Solver.SolverClient Raw => new(Channel);

    public Task InitializeAsync() => StartWith(new());

    public async Task DisposeAsync()
    {
        Client.Dispose();
        Channel.Dispose();
        Json.Dispose();
        await server.DisposeAsync();
    }

    async ValueTask IAsyncDisposable.DisposeAsync() => await DisposeAsync();

    ILogger ILoggerProvider.CreateLogger(string categoryName) => this;

    void IDisposable.Dispose() { }

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => true;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => Entries.Enqueue(formatter(state, exception) + exception);

    internal static async Task<RunningServer> StartAsync(ServerOptions options)
    {
        var running = new RunningServer();
        await running.StartWith(options);
        return running;
    }

    internal static GrpcChannel ChannelTo(string address) =>
        GrpcChannel.ForAddress(
            address,
            new()
            {
                HttpHandler = new SocketsHttpHandler { UseProxy = false },
                DisposeHttpClient = true,
                MaxReceiveMessageSize = null,
            }
        );

    /// <summary>Fails if the condition does not come to hold.</summary>
    internal static async Task Eventually(
        Func<bool> condition,
        [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(condition))] string text = ""
    )
    {
        for (var tries = 0; tries < 3000 && !condition(); tries++)
            await Task.Delay(10);
        Assert.True(condition(), text);
    }

    /// <summary>A solve that has begun, and that keeps its worker until it is ended.</summary>
    internal async Task<AsyncServerStreamingCall<Protocol.V1.SolveResponse>> StartEndlessAsync()
    {
        var call = Raw.Solve(Requests.Silent);
        Assert.True(await call.ResponseStream.MoveNext());
        return call;
    }

    private async Task StartWith(ServerOptions options)
    {
        server = await PlmServer.StartAsync(options with { Port = 0 }, this);
        Client = new(Address) { Token = options.Token };
        Channel = ChannelTo(Address);
        Json = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = server.JsonAddress };
    }
}
