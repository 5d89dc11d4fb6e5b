using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>
/// Lets the primal simplex minimise a ratio <c>N/D</c> directly. The costs are <c>N - λ·D</c>, and whenever a vertex beats the
/// level λ, the level drops to that vertex's ratio. Keeping the reduced costs of D beside those of the costs makes that one
/// vector operation.
/// </summary>
internal sealed class MovingLevel(Basis basis)
{
    /// <summary>Relative to the largest denominator seen. Nearer a pole the ratio is too uncertain to set the level.</summary>
    private const double NearPole = 1e-4;

    private readonly double[] reduced = new double[basis.Reduced.Length];
    private readonly double[] prices = new double[basis.RowCount];
    private double costConstant;
    private double denominatorConstant;
    private double excess;
    private double denominator;
    private double largestDenominator;

    /// <summary>D's scaled coefficients.</summary>
    public double[] Denominator { get; } = new double[basis.Reduced.Length];

    public void Start(double constantOfCost, double constantOfDenominator) =>
        (costConstant, denominatorConstant, largestDenominator) = (constantOfCost, constantOfDenominator, 0);

    public void Recompute()
    {
        basis.ComputeReducedCosts(Denominator, reduced, prices);
        excess = basis.Evaluate(basis.Cost) + costConstant;
        denominator = basis.Evaluate(Denominator) + denominatorConstant;
    }

    public void BeforePivot(int entering, int row, double step, double pivot)
    {
        largestDenominator = Math.Max(largestDenominator, denominator);
        excess += step * basis.Reduced[entering];
        denominator += step * reduced[entering];
        if (row < 0)
            return;
        var dualStep = reduced[entering] / pivot;
        basis.PivotRow.SubtractFrom(reduced, dualStep);
        (reduced[entering], reduced[basis.Basic[row]]) = (0, -dualStep);
    }

    public void AfterPivot()
    {
        if (excess >= 0 || denominator <= NearPole * largestDenominator)
            return;
        var drop = -excess / denominator;
        Dense.AddScaled(basis.Cost, drop, Denominator);
        Dense.AddScaled(basis.Reduced, drop, reduced);
        (costConstant, excess) = (costConstant + (drop * denominatorConstant), 0);
        basis.CostsAreShifted = true;
    }
}
