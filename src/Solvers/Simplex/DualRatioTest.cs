namespace Plm.Solvers.Simplex;

/// <summary>
/// Chooses the dual simplex's entering variable. The dual objective rises at a slope that starts at the leaving row's violation
/// and drops at each breakpoint, where a reduced cost changes sign. A boxed variable can be passed by sending it to its other
/// bound, so the step goes on until the slope is spent (Maros). Near the last breakpoint, Harris's tolerance buys a larger pivot.
/// </summary>
internal sealed class DualRatioTest(Basis basis)
{
    /// <summary>The step is cut short rather than pivot on less than this share of the largest entry passed.</summary>
    private const double AcceptablePivotShare = 0.1;

    private readonly int[] candidate = new int[basis.Count + 1];
    private readonly double[] ratio = new double[basis.Count + 1];
    private int flipCount;

    /// <summary>The variables that change bound with the pivot.</summary>
    public ReadOnlySpan<int> Flips => candidate.AsSpan(0, flipCount);

    /// <summary>After a failure: what is left of the violation with every variable at its most helpful bound.</summary>
    public double Shortfall { get; private set; }

    /// <summary>Returns a place in the pivot row, or -1 if no move can remove the violation.</summary>
    /// <param name="violation">The basic value minus the bound that it breaks.</param>
    public int Choose(double violation)
    {
        var (variable, entry) = (basis.PivotRow.Variable, basis.PivotRow.Entry);
        var count = SelectNearest(Collect(Math.Sign(violation), out var firstStep), firstStep, Math.Abs(violation));
        ratio.AsSpan(0, count).Sort(candidate.AsSpan(0, count));

        var (last, largest) = (0, 0.0);
        for (Shortfall = Math.Abs(violation); last < count; last++)
        {
            Shortfall -= Drop(candidate[last]);
            largest = Math.Max(largest, Math.Abs(entry[candidate[last]]));
            if (Shortfall <= basis.Tolerance / 2)
                break;
        }

        if (last == count)
            return -1;

        var (chosen, reach) = (last, double.PositiveInfinity);
        for (var k = last; k < count && ratio[k] <= reach; k++)
        {
            var size = Math.Abs(entry[candidate[k]]);
            reach = Math.Min(reach, ratio[k] + (basis.Tolerance / size));
            chosen = size > Math.Abs(entry[candidate[chosen]]) ? k : chosen;
        }

        if (Math.Abs(entry[candidate[chosen]]) < Math.Min(1, AcceptablePivotShare * largest))
        {
            do chosen = --last;
            while (Math.Abs(entry[candidate[chosen]]) < Math.Min(1, AcceptablePivotShare * largest));
        }

        var place = candidate[chosen];
        flipCount = last;
        for (var k = 0; k < flipCount; k++)
            candidate[k] = variable[candidate[k]];
        return place;
    }

    private double Drop(int place)
    {
        var j = basis.PivotRow.Variable[place];
        return basis.IsBoxed(j) ? Math.Abs(basis.PivotRow.Entry[place]) * (basis.Upper[j] - basis.Lower[j]) : double.PositiveInfinity;
    }

    /// <summary>Lists the variables that can move the row the right way, with the dual step at which each blocks.</summary>
    private unsafe int Collect(int sign, out double firstStep)
    {
        nint count = 0;
        var (least, tolerance, smallestPivot) = (double.PositiveInfinity, basis.Tolerance, basis.PivotTolerance);
        fixed (
            int* variable = basis.PivotRow.Variable,
                place = candidate
        )
        fixed (
            double* entry = basis.PivotRow.Entry,
                rise = basis.CanRise,
                fall = basis.CanFall,
                reduced = basis.Reduced,
                step = ratio
        )
        {
            for (int k = 0, end = basis.PivotRow.Count; k < end; k++)
            {
                var alpha = sign * entry[k];
                place[count] = k;
                count += double.MaxNative(alpha * rise[variable[k]], -alpha * fall[variable[k]]) > smallestPivot ? 1 : 0;
            }

            for (nint k = 0; k < count; k++)
            {
                var inverse = sign / entry[place[k]];
                step[k] = reduced[variable[place[k]]] * inverse;
                least = double.MinNative(least, step[k] + (tolerance * Math.Abs(inverse)));
            }
        }

        firstStep = least;
        return (int)count;
    }

    /// <summary>Moves enough of the nearest breakpoints to the front to spend the slope, so that only those need sorting.</summary>
    private int SelectNearest(int count, double firstStep, double slope)
    {
        var selected = 0;
        for (var reach = (2 * Math.Max(firstStep, 0)) + basis.Tolerance; slope > 0 && selected < count;)
        {
            var nearestLeft = double.PositiveInfinity;
            for (var k = selected; k < count; k++)
            {
                if (ratio[k] > reach)
                {
                    nearestLeft = double.MinNative(nearestLeft, ratio[k]);
                    continue;
                }

                slope -= Drop(candidate[k]);
                (candidate[k], candidate[selected], ratio[k], ratio[selected]) = (
                    candidate[selected],
                    candidate[k],
                    ratio[selected],
                    ratio[k]
                );
                selected++;
            }

            reach = 4 * nearestLeft;
        }

        return selected;
    }
}
