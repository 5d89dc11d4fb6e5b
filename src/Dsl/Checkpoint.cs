namespace Plm.Dsl;

/// <summary>
/// A loop that reads or binds calls its checkpoint once for each line, row, token or expression, and the checkpoint may throw.
/// </summary>
internal static class Checkpoint
{
    public const int Interval = 1024;

    /// <summary>
    /// Looks at the token once an interval. So a small model always reaches its check, which reports that it was cut short.
    /// </summary>
    public static Action Of(CancellationToken cancellation)
    {
        var calls = 0;
        return () =>
        {
            if (++calls % Interval == 0)
                cancellation.ThrowIfCancellationRequested();
        };
    }
}
