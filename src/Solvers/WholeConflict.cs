using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers;

/// <summary>
/// Finds what is to blame where the constraints can be met, but not with whole values or within their counts. It leaves out constraints,
/// then wholeness, then bounds, in ever smaller groups, and keeps those without which a short search no longer proves that there is no point.
/// </summary>
internal sealed class WholeConflict(Statement statement, SolveContext context)
{
    /// <summary>A search may make twice the pivots of the first, and this many more.</summary>
    private const int SparePivots = 500;

    /// <summary>After so many times that in all, whatever is left stays in the conflict.</summary>
    private const int MostSearches = 60;

    private readonly Problem problem = statement.Problem;
    private readonly long allowance = SparePivots + (2 * context.Pivots);
    private List<Limit> limits = [];
    private List<int> whole = [];
    private long spent;

    public SolveResult Explain(SolveResult result)
    {
        var bounds = Enumerable.Range(0, problem.VariableCount).SelectMany(j => new Limit[] { new(false, j, false), new(false, j, true) });
        limits =
        [
            .. Enumerable.Range(0, problem.Constraints.Count).Select(i => new Limit(true, i, false)),
            .. bounds.Where(bound => double.IsFinite((bound.IsUpper ? problem.Upper : problem.Lower)[bound.Index])),
        ];
        whole = [.. problem.Whole];
        if (Search(limits, whole) == SolveStatus.Optimal)
            return result with { Caveat = Caveat.UndefinedEverywhere, Conflict = limits, WholeInConflict = [.. whole] };
        var (rows, others) = (limits.FindAll(limit => limit.IsRow), limits.FindAll(limit => !limit.IsRow));
        rows = Reduced(rows, kept => Search([.. kept, .. others], whole));
        HashSet<int> named = [.. rows.SelectMany(row => ColumnsOf(problem.Constraints[row.Index]))];
        if (
            rows.Count > 0
            && Search([.. rows, .. others.Where(bound => named.Contains(bound.Index))], whole.FindAll(named.Contains))
                == SolveStatus.Infeasible
        )
        {
            (others, whole) = (others.FindAll(bound => named.Contains(bound.Index)), whole.FindAll(named.Contains));
        }

        whole = Reduced(whole, kept => Search([.. rows, .. others], kept));
        others = Reduced(others, kept => Search([.. rows, .. kept], whole));
        return result with { Conflict = [.. rows, .. others], WholeInConflict = [.. whole] };
    }

    private static IEnumerable<int> ColumnsOf(Constraint constraint) =>
        constraint
            .Terms.SelectMany(term => term.Node.Arguments[0].Linear.Columns)
            .Concat(constraint.Body.Columns)
            .Concat(constraint.Denominator?.Form.Columns ?? []);

    private List<T> Reduced<T>(List<T> members, Func<List<T>, SolveStatus> search)
    {
        for (var size = (members.Count + 1) / 2; size > 0; size = size == 1 ? 0 : (size + 1) / 2)
        {
            for (var first = 0; first < members.Count && spent < MostSearches * allowance && !context.Budget.IsSpent;)
            {
                List<T> fewer = [.. members.Take(first), .. members.Skip(first + size)];
                (members, first) = search(fewer) == SolveStatus.Infeasible ? (fewer, first) : (members, first + size);
            }
        }

        return members;
    }

    /// <summary>Looks for any point. Ratios keep the signs that the whole model gives their denominators.</summary>
    private SolveStatus Search(List<Limit> kept, List<int> wholeKept)
    {
        var (lower, upper) = (
            Dense.Filled(problem.VariableCount, double.NegativeInfinity),
            Dense.Filled(problem.VariableCount, double.PositiveInfinity)
        );
        foreach (var (_, j, isUpper) in kept.Where(limit => !limit.IsRow))
            (isUpper ? upper : lower)[j] = (isUpper ? problem.Upper : problem.Lower)[j];
        var ((polyhedron, sources, _), rows) = (
            statement.Region,
            kept.Where(limit => limit.IsRow).Select(limit => limit.Index).ToHashSet()
        );
        var constraints = Enumerable
            .Range(0, polyhedron.RowCount)
            .Where(i => rows.Contains(sources[i].Constraint))
            .Select(i =>
                sources[i].Multiplier is null
                    ? problem.Constraints[sources[i].Constraint]
                    : new(polyhedron.Rows.Form(i), polyhedron.RowLower[i], polyhedron.RowUpper[i])
            );
        var part = new Problem(ModelClass.FixedCharge, Sense.Minimize, new(LinearForm.Zero), lower, upper, [.. constraints])
        {
            Whole = [.. wholeKept],
        };
        var (side, analysis) = (
            context.Aside(context.Budget.ForPivots(allowance)),
            new Analysis(
                part,
                new AffineProof(LinearForm.Zero, true),
                Region.OfLinearConstraints(part),
                new PseudolinearShape(Ratio.Of(LinearForm.Zero))
            )
        );
        var status = new Optimizer(analysis).Checked(SolveMethod.BranchAndBound, side, null).Status;
        spent += side.Pivots + side.Nodes + 1 + (polyhedron.Rows.EntryCount / 100);
        return status;
    }
}
