using Plm.Solvers.Checking;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods;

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

    /// <summary>In a saved basis: a row that does not bind, but has before.</summary>
    private const byte Remembered = Basis.IsBasic + 1;

    /// <summary>Null if the method does not apply, or finds no optimum. The whole problem must then be solved.</summary>
    public static Claim? Solve(Analysis analysis, PseudolinearShape shape, SolveContext context)
    {
        var (region, n, m) = (analysis.Region, analysis.Problem.VariableCount, analysis.Region.Polyhedron.RowCount);
        if (
            context is not { StartingBasis: { } start, WantsRanges: false }
            || m < Math.Max(FewestRows, RowsForEachVariable * n)
            || start.Length < n + m
        )
        {
            return null;
        }

        var rows = new List<int>();
        for (var i = 0; i < m; i++)
        {
            if (start[n + i] != Basis.IsBasic)
                rows.Add(i);
        }

        if (rows.Count > m / 4)
            rows.RemoveAll(i => start[n + i] == Remembered);
        byte[] statuses = [.. start.AsSpan(0, n), .. rows.ConvertAll(i => start[n + i]), .. start.AsSpan(n + m)];
        LinearForm[] ownGuard = !shape.Index.IsAffine && region.IsGuard(shape.Index.Denominator) ? [shape.Index.Denominator] : [];
        for (var round = 0; round < MostRounds; round++)
        {
            var part = new Region(region.Polyhedron.WithOnlyRows(rows), rows.ConvertAll(i => region.Rows[i]), ownGuard);
            if (
                new PseudolinearSolver(analysis with { Region = part }, shape, context, isRelaxation: true).Solve(
                    SolveMethod.Simplex,
                    statuses
                )
                is not { Status: SolveStatus.Optimal, Point: { } point, Basis: { } basis } claim
            )
            {
                return null;
            }

            var broken = MostBroken(region.Polyhedron, point, rows);
            if (broken.Count == 0)
            {
                return claim with
                {
                    Level = claim.Level! with { Multipliers = Scattered(claim.Level.Multipliers, rows, m) },
                    Multipliers = claim.Multipliers is null ? null : Scattered(claim.Multipliers, rows, m),
                    Basis = Whole(basis, rows, n, m),
                };
            }

            statuses = [.. basis.AsSpan(0, n + rows.Count), .. broken.ConvertAll(_ => Basis.IsBasic), .. basis.AsSpan(n + rows.Count)];
            rows.AddRange(broken);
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

    private static double[] Scattered(double[] multipliers, List<int> rows, int m)
    {
        var whole = new double[m];
        for (var k = 0; k < rows.Count; k++)
            whole[rows[k]] = multipliers[k];
        return whole;
    }

    private static byte[] Whole(byte[] basis, List<int> rows, int n, int m)
    {
        var whole = new byte[basis.Length - rows.Count + m];
        whole.AsSpan(n, m).Fill(Basis.IsBasic);
        basis.AsSpan(0, n).CopyTo(whole);
        basis.AsSpan(n + rows.Count).CopyTo(whole.AsSpan(n + m));
        for (var k = 0; k < rows.Count; k++)
            whole[n + rows[k]] = basis[n + k] == Basis.IsBasic ? Remembered : basis[n + k];
        return whole;
    }
}
