using Plm.Solvers.Lp.Presolve;
using Plm.Solvers.Model;

namespace Plm.Solvers.Lp;

/// <summary>Passes the simplex's pivots on in the user's terms.</summary>
internal sealed class PivotReporter(SimplexEngine engine, Problem problem, Region region, SolveContext context) : IPivotListener
{
    private readonly Tape? tape = context.IsWatched ? new(problem.Objective) : null;
    private readonly double[] point = new double[context.IsWatched ? engine.VariableCount : 0];

    public int LastPhase { get; init; } = 2;

    /// <summary>The objective as a function of the ratio that is minimised, which is all that a presolved program knows of it.</summary>
    public Func<double, double> OfRatio { get; init; } = ratio => ratio;

    /// <summary>Reads the engine's point into an array and gives the objective there, for a method that has its own way to.</summary>
    public Func<SimplexEngine, double[], double>? Evaluate { get; init; }

    /// <summary>If the engine has only some of the problem's variables, and no others.</summary>
    public Restriction? Restriction { get; init; }

    private ReducedProgram? Presolved { get; init; }

    /// <summary>For an engine that holds a presolved form of the same program.</summary>
    public PivotReporter For(SimplexEngine smaller, ReducedProgram reduced) =>
        new(smaller, problem, region, context) { Presolved = reduced, OfRatio = OfRatio };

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
                : Presolved is { } reduced ? OfRatio(reduced.Ratio.At(point))
                : tape.At(point);
            context.Point?.Set(Presolved?.Values(point, isDirection: false) ?? Restriction?.Expanded(point) ?? point);
        }

        if (tape is not null && Presolved is { } program)
        {
            (entering, var rate) = program.Original(entering);
            (leaving, step, columns) = (program.Original(leaving).Variable, rate * step, problem.VariableCount);
        }

        context.Pivot(Math.Min(phase, LastPhase), Named(entering, columns), Named(leaving, columns), step, objective);
    }

    /// <summary>The engine's program may have more columns and rows than the region, at the end of each.</summary>
    private int Named(int variable, int columns) =>
        variable < (Restriction?.Columns.Length ?? problem.VariableCount)
            ? Restriction?.Columns[variable] ?? variable
            : problem.VariableCount
                + (
                    variable - columns is >= 0 and var row && row < region.Rows.Count
                        ? region.Rows[row].Constraint
                        : problem.Constraints.Count
                );
}
