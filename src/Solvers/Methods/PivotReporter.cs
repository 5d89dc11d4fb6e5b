using Plm.Solvers.Checking;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.Methods;

/// <summary>Passes the simplex's pivots on in the user's terms.</summary>
internal sealed class PivotReporter(SimplexEngine engine, Problem problem, Region region, SolveContext context) : IPivotListener
{
    private readonly Tape? tape = context.IsWatched ? new(problem.Objective) : null;
    private readonly double[] point = new double[context.IsWatched ? engine.VariableCount : 0];

    public int LastPhase { get; init; } = 2;

    public void OnPivot(int phase, int entering, int leaving, double scaledStep)
    {
        var objective = double.NaN;
        if (tape is not null && engine.HasPoint)
        {
            engine.CopyPointTo(point, clamp: phase == 2);
            objective = tape.At(point);
        }

        context.Pivot(Math.Min(phase, LastPhase), Named(entering), Named(leaving), scaledStep * engine.UnitOf(entering), objective);
    }

    /// <summary>The engine's program may have more variables and rows than the region, at the end of each.</summary>
    private int Named(int variable) => variable < problem.VariableCount ? variable
        : problem.VariableCount + (variable - engine.VariableCount is >= 0 and var row && row < region.Rows.Count ? region.Rows[row].Constraint : problem.Constraints.Count);
}
