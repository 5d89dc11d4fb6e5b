using System.Diagnostics.CodeAnalysis;
using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp;

/// <summary>
/// The linear program that the layers above drive. It minimises linear costs over a polyhedron, each solve starting from the last basis.
/// Everything here is in the caller's units; <see cref="Basis"/> holds the scaled program.
/// </summary>
internal sealed partial class SimplexEngine
{
    private const int MostRounds = 30;

    /// <summary>A smaller problem takes no time either way, and the primal simplex shows each move from vertex to vertex.</summary>
    private const int FewestForBulk = 100;

    private readonly Budget budget;
    private readonly double[] keptPoint;
    private Basis basis;
    private ScaledCosts costs;
    private PrimalSimplex primal;
    private DualSimplex dual;
    private MovingLevel? movingLevel;
    private bool hasKeptPoint;
    private bool isCold = true;

    /// <param name="polyhedron">The constraints. No lower bound may exceed its upper bound.</param>
    /// <param name="budget">Stops the pivot loops.</param>
    /// <param name="guide">The objective, if it is known, as a hint for scaling.</param>
    public SimplexEngine(Polyhedron polyhedron, Budget budget, LinearForm? guide = null)
        : this(polyhedron, budget, Scaling.Of(polyhedron, guide)) { }

    public SimplexEngine(Polyhedron polyhedron, Budget budget, Scaling scaling)
    {
        (Polyhedron, Scaling, this.budget, keptPoint) = (polyhedron, scaling, budget, new double[polyhedron.VariableCount]);
        var (n, m) = (polyhedron.VariableCount, polyhedron.RowCount);
        var (lower, upper) = (new double[n + m], new double[n + m]);
        for (var j = 0; j < n; j++)
            (lower[j], upper[j]) = (polyhedron.Lower[j] / Scaling.ColumnUnit[j], polyhedron.Upper[j] / Scaling.ColumnUnit[j]);
        for (var i = 0; i < m; i++)
            (lower[n + i], upper[n + i]) = (-polyhedron.RowUpper[i] / Scaling.RowUnit[i], -polyhedron.RowLower[i] / Scaling.RowUnit[i]);
        Load(Scaling.Apply(polyhedron.Rows), lower, upper);
    }

    /// <summary>The constraints as they were given, before any change.</summary>
    public Polyhedron Polyhedron { get; }

    public Scaling Scaling { get; private set; }

    /// <summary>Whether nothing has been solved yet, and nearly all of many variables have two bounds. The dual simplex then moves them in bulk.</summary>
    public bool StartsInBox =>
        isCold && VariableCount >= FewestForBulk && Enumerable.Range(0, VariableCount).Count(j => !basis.IsBoxed(j)) <= VariableCount / 10;

    /// <summary>For this layer alone, like <see cref="Primal"/>.</summary>
    public Basis Basis => basis;

    public PrimalSimplex Primal => primal;

    /// <summary>What one scaled unit of the present costs is worth.</summary>
    public double CostUnit => costs.Unit;

    public int VariableCount => basis.ColumnCount;

    public int RowCount => basis.RowCount;

    /// <summary>After an optimal solve: the least cost, without its constant.</summary>
    public double Value => basis.Evaluate(basis.TrueCost) * CostUnit;

    public IPivotListener? Listener
    {
        get => primal.Listener;
        set => primal.Listener = dual.Listener = value;
    }

    /// <summary>Whether the present values are a point of the caller's space, feasible or not.</summary>
    public bool HasPoint => !dual.IsAuxiliary && magnification == 1;

    /// <summary>The latest point known to be feasible. This is what a solve that stops early has to offer.</summary>
    public double[]? KeptPoint => hasKeptPoint ? [.. keptPoint] : null;

    /// <summary>A caller that has its own store of points can save the time.</summary>
    public bool KeepsPoints { get; set; } = true;

    /// <summary>Far more than any solve needs. A loop that rounding error keeps alive ends here.</summary>
    public long MostPivots => 10_000 + (200L * basis.Count);

