using System.Threading.Channels;
using Grpc.Core;
using Plm.Dsl;
using Plm.Protocol;
using Plm.Runtime.Solving;
using Plm.Solvers.Results;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>The gRPC service. It reads nothing but its requests.</summary>
internal sealed class SolverService : V1.Solver.SolverBase
{
    private const int MostPivotsInAMessage = 4096;

    public override Task<V1.CheckReport> Check(V1.CheckRequest request, ServerCallContext context) =>
        Task.Run(() => ToWire.Message(Compile(request.Model).Check(null, context.CancellationToken)));

    public override async Task Solve(
        V1.SolveRequest request,
        IServerStreamWriter<V1.SolveResponse> responseStream,
        ServerCallContext context
    )
    {
        await using var pump = new EventPump(context.CancellationToken);
        var run = await Prepare(request, responseStream, pump.Cancellation);
        await responseStream.WriteAsync(new() { Started = ToWire.Message(run.Started) }, context.CancellationToken);
        var solving = pump.Start(run, watched: !request.ResultOnly);
        while (await pump.Events.WaitToReadAsync(context.CancellationToken))
            await responseStream.WriteAsync(NextMessage(pump.Events), context.CancellationToken);
        await responseStream.WriteAsync(new() { Result = ToWire.Message(await solving) }, context.CancellationToken);
    }

    private static RpcException Invalid(string message) => new(new(StatusCode.InvalidArgument, message));

    private static IModelFile Compile(V1.ModelInput? model) =>
        IModelFile.Open(FromWire.Read(model ?? throw Invalid("The request has no model.")));

    private static SolveOptions OptionsOf(V1.SolveRequest request)
    {
        try
        {
            return FromWire.Read(request);
        }
        catch (ArgumentException error)
        {
            throw Invalid(error.Message);
        }
    }

    private static async Task<SolveRun> Prepare(
        V1.SolveRequest request,
        IServerStreamWriter<V1.SolveResponse> stream,
        CancellationToken cancellation
    )
    {
        var options = OptionsOf(request);
        try
        {
            return await Task.Run(
                () => new SolveRun(Compile(request.Model).Build(null, cancellation), options, cancellation),
                cancellation
            );
        }
        catch (ModelException refusal)
        {
            // A witness is too long for the status, which is limited to a header's size.
            await stream.WriteAsync(new() { Refused = ToWire.Message(refusal.Report) }, cancellation);
            throw Invalid(Runtime.Reporting.Text.Shorten(refusal.Message.Split('\n')[0], 500));
        }
    }

    /// <summary>Takes the pivots that are waiting, and never waits for more. Messages grow only when the solve outruns the connection.</summary>
    private static V1.SolveResponse NextMessage(ChannelReader<SolveEvent> events)
    {
        var batch = new V1.Pivots();
        while (
            batch.Pivots_.Count < MostPivotsInAMessage
            && events.TryPeek(out var next)
            && next.Kind == SolveEventKind.Pivot
            && events.TryRead(out next)
        )
        {
            batch.Pivots_.Add(ToWire.Message(next));
        }

        return batch.Pivots_.Count > 0 || !events.TryRead(out var other) ? new() { Pivots = batch } : ToWire.Response(other);
    }
}
