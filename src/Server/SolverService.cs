using Grpc.Core;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>The gRPC service.</summary>
internal sealed class SolverService(Calls calls) : V1.Solver.SolverBase
{
    public override Task<V1.CheckReport> Check(V1.CheckRequest request, ServerCallContext context) => calls.CheckAsync(request, context);

    public override Task Solve(V1.SolveRequest request, IServerStreamWriter<V1.SolveResponse> responseStream, ServerCallContext context) =>
        calls.SolveAsync(request, responseStream, context, isJson: false);
}

/// <summary>The same calls, as the transcoder serves them over JSON.</summary>
internal sealed class JsonService(Calls calls) : Http.Json.JsonBase
{
    public override Task<V1.CheckReport> Check(V1.CheckRequest request, ServerCallContext context) => calls.CheckAsync(request, context);

    public override Task Solve(V1.SolveRequest request, IServerStreamWriter<V1.SolveResponse> responseStream, ServerCallContext context) =>
        calls.SolveAsync(request, responseStream, context, isJson: true);
}