    /// <summary>What one scaled unit of a variable is worth. A row's slack runs opposite to the row.</summary>
    public double UnitOf(int variable) =>
        (variable < VariableCount ? Scaling.ColumnUnit[variable] : -Scaling.RowUnit[variable - VariableCount]) / magnification;

    /// <summary>The constraints without their far limits, or the same object if they have none.</summary>
    public Polyhedron WithoutFarLimits()
    {
        var (lower, upper) = Near(Polyhedron.Lower, Polyhedron.Upper, Scaling.ColumnUnit);
        var (rowLower, rowUpper) = Near(Polyhedron.RowLower, Polyhedron.RowUpper, Scaling.RowUnit);
        return new Polyhedron(lower, upper, Polyhedron.Rows, rowLower, rowUpper) is var near && near != Polyhedron ? near : Polyhedron;

        static (double[] Lower, double[] Upper) Near(double[] lower, double[] upper, double[] unit)
        {
            var (nearLower, nearUpper) = (lower, upper);
            for (var j = 0; j < unit.Length; j++)
            {
                if (double.IsFinite(lower[j]) && Basis.IsFar(-upper[j] / unit[j], -lower[j] / unit[j]))
                    (nearLower = nearLower == lower ? [.. lower] : nearLower)[j] = double.NegativeInfinity;
                if (double.IsFinite(upper[j]) && Basis.IsFar(lower[j] / unit[j], upper[j] / unit[j]))
                    (nearUpper = nearUpper == upper ? [.. upper] : nearUpper)[j] = double.PositiveInfinity;
            }

            return (nearLower, nearUpper);
        }
    }

    public double ValueOf(Column column) => basis.ValueOf(column) * Scaling.ColumnUnit[column];

    /// <summary>Works out the present point again, to the last digit.</summary>
    public void RefinePoint() => basis.ComputePreciseValues();

    public SimplexOutcome Minimize(LinearForm cost, double ceiling = double.PositiveInfinity)
    {
        Begin(cost, LinearForm.Zero, 0);
        dual.Ceiling = ((ceiling - cost.Constant) / CostUnit) + SimplexTolerances.Working;
        var outcome = Optimize(null);
        dual.Ceiling = double.PositiveInfinity;
        return outcome;
    }

    /// <summary>The same where every variable and row has two near limits. The dual simplex moves in bulk all that the new costs favour.</summary>
    public SimplexOutcome MinimizeInBox(LinearForm cost)
    {
        Begin(cost, LinearForm.Zero, 0);
        basis.Tolerance = SimplexTolerances.Final;
        basis.RestoreBounds();
        basis.RestoreCosts();
        basis.Recompute(factorize: false);
        isCold = false;
        var outcome = dual.Run(cold: false, costsMatter: true, MostPivots);
        return outcome == SimplexOutcome.Optimal && basis.CostsAreShifted ? Optimize(null) : outcome;
    }

    /// <summary>
    /// Minimises <c>numerator - level·denominator</c>. If <paramref name="moving"/>, the level falls to each better ratio on the
    /// way, so the duals are those of a level that the caller does not know; a call with a fixed level settles them.
    /// </summary>
    public SimplexOutcome Minimize(LinearForm numerator, LinearForm denominator, double level, bool moving)
    {
        Begin(numerator, denominator, level);
        if (!moving)
            return Optimize(null);
        movingLevel ??= new(basis);
        Array.Clear(movingLevel.Denominator);
        for (var k = 0; k < denominator.Count; k++)
            movingLevel.Denominator[denominator.Columns[k]] = denominator.Coefficients[k] * Scaling.ColumnUnit[denominator.Columns[k]];
        movingLevel.Start((numerator.Constant - (level * denominator.Constant)) / CostUnit, denominator.Constant);
        return Optimize(movingLevel);
    }

