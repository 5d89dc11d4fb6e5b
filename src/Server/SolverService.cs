using Google.Protobuf.WellKnownTypes;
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

/// <summary>The same calls over JSON. The gate has received the request, and the transcoder writes the replies.</summary>
internal sealed class JsonService(Calls calls) : Http.Json.JsonBase
{
    public override Task<V1.CheckReport> Check(Empty request, ServerCallContext context) =>
        calls.CheckAsync(JsonBody.Take<V1.CheckRequest>(context.GetHttpContext()), context);

    public override Task Solve(Empty request, IServerStreamWriter<V1.SolveResponse> responseStream, ServerCallContext context) =>
        calls.SolveAsync(JsonBody.Take<V1.SolveRequest>(context.GetHttpContext()), responseStream, context, isJson: true);
}
