using Plm.CompilerServices;
using Plm.Solvers;
using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Runtime.Solving;

/// <summary>A numeric problem with the way back to the user's names and text.</summary>
internal sealed record BuiltModel(
    ModelSource Source,
    Problem Problem,
    BlockNames Variables,
    BlockNames Constraints,
    int ObjectivePlace,
    TimeSpan BuildTime
)
{
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>Shared by the models that differ from this one only in their objective.</summary>
    public KnownRegion? KnownRegion { get; init; }

    public ProblemNames Names { get; } =
        new(Variables, Constraints) { Integers = Variables.Whole(VariableKind.Integer), Binaries = Variables.Whole(VariableKind.Binary) };

    /// <summary>Whether it has whole variables or <c>used</c> in a constraint, so that its feasible set is no polyhedron.</summary>
    public bool IsDiscrete => Problem.Whole.Length > 0 || Problem.Constraints.Any(row => row.Terms.Length > 0);

    public CheckReport CheckWithSubject(Budget budget)
    {
        var (report, analysis) = Check(budget);
        report.Subject = (analysis, Names);
        return report;
    }

    public (CheckReport Report, Analysis Analysis) Check(Budget budget)
    {
        var analysis = Checker.Analyze(Problem, budget, KnownRegion);
        return (new VerdictWriter(Source, Variables, Constraints, ObjectivePlace).Write(analysis.Finding, Warnings, IsDiscrete), analysis);
    }
}
