using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Pseudolinear;

/// <summary>
/// The two algorithms of Ujvári's paper, which minimise <c>f(τ)</c> with τ a ratio of affine forms (affine, in the paper).
/// <para>
/// The convex simplex enters the variable that breaks condition (18) most. Ujvári's own algorithm goes through the neighbouring
/// vertices one by one and moves to the first that fails test (16). At a degenerate vertex some neighbours show only from its
/// other bases. Bland's rule visits those that matter, as in the paper's proposition 3.1, and never one twice.
/// </para>
/// <para>
/// Both assume a polytope on which the denominator is positive. The walk ends at an edge that breaks that assumption, and
/// leaves the basis to the caller's simplex, which also confirms an optimum.
/// </para>
/// </summary>
internal sealed class VertexWalk(SimplexEngine engine, Ratio ratio, Func<double, double> objective, Budget budget)
{
    private readonly Vertex vertex = new(engine);
    private readonly double[] point = new double[engine.VariableCount];
    private readonly double[] denominator = new double[engine.VariableCount + engine.RowCount];

    public void Run(bool testsNeighbours)
    {
        if (engine.FindVertex() != SimplexOutcome.Optimal)
            return;
        ratio.Denominator.AddTo(denominator, 1);
        var (last, isStalled) = (-1, false);
        for (long steps = 0; steps < engine.MostPivots && !budget.IsSpent; steps++)
        {
            engine.CopyPointTo(point, clamp: true);
            if (ratio.Denominator.SnappedAt(point) <= 0)
                return;
            var level = ratio.At(point);
            vertex.Price(ratio.Numerator, ratio.Denominator, level);
            var entering =
                testsNeighbours ? BetterNeighbour(level, last)
                : isStalled ? -1
                : Steepest();
            var isBland = entering < 0;
            last = entering = isBland ? Descending(0).FirstOrDefault(-1) : entering;
            if (entering < 0 || vertex.EdgeOf(entering, lowestIndex: isBland) is not { Length: < double.PositiveInfinity } edge)
                return;
            vertex.Follow(edge);
            isStalled = edge.Length <= SimplexTolerances.Final;
        }
    }

    private IEnumerable<int> Descending(int first) =>
        Enumerable.Range(first, vertex.Count).Select(j => j % vertex.Count).Where(j => vertex.DescentOf(j) > SimplexTolerances.Working);

    private int Steepest() => Descending(0).DefaultIfEmpty(-1).MaxBy(j => j < 0 ? 0 : vertex.DescentOf(j));

    /// <summary>Along an edge whose reduced cost has the other sign τ rises, so such a neighbour passes the test unseen.</summary>
    private int BetterNeighbour(double level, int last)
    {
        foreach (var j in Descending(last + 1))
        {
            var edge = vertex.EdgeOf(j, lowestIndex: false);
            if (edge.Length is <= SimplexTolerances.Final or double.PositiveInfinity)
                continue;
            var bottom = ratio.Denominator.At(point) + (edge.Length * vertex.RateAlong(edge, denominator));
            var neighbour = level - (edge.Length * vertex.DescentOf(j) * engine.CostUnit / bottom);
            if (bottom > 0 && objective(neighbour) < objective(level))
                return j;
        }

        return -1;
    }
}
