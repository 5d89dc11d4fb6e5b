using Plm.Solvers.Checking;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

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

    public static MixedIntegerForm Of(Analysis analysis, CancellationToken cancellation)
    {
        var proof = new ChargeProof(analysis.Statement);
        var program = new ChargedProgram(proof.Form);
        var (count, charged) = (program.ColumnCount, program.Charged);
        var brief = new Budget(null, cancellation, PivotsForEachLine * (50L + count + program.Polyhedron.RowCount));
        var found = new Optimizer(analysis).Solve(SolveMethod.BranchAndBound, new(brief));
        if (found is { Objective: { } objective })
            Capacities.Tighten(proof, program, (int)analysis.Problem.Sense * objective, new(null, cancellation));
        else if (found.Status != SolveStatus.Infeasible)
            Capacities.Tighten(proof, program, double.PositiveInfinity, new(null, cancellation));
        cancellation.ThrowIfCancellationRequested();

        // With no feasible point, any U leaves none.
        var upper = proof.Upper.ToArray();
        foreach (var j in charged.Where(j => found.Status == SolveStatus.Infeasible && double.IsInfinity(upper[j])))
            upper[j] = 1;
        var unbounded = charged.FirstOrDefault(j => double.IsInfinity(upper[j]), -1);
        var ties = charged.Select(j => LinearForm.Variable(j).Plus(-upper[j], LinearForm.Variable(program.IndicatorOf(j))));
        var links = Link.All(program, upper).Select(link => link.Cut(program, (z, a) => link.Room < a * upper[z]).Cut);
        var polyhedron = program
            .Polyhedron.WithVariables(new double[charged.Length], Dense.Filled(charged.Length, 1))
            .With([.. ties.Concat(links).Select(form => LinearRow.AtMost(WithBinaries(form), 0))]);
        var charges = new LinearForm([.. charged.Select(program.IndicatorOf)], [.. charged.Select(j => program.Charge[j])], 0);
        return new(program, polyhedron, program.Cost.Plus(1, WithBinaries(charges)), unbounded);

        LinearForm WithBinaries(LinearForm form) =>
            new(
                [.. form.Columns.Select(j => j < count ? j : count + Array.BinarySearch(charged, j - count))],
                form.Coefficients,
                form.Constant
            );
    }
}
