using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods;

/// <summary>Solves a problem that has passed its check, from a saved basis if it is given one and can use it.</summary>
internal delegate Claim Solver(SolveContext context, byte[]? start);

/// <summary>A named method.</summary>
/// <param name="Name">What users call it.</param>
/// <param name="Needs">What a problem must have, in words that follow "it needs".</param>
/// <param name="Fit">The method for one problem, or null if it does not fit.</param>
/// <param name="IsGeneral">Whether it relies on no special structure, and so takes over where rounding defeats another.</param>
/// <param name="TakesDiscrete">Whether it takes whole numbers, <c>used</c> in constraints, and a ratio over charges.</param>
internal sealed record Method(
    SolveMethod Name,
    string Needs,
    Func<Analysis, Solver?> Fit,
    bool IsGeneral = false,
    bool TakesDiscrete = false
);
