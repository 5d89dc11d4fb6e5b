using Grpc.Core;
using Microsoft.AspNetCore.Http.Features;
using Plm.Dsl;
using Plm.Protocol;
using Plm.Runtime.Solving;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>Checks and solves what requests carry. It reads nothing else.</summary>
internal sealed class Calls(ServerOptions limits, Workers workers, MemoryLimit memory, Telemetry telemetry)
{
    /// <summary>A solve that ends this soon goes out in one piece, and needs no second thread.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromMilliseconds(5);

    /// <summary>A check ends itself at the time limit, with a report, so it gets this much more before it is cut off.</summary>
    private static readonly TimeSpan CheckGrace = TimeSpan.FromSeconds(1);

    private readonly ModelCache models = new();

    public Task<V1.CheckReport> CheckAsync(V1.CheckRequest request, ServerCallContext context) =>
        ServeAsync(context, (record, lease, cancellation) => workers.RunAsync(
                () =>
                {
                    var report = Read(
                        InputOf(request.Model),
                        (model, token) => model.Check(limits.MaxTime, token),
                        limits.MaxTime + CheckGrace,
                        cancellation
                    );
                    cancellation.ThrowIfCancellationRequested();
                    record.Note(report);
                    var message = Warned(ToWire.Message(report), record);
                    if (request.Drawings && report.Subject is var (analysis, names))
                        (message.Profile, message.Plane) = (Drawings.ProfileOf(analysis), Drawings.PlaneOf(analysis, names));
                    return Task.FromResult(message);
                },
                lease,
                cancellation
            ));

    /// <summary>A refusal over JSON comes before any message, so that it can have its own HTTP status.</summary>
    public Task SolveAsync(V1.SolveRequest request, IServerStreamWriter<V1.SolveResponse> stream, ServerCallContext context, bool isJson) =>
        ServeAsync(context, async (record, lease, cancellation) =>
        {
            // Receiving the request is part of reading the model. The wait for a worker is not the model's doing, and does not count.
            var options = Parsed(() => FromWire.Read(request)) with { Ceiling = limits.MaxTime, Spent = record.Elapsed };
            using var writer = new PatientWriter(stream, limits, canGather: !isJson, () => Abort(context, record));
            try
            {
                var solution = await workers.RunAsync(
                    () => StreamAsync(InputOf(request.Model), options, writer, record, cancellation),
                    lease,
                    cancellation
                );
                record.Solution = solution;

                // A message of its own keeps the result as small as it is without changed values.
                if (solution.Outcome.Move is { } move)
                    await writer.WriteAsync(new() { Move = ToWire.Message(move) });
                await writer.WriteAsync(new() { Result = ToWire.Message(solution) });
                return solution;
            }
            catch (ModelException refusal)
            {
                record.Note(refusal.Report);
                var report = Warned(ToWire.Message(refusal.Report), record);
                if (!isJson)
                    await writer.WriteAsync(new() { Refused = report });
                throw Statuses.Refusal(refusal.Message, report, isWhole: isJson);
            }
        });

    private static void Abort(ServerCallContext context, CallRecord record)
    {
        record.HasStalled = true;
        context.GetHttpContext().Abort();
    }

    private static V1.CheckReport Warned(V1.CheckReport report, CallRecord record)
    {
        foreach (var (at, warning) in record.Warnings.Index())
            report.Diagnostics.Insert(at, ToWire.Message(warning));
        return report;
    }

