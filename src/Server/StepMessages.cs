using System.Threading.Channels;
using Plm.Protocol;
using Plm.Solvers.Model;
using V1 = Plm.Protocol.V1;

namespace Plm.Server;

/// <summary>Turns a solve's events into messages. The pivots of one are used again in the next, so each must be written before the next is made.</summary>
internal sealed class StepMessages(ChannelReader<SolveEvent> events)
{
    /// <summary>A message takes no more pivots once they and their changed values come to this many.</summary>
    private const int MostInAMessage = 1024;

    private readonly V1.Pivots batch = new();
    private readonly List<V1.Pivot> made = [];

    /// <summary>Takes the pivots that are waiting, and never waits for more. Messages grow only when the solve outruns the connection.</summary>
    public V1.SolveResponse Next()
    {
        var pivots = batch.Pivots_;
        pivots.Clear();
        for (
            var size = 0;
            size < MostInAMessage && events.TryPeek(out var next) && next.Kind == SolveEventKind.Pivot && events.TryRead(out next);

        )
        {
            if (made.Count == pivots.Count)
                made.Add(new());
            pivots.Add(ToWire.Fill(made[pivots.Count], next));
            size += 1 + (next.Changes?.Values.Length ?? 0);
        }

        return pivots.Count > 0 || !events.TryRead(out var other) ? new() { Pivots = batch } : ToWire.Response(other);
    }
}
