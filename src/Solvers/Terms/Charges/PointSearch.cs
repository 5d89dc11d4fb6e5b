using Plm.Solvers.Lp;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;

namespace Plm.Solvers.Terms.Charges;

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

    /// <summary>SWIFT's trials at the start end after looking at this many edges. That finishes small problems.</summary>
    private const int SwiftEdges = 1000;

    /// <summary>Before any cuts the search makes this many rounds, within this many looks at each edge.</summary>
    private const int FirstRounds = 5;
    private const int FirstWork = 50;

    /// <summary>At the root it starts from the relaxation once in so many rounds of cuts.</summary>
    private const int CutRoundsForEachImitation = 3;

    /// <summary>A tree is left alone for this many pivots, in case it is that small.</summary>
    private const int FewPivots = 500;

    /// <summary>After this many rounds without a better point, the search has half its share of the time.</summary>
    private const int Patience = 100;

    private readonly SeededRandom random = new(1);
    private readonly ChargedProgram program;
    private readonly Tree tree;
    private readonly ChargedVertex vertex;
    private readonly ForcingTrials swift;
    private readonly OpeningSearch openings;
    private readonly Annealing? annealing;
    private double stepsForEachRow = FewestSteps;
    private double[] relaxed = [];
    private (double Cost, int Round) record = (double.PositiveInfinity, 0);
    private int cutRounds;
    private int rounds;
    private long treeEffort;
    private long credit;

    /// <summary>The vertex must be at the optimum of the first relaxation.</summary>
    public PointSearch(ChargedProgram program, ChargedVertex vertex, double[] upper, Tree tree, PivotReporter reporter)
    {
        (this.program, this.vertex, this.tree, openings) = (program, vertex, tree, new(program, vertex, upper, tree.Budget, random));
        swift = new(vertex, tree.Context, reporter.Named) { MostExamined = SwiftEdges };
        annealing = 2 * program.Charged.Length >= program.ColumnCount ? new(program, vertex, upper, tree.Budget, random) : null;
    }

    /// <summary>The work so far, in edges looked at. A linear program counts as a look at half the edges.</summary>
    private long Work => vertex.Examined + (openings.Programs * vertex.Count / 2);

    public void Start()
    {
        vertex.Settle();
        swift.Run(SolveMethod.Swift2);
        openings.ScaleSlopes();
        Improve(Hot);
        for (var round = 0; round < FirstRounds && !tree.IsDone && Work < FirstWork * vertex.Count; round++)
            Wander();
    }

    /// <summary>Takes the latest point of a relaxation.</summary>
    public void Notice(double[] point, bool isRoot)
    {
        relaxed = point;
        if (isRoot && cutRounds++ % CutRoundsForEachImitation == CutRoundsForEachImitation - 1 && !tree.IsDone)
            Imitate();
    }

    /// <summary>Takes about half the time while it bears fruit, and ever less after that. A pivot in the tree is worth a look at an eighth of the edges.</summary>
    public void TakeTurn(long effort)
    {
        record = tree.Best.Cost < record.Cost ? (tree.Best.Cost, rounds) : record;
        credit += effort * program.ColumnCount / (8 + (8 * (rounds - record.Round) / Patience));
        for (treeEffort += effort; credit > 0 && treeEffort > FewPivots && tree.HasWork;)
        {
            var before = Work;
            if (rounds++ % 2 == 0 && relaxed.Length > 0)
                Imitate();
            else
                Wander();
            credit -= 1 + Work - before;
        }
    }

    /// <summary>A round from wherever the last one ended.</summary>
    private void Wander()
    {
        if (annealing is null)
            openings.Shake();
        Improve(Hot);
    }

    /// <summary>A round from the charges that the latest relaxation pays.</summary>
    private void Imitate()
    {
        openings.Imitate(j => relaxed[program.IndicatorOf(j)]);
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
        annealing.Run((int)(stepsForEachRow * (1 + vertex.Engine.RowCount)), temperature * Math.Pow(2, (2 * random.NextDouble()) - 1));
        stepsForEachRow = Math.Min(MostSteps, Lengthening * stepsForEachRow);
        swift.Descend();
    }
}
