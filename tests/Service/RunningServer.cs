using Plm.Client;
using Plm.Server;

namespace Plm.Tests.Service;

/// <summary>A server on a free loopback port, and a client of it.</summary>
public sealed class RunningServer : IAsyncLifetime
{
    private PlmServer server = null!;

    public string Address => server.Address.ToString();

    public PlmClient Client { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        server = await PlmServer.StartAsync(0);
        Client = new(Address);
    }

    public async Task DisposeAsync()
    {
        Client.Dispose();
        await server.DisposeAsync();
    }
}
