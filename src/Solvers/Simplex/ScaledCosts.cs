namespace Plm.Solvers.Simplex;

/// <summary>Puts costs into a basis, in a unit that makes the simplex's absolute tolerances fit them.</summary>
internal sealed class ScaledCosts(Basis basis, double[] columnUnit)
{
    /// <summary>No scaled cost is above two to this power, whatever the mean.</summary>
    private const double LargestBits = 20;

    /// <summary>For each cost, the sum of the absolute terms that made it, in the caller's units.</summary>
    private readonly double[] magnitude = new double[basis.ColumnCount];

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
        var (sum, count, largest) = (0.0, 0, double.NegativeInfinity);
        for (var j = 0; j < magnitude.Length; j++)
        {
            if (magnitude[j] == 0)
                continue;
            var log = Scaling.Log(magnitude[j] * columnUnit[j]);
            (sum, count, largest) = (sum + log, count + 1, double.MaxNative(largest, log));
        }

        Unit = count == 0 ? 1 : Scaling.PowerOfTwo(Math.Max(sum / count, largest - LargestBits));
        for (var j = 0; j < magnitude.Length; j++)
            cost[j] = Tolerances.Snap(cost[j], magnitude[j], Tolerances.Rounding) * columnUnit[j] / Unit;
    }

    /// <summary>The sum of the absolute terms that made a variable's scaled cost.</summary>
    public double TermsOf(int j) => j < magnitude.Length ? magnitude[j] * columnUnit[j] / Unit : 0;
}
