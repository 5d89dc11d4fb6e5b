using Plm.Solvers.Presolve;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.Methods;

/// <summary>Passes the simplex's pivots on in the user's terms.</summary>
internal sealed class PivotReporter(SimplexEngine engine, Problem problem, Region region, SolveContext context) : IPivotListener
{
    private readonly Tape? tape = context.IsWatched ? new(problem.Objective) : null;
    private readonly double[] point = new double[context.IsWatched ? engine.VariableCount : 0];

    public int LastPhase { get; init; } = 2;

    /// <summary>If the engine holds a presolved program: that, and the objective as a function of its ratio.</summary>
    public (ReducedProgram Program, Func<double, double> Objective)? Presolved { get; init; }

    /// <summary>Reads the engine's point into an array and gives the objective there, for a method that has its own way to.</summary>
    public Func<SimplexEngine, double[], double>? Evaluate { get; init; }

    /// <summary>The number under which events speak of one of the engine's variables.</summary>
    public int Named(int variable) => Named(variable, engine.VariableCount);

    public void OnPivot(int phase, int entering, int leaving, double scaledStep)
    {
        var (objective, step, columns) = (double.NaN, scaledStep * engine.UnitOf(entering), engine.VariableCount);
        if (tape is not null && engine.HasPoint)
        {
            if (Evaluate is null)
                engine.CopyPointTo(point, clamp: phase == 2);
            objective =
                Evaluate is not null ? Evaluate(engine, point)
                : Presolved is var (reduced, valueOf) ? valueOf(reduced.Ratio.At(point))
                : tape.At(point);
            context.Point?.Set(Presolved?.Program.Values(point, isDirection: false) ?? point);
        }

        if (tape is not null && Presolved is var (program, _))
        {
            (entering, var rate) = program.Original(entering);
            (leaving, step, columns) = (program.Original(leaving).Variable, rate * step, problem.VariableCount);
        }

        context.Pivot(Math.Min(phase, LastPhase), Named(entering, columns), Named(leaving, columns), step, objective);
    }

    /// <summary>The engine's program may have more columns and rows than the region, at the end of each.</summary>
    private int Named(int variable, int columns) =>
        variable < problem.VariableCount
            ? variable
            : problem.VariableCount
                + (
                    variable - columns is >= 0 and var row && row < region.Rows.Count
                        ? region.Rows[row].Constraint
                        : problem.Constraints.Count
                );
}
