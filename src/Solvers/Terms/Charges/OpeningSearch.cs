using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Searches over which charges to pay, and leaves the flows to a linear program. Closing a site takes a pivot for each of its customers,
/// which no search of neighbouring vertices finds. A closed column is only made dear, so the basis always stays feasible.
/// </summary>
internal sealed class OpeningSearch(ChargedProgram program, ChargedVertex vertex, double[] upper, Budget budget, SeededRandom random)
{
    private const int MostScalings = 20;

    /// <summary>A closed column is priced as if it would carry this share of what it can.</summary>
    private const double Trickle = 1e-3;

    /// <summary>One that is merely unused is priced at this share, and so may come back.</summary>
    private const double Unused = 0.1;

    private readonly SimplexEngine engine = vertex.Engine;

    /// <summary>What each charge is spread over: all amounts for one that is paid, and a trickle for one that is closed.</summary>
    private readonly double[] amount = [.. upper];

    /// <summary>The number of linear programs solved.</summary>
    public long Programs { get; private set; }

    /// <summary>Kim and Pardalos's slope scaling: spreads each charge over what its column last carried, until the point repeats.</summary>
    public void ScaleSlopes()
    {
        for (var (round, last) = (0, double.NaN); round < MostScalings && vertex.Cost != last && !budget.IsSpent; round++)
        {
            last = vertex.Cost;
            foreach (var j in program.Charged)
                amount[j] = vertex.IsUsed(j) ? engine.ValueOf(j) : Math.Min(amount[j], Unused * SizeOf(j));
            Solve();
        }
    }

    /// <summary>Closes or opens one column at a time, while that helps. It tries the dearest to keep open first.</summary>
    public void Descend(long mostPrograms)
    {
        mostPrograms += Programs;
        for (var improved = true; improved;)
        {
            improved = false;
            var open = program.Charged.Where(vertex.IsUsed).OrderByDescending(j => program.Charge[j] / engine.ValueOf(j)).ToList();
            foreach (var j in open.TakeWhile(_ => Programs < mostPrograms))
                improved |= vertex.IsUsed(j) && Try(close: j, open: -1);
            foreach (var j in program.Charged.Where(j => !vertex.IsUsed(j)).TakeWhile(_ => Programs < mostPrograms))
                improved |= Try(close: -1, open: j);
        }
    }

    /// <summary>Swaps an open column for a closed one, whatever that costs.</summary>
    public void Shake()
    {
        var byUse = program.Charged.ToLookup(vertex.IsUsed);
        Price(Pick([.. byUse[true]]), Pick([.. byUse[false]]));
        Solve();

        int Pick(Column[] columns) => columns.Length == 0 ? -1 : columns[random.Next(columns.Length)];
    }

    /// <summary>Starts from a relaxation: the larger the share of a charge that it pays, the cheaper the column.</summary>
    public void Imitate(Func<int, double> shareOf)
    {
        foreach (var j in program.Charged)
            amount[j] = SizeOf(j) * (Unused + (shareOf(j) / Math.Max(Trickle, 1 - shareOf(j))));
        Solve();
    }

    private double SizeOf(int column) => double.IsFinite(upper[column]) ? upper[column] : engine.Scaling.ColumnUnit[column];

    private bool Try(int close, int open)
    {
        if (budget.IsSpent)
            return false;
        var (home, record) = (engine.SaveBasis(), vertex.Cost);
        Price(close, open);
        if (Solve() && vertex.Cost < record - vertex.Noise)
            return true;
        vertex.ReturnTo(home);
        return false;
    }

    private void Price(int close, int open)
    {
        foreach (var j in program.Charged)
        {
            var isOpen = j == open || (j != close && vertex.IsUsed(j));
            amount[j] = isOpen ? double.PositiveInfinity : Trickle * SizeOf(j);
        }
    }

    private bool Solve()
    {
        if (budget.IsSpent)
            return false;
        Programs++;
        var isSolved = engine.Minimize(program.Spread(j => amount[j])) == SimplexOutcome.Optimal;
        vertex.Settle();
        vertex.Offer();
        return isSolved;
    }
}
