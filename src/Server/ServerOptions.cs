using System.Net;

namespace Plm.Server;

/// <summary>Where the service listens, who may call it, and its limits. docs/operating.md explains each.</summary>
internal sealed record ServerOptions
{
    public IPAddress Host { get; init; } = IPAddress.Loopback;

    /// <summary>For gRPC. JSON has the next. With 0, each takes any port that is free.</summary>
    public int Port { get; init; } = 5050;

    /// <summary>A further port with only the health check and never TLS, for probes that cannot speak it.</summary>
    public int? HealthPort { get; init; }

    /// <summary>The bearer token that calls must carry, if any.</summary>
    public string? Token { get; init; }

    /// <summary>The operator's word that something else controls access.</summary>
    public bool AllowsAnyone { get; init; }

    public int MaxSolves { get; init; } = Math.Max(4, 2 * Environment.ProcessorCount);

    public int MaxQueue { get; init; } = 256;

    public int MaxRequestMegabytes { get; init; } = 256;

    /// <summary>
    /// Three quarters of what the collector may use, which follows a container's limit. The rest is for garbage and late readings.
    /// </summary>
    public int MaxMemoryMegabytes { get; init; } = (int)(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3 >> 20);

    /// <summary>Gives the live bytes. It need not be exact below the threshold that it is given.</summary>
    public Func<long, long> ReadMemory { get; init; } = MemoryLimit.ReadHeap;

    public TimeSpan MaxTime { get; init; } = TimeSpan.FromHours(1);

    /// <summary>How long a client may go without sending its request or taking its stream.</summary>
    public TimeSpan Stall { get; init; } = TimeSpan.FromSeconds(60);

    public TimeSpan Drain { get; init; } = TimeSpan.FromSeconds(25);

    /// <summary>.NET's own settings for certificates, logging and OpenTelemetry, under keys such as <c>Logging:LogLevel:Default</c>.</summary>
    public IReadOnlyDictionary<string, string?> Settings { get; init; } = new Dictionary<string, string?>();

    public int MaxRequestBytes => MaxRequestMegabytes << 20;

    public bool UsesTls => Settings.Keys.Any(key => key.StartsWith("Kestrel:Certificates:Default:", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether it would take calls from other machines with nobody having said that it may.</summary>
    public bool IsExposed => !IPAddress.IsLoopback(Host) && Token is null && !AllowsAnyone;
}
