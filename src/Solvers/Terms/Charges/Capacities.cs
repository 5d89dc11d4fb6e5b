using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Finds bounds on the charged columns that some optimal point keeps, which stand in for the big M that the user never gives. The
/// relaxation spreads a charge over its column's upper bound, so the tighter that is, the better. A bound may stay infinite.
/// </summary>
internal static class Capacities
{
    /// <summary>Programs for bounds that are near already end after this many in a row that gain nothing.</summary>
    private const int MostFailures = 8;

    /// <summary>Relative: what a computed bound keeps for rounding error. With less, it would make vertices that the simplex cannot tell apart.</summary>
    private const double Margin = 1e-6;

    /// <summary>Pushes charged columns as far as they go among the points that may cost no more than one that is known.</summary>
    public static void Tighten(
        RelaxationProof proof,
        ChargedProgram program,
        Relaxation relaxation,
        double[] point,
        double cost,
        Budget budget
    )
    {
        var (units, failures) = (program.Units.ColumnUnit, 0);
        var cutoff = cost + (Margin * (Math.Abs(cost) + Math.Abs(program.Cost.Constant)));
        using var narrowing = new Narrowing(proof, relaxation, program.Charged, point, cutoff, budget);
        foreach (var z in program.Charged.OrderByDescending(z => proof.Upper[z] / units[z]))
        {
            if (narrowing.IsOver || (failures >= MostFailures && !program.IsFar(z, proof.Upper[z])))
                break;
            proof.Slack[z] = Margin * units[z];
            if (!narrowing.IsReached(z, upwards: true))
                failures = narrowing.Push(z, upwards: true, Margin) > 0 ? 0 : failures + 1;
        }

        proof.Propagate();
    }
}
