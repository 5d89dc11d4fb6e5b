using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.FixedCharges;

/// <summary>
/// Solves a fixed-charge problem by SWIFT alone, or by SWIFT, a wider search, cuts, and branch and bound in turn. Turns go by counts of
/// work and never by the clock, so a run that ends at a pivot limit repeats exactly.
/// </summary>
internal sealed class FixedChargeSolver
{
    /// <summary>For a solve that is given no limit. A proof can take longer than anyone would wait.</summary>
    public static readonly TimeSpan DefaultLimit = TimeSpan.FromSeconds(30);

    /// <summary>SWIFT's trials at the start end after looking at this many edges. That finishes small problems.</summary>
    private const int SwiftEdges = 1000;

    /// <summary>Before any cuts the search makes this many rounds, within this many looks at each edge.</summary>
    private const int FirstRounds = 5;
    private const int FirstWork = 50;

    /// <summary>A tree is left alone for this many programs, in case it is that small.</summary>
    private const int FewPrograms = 50;

    /// <summary>The search no longer bears fruit after this many rounds without a better point.</summary>
    private const int Patience = 3000;

    /// <summary>The search for points starts from the relaxation once in so many rounds of cuts.</summary>
    private const int RoundsForEachImitation = 3;

    private readonly Analysis analysis;
    private readonly SolveContext context;
    private readonly ChargeProof proof;
    private readonly ChargedProgram program;
    private readonly BestFirstSearch<ChargeTree.Node> search;
    private readonly BestPoint best;

    public FixedChargeSolver(Analysis analysis, SolveContext context)
    {
        (this.analysis, this.context, proof) = (analysis, context, new(analysis.Statement));
        (program, search) = (new(proof.Form), new(proof, context, context.Gap, Tolerances.Resolution));
        best = new(analysis, search.Improve);
    }

    private bool IsOver => !search.IsWorthExploring(proof.Root) || context.Budget.IsSpent;

    /// <summary>The columns' upper bounds, with those that are far made infinite.</summary>
    private double[] NearUpper =>
        [.. proof.Upper.ToArray().Select((upper, j) => program.IsFar(j, upper) ? double.PositiveInfinity : upper)];

    /// <summary>For SWIFT, the program that gives the bound is no part of the method, so its pivots are not reported.</summary>
    public Claim Solve(SolveMethod method)
    {
        var engine = new SimplexEngine(program.Polyhedron, context.Budget, program.Units);
        var reporter = method == SolveMethod.BranchAndBound ? Watch(engine) : null;
        var outcome = engine.MinimizeExactly(program.Spread(j => proof.Upper[j]));
        if (outcome is not (SimplexOutcome.Optimal or SimplexOutcome.Unbounded))
            return WithoutOptimum(outcome, engine);
        var (region, point) = (analysis.Region, engine.Point()[..analysis.Problem.VariableCount]);
        var (inside, obstacle) = new Domain(region.Guards, engine.Scaling, context.Budget).Enter(region.Polyhedron, point);
        if (inside is null)
            return Domain.Undefined(region.Polyhedron, obstacle!, context.Budget);

        // Charges are bounded, so they do not change whether the cost has a bound.
        if (outcome == SimplexOutcome.Unbounded)
            return new(SolveStatus.Unbounded) { Point = inside, Approach = new(engine.Ray()[..point.Length]) };
        proof.Bound(proof.Root, new(engine.Duals(), []));
        search.Announce(-proof.Root.Least);
        if (inside != point)
            best.StepIn(point, inside, proof.Root.Least);
        var claim = reporter is null ? Conclude(RunSwift(method)) : Search(engine, reporter);
        var isOutside = claim is { Caveat: Caveat.None } && best.HasBetterOutside && -proof.Least.Value > search.Cutoff;
        return isOutside ? claim with { Status = SolveStatus.Feasible, Caveat = Caveat.BestIsUndefined } : claim;
    }

    private PivotReporter Watch(SimplexEngine engine)
    {
        var reporter = new PivotReporter(engine, analysis.Problem, program.Region, context) { Evaluate = best.ObjectiveAt };
        engine.Listener = reporter;
        return reporter;
    }