    /// <summary>Phase one alone, to any vertex.</summary>
    public SimplexOutcome FindVertex() => FindVertex(LinearForm.Zero, LinearForm.Zero, 0);

    /// <summary>Phase one alone. The costs <c>numerator - level·denominator</c> only steer it towards a good vertex.</summary>
    public SimplexOutcome FindVertex(LinearForm numerator, LinearForm denominator, double level)
    {
        Begin(numerator, denominator, level);
        basis.Tolerance = SimplexTolerances.Working;
        var outcome = ReachFeasibility(costsMatter: false);
        if (outcome != SimplexOutcome.Optimal)
            return outcome;
        basis.Tolerance = SimplexTolerances.Final;
        return basis.WorstViolation() > basis.Tolerance ? ReachFeasibility(costsMatter: false) : outcome;
    }

    /// <summary>A stretch of phase one, for a caller that adjusts the level as it goes. Returns whether there is more to do.</summary>
    public bool Approach(LinearForm numerator, LinearForm denominator, double level, long pivots)
    {
        Begin(numerator, denominator, level);
        (basis.Tolerance, isCold) = (SimplexTolerances.Working, false);
        basis.RestoreCosts();
        basis.Recompute(factorize: false);
        return dual.Continue(pivots) == SimplexOutcome.Stuck;
    }

    /// <summary>See <see cref="Vertex.Price"/>.</summary>
    public void Price(LinearForm numerator, LinearForm denominator, double level)
    {
        costs.Set(numerator, denominator, level);
        settled = null;
        basis.RestoreBounds();
        basis.RestoreCosts();
        basis.Recompute(factorize: basis.Inverse.IsWorn);
        KeepPointIfFeasible();
    }

    public double[] Point()
    {
        if (settled is not null)
            return Unscaled(settled.Point);
        var point = new double[VariableCount];
        CopyPointTo(point, clamp: true);
        return point;
    }

    /// <summary>With <paramref name="clamp"/>, a value within rounding error of a bound, or beyond it, is put on the bound.</summary>
    public void CopyPointTo(double[] point, bool clamp)
    {
        for (var j = 0; j < VariableCount; j++)
        {
            var value = basis.ValueOf(j);
            if (clamp && value < basis.TrueLower[j] + SimplexTolerances.Residual)
                value = basis.TrueLower[j];
            else if (clamp && value > basis.TrueUpper[j] - SimplexTolerances.Residual)
                value = basis.TrueUpper[j];
            point[j] = (value * Scaling.ColumnUnit[j]) + 0.0;
        }
    }

    /// <summary>After an optimal solve: the rate at which the least cost changes with each row's limit.</summary>
    public double[] Duals()
    {
        if (settled is { Prices.Length: > 0 })
            return UnscaledPrices(settled.Prices, CostUnit);
        var duals = new double[basis.RowCount];
        for (var i = 0; i < duals.Length; i++)
        {
            var slack = VariableCount + i;
            duals[i] = basis.RowOf[slack] >= 0 || basis.Attraction(slack) > 0 ? 0 : basis.Prices[i] * CostUnit / Scaling.RowUnit[i];
        }

        return duals;
    }

    /// <summary>After an unbounded solve: a direction along which the cost falls for ever.</summary>
    public double[] Ray() => Unscaled(new Refinement(basis, costs).Ray(primal.RayVariable, primal.RaySign).Ray);

    /// <summary>After an infeasible solve: multipliers that combine the rows into one that the bounds cannot meet (Farkas).</summary>
    public double[] InfeasibilityProof() =>
        UnscaledPrices(new Refinement(basis, costs).Farkas(dual.Stranded.Variable, dual.Stranded.IsAbove).Prices, 1);

    [MemberNotNull(nameof(basis), nameof(costs), nameof(primal), nameof(dual))]
    private void Load(SparseMatrix rows, double[] lower, double[] upper)
    {
        var listener = primal?.Listener;
        (basis, movingLevel, settled) = (new(rows, lower, upper), null, null);
        costs = new(basis, Scaling.ColumnUnit);
        (primal, dual) = (new(basis, budget) { OnFreshPoint = KeepPointIfFeasible }, new(basis, budget));
        Listener = listener;
    }

