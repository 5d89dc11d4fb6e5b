using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>
/// What a method says that it found, with its evidence. <see cref="ResultChecker"/> decides how much of it stands. Multipliers go by
/// the rows of the statement's region, and are rates of the objective turned into one to minimise.
/// </summary>
internal sealed record Claim(SolveStatus Status)
{
    public Caveat Caveat { get; init; }

    /// <summary>What the caveat is about, if it says so.</summary>
    public int Culprit { get; init; }

    public double[]? Point { get; init; }

    /// <summary>The way from <see cref="Point"/> to a limit that is not reached.</summary>
    public Approach? Approach { get; init; }

    /// <summary>Shows that nothing is better, for a pseudolinear objective.</summary>
    public LevelProof? Level { get; init; }

    /// <summary>The same, for a search.</summary>
    public SearchProof? Search { get; init; }

    /// <summary>With these the point meets the Karush-Kuhn-Tucker conditions. They give the duals, and bound a convex objective.</summary>
    public double[]? Multipliers { get; init; }

    /// <summary>Multipliers that show that no point is feasible, or that <see cref="Vanishing"/> is nowhere positive.</summary>
    public double[]? Farkas { get; init; }

    /// <summary>The statement that has no point, if it is not the user's own but one that wholeness has narrowed.</summary>
    public Statement? Within { get; init; }

    /// <summary>A form that must be positive wherever the model has a value.</summary>
    public LinearForm? Vanishing { get; init; }

    /// <summary>For each constraint, the changes of its right-hand side over which the basis stays optimal.</summary>
    public Interval[]? Ranges { get; init; }

    /// <summary>The optimal basis.</summary>
    public byte[]? Basis { get; init; }
}
