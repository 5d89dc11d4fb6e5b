using Plm.Solvers.Checking;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Pseudolinear;

/// <summary>
/// Solves again a problem with far more rows than variables, where few rows can ever bind. It works on the rows that have mattered in
/// earlier solves, and adds the others only when a point breaks them. An optimum over some rows that meets them all is the optimum.
/// </summary>
internal static class WorkingRows
{
    private const int FewestRows = 100;
    private const int RowsForEachVariable = 8;
    private const int MostRounds = 12;
    private const int AddedInARound = 3;

    /// <summary>Null if the method does not apply, or finds no optimum. The whole problem must then be solved.</summary>
    public static Claim? Solve(Analysis analysis, PseudolinearShape shape, SolveContext context, byte[] start)
    {
        var (region, n, m) = (analysis.Region, analysis.Problem.VariableCount, analysis.Region.Polyhedron.RowCount);
        if (context.WantsRanges || m < Math.Max(FewestRows, RowsForEachVariable * n) || start.Length < n + m)
            return null;
        var subset = new RowSubset(region.Polyhedron, start);
        var rows = subset.Rows;
        LinearForm[] ownGuard = !shape.Index.IsAffine && region.IsGuard(shape.Index.Denominator) ? [shape.Index.Denominator] : [];
        for (var round = 0; round < MostRounds; round++)
        {
            var part = new Region(region.Polyhedron.WithOnlyRows(rows), rows.ConvertAll(i => region.Rows[i]), ownGuard);
            var claim = new PseudolinearSolver(analysis with { Region = part }, shape, context, isRelaxation: true).Solve(
                SolveMethod.Simplex,
                subset.Start
            );
            if (claim is not { Status: SolveStatus.Optimal, Point: { } point, Basis: { } basis })
                return null;
            var broken = MostBroken(region.Polyhedron, point, rows);
            if (broken.Count == 0)
            {
                return claim with
                {
                    Level = claim.Level! with { Multipliers = subset.MultipliersOfWhole(claim.Level.Multipliers) },
                    Multipliers = claim.Multipliers is null ? null : subset.MultipliersOfWhole(claim.Multipliers),
                    Basis = subset.BasisOfWhole(basis),
                };
            }

            subset.Add(broken, basis);
        }

        return null;
    }

    private static List<int> MostBroken(Polyhedron polyhedron, double[] point, List<int> known)
    {
        var broken = new List<(double Share, int Row)>();
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            var value = polyhedron.Rows.Dot(i, point);
            var excess = double.MaxNative(polyhedron.RowLower[i] - value, value - polyhedron.RowUpper[i]);
            if (excess > 0 && excess / polyhedron.Rows.Magnitude(i, point) is > Tolerances.Vanishing and var share && !known.Contains(i))
                broken.Add((share, i));
        }

        broken.Sort();
        return broken[Math.Max(0, broken.Count - AddedInARound)..].ConvertAll(found => found.Row);
    }
}
