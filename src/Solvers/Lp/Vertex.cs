using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp;

/// <summary>A way out of a vertex, in scaled units. The position is that of the basic variable that blocks, or -1 if the entering one's own bound does.</summary>
internal readonly record struct Edge(int Entering, double Sign, int Position, double Length);

/// <summary>
/// The feasible basis of an engine, for methods that choose their own pivots. A variable is a column or, past those, a row's slack.
/// Values and lengths are in the simplex's units, and costs in the caller's.
/// </summary>
internal sealed class Vertex(SimplexEngine engine)
{
    private readonly Basis basis = engine.Basis;
    private readonly PrimalSimplex primal = engine.Primal;

    public int Count => basis.Count;

    /// <summary>The value of the costs that were priced last, without their constant.</summary>
    public double Cost => basis.Evaluate(basis.Cost) * engine.CostUnit;

    /// <summary>The positions of the basic variables that move along the last edge.</summary>
    public ReadOnlySpan<int> Moving => primal.Column.Nonzeros;

    public bool CanEnter(int variable) => basis.CanRise[variable] + basis.CanFall[variable] > 0;

    public bool IsFixed(int variable) => basis.TrueLower[variable] == basis.TrueUpper[variable];

    public double ValueOf(int variable) => basis.ValueOf(variable);

    /// <summary>The change in cost for each unit that a nonbasic variable rises.</summary>
    public double RateOf(int variable) => basis.Reduced[variable] * engine.CostUnit;

    /// <summary>How steeply the scaled cost falls if the variable moves the way that it can.</summary>
    public double DescentOf(int variable) => basis.Attraction(variable);

    /// <summary>A basic variable, its value, and its change for each unit that the last edge's variable rises.</summary>
    public (int Variable, double Value, double Rate) At(int position) =>
        (basis.Basic[position], basis.BasicValue[position], -primal.Column.Values[position]);

    /// <summary>Computes fresh values, and the reduced costs of <c>numerator - level·denominator</c>.</summary>
    public void Price(LinearForm numerator, LinearForm denominator, double level) => engine.Price(numerator, denominator, level);

    /// <summary>The edge on which a variable leaves its bound. Of those that block together, Bland's rule takes the lowest index.</summary>
    public Edge EdgeOf(int entering, bool lowestIndex)
    {
        var sign = basis.CanRise[entering] > 0 && (basis.CanFall[entering] == 0 || basis.Reduced[entering] < 0) ? 1.0 : -1.0;
        basis.SolveColumn(entering, primal.Column);
        var (position, length) = primal.RatioTest(entering, sign, lowestIndex);
        return new(entering, sign, position, length);
    }

    public int LeavingOf(Edge edge) => edge.Position < 0 ? edge.Entering : basis.Basic[edge.Position];

    /// <summary>The change in a form for each unit of length along the last edge.</summary>
    public double RateAlong(Edge edge, double[] coefficients)
    {
        var rate = coefficients[edge.Entering] * engine.UnitOf(edge.Entering);
        foreach (var position in Moving)
            rate -= primal.Column.Values[position] * coefficients[basis.Basic[position]] * engine.UnitOf(basis.Basic[position]);
        return edge.Sign * rate;
    }

    /// <summary>Moves to the far end of the last edge. Returns whether the factors are then worn, so that it is time to price afresh.</summary>
    public bool Follow(Edge edge)
    {
        if (edge.Position >= 0)
            basis.PivotRow.Compute(edge.Position);
        primal.Step(edge.Entering, edge.Position, edge.Sign, edge.Length, null);
        return basis.Inverse.IsWorn;
    }
}
