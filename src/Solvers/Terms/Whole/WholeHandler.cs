using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Whole;

/// <summary>Whole columns on the search tree: propagation, probing, rounding cuts, and splits between two whole values.</summary>
internal sealed class WholeHandler(RelaxationProof proof, Tree tree) : TermHandler
{
    /// <summary>Probing may read the rows this many times over, and so many entries besides.</summary>
    private const int ProbingSweeps = 100;
    private const int ProbingReads = 200_000;

    /// <summary>For each whole variable: the moves of the first run of annealing. Each run is twice as long as the last.</summary>
    private const int FirstMoves = 30;

    /// <summary>A move takes about as long as a pivot spends on this many entries, for each entry of one variable.</summary>
    private const int EntriesForEachMove = 20;

    private const int MostImplications = 50_000;

    /// <summary>Relative: a value that misses a whole number by less is not split, however much depends on it.</summary>
    private const double Exact = 1e-14;

    private readonly int[] columns = proof.Statement.Problem.Whole;
    private readonly List<Cut> implications = [];
    private readonly Annealing? annealing = Annealing.Of(tree);
    private WholeCuts? cuts;

    /// <summary>The moves of the next run of annealing, the pivots at which it is due, and the runs in a row that have found nothing.</summary>
    private long moves = FirstMoves * (long)proof.Statement.Problem.Whole.Length;
    private long due;
    private int failures;

    public static TermHandler? Of(RelaxationProof proof, Tree tree) => proof.Statement.IsDiscrete ? new WholeHandler(proof, tree) : null;

    public override Claim? Prepare()
    {
        proof.Follow();
        var most = proof.Reads + ProbingReads + (ProbingSweeps * (long)proof.Rows.Rows.EntryCount);
        var candidates = Enumerable.Range(0, proof.Lifting.Count).Where(j => proof.Lifting.IsWhole[j]);
        foreach (
            var j in candidates.OrderByDescending(j => proof.Columns.Indices(j).Length).TakeWhile(_ => proof.Reads < most && !tree.IsDone)
        )
        {
            implications.AddRange(proof.Probe(new(j)).Take(MostImplications - implications.Count));
        }

        return null;
    }

    public override void Propagate() => proof.Follow();

    /// <summary>Annealing takes about as long as the pivots do, and half of that after each run that fails.</summary>
    public override void Notice(Relaxation relaxation, double[] point)
    {
        if (annealing is null || tree.Best.Point is null || tree.Context.Pivots < due)
            return;
        var before = tree.Best.Cost;
        annealing.Run(moves);
        (moves, failures) = (2 * moves, tree.Best.Cost < before ? 0 : Math.Min(failures + 1, 4));
        var entriesOfPivot = 1000 + proof.Rows.Rows.EntryCount + proof.Lifting.Count;
        due = tree.Context.Pivots + ((long)(moves * annealing.Effort * EntriesForEachMove / entriesOfPivot) << failures);
    }

    public override IEnumerable<Cut> Separate(Relaxation relaxation, double[] point) =>
        (cuts ??= new(proof, implications, relaxation.Engine.Scaling.ColumnUnit, tree.Budget)).BrokenAt(relaxation, point);

    /// <summary>A value that is all but whole may still let a large flow through, so it is split when there is no other.</summary>
    public override IEnumerable<Branch> Propose(double[] point) =>
        Fractional(point, PointReader.NearlyWhole, 0) is [_, ..] branches ? branches : Fractional(point, 0, Exact).Take(1);

    public override IEnumerable<Branch> ProposeWayIn(double[] point, double[] inside) =>
        columns
            .Where(j => Math.Abs(inside[j] - point[j]) > PointReader.NearlyWhole)
            .Select(j => new Branch(new(j), Math.Round(point[j]) + (inside[j] > point[j] ? 0.5 : -0.5), 0.5, 0.5))
            .Where(branch => proof.Lower[branch.Column] < branch.At && branch.At < proof.Upper[branch.Column])
            .Take(1);

    private List<Branch> Fractional(double[] point, double absolute, double relative)
    {
        var branches = new List<Branch>();
        foreach (var j in columns)
        {
            var down = point[j] - Math.Floor(point[j]);
            if (Math.Min(down, 1 - down) > absolute + (relative * Math.Abs(point[j])))
                branches.Add(new(new(j), point[j], down, 1 - down));
        }

        return branches;
    }
}
