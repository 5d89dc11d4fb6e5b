using Plm.Solvers.Model;

namespace Plm;

/// <summary>What a stream has between its start and its result.</summary>
public enum StreamDetail
{
    /// <summary>Every pivot and other step.</summary>
    Steps,

    /// <summary>Nothing.</summary>
    ResultOnly,

    /// <summary>Every step, with the <see cref="Pivot.Changes"/> and the <see cref="FinalMove.Changes"/> that lead to the result's point.</summary>
    ChangedValues,
}

/// <summary>How to solve.</summary>
public sealed record SolveOptions
{
    /// <summary>The method. One that does not fit the model is an error.</summary>
    public SolveMethod Method
    {
        get;
        init =>
            field = Enum.IsDefined(value)
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Method), value, "There is no such method.");
    }

    /// <summary>
    /// How long building, checking and solving may take together. At the limit the result is the best point so far. A fixed-charge model
    /// with neither this nor a <see cref="PivotLimit"/> gets 30 seconds.
    /// </summary>
    public TimeSpan? TimeLimit
    {
        get;
        init =>
            field =
                value == Timeout.InfiniteTimeSpan ? TimeSpan.FromSeconds(int.MaxValue)
                : value < TimeSpan.Zero
                    ? throw new ArgumentOutOfRangeException(nameof(TimeLimit), value, "A time limit cannot be negative.")
                : value;
    }

    /// <summary>The most pivots to make. Unlike a time limit, this ends every run at the same point.</summary>
    public long? PivotLimit
    {
        get;
        init =>
            field =
                value < 1 ? throw new ArgumentOutOfRangeException(nameof(PivotLimit), value, "A pivot limit must be at least 1.") : value;
    }

    /// <summary>Whether SWIFT moves to the best neighbouring vertex, rather than to the first that is better. Other methods pass this over.</summary>
    public bool SteepestDescent { get; init; }

    /// <summary>The relative gap at which a search may say <see cref="SolveStatus.Optimal"/>. The default is 1e-6.</summary>
    public double Gap
    {
        get;
        init =>
            field = value is >= 0 and < 1
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Gap), value, "A gap must be at least 0 and below 1.");
    } = SolveContext.DefaultGap;

    /// <summary>Whether to find <see cref="Solution.AllowedDecrease"/> and <see cref="Solution.AllowedIncrease"/>, which takes one more solve with the basis for each binding constraint.</summary>
    public bool Ranges { get; init; }

    /// <summary>
    /// Whether a generated class starts the simplex from the last optimal basis of any of its instances. That is the default. It saves
    /// pivots, but where several points are optimal, which of them comes back can then depend on earlier solves.
    /// </summary>
    public bool WarmStart { get; init; } = true;

    /// <summary>What <c>SolveAsync</c> streams. The default is every step.</summary>
    public StreamDetail Detail
    {
        get;
        init =>
            field = Enum.IsDefined(value)
                ? value
                : throw new ArgumentOutOfRangeException(nameof(Detail), value, "There is no such detail.");
    }

    /// <summary>A server's limit on the time, whatever the other options say.</summary>
    internal TimeSpan? Ceiling { get; init; }

    /// <summary>The time that earlier stages have taken from <see cref="TimeLimit"/> and <see cref="Ceiling"/>.</summary>
    internal TimeSpan Spent { get; init; }

    /// <summary>The basis to start from, as <see cref="Outcome.Basis"/> gave it.</summary>
    internal byte[]? Basis { get; init; }
}
