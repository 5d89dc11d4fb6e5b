using Plm.Solvers.Verification;

namespace Plm.Solvers.Checking;

/// <summary>A problem with its verdict and, if that is a proof, what the methods need to know.</summary>
/// <param name="Problem">The problem as given.</param>
/// <param name="Finding">The verdict and its grounds.</param>
/// <param name="Region">The constraints as a polyhedron.</param>
/// <param name="Shape">The objective in the form that a method takes, or null if no method does.</param>
internal sealed record Analysis(Problem Problem, Finding Finding, Region Region, Shape? Shape)
{
    /// <summary>What results are checked against. A set that was found empty has no shape, so that no point of it can be called optimal.</summary>
    public Statement Statement { get; } = new(Problem, Region, Finding is EmptySetProof ? null : Shape);

    /// <summary>The ratio constraints that have no value unless some charge is paid, where nothing else asks for that.</summary>
    public IReadOnlyList<int> ForcingRatios { get; init; } = [];
}