    private Caveat RunSwift(SolveMethod variant)
    {
        var engine = new SimplexEngine(program.Polyhedron, context.Budget, program.Units);
        var (reporter, vertex) = (Watch(engine), new ChargedVertex(program, engine, best));
        if (engine.FindVertex() != SimplexOutcome.Optimal)
            return context.Budget.Interruption;
        vertex.Settle();
        return new Swift(vertex, context, reporter.Named, context.SteepestDescent).Run(variant) && best.Point is not null
            ? Caveat.TrialsEnded
            : context.Budget.Interruption;
    }

    /// <summary>The engine must be at the optimum of the first relaxation.</summary>
    private Claim Search(SimplexEngine engine, PivotReporter reporter)
    {
        best.Offer(engine);
        if (IsOver || program.Charged.Length == 0)
            return Conclude(context.Budget.IsSpent ? context.Budget.Caveat : Caveat.None);
        var vertex = new ChargedVertex(program, engine, best);
        var swift = new Swift(vertex, context, reporter.Named, context.SteepestDescent) { MostExamined = SwiftEdges };
        var points = new PointSearch(program, vertex, NearUpper, swift, context.Budget);
        points.Start();
        for (var round = 0; round < FirstRounds && !IsOver && points.Work < FirstWork * vertex.Count; round++)
            points.Wander();
        if (IsOver)
            return Conclude(context.Budget.Interruption);

        Capacities.Tighten(proof, program, best.Cost, context.Budget, other => Watch(other));
        var planes = new CuttingPlanes(proof, program, NearUpper, context.Budget, other => Watch(other));
        for (var round = 1; !IsOver && planes.Round(best.Cost) is { } tighter; round++)
        {
            search.Announce(-proof.Root.Least);
            best.Offer(tighter.Engine);
            if (!IsOver && round % RoundsForEachImitation == 0)
                points.Imitate(tighter);
        }

        return IsOver ? Conclude(context.Budget.Interruption) : BranchAndBound(planes.Finish(), points);
    }

    /// <summary>The search for points gets about half the time while it bears fruit, and a tenth after that.</summary>
    private Claim BranchAndBound(ChargeRelaxation relaxation, PointSearch points)
    {
        var (tree, rounds, credit) = (new ChargeTree(proof, program, relaxation, search, best), 0, 0L);
        var (record, recordRound, floor) = (best.Cost, 0, proof.Root.Least);
        search.Add(new(proof.Root));
        return search.Run(Explore, tree.BytesOfNode, Incumbent);

        void Explore(ChargeTree.Node node)
        {
            var (before, work) = ((2 * tree.Programs) + context.Pivots, points.Work);
            tree.Explore(node);
            (record, recordRound) = (best.Cost, best.Cost < record ? rounds : recordRound);

            // A pivot in the tree takes about as long as a look at an eighth of the edges, and starting a program twice that.
            credit += ((2 * tree.Programs) + context.Pivots - before) * program.ColumnCount / (rounds - recordRound < Patience ? 8 : 80);
            for (
                ;
                credit > 0 && -floor > search.Cutoff && !context.Budget.IsSpent && tree.Programs > FewPrograms;
                (credit, work) = (credit - 1 - (points.Work - work), points.Work)
            )
            {
                if (rounds++ % 2 == 0)
                    points.Imitate(relaxation);
                else
                    points.Wander();
            }
        }
    }

    private double[]? Incumbent() => best.Point ?? best.Rough;

    private Claim Conclude(Caveat caveat) => search.Conclude(caveat, Incumbent());

    private Claim WithoutOptimum(SimplexOutcome outcome, SimplexEngine engine)
    {
        // The conflict must be among the user's own constraints and bounds.
        var plain = outcome == SimplexOutcome.Infeasible ? new SimplexEngine(analysis.Region.Polyhedron, context.Budget) : null;
        return plain?.SettleVertex(plain.FindVertex()) == SimplexOutcome.Infeasible
            ? new(SolveStatus.Infeasible) { Farkas = plain.InfeasibilityProof() }
            : new(SolveStatus.Feasible)
            {
                Point = engine.KeptPoint?[..analysis.Problem.VariableCount],
                Caveat = context.Budget.Interruption,
            };
    }
}
