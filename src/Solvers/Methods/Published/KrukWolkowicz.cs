using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Published;

/// <summary>
/// Kruk and Wolkowicz's pseudolinear simplex (Algorithms 2 to 4), which maximises over a box cut by one row. At a vertex every
/// variable but one, k, is held at a bound. Stationarity, <c>∇f - μ + γ + λ·c = 0</c> with <c>μₖ = γₖ = 0</c>, gives the
/// multipliers, and the bound with the most negative one is dropped.
/// </summary>
internal sealed class KrukWolkowicz : IVertexMethod
{
    /// <summary>Relative to its terms: a multiplier this small is zero.</summary>
    private const double Level = Tolerances.Vanishing / 100;

    private readonly BudgetBox box;
    private readonly Tape tape;
    private readonly int sense;
    private readonly double[] gradient;
    private readonly double[] magnitudes;
    private bool wasDegenerate;

    public KrukWolkowicz(BudgetBox box, Problem problem)
    {
        (this.box, tape, sense) = (box, new(problem.Objective), (int)problem.Sense);
        (gradient, magnitudes, Point) = (new double[box.Count], new double[box.Count], new double[box.Count]);
        Inactive = box.Fill(Enumerable.Range(0, box.Count), Point);
        Evaluate();
    }

    public double[] Point { get; }

    public double Objective { get; private set; }

    /// <summary>The paper's k.</summary>
    public int Inactive { get; private set; }

    /// <summary>The paper's λ.</summary>
    public double Multiplier { get; private set; }

    /// <summary>The paper's μ.</summary>
    public double UpperMultiplier(int j) => j != Inactive && Point[j] == box.Upper[j] ? Reduced(j) : 0;

    /// <summary>The paper's γ.</summary>
    public double LowerMultiplier(int j) => j != Inactive && Point[j] == box.Lower[j] ? -Reduced(j) : 0;

    public bool Step(SolveContext context)
    {
        // Section 4.4: rather than stall again, drop a bound that lets the point move.
        var entering = wasDegenerate && MostNegative(mustMove: true) is >= 0 and var mover ? mover : MostNegative(mustMove: false);
        if (entering < 0)
            return false;
        var (k, before, rises) = (Inactive, Point[entering], Point[entering] == box.Lower[entering]);
        var room = RoomFor(entering);
        var leaving = box.Upper[entering] - box.Lower[entering] <= room * (1 + Tolerances.Vanishing) ? entering : k;
        if (leaving == entering)
            Point[entering] = rises ? box.Upper[entering] : box.Lower[entering];
        else
            (Point[k], Inactive) = (rises == box.Weight[entering] > 0 ? box.Empty(k) : box.Full(k), entering);
        box.Balance(Inactive, Point);
        wasDegenerate = room == 0;
        Evaluate();
        context.Point?.Set(Point);
        context.Pivot(2, entering, leaving, Point[entering] - before, Objective, Multiplier);
        return true;
    }

    private double Reduced(int j) =>
        Tolerances.Snap(
            gradient[j] + (Multiplier * box.Weight[j]),
            magnitudes[j] + (Inactive < 0 ? 0 : Math.Abs(magnitudes[Inactive] * box.Weight[j] / box.Weight[Inactive])),
            Level
        );

    private void Evaluate()
    {
        Objective = tape.Gradient(Point, gradient, magnitudes);
        foreach (ref var partial in gradient.AsSpan())
            partial *= -sense;
        Multiplier = Inactive < 0 ? 0 : (-gradient[Inactive] / box.Weight[Inactive]) + 0.0;
    }

    /// <summary>How far a variable can leave its bound before k, which keeps <c>cₖ·dₖ + cₗ·dₗ = 0</c>, reaches one.</summary>
    private double RoomFor(int j)
    {
        if (box.Weight[j] == 0)
            return double.PositiveInfinity;
        var (k, takesBudget) = (Inactive, Point[j] == box.Empty(j));
        return Math.Abs((Point[k] - (takesBudget ? box.Empty(k) : box.Full(k))) * box.Weight[k] / box.Weight[j]);
    }

    /// <summary>A tie between an upper and a lower bound goes to the lower one.</summary>
    private int MostNegative(bool mustMove)
    {
        var (best, least, isUpper) = (-1, 0.0, false);
        for (var j = 0; j < box.Count; j++)
        {
            var atUpper = Point[j] == box.Upper[j];
            var multiplier = atUpper ? UpperMultiplier(j) : LowerMultiplier(j);
            var margin = atUpper == isUpper ? 0 : (atUpper ? 1 : -1) * Tolerances.Vanishing * least;
            if (multiplier < least + margin && box.Lower[j] < box.Upper[j] && !(mustMove && RoomFor(j) == 0))
                (best, least, isUpper) = (j, multiplier, atUpper);
        }

        return best;
    }
}
