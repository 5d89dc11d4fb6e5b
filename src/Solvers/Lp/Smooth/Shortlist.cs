using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Smooth;

/// <summary>
/// Pricing for the active-set method. Near an optimum most variables are far from wanting to move. So one pass over all of them lists
/// those that are not, and later rounds price only the list.
/// </summary>
internal sealed class Shortlist(Position position)
{
    /// <summary>One in this many of the variables that do not want to move is listed, but no fewer than a number.</summary>
    private const int Share = 50;
    private const int Fewest = 500;

    private const int Samples = 2000;

    private readonly Basis basis = position.Basis;
    private readonly List<int> listed = [];
    private readonly SeededRandom random = new(3);

    /// <summary>Whether a round on the list costs much less than one on all the variables.</summary>
    public bool IsShort => listed.Count < position.FirstForm / 5;

    public IEnumerable<int> Superbasic => listed.Where(position.IsSuperbasic);

    /// <summary>Prices every variable, and makes the list anew. It has all the basic ones, since they may leave.</summary>
    public void Renew()
    {
        position.Price();
        basis.Cost.CopyTo(basis.Reduced, 0);
        for (var row = 0; row < basis.RowCount; row++)
        {
            basis.Reduced[basis.ColumnCount + row] -= basis.Prices[row];
            if (basis.Prices[row] != 0)
                basis.Rows.AddLineTo(row, basis.Reduced, -basis.Prices[row]);
        }

        var (count, stride) = (position.FirstForm, 1 + (position.FirstForm / Samples));
        var sample = Enumerable.Range(0, count / stride).Select(k => Reluctance(k * stride)).Where(value => value > 0).Order().ToList();
        var limit = sample.ElementAtOrDefault(Math.Max(Fewest, count / Share) / stride) is > 0 and var last ? last : double.MaxValue;
        listed.Clear();
        for (var j = 0; j < count; j++)
        {
            if (Reluctance(j) <= limit)
                listed.Add(j);
        }

        double Reluctance(int j) => basis.Reduced[j] * (basis.CanRise[j] - basis.CanFall[j]);
    }

    /// <summary>How fast the cost falls if a variable moves the way that it can, at the last prices. It is zero if that is level.</summary>
    public double AttractionOf(int variable)
    {
        if (basis.CanRise[variable] + basis.CanFall[variable] == 0)
            return 0;
        var (rate, terms) = position.Estimate(variable);
        var attraction = double.MaxNative(-rate * basis.CanRise[variable], rate * basis.CanFall[variable]);
        return attraction > Steps.Level * terms ? attraction : 0;
    }

    /// <summary>The listed variables that would lower the cost, the steepest first. A random order ends any cycle.</summary>
    public int[] Attractive(bool isShuffled)
    {
        var (found, keys) = (new List<int>(), new List<double>());
        foreach (var j in listed)
        {
            if (AttractionOf(j) is not (> 0 and var attraction))
                continue;
            found.Add(j);
            keys.Add(isShuffled ? random.NextDouble() : -Scaling.Log(attraction));
        }

        int[] order = [.. found];
        KeySort.Ascending([.. keys], order);
        return order;
    }
}
