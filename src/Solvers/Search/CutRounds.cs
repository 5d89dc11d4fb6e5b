using Plm.Solvers.Numerics;

namespace Plm.Solvers.Search;

/// <summary>Decides how long a part is cut before it is split: the root until cuts no longer pay, and any other part briefly.</summary>
internal sealed class CutRounds(CutPool pool, Relaxation relaxation, Incumbent best)
{
    private static readonly int RoundsAtRoot = (int)Knob.Of("RROOT", 60);
    private static readonly int RoundsInTree = (int)Knob.Of("RTREE", 1);
    private static readonly int CutsAtRoot = (int)Knob.Of("CROOT", 1000);
    private static readonly int CutsInTree = (int)Knob.Of("CTREE", 10);

    /// <summary>The terms look for new cuts at every depth that is a multiple of this. In between, the pool serves.</summary>
    private static readonly int NewEvery = (int)Knob.Of("NEW", 4);
    private static readonly int PoolEvery = (int)Knob.Of("POOL", 2);
    private static readonly int Deepest = (int)Knob.Of("DEEP", 1000);

    /// <summary>Rounds end after so many in a row that each close less than this share of the gap.</summary>
    private static readonly double WorthARound = Knob.Of("WORTH", 0.01);
    private static readonly int MostPoorRounds = (int)Knob.Of("POOR", 3);

    private int depth;
    private int rounds;
    private int poorRounds;
    private double last;
    private string root = ""; //DBG
    private long added; //DBG

    public override string ToString() => $"{root} added {added}"; //DBG

    public void Begin(int depthOfPart) => (depth, rounds, poorRounds, last) = (depthOfPart, 0, 0, double.NegativeInfinity);

    /// <summary>Takes the relaxation's point and value, and returns whether it has added cuts.</summary>
    public bool Round(double[] point, double value)
    {
        (poorRounds, last) = (value - last < WorthARound * (best.Cost - value) ? poorRounds + 1 : 0, value);
        if (depth == 0) root = $"root {value:F1} rounds {rounds} cuts {relaxation.Cuts.Count()}"; //DBG
        if (rounds >= (depth == 0 ? RoundsAtRoot : RoundsInTree) || poorRounds >= MostPoorRounds || depth % PoolEvery != 0 || depth > Deepest)
            return false;
        if (pool.Separate(point, findsNew: depth % NewEvery == 0, depth == 0 ? CutsAtRoot : CutsInTree) is not [_, ..] cuts)
            return false;
        added += cuts.Count; //DBG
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
