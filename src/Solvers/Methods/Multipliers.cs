using Plm.Solvers.Simplex;

namespace Plm.Solvers.Methods;

/// <summary>A local optimum also minimises the objective's own gradient there, so that linear program's duals are its multipliers.</summary>
internal static class Multipliers
{
    public static double[]? At(double[] point, Problem problem, SimplexEngine engine)
    {
        var (gradient, magnitudes) = (new double[point.Length], new double[point.Length]);
        new Tape(problem.Objective).Gradient(point, gradient, magnitudes);
        for (var j = 0; j < gradient.Length; j++)
            gradient[j] = (int)problem.Sense * Tolerances.Snap(gradient[j], magnitudes[j], Tolerances.Vanishing);
        return
            Array.TrueForAll(gradient, double.IsFinite) && engine.MinimizeExactly(LinearForm.FromDense(gradient)) == SimplexOutcome.Optimal
            ? engine.Duals()
            : null;
    }
}