    private static T Parsed<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (ArgumentException error)
        {
            throw Statuses.Invalid(error.Message);
        }
    }

    private static ModelInput InputOf(V1.ModelInput? input) =>
        Parsed(() => FromWire.Read(input ?? throw Statuses.Invalid("The request has no model.")));

    private static V1.SolveResponse Opening(SolveStarted started, CallRecord record)
    {
        var message = ToWire.Message(started);
        Warned(message.Report, record);
        return new() { Started = message };
    }

    private T Read<T>(ModelInput input, Func<IModelFile, CancellationToken, T> read, TimeSpan longest, CancellationToken cancellation)
    {
        using var activity = Telemetry.Activities.StartActivity("plm.read");
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(longest);
        try
        {
            return read(models.Open(input), limit.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            throw new RpcException(Statuses.TooLong(limits));
        }
    }

    /// <summary>A solve that is cancelled has a best point, but nobody asked for it to stop there, so it is not sent.</summary>
    private async Task<Solution> StreamAsync(
        ModelInput input,
        SolveOptions options,
        PatientWriter writer,
        CallRecord record,
        CancellationToken cancellation
    )
    {
        var clock = new SolveClock(options);
        var built = clock.Within(limit => Read(input, (model, token) => model.Build(null, token), limits.MaxTime, limit), cancellation);
        if (built is null)
        {
            (record.Started, var finished) = clock.Stop(ModelCache.ClassOf(input));
            await writer.WriteAsync(Opening(record.Started, record));
            return finished.Solution;
        }

        await using var pump = new EventPump(options.Detail, cancellation);
        var run = new SolveRun(built, clock.Rest, pump.Cancellation);
        cancellation.ThrowIfCancellationRequested();
        record.Started = run.Started;
        using var activity = Telemetry.Activities.StartActivity("plm.solve");
        var due = new TaskCompletionSource();
        using var timer = new Timer(_ => due.TrySetResult(), null, HeadStart, Timeout.InfiniteTimeSpan);
        var sending = SendAsync();
        Solution solution;
        try
        {
            solution = pump.Solve(run);
        }
        finally
        {
            writer.Gather();
            due.TrySetResult();
            await sending;
        }

        cancellation.ThrowIfCancellationRequested();
        return solution;

        async Task SendAsync()
        {
            try
            {
                await due.Task;
                await writer.WriteAsync(Opening(run.Started, record));
                for (var steps = new StepMessages(pump.Events); await pump.Events.WaitToReadAsync(cancellation);)
                    await writer.WriteAsync(steps.Next());
            }
            finally
            {
                pump.Abandon();
            }
        }
    }

    /// <summary>Gives every ending its status.</summary>
    private async Task<T> ServeAsync<T>(ServerCallContext context, Func<CallRecord, MemoryLimit.Lease, CancellationToken, Task<T>> serve)
    {
        var http = context.GetHttpContext();
        var (record, lease) = (http.Features.GetRequiredFeature<CallRecord>(), new MemoryLimit.Lease(memory));
        http.Features.GetRequiredFeature<Admission>().Arrive();

        // The request and the record outlive this method, and they may be most of the call's memory.
        http.Response.RegisterForDispose(lease);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken, workers.Drained, lease.Ending);
        try
        {
            var reply = await serve(record, lease, stop.Token);
            record.Status = StatusCode.OK;
            return reply;
        }
        catch (Exception error)
        {
            var failure = error switch
            {
                _ when context.CancellationToken.IsCancellationRequested || record.HasStalled => new(
                    new(
                        context.Deadline <= DateTime.UtcNow.AddMilliseconds(20) ? StatusCode.DeadlineExceeded : StatusCode.Cancelled,
                        "The call was ended."
                    )
                ),

                // With no report to hold it, a warning goes into the status. A misspelt field may be why there is no model.
                RpcException { StatusCode: StatusCode.InvalidArgument, Trailers: [] } wrong when record.Warnings is [var first, ..] =>
                    Statuses.Invalid($"{wrong.Status.Detail} {first.Message}"),
                RpcException known => known,
                OperationCanceledException when lease.IsEnded => new(Statuses.OverMemory(limits)),
                OperationCanceledException when workers.Drained.IsCancellationRequested => new(Statuses.ShuttingDown),
                OutOfMemoryException => new(new(StatusCode.ResourceExhausted, "The model needs more memory than the server has.")),
                _ => new RpcException(telemetry.Fault(error)),
            };
            record.Status = failure.StatusCode;
            throw failure;
        }
    }
}