    private double[] Unscaled(double[] columns)
    {
        var values = new double[VariableCount];
        for (var j = 0; j < values.Length; j++)
            values[j] = (columns[j] * Scaling.ColumnUnit[j]) + 0.0;
        return values;
    }

    private double[] UnscaledPrices(double[] prices, double costUnit)
    {
        var multipliers = new double[prices.Length];
        for (var i = 0; i < multipliers.Length; i++)
            multipliers[i] = prices[i] * costUnit / Scaling.RowUnit[i];
        return multipliers;
    }

    private void Begin(LinearForm numerator, LinearForm denominator, double level)
    {
        costs.Set(numerator, denominator, level);
        basis.LeaveFarLimits();
        (settled, basis.IsCareful) = (null, false);
    }

    /// <summary>
    /// The dual simplex shifts costs and the primal shifts bounds, so they take turns until one ends with nothing shifted:
    /// first to the working tolerance, then to the final one.
    /// </summary>
    private SimplexOutcome Optimize(MovingLevel? level)
    {
        basis.Tolerance = SimplexTolerances.Working;
        for (var round = 0; round < MostRounds; round++)
        {
            var outcome = ReachFeasibility(costsMatter: true);
            if (outcome != SimplexOutcome.Optimal)
                return outcome;
            outcome = ImproveVertex(level);
            if (outcome is SimplexOutcome.Stopped or SimplexOutcome.Stuck)
                return GiveUp(outcome);
            if (level is not null)
            {
                // The level has moved, so the old costs are of no use in restoring feasibility.
                basis.Cost.CopyTo(basis.TrueCost, 0);
                level = null;
            }

            var wasFinal = basis.Tolerance == SimplexTolerances.Final;
            if (basis.BoundsAreShifted && (!wasFinal || round < MostRounds / 2))
                continue;
            basis.Tolerance = SimplexTolerances.Final;
            if (wasFinal || (basis.WorstViolation() <= basis.Tolerance && (outcome == SimplexOutcome.Unbounded || IsDualFeasible())))
                return outcome;
        }

        return GiveUp(SimplexOutcome.Stuck);
    }

    private bool IsDualFeasible()
    {
        for (var j = 0; j < basis.Count; j++)
        {
            if (basis.Attraction(j) > basis.Tolerance)
                return false;
        }

        return true;
    }

    private SimplexOutcome ReachFeasibility(bool costsMatter)
    {
        basis.RestoreBounds();
        basis.RestoreCosts();
        basis.Recompute(factorize: false);
        (var cold, var inBox, isCold) = (isCold, costsMatter && StartsInBox, false);
        return inBox || basis.WorstViolation() > basis.Tolerance ? dual.Run(cold, costsMatter, MostPivots) : SimplexOutcome.Optimal;
    }

    private SimplexOutcome ImproveVertex(MovingLevel? level)
    {
        if (basis.CostsAreShifted)
        {
            basis.RestoreCosts();
            basis.ComputeReducedCosts();
        }

        return primal.Run(level, MostPivots);
    }

    private SimplexOutcome GiveUp(SimplexOutcome outcome)
    {
        basis.RestoreBounds();
        basis.ComputeBasicValues();
        KeepPointIfFeasible();
        return outcome;
    }

    private void KeepPointIfFeasible()
    {
        if (magnification != 1 || !KeepsPoints)
            return;
        for (var j = 0; j < basis.Count; j++)
        {
            var value = basis.ValueOf(j);
            if (Math.Max(basis.TrueLower[j] - value, value - basis.TrueUpper[j]) > SimplexTolerances.Final * (1 + Math.Abs(value)))
                return;
        }

        CopyPointTo(keptPoint, clamp: true);
        hasKeptPoint = true;
    }
}
