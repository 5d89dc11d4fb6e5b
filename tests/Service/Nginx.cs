using System.Net;
using System.Net.Sockets;
using Plm.Client;

namespace Plm.Tests.Service;

/// <summary>deploy/nginx.conf, on a free loopback port and before two given replicas.</summary>
internal sealed class Nginx : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly ChildProcess process;

    private Nginx(string first, string second)
    {
        var settings = File.ReadAllText(Repository.PathOf("deploy/nginx.conf"))
            .Replace("127.0.0.1:5060 ", $"{new Uri(first).Authority} ", StringComparison.Ordinal)
            .Replace("127.0.0.1:5070 ", $"{new Uri(second).Authority} ", StringComparison.Ordinal)
            .Replace("127.0.0.1:5050 ", $"{new Uri(Address).Authority} ", StringComparison.Ordinal);

        // Started by root, the workers are another user, who has to reach the folder that nginx makes for them.
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(scratch.Folder, File.GetUnixFileMode(scratch.Folder) | UnixFileMode.OtherExecute);
        process = new(
            NeedsProgramAttribute.Find("nginx")!,
            ["-p", scratch.Folder, "-e", "stderr", "-c", scratch.Write("nginx.conf", settings)]
        );
    }

    public string Address { get; } = $"http://127.0.0.1:{FreePort()}";

    public static async Task<Nginx> StartAsync(string first, string second)
    {
        var nginx = new Nginx(first, second);
        try
        {
            // This client tries again until nginx listens.
            using var client = new PlmClient(nginx.Address);
            await client.CheckAsync(Requests.Small);
            return nginx;
        }
        catch
        {
            nginx.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        process.Dispose();
        scratch.Dispose();
    }

    private static int FreePort()
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }
}
