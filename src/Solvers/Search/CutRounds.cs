namespace Plm.Solvers.Search;

/// <summary>Decides how long one part is cut before it is split: the root until cuts no longer pay, and any other part briefly.</summary>
internal sealed class CutRounds(CutPool pool, IReadOnlyList<TermHandler> terms, Relaxation relaxation, Tree tree, int depth)
{
    private const int RoundsAtRoot = 60;
    private const int CutsAtRoot = 1000;
    private const int CutsInTree = 10;

    /// <summary>At depths that are multiples of these, the terms look for new cuts, and the pool is searched.</summary>
    private const int NewEvery = 4;
    private const int PoolEvery = 2;

    /// <summary>Rounds end after so many in a row that each close less than this share of the gap.</summary>
    private const double WorthARound = 0.01;
    private const int MostPoorRounds = 3;

    /// <summary>Below the root, a curved term is followed further while a round closes this share of the gap.</summary>
    private const double WorthRefining = 0.2;
    private const int KeptRounds = 8;

    /// <summary>A cut's own objects take as much memory as so many entries.</summary>
    private const int EntriesOfCut = 20;

    /// <summary>A tree is not cut until it has had this many parts, in case it is that small.</summary>
    private const int FewParts = 1000;

    /// <summary>Whether the last round, below the root, took cuts from the pool.</summary>
    private bool hasCut;
    private int rounds;
    private int poorRounds;
    private double first = double.NaN;
    private double last = double.NegativeInfinity;

    /// <summary>Those of the cuts that it has added.</summary>
    public long Entries { get; private set; }

    /// <summary>Takes the relaxation's point and value, and returns whether it has added cuts. A point that no split removes is always refined.</summary>
    public bool Round(double[] point, double value, bool isLastResort)
    {
        // A poor first point must not make every round seem so.
        first = double.IsNaN(first) ? value : first;
        var (gain, gap) = (
            value - last,
            Math.Min(tree.Best.Cost - value, depth == 0 && tree.Statement.IsDiscrete ? value - first : double.PositiveInfinity)
        );
        (poorRounds, last) = (gain <= WorthARound * gap ? poorRounds + 1 : 0, value);
        var isDue =
            depth == 0
                ? rounds < RoundsAtRoot && poorRounds < MostPoorRounds
                : rounds == 0
                    && depth % PoolEvery == 0
                    && tree.Context.Nodes >= FewParts
                    && (!tree.Statement.IsDiscrete || pool.IsWorthATry());
        pool.Failures += hasCut && gain < WorthRefining * gap ? 1 : 0;
        var found = depth % NewEvery == 0 ? terms.SelectMany(term => term.Separate(relaxation, point)) : [];
        var cuts = isDue ? pool.Separate(point, found, depth == 0 ? CutsAtRoot : CutsInTree) : [];
        var general = cuts.Count;
        pool.Failures += depth > 0 && isDue && general == 0 ? 1 : 0;
        hasCut = depth > 0 && general > 0;
        if (isLastResort || (depth == 0 ? isDue : gain >= WorthRefining * gap))
            cuts.AddRange(terms.SelectMany(term => term.Refine(point)));
        if (cuts.Count == 0)
            return false;

        // The cuts under a curve hold the point only in turns.
        relaxation.Replace(cuts, keepsIdle: general == 0 && rounds % KeptRounds != 0);
        (rounds, Entries) = (rounds + 1, Entries + cuts.Sum(cut => cut.Form.Count + EntriesOfCut));
        return true;
    }

    /// <summary>The root's rounds start again, after it has been narrowed.</summary>
    public void Resume() => poorRounds = Math.Min(poorRounds, MostPoorRounds - 2);

    /// <summary>The state for the part's pieces. The root's has only the cuts that bind.</summary>
    public Relaxation.State End(Relaxation.State state)
    {
        if (depth > 0 || rounds == 0)
            return state;
        relaxation.Restore(state);
        relaxation.Replace([]);
        return relaxation.Save();
    }
}
