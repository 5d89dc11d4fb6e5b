using Plm.Solvers.Checking;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.Results;

/// <summary>What a method says that it found, with its evidence. <see cref="ResultChecker"/> decides how much of it stands.</summary>
internal sealed record Claim(SolveStatus Status, Region Region)
{
    public Caveat Caveat { get; init; }

    /// <summary>What the caveat is about, if it says so.</summary>
    public int Culprit { get; init; }

    public double[]? Point { get; init; }

    /// <summary>The way from <see cref="Point"/> to a limit that is not reached.</summary>
    public Approach? Approach { get; init; }

    /// <summary>Shows that nothing is better, for a pseudolinear objective.</summary>
    public Certificate? Certificate { get; init; }

    /// <summary>A value of the user's objective that nothing beats, from a method that searches.</summary>
    public double? Bound { get; init; }

    /// <summary>Multipliers of the rows that show that no point is feasible.</summary>
    public double[]? Farkas { get; init; }

    /// <summary>For each constraint, the changes of its right-hand side over which the basis stays optimal.</summary>
    public Interval[]? Ranges { get; init; }

    /// <summary>The optimal basis.</summary>
    public byte[]? Basis { get; init; }

    /// <summary>The units in which the method's tolerances were absolute.</summary>
    public Scaling? Units { get; init; }
}

/// <summary>The objective tends to <see cref="Limit"/> along a ray or, if <see cref="Ends"/>, as the step along it tends to one.</summary>
internal sealed record Approach(double[] Direction, bool Ends, double Limit);

/// <summary>Row multipliers with which a point meets the Karush-Kuhn-Tucker conditions.</summary>
/// <param name="Point">The point.</param>
/// <param name="Multipliers">For each row, the rate at which the least value changes with its limit.</param>
/// <param name="Cost">What the point minimises, or null if that is the objective itself.</param>
internal sealed record Certificate(double[] Point, double[] Multipliers, LinearForm? Cost = null);
