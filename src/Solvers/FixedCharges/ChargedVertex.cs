using Plm.Solvers.Simplex;

namespace Plm.Solvers.FixedCharges;

/// <summary>An edge to a neighbouring vertex, and the change in cost along it, which is infinite if the edge cannot be taken.</summary>
internal readonly record struct Move(Edge Edge, double Change);

/// <summary>A feasible basis of a <see cref="ChargedProgram"/> with its cost, charges included, and the moves to its neighbours.</summary>
internal sealed class ChargedVertex(ChargedProgram program, SimplexEngine engine, BestPoint best)
{
    /// <summary>A search is free to pass over an edge whose pivot would cost the factors their accuracy.</summary>
    private const double SmallestPivot = 1e-7;

    private readonly Basis basis = engine.Basis;
    private readonly double[] charge = [.. program.Charge, .. new double[program.Polyhedron.RowCount]];
    private double magnitude;

    public SimplexEngine Engine => engine;

    /// <summary>The number of columns and slacks.</summary>
    public int Count => basis.Count;

    public double Cost { get; private set; }

    /// <summary>The user's objective here. It is better than the cost where a quantity is split among its segments.</summary>
    public double Objective => best.ObjectiveAt(engine);

    /// <summary>A change in cost this small may be rounding error.</summary>
    public double Noise => Tolerances.Vanishing * magnitude;

    public bool IsRecord => Cost < best.Cost - Noise;

    /// <summary>The number of edges looked at so far.</summary>
    public long Examined { get; private set; }

    public bool CanEnter(int j) => basis.CanRise[j] + basis.CanFall[j] > 0;

    public bool IsUsed(int column) => basis.ValueOf(column) > BestPoint.Slight;

    /// <summary>Prices the engine's basis afresh, as is needed after anything else has driven the engine.</summary>
    public void Settle()
    {
        basis.RestoreBounds();
        engine.Price(program.Cost, LinearForm.Zero, 0);
        Evaluate();
    }

    public void ReturnTo(byte[] statuses)
    {
        basis.Restore(statuses);
        Settle();
    }

    /// <summary>
    /// The paper's criterion (3): the affine change, plus the charge of every column that becomes positive, less that of every column
    /// that falls to zero, whether or not it leaves the basis. A step of zero changes nothing.
    /// </summary>
    public Move Examine(int j)
    {
        Examined++;
        var edge = engine.Edge(j, lowestIndex: false);
        var (rates, step) = (engine.EdgeRates.Values, edge.Sign * edge.Length);
        if (edge.Length > SimplexTolerances.LongStep || (edge.Row >= 0 && Math.Abs(rates[edge.Row]) < SmallestPivot))
            return new(edge, double.PositiveInfinity);
        var change = (basis.Reduced[j] * step * engine.CostUnit) + (charge[j] * Switch(basis.Value[j], step));
        var (basic, values) = (basis.Basic, basis.BasicValue);
        foreach (var row in engine.EdgeRates.Nonzeros)
            change += charge[basic[row]] * Switch(values[row], -step * rates[row]);
        return new(edge, change);
    }

    /// <summary>Makes the move that was examined last.</summary>
    public void Take(Move move)
    {
        engine.Follow(move.Edge);
        Cost += move.Change;
        if (basis.Inverse.IsWorn)
        {
            basis.RestoreBounds();
            basis.Recompute(factorize: true);
            Evaluate();
        }
    }

    /// <summary>Keeps the vertex if it is the best so far.</summary>
    public void Offer()
    {
        if (IsRecord || program.Added.Count > 0)
            best.Offer(engine);
    }

    private static int Switch(double value, double step) => (value + step > BestPoint.Slight ? 1 : 0) - (value > BestPoint.Slight ? 1 : 0);

    private void Evaluate()
    {
        var (affine, charges) = (basis.Evaluate(basis.Cost) * engine.CostUnit, 0.0);
        foreach (var j in program.Charged)
            charges += IsUsed(j) ? charge[j] : 0;
        (Cost, magnitude) = (program.Cost.Constant + affine + charges, Math.Abs(affine) + charges + engine.CostUnit);
    }
}
