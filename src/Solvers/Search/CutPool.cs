using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Search;

/// <summary>
/// The cuts that the search has found. Each holds everywhere, and a part's relaxation has only those that bind there, so the others wait
/// here until a point breaks them. A cut's depth is the distance by which it cuts off the point, in the simplex's units.
/// </summary>
internal sealed class CutPool(double[] units)
{
    /// <summary>A shallower cut is not worth a row.</summary>
    private const double LeastDepth = 1e-4;

    /// <summary>The cosine above which a cut only repeats a deeper one.</summary>
    private const double Parallel = 0.9;

    /// <summary>A cut is forgotten when this many points in a row have not needed it.</summary>
    private const int OldAge = 200;

    private const double MostlyFailing = 0.75;
    private const int FewTries = 30;

    private readonly List<Entry> entries = [];
    private readonly double[] direction = new double[units.Length];
    private int tries;
    private int refusals;

    /// <summary>The tries below the root that have brought no cut, or little gain.</summary>
    public int Failures { get; set; }

    /// <summary>Counts a try. While nearly all of them fail, it allows only one in many.</summary>
    public bool IsWorthATry()
    {
        var isAllowed = Failures <= FewTries + (MostlyFailing * tries) || ++refusals % FewTries == 0;
        tries += isAllowed ? 1 : 0;
        return isAllowed;
    }

    /// <summary>The deepest cuts that the point breaks, from the pool and from some new ones.</summary>
    public List<Cut> Separate(double[] point, IEnumerable<Cut> found, int most)
    {
        entries.AddRange(found.Select(cut => new Entry(cut, NormOf(cut.Form))));
        var broken = new List<(Entry Entry, double Depth)>();
        foreach (var entry in entries)
        {
            var depth = entry.Cut.Form.At(point) / entry.Norm;
            entry.Age = Math.Abs(depth) <= LeastDepth ? 0 : entry.Age + 1;
            if (depth > LeastDepth)
                broken.Add((entry, depth));
        }

        var chosen = new List<Entry>();
        foreach (var (entry, _) in broken.OrderByDescending(one => one.Depth).TakeWhile(_ => chosen.Count < most))
        {
            if (!Repeats(entry, chosen))
                chosen.Add(entry);
        }

        chosen.ForEach(entry => entry.Age = 0);
        entries.RemoveAll(entry => entry.Age > OldAge || (entry.IsNew && entry.Age > 0));
        entries.ForEach(entry => entry.IsNew = false);
        return chosen.ConvertAll(entry => entry.Cut);
    }

    private double NormOf(LinearForm form)
    {
        var sum = 0.0;
        for (var k = 0; k < form.Count; k++)
            sum += form.Coefficients[k] * units[form.Columns[k]] * form.Coefficients[k] * units[form.Columns[k]];
        return Math.Sqrt(sum);
    }

    private bool Repeats(Entry entry, List<Entry> chosen)
    {
        var form = entry.Cut.Form;
        for (var k = 0; k < form.Count; k++)
            direction[form.Columns[k]] = form.Coefficients[k] * units[form.Columns[k]] * units[form.Columns[k]] / entry.Norm;
        var repeats = chosen.Exists(other => other.Cut.Form.Along(direction) > Parallel * other.Norm);
        Array.ForEach(form.Columns, j => direction[j] = 0);
        return repeats;
    }

    private sealed class Entry(Cut cut, double norm)
    {
        public Cut Cut => cut;

        public double Norm => norm;

        public int Age { get; set; }

        public bool IsNew { get; set; } = true;
    }
}
