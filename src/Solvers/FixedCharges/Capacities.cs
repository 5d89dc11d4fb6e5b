using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Finds bounds on the columns that some optimal point keeps, which stand in for the big M that the user never gives. The relaxation
/// spreads a charge over its column's upper bound, so the tighter that is, the better. A bound may stay infinite.
/// </summary>
internal static class Capacities
{
    /// <summary>A program is worth its pivots if its bound loses this share.</summary>
    private const double WorthHaving = 0.02;

    /// <summary>Programs for bounds that are near already end after this many in a row that gain nothing.</summary>
    private const int MostFailures = 8;

    /// <summary>Relative: what a computed bound keeps for rounding error. With less, it would make vertices that the simplex cannot tell apart.</summary>
    private const double Margin = 1e-6;

    /// <summary>Pushes charged columns as far as they go among the points that may cost no more than the cutoff.</summary>
    public static void Tighten(ChargeProof proof, ChargedProgram program, double cutoff, Budget budget, Action<SimplexEngine>? watch = null)
    {
        var upper = proof.Upper.ToArray();
        var (polyhedron, cost) = (program.Polyhedron with { Upper = upper }, program.Spread(j => upper[j]));
        cutoff += Margin * (Math.Abs(cutoff) + Math.Abs(cost.Constant));
        if (double.IsFinite(cutoff))
            polyhedron = polyhedron.With(LinearRow.AtMost(cost, cutoff));
        if (polyhedron.HasCrossedLimits)
            return;
        var (engine, reached, failures) = (
            new SimplexEngine(polyhedron, budget, program.Units.ExtendedTo(polyhedron)),
            new double[program.ColumnCount],
            0
        );
        watch?.Invoke(engine);
        foreach (var j in program.Charged.OrderByDescending(j => upper[j] / engine.Scaling.ColumnUnit[j]))
        {
            if ((failures >= MostFailures && !program.IsFar(j, upper[j])) || budget.IsSpent)
                break;
            if (reached[j] >= (1 - WorthHaving) * upper[j])
                continue;
            var outcome = engine.Minimize(new([j], [-1], 0));
            if (outcome == SimplexOutcome.Unbounded)
                continue;
            if (outcome != SimplexOutcome.Optimal)
                break;
            foreach (var other in program.Charged)
                reached[other] = Math.Max(reached[other], engine.ValueOf(other));
            failures = Greatest(j) < (1 - WorthHaving) * upper[j] ? 0 : failures + 1;
            if (failures == 0 && !proof.Limit(j, Greatest(j), engine.Duals(), cutoff) && engine.Settle(outcome) == SimplexOutcome.Optimal)
                proof.Limit(j, Greatest(j), engine.Duals(), cutoff);
        }

        proof.Propagate();

        double Greatest(int j) => Math.Max(0, engine.ValueOf(j)) + (Margin * (engine.ValueOf(j) + engine.Scaling.ColumnUnit[j]));
    }
}
