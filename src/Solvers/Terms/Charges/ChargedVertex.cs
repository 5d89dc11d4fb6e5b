using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;

namespace Plm.Solvers.Terms.Charges;

/// <summary>An edge to a neighbouring vertex, and the change in cost along it, which is infinite if the edge cannot be taken.</summary>
internal readonly record struct Move(Edge Edge, double Change);

/// <summary>A feasible basis of a <see cref="ChargedProgram"/> with its cost, charges included, and the moves to its neighbours.</summary>
internal sealed class ChargedVertex(ChargedProgram program, SimplexEngine engine, PointReader reader)
{
    /// <summary>A search is free to pass over an edge whose pivot would cost the factors their accuracy.</summary>
    private const double SmallestPivot = 1e-7;

    private readonly Vertex vertex = new(engine);
    private readonly double[] charge = [.. program.Charge, .. new double[program.Polyhedron.RowCount]];
    private double magnitude;

    public SimplexEngine Engine => engine;

    public Vertex Plain => vertex;

    /// <summary>The number of columns and slacks.</summary>
    public int Count => vertex.Count;

    public double Cost { get; private set; }

    /// <summary>The user's objective here. It is better than the cost where a quantity is split among its segments.</summary>
    public double Objective => reader.ObjectiveAt(engine);

    /// <summary>A change in cost this small may be rounding error.</summary>
    public double Noise => Tolerances.Vanishing * magnitude;

    public bool IsRecord => Cost < reader.Best.PointCost - Noise;

    /// <summary>The number of edges looked at so far.</summary>
    public long Examined { get; private set; }

    public bool CanEnter(int j) => vertex.CanEnter(j);

    public bool IsUsed(Column column) => vertex.ValueOf(column) > PointReader.Slight;

    /// <summary>Prices the engine's basis afresh, as is needed after anything else has driven the engine.</summary>
    public void Settle()
    {
        vertex.Price(program.Cost, LinearForm.Zero, 0);
        Evaluate();
    }

    public void ReturnTo(byte[] statuses)
    {
        engine.Restore(statuses);
        Settle();
    }

    /// <summary>
    /// The paper's criterion (3): the affine change, plus the charge of every column that becomes positive, less that of every column
    /// that falls to zero, whether or not it leaves the basis. A step of zero changes nothing.
    /// </summary>
    public Move Examine(int j)
    {
        Examined++;
        var edge = vertex.EdgeOf(j, lowestIndex: false);
        if (edge.Length > SimplexTolerances.LongStep || (edge.Position >= 0 && Math.Abs(vertex.At(edge.Position).Rate) < SmallestPivot))
            return new(edge, double.PositiveInfinity);
        var step = edge.Sign * edge.Length;
        var change = (vertex.RateOf(j) * step) + (charge[j] * Switch(vertex.ValueOf(j), step));
        foreach (var position in vertex.Moving)
        {
            var (variable, value, rate) = vertex.At(position);
            change += charge[variable] * Switch(value, step * rate);
        }

        return new(edge, change);
    }

    /// <summary>Makes the move that was examined last.</summary>
    public void Take(Move move)
    {
        Cost += move.Change;
        if (vertex.Follow(move.Edge))
            Settle();
    }

    /// <summary>Keeps the vertex if it is the best so far.</summary>
    public void Offer()
    {
        if (IsRecord || program.Added.Count > 0)
            reader.Offer(engine);
    }

    private static int Switch(double value, double step) =>
        (value + step > PointReader.Slight ? 1 : 0) - (value > PointReader.Slight ? 1 : 0);

    private void Evaluate()
    {
        var (affine, charges) = (vertex.Cost, 0.0);
        foreach (var j in program.Charged)
            charges += IsUsed(j) ? charge[j] : 0;
        (Cost, magnitude) = (program.Cost.Constant + affine + charges, Math.Abs(affine) + charges + engine.CostUnit);
    }
}
