using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Terms.Charges;
using Plm.Solvers.Verification;

namespace Plm.Solvers;

/// <summary>
/// A fixed-charge problem with a binary y for each charge and <c>z ≤ U·y</c>. Other solvers take a y below their tolerance for zero, so
/// each U is made as small as a short search for a good point allows.
/// </summary>
/// <param name="Program">Its columns and rows come first, then the binaries and their rows in the same order, then the links.</param>
/// <param name="Polyhedron">The constraints.</param>
/// <param name="Cost">What to minimise.</param>
/// <param name="Unbounded">A charged column that has no U, or -1. If there is one, the rest is of no use.</param>
internal sealed record MixedIntegerForm(ChargedProgram Program, Polyhedron Polyhedron, LinearForm Cost, int Unbounded)
{
    private const int PivotsForEachLine = 20;

    /// <summary>The form is of the continuous relaxation, but only a point of the problem itself may cut a U down.</summary>
    public static MixedIntegerForm Of(Analysis analysis, Analysis unrelaxed, CancellationToken cancellation)
    {
        var (proof, budget) = (RelaxationProof.Of(analysis.Statement), new Budget(null, cancellation));
        var program = new ChargedProgram(proof.Lifting);
        var charged = program.Charged;
        var brief = new Budget(null, cancellation, PivotsForEachLine * (50L + program.ColumnCount + program.Polyhedron.RowCount));
        var found = new Optimizer(unrelaxed).Solve(SolveMethod.BranchAndBound, new(brief));
        if (found.Status != SolveStatus.Infeasible)
        {
            var relaxation = new Relaxation(proof, [new ChargeHandler(proof, new(proof, new(budget), 0, 0))], budget);
            var cost = (int)analysis.Problem.Sense * found.Objective ?? double.PositiveInfinity;
            Capacities.Tighten(proof, program, relaxation, new double[program.Count], cost, budget);
        }

        cancellation.ThrowIfCancellationRequested();

        // With no feasible point, any U leaves none.
        var upper = proof.Upper.ToArray();
        foreach (var j in charged.Where(j => found.Status == SolveStatus.Infeasible && double.IsInfinity(upper[j])))
            upper[j] = 1;
        var unbounded = charged.FirstOrDefault(j => double.IsInfinity(upper[j]), new(-1));
        var ties = charged.Select(j => LinearForm.Variable(j).Plus(-upper[j], LinearForm.Variable(program.IndicatorOf(j))));
        var links = Link.All(program, upper).Select(link => link.Cut(program, (z, a) => link.Room < a * upper[z]).Cut);
        var polyhedron = program.WithIndicators.With([.. ties.Concat(links).Select(form => LinearRow.AtMost(form, 0))]);
        return new(program, polyhedron, program.WholeCost, unbounded);
    }
}
