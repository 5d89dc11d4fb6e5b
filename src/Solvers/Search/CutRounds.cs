namespace Plm.Solvers.Search;

/// <summary>Decides how long a part is cut before it is split: the root until cuts no longer pay, and any other part briefly.</summary>
internal sealed class CutRounds(CutPool pool, Relaxation relaxation, Incumbent best)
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

    /// <summary>A tree is not cut until it has had this many parts, in case it is that small.</summary>
    private const int FewParts = 1000;

    private long parts;
    private int depth;
    private int rounds;
    private int poorRounds;
    private double last;

    public void Begin(int depthOfPart) =>
        (depth, rounds, poorRounds, last, parts) = (depthOfPart, 0, 0, double.NegativeInfinity, parts + 1);

    /// <summary>Takes the relaxation's point and value, and returns whether it has added cuts.</summary>
    public bool Round(double[] point, double value)
    {
        (poorRounds, last) = (value - last < WorthARound * (best.Cost - value) ? poorRounds + 1 : 0, value);
        var isDue =
            depth == 0 ? rounds < RoundsAtRoot && poorRounds < MostPoorRounds : rounds == 0 && depth % PoolEvery == 0 && parts >= FewParts;
        if (!isDue)
            return false;
        if (pool.Separate(point, findsNew: depth % NewEvery == 0, depth == 0 ? CutsAtRoot : CutsInTree) is not [_, ..] cuts)
            return false;
        relaxation.Replace(cuts);
        rounds++;
        return true;
    }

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
