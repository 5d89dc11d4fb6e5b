using Plm.Solvers.Checking;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods;

/// <summary>Finds points at which no denominator is zero. A point where one is lies outside the model.</summary>
internal sealed class Domain(IReadOnlyList<LinearForm> guards, Scaling units, Budget budget)
{
    /// <summary>Relative: a step in from a point outside the model gets no shorter once it loses less than this.</summary>
    private const double Harmless = Tolerances.ExactGap / 10;

    /// <summary>Each is a tenth of the last.</summary>
    private const int MostSteps = 40;

    /// <summary>The claim that a form is zero wherever the constraints hold: its greatest value is zero.</summary>
    public static Claim Undefined(Polyhedron polyhedron, LinearForm guard, Budget budget)
    {
        var search = new SimplexEngine(polyhedron, budget, guard);
        return search.MinimizeExactly(guard.Times(-1)) switch
        {
            SimplexOutcome.Optimal => new(SolveStatus.Infeasible) { Farkas = search.Duals(), Vanishing = guard },
            SimplexOutcome.Infeasible => new(SolveStatus.Infeasible) { Farkas = search.InfeasibilityProof() },
            _ => new(SolveStatus.Stopped) { Caveat = budget.Interruption },
        };
    }

    /// <summary>
    /// Steps in from a point where only a constraint's ratio is 0/0, towards one of the model. The step is as short as the constraints
    /// allow, since their ratios lose digits near the zero. Returns the point with its loss, or null if no step meets them.
    /// </summary>
    public static (double[] Point, double Loss)? StepIn(Problem problem, Region region, double[] outside, double[] inside, double limit)
    {
        var (tape, best) = (new Tape(problem.Objective), ((double[] Point, double Loss)?)null);
        for (
            var (step, share) = (0, 0.5);
            step < MostSteps && !(best?.Loss <= Harmless * Math.Abs(limit));
            (step, share) = (step + 1, share / 10)
        )
        {
            var point = Dense.Clamp(Dense.Between(outside, inside, share), problem.Lower, problem.Upper);
            var loss = (int)problem.Sense * (tape.At(point) - limit);
            if (double.IsFinite(loss) && !(loss >= best?.Loss) && Feasibility.Holds(problem, region, point))
                best = (point, loss);
        }

        return best;
    }

    public LinearForm? VanishingAt(double[] point) => guards.FirstOrDefault(guard => guard.SnappedAt(point) <= 0);

    /// <summary>
    /// Mixes a point of the polyhedron with points at which its vanishing guards are positive. No guard is negative anywhere,
    /// so one that is positive stays so. Returns the guard instead if it is zero on the whole polyhedron.
    /// </summary>
    public (double[]? Point, LinearForm? Obstacle) Enter(Polyhedron polyhedron, double[] point)
    {
        var ranges = new Ranges(polyhedron, budget);
        foreach (var guard in guards)
        {
            if (guard.SnappedAt(point) > 0)
                continue;
            if (ranges.Least(Ratio.Of(guard.Times(-1))) is not { Value: < 0 } far)
                return (null, guard);
            point = Towards(point, far.Ray is null ? far.Point : Dense.Moved(far.Point, 1, far.Ray), guard, polyhedron);
        }

        return (point, null);
    }

    /// <summary>Half way, or only an ordinary distance if the target lies at a far limit and that is enough for the guard.</summary>
    public double[] Towards(double[] point, double[] target, LinearForm guard, Polyhedron polyhedron)
    {
        var distance = point.Select((value, j) => Math.Abs(target[j] - value) / units.ColumnUnit[j]).DefaultIfEmpty().Max();
        var near = distance > SimplexTolerances.Far ? Dense.Between(point, target, 1 / distance) : null;
        var isEnough = near is not null && guard.At(near) > guard.MagnitudeAt(near) / SimplexTolerances.Far;
        return Dense.Clamp(isEnough ? near! : Dense.Between(point, target, 0.5), polyhedron.Lower, polyhedron.Upper);
    }
}
