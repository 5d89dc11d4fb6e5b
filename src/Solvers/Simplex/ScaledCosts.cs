namespace Plm.Solvers.Simplex;

/// <summary>Puts costs into a basis, in a unit that makes the simplex's absolute tolerances fit them.</summary>
internal sealed class ScaledCosts(Basis basis, double[] columnUnit)
{
    /// <summary>No scaled cost is above two to this power, whatever the mean.</summary>
    private const double LargestBits = 20;

    /// <summary>What a reduced cost that was too small to see is raised to.</summary>
    private const double Visible = 1e-3;

    /// <summary>For each cost, the sum of the absolute terms that made it, in the caller's units.</summary>
    private readonly double[] magnitude = new double[basis.ColumnCount];
    private double smallest;

    /// <summary>What one scaled unit of cost is worth.</summary>
    public double Unit { get; private set; } = 1;

    /// <summary>Sets the true costs to <c>numerator - level·denominator</c>.</summary>
    public void Set(LinearForm numerator, LinearForm denominator, double level)
    {
        var cost = basis.TrueCost;
        Array.Clear(cost);
        Array.Clear(magnitude);
        numerator.AddTo(cost, 1);
        denominator.AddTo(cost, -level);
        numerator.AddMagnitudesTo(magnitude, 1);
        denominator.AddMagnitudesTo(magnitude, level);

        // The unit comes from the terms and not their difference, which may be all rounding error.
        var (sum, count, least, largest) = (0.0, 0, double.PositiveInfinity, double.NegativeInfinity);
        for (var j = 0; j < magnitude.Length; j++)
        {
            if (magnitude[j] == 0)
                continue;
            var log = Scaling.Log(magnitude[j] * columnUnit[j]);
            (sum, count, least, largest) = (sum + log, count + 1, double.MinNative(least, log), double.MaxNative(largest, log));
        }

        (Unit, smallest) = (count == 0 ? 1 : Scaling.PowerOfTwo(Math.Max(sum / count, largest - LargestBits)), Scaling.PowerOfTwo(least));
        for (var j = 0; j < magnitude.Length; j++)
            cost[j] = Tolerances.Snap(cost[j], magnitude[j], Tolerances.Rounding) * columnUnit[j] / Unit;
    }

    /// <summary>
    /// Costs may span more digits than one tolerance covers. At an optimum, this looks for a reduced cost that is under the tolerance
    /// although it is no rounding error of its own terms. If there is one it makes the unit smaller, and the solve must go on.
    /// </summary>
    public bool RevealSmallCosts()
    {
        var (floor, hidden) = (Visible * smallest / Unit, 0.0);
        for (var j = 0; j < basis.Count && floor < SimplexTolerances.Final; j++)
        {
            if (basis.Attraction(j) is var rate && rate > Math.Max(floor, hidden) && rate > Tolerances.Optimality * TermsOf(j))
                hidden = rate;
        }

        if (hidden == 0)
            return false;
        var factor = Scaling.PowerOfTwo(Scaling.Log(Visible / hidden));
        foreach (ref var cost in basis.TrueCost.AsSpan())
            cost *= factor;
        Unit /= factor;
        return true;
    }

    private double TermsOf(int j) =>
        j < magnitude.Length ? (magnitude[j] * columnUnit[j] / Unit) + basis.Columns.Magnitude(j, basis.Prices) : 0;
}
