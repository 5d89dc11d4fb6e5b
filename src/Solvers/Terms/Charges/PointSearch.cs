namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Looks for better points, a round at a time. Where most columns have a charge, as in transport, a round anneals over the vertices.
/// Where few do, as in choosing sites, it opens and closes those.
/// </summary>
internal sealed class PointSearch
{
    /// <summary>In typical charges: where annealing starts if it is to wander, and if it is to stay near its start.</summary>
    private const double Hot = 0.45;
    private const double Warm = 0.1;

    /// <summary>Annealing takes this many steps for each row at first. Many short rounds find more than a few long ones.</summary>
    private const double FewestSteps = 20;
    private const double MostSteps = 80;
    private const double Lengthening = 1.3;
    private const int MostProgramsInARound = 200;

    private readonly SeededRandom random = new(1);
    private readonly ChargedVertex vertex;
    private readonly Swift swift;
    private readonly OpeningSearch openings;
    private readonly Annealing? annealing;
    private double stepsForEachRow = FewestSteps;

    /// <summary>The vertex must be at the optimum of the first relaxation.</summary>
    public PointSearch(ChargedProgram program, ChargedVertex vertex, double[] upper, Swift swift, Budget budget)
    {
        (this.vertex, this.swift, openings) = (vertex, swift, new(program, vertex, upper, budget, random));
        annealing = 2 * program.Charged.Length >= program.ColumnCount ? new(program, vertex, upper, budget, random) : null;
    }

    /// <summary>The work so far, in edges looked at. A linear program counts as a look at half the edges.</summary>
    public long Work => vertex.Examined + (openings.Programs * vertex.Count / 2);

    public void Start()
    {
        vertex.Settle();
        swift.Run(SolveMethod.Swift2);
        openings.ScaleSlopes();
        Improve(Hot);
    }

    /// <summary>A round from wherever the last one ended.</summary>
    public void Wander()
    {
        if (annealing is null)
            openings.Shake();
        Improve(Hot);
    }

    /// <summary>A round from the charges that a relaxation pays.</summary>
    public void Imitate(ChargeRelaxation relaxation)
    {
        openings.Imitate(relaxation.ShareOf);
        Improve(Warm);
    }

    private void Improve(double temperature)
    {
        if (annealing is null)
        {
            openings.Descend(MostProgramsInARound);
            return;
        }

        // The best temperature depends on the problem, so each round draws one from half to twice the usual.
        annealing.Run(
            (int)(stepsForEachRow * (1 + vertex.Engine.Basis.RowCount)),
            temperature * Math.Pow(2, (2 * random.NextDouble()) - 1)
        );
        stepsForEachRow = Math.Min(MostSteps, Lengthening * stepsForEachRow);
        swift.Descend();
    }
}
