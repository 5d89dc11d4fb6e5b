namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Simulated annealing over the vertices: a pivot that raises the cost by Δ is taken with the probability <c>exp(-Δ/T)</c>, as T falls.
/// Each step looks at one edge, where SWIFT looks at all. It draws most often the columns that the relaxation finds cheap to fill.
/// </summary>
internal sealed class Annealing
{
    /// <summary>The weight of the most likely column, where the least likely has one.</summary>
    private const double Favour = 64;

    /// <summary>In typical charges: each such cost of filling a column divides its weight by e.</summary>
    private const double Reach = 0.25;

    /// <summary>A step of zero only changes the basis. Some are needed to see all the neighbours, and more are a waste.</summary>
    private const double DegenerateShare = 0.1;

    /// <summary>The temperature at the end of a run, as a share of that at its start.</summary>
    private const double Cooling = 0.35;

    /// <summary>Steps that are not taken ask the budget once in so many.</summary>
    private const int Poll = 256;

    private readonly ChargedVertex vertex;
    private readonly Budget budget;
    private readonly SeededRandom random;
    private readonly List<int> lottery = [];

    /// <summary>The unit of temperature: the mean charge on the columns that the relaxation uses.</summary>
    private readonly double typicalCharge;

    /// <summary>The vertex must be at the optimum of the first relaxation.</summary>
    public Annealing(ChargedProgram program, ChargedVertex vertex, double[] upper, Budget budget, SeededRandom random)
    {
        (this.vertex, this.budget, this.random) = (vertex, budget, random);
        var used = program.Charged.Where(vertex.IsUsed).ToList();
        typicalCharge = (used.Count > 0 ? used : [.. program.Charged]).Average(j => program.Charge[j]);
        for (var j = 0; j < vertex.Count; j++)
        {
            var range = j < program.ColumnCount ? upper[j] - program.Polyhedron.Lower[j] : double.PositiveInfinity;
            var cost = double.IsFinite(range) ? Math.Max(0, vertex.Engine.ReducedCostOf(j) * range) : 0;
            if (vertex.Engine.Basis.TrueLower[j] < vertex.Engine.Basis.TrueUpper[j])
                lottery.AddRange(Enumerable.Repeat(j, 1 + (int)(Favour * Math.Exp(-cost / (Reach * typicalCharge)))));
        }
    }

    /// <summary>The temperature is in typical charges.</summary>
    public void Run(int steps, double temperature)
    {
        (temperature, var factor) = (temperature * typicalCharge, Math.Pow(Cooling, 1.0 / steps));
        for (var step = 0; step < steps && lottery.Count > 0; step++, temperature *= factor)
        {
            if (step % Poll == 0 && budget.IsSpent)
                return;
            if (lottery[random.Next(lottery.Count)] is var j && !vertex.CanEnter(j))
                continue;
            var move = vertex.Examine(j);
            var allowance =
                move.Edge.Length > BestPoint.Slight ? -temperature * Math.Log(1 - random.NextDouble())
                : random.NextDouble() < DegenerateShare ? double.MaxValue
                : double.NegativeInfinity;
            if (move.Change > allowance)
                continue;
            if (budget.IsSpent)
                return;
            vertex.Take(move);
            if (vertex.IsRecord)
                vertex.Offer();
        }
    }
}
