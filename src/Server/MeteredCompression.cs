using System.IO.Compression;
using Grpc.Core;
using Grpc.Net.Compression;

namespace Plm.Server;

/// <summary>One of gRPC's kinds of compression, which charges a call for its request as that unfolds.</summary>
internal sealed class MeteredCompression(ICompressionProvider plain) : ICompressionProvider
{
    /// <summary>gRPC does not tell a provider which call it works for.</summary>
    private static readonly AsyncLocal<Admission?> Payer = new();

    public string EncodingName => plain.EncodingName;

    /// <summary>Holds for the rest of the asynchronous method that calls it.</summary>
    public static void ChargeTo(Admission admission) => Payer.Value = admission;

    public Stream CreateCompressionStream(Stream stream, CompressionLevel? compressionLevel) =>
        plain.CreateCompressionStream(stream, compressionLevel);

    public Stream CreateDecompressionStream(Stream stream) =>
        new MeteredStream(plain.CreateDecompressionStream(stream), Payer.Value is { } admission ? admission.Cover : KeepSmall);

    private static void KeepSmall(long bytes)
    {
        if (bytes > Gate.SmallRequestBytes)
            throw new RpcException(new(StatusCode.ResourceExhausted, $"This route takes at most {Gate.SmallRequestBytes} bytes."));
    }
}
