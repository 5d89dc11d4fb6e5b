namespace Plm;

/// <summary>What a <see cref="ConflictMember"/> is.</summary>
public enum ConflictKind
{
    /// <summary>One row of a constraint.</summary>
    Constraint,

    /// <summary>A variable's lower bound.</summary>
    LowerBound,

    /// <summary>A variable's upper bound.</summary>
    UpperBound,

    /// <summary>That a variable must be a whole number.</summary>
    Whole,
}

/// <summary>One of the constraints and bounds that no point meets together. Unless wholeness takes part, none can be left out.</summary>
public sealed record ConflictMember
{
    internal ConflictMember(string name, ConflictKind kind, int line) => (Name, Kind, Line) = (name, kind, line);

    /// <summary>The constraint or the variable, such as <c>cap[north]</c>.</summary>
    public string Name { get; }

    /// <summary>Whether it is a constraint, a bound or wholeness.</summary>
    public ConflictKind Kind { get; }

    /// <summary>Its line in the model's file, counted from 1.</summary>
    public int Line { get; }

    /// <summary>The member and its line, in words.</summary>
    public override string ToString() => FormattableString.Invariant($"line {Line}: {Lead}{Text.Printable(Name)}");

    private string Lead =>
        Kind switch
        {
            ConflictKind.LowerBound => "the lower bound of ",
            ConflictKind.UpperBound => "the upper bound of ",
            ConflictKind.Whole => "the wholeness of ",
            _ => "",
        };
}
