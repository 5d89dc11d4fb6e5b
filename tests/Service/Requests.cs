using System.Text;
using System.Text.RegularExpressions;
using Grpc.Core;
using Plm.Protocol;
using V1 = Plm.Protocol.V1;

namespace Plm.Tests.Service;

internal static class Requests
{
    public static ModelInput Small { get; } = Run.Input("model M; var x >= 0, <= 3; maximize x / (x + 1);");

    /// <summary>A search that streams pivots quickly, and would go on for hours. Without its zeros it is also quick to read.</summary>
    public static ModelInput Endless { get; } =
        Run.Input(Regex.Replace(StandardCharges.Text(StandardCharges.Transport(1, 25, 25)), @" \+ 0\*\w+", ""));

    /// <summary>A short model that takes many minutes to build, and little memory.</summary>
    public static ModelInput SlowToBuild { get; } =
        Run.Input(
            "model M : fixed_charge; set S = 1..13000; var x; "
                + $"minimize x + sum(i in S, j in S) ({string.Join(" + ", Enumerable.Repeat("log(i + j)", 50))});"
        );

    public static SolveOptions ForHours { get; } = new() { TimeLimit = TimeSpan.FromMinutes(30) };

    /// <summary>It sends `started`, and then nothing for hours.</summary>
    public static V1.SolveRequest Silent => Of(Endless, ForHours with { Detail = StreamDetail.ResultOnly });

    public static V1.SolveRequest Of(ModelInput input, SolveOptions? options = null) => ToWire.Message(input, options ?? new());

    public static StringContent AsJson(object message) => new(message.ToString()!, Encoding.UTF8, "application/json");

    public static async Task<RpcException> FailureOf(AsyncServerStreamingCall<V1.SolveResponse> call)
    {
        using (call)
            return await Assert.ThrowsAsync<RpcException>(async () => await call.ResponseStream.ReadAllAsync().CountAsync());
    }
}
