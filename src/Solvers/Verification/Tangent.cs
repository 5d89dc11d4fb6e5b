using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>The objective's gradient at a point, less the rows times their multipliers. It gives the duals, and bounds a convex objective.</summary>
internal sealed class Tangent
{
    /// <summary>Relative to its terms: a variable that is free to follow a larger reduced cost shows that the multipliers are not the point's.</summary>
    private const double Stationary = 1e-3;

    /// <summary>Relative to the terms of all the variables: the most that rough multipliers may leave them to gain.</summary>
    private const double Rough = 1e-6;

    /// <summary>Relative to its terms: a row with more slack does not bind, and has no dual.</summary>
    private const double Binding = 1e-6;

    /// <summary>Smaller rates have lost their digits.</summary>
    private const double Underflow = 1e-290;

    private readonly Statement statement;
    private readonly double[] point;
    private readonly double[] multipliers;
    private readonly double[] gradient;
    private readonly double[] magnitudes;
    private readonly int sense;

    public Tangent(Statement statement, Tape tape, double[] point, double[] multipliers)
    {
        (this.statement, this.point, this.multipliers, sense) = (statement, point, multipliers, (int)statement.Problem.Sense);
        (gradient, magnitudes) = (GC.AllocateUninitializedArray<double>(point.Length), GC.AllocateUninitializedArray<double>(point.Length));
        tape.Gradient(point, gradient, magnitudes);
    }

    /// <summary>A convex cost is nowhere below its tangent. Where a variable has no near bound, the rows must give it one.</summary>
    public Floor Floor(double cost)
    {
        var (polyhedron, sum) = (statement.Region.Polyhedron, new Combination(point.Length));
        sum.AddConstant(cost);
        for (var j = 0; j < point.Length; j++)
        {
            if (Math.Abs(gradient[j]) < Underflow)
                continue;
            sum.Add(sense * gradient[j], j);
            sum.AddConstant(-sense * gradient[j], point[j]);
        }

        var floor = sum.SubtractRows(polyhedron, multipliers).Over(polyhedron.Lower, polyhedron.Upper);
        if (floor.Value >= cost - (Tolerances.ExactGap * Math.Abs(cost)))
            return floor;
        var (lower, upper) = ImpliedBounds.Of(polyhedron);

        // With no bound at all, a rate that is zero but for the point's last digits would be charged with an endless step.
        for (var j = 0; j < point.Length; j++)
        {
            if (Polyhedron.MayStandForInfinity(lower[j], upper[j]) || Polyhedron.MayStandForInfinity(-upper[j], -lower[j]))
                sum.Credit(j, magnitudes[j] * Tolerances.Vanishing / Tolerances.FewRoundings);
        }

        return sum.Over(lower, upper);
    }

    /// <summary>
    /// The duals and reduced costs in the user's terms, or null unless the point is stationary with them. For rough ones it is enough
    /// that the variables that are not could gain next to nothing on the tangent. It may be called once.
    /// </summary>
    public (double[] Duals, double[] ReducedCosts)? Rates(bool mayBeRough)
    {
        var (problem, (polyhedron, sources, _)) = (statement.Problem, statement.Region);
        if (multipliers.Length != polyhedron.RowCount)
            return null;
        var duals = new double[problem.Constraints.Count];
        for (var i = 0; i < multipliers.Length; i++)
        {
            if (multipliers[i] is not (not 0 and var y) || Combination.LimitOf(polyhedron, i, y) is not { } limit)
                continue;
            if (Math.Abs(polyhedron.Rows.Dot(i, point) - limit) > Binding * polyhedron.Rows.Magnitude(i, point))
                continue;
            polyhedron.Rows.AddLineTo(i, gradient, -sense * y);
            polyhedron.Rows.AddMagnitudesTo(i, magnitudes, y);

            // Raising the limit of a ratio by one moves its multiplied row by the denominator.
            duals[sources[i].Constraint] += sense * y * (sources[i].Multiplier?.At(point) ?? 1);
        }

        var (lower, upper) = (problem.Lower, problem.Upper);
        var (reach, spare) = mayBeRough
            ? (ImpliedBounds.Of(polyhedron), Rough * magnitudes.Select((terms, j) => terms * Math.Abs(point[j])).Sum())
            : ((lower, upper), 0);
        for (var j = 0; j < point.Length; j++)
        {
            var isHeld = point[j] == (sense * gradient[j] > 0 ? lower[j] : upper[j]);
            if (!isHeld && !(Math.Abs(gradient[j]) <= (Stationary * magnitudes[j]) + Underflow))
            {
                spare -= Math.Abs(gradient[j] * (point[j] - (sense * gradient[j] > 0 ? reach.Item1 : reach.Item2)[j]));
                if (!(spare > 0))
                    return null;
            }

            gradient[j] = isHeld ? Tolerances.Snap(gradient[j], magnitudes[j], Tolerances.Vanishing) + 0.0 : 0;
        }

        return (duals, gradient);
    }
}
