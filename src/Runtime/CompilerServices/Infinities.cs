namespace Plm.CompilerServices;

internal readonly record struct InfiniteCell(Parameter Parameter, int Cell, double Value);

/// <summary>Follows the infinite cells that go into one row, bound or cell, so that a failure there can point to the data.</summary>
internal sealed class Infinities
{
    private InfiniteCell? latest;
    private InfiniteCell? coefficient;

    public void NoteRead(InfiniteCell cell) => latest = cell;

    /// <summary>A limit may be infinite and a coefficient may not, so this cell outranks any that is read after it.</summary>
    public void NoteCoefficient(double value)
    {
        if (!double.IsFinite(value))
            coefficient ??= latest;
    }

    /// <summary>The likeliest cause of an infinity in what has just been worked out. It starts afresh for the next.</summary>
    public InfiniteCell? Take()
    {
        var cause = coefficient ?? latest;
        (coefficient, latest) = (null, null);
        return cause;
    }
}
