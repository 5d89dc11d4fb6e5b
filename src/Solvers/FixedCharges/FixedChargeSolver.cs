using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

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

    /// <summary>How far a point where a denominator is zero is moved towards one where it is not.</summary>
    private const double Nudge = 1e-4;

    private readonly Analysis analysis;
    private readonly SolveContext context;
    private readonly ChargedProgram program;
    private readonly Capacities capacities;
    private readonly BestFirstSearch<ChargeTree.Node> search;
    private readonly BestPoint best;
    private double bound;

    public FixedChargeSolver(Analysis analysis, FixedChargeShape shape, SolveContext context)
    {
        (this.analysis, this.context, program) = (analysis, context, ChargedProgram.Of(analysis.Problem, analysis.Region, shape));
        (capacities, search) = (new(program), new(context, analysis.Problem.Sense, context.Gap, Tolerances.Resolution));
        best = new(analysis, search.Improve);
    }

    private bool IsOver => -bound <= search.Cutoff || context.Budget.IsSpent;

    public Claim Solve(SolveMethod method)
    {
        var claim = Run(method);
        return claim with { Units = claim.Units ?? Scaling.Of(analysis.Region.Polyhedron, analysis.Problem.Objective.Linear) };
    }

    /// <summary>For SWIFT, the program that gives the bound is no part of the method, so its pivots are not reported.</summary>
    private Claim Run(SolveMethod method)
    {
        var (cost, isSwift) = (capacities.Underestimate, method != SolveMethod.BranchAndBound);
        var engine = new SimplexEngine(program.Polyhedron, context.Budget, program.Units);
        var reporter = isSwift ? null : Watch(engine);
        var outcome = engine.Minimize(cost);
        if (outcome != SimplexOutcome.Optimal)
            return WithoutOptimum(outcome, engine);
        search.Announce(-(bound = cost.At(engine.Point())));
        var claim = reporter is null ? Conclude(RunSwift(method)) : Search(engine, reporter);
        return claim.Point is null ? claim : InsideDomain(claim, engine.Scaling);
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
            return Conclude(context.Budget.Interruption);
        var vertex = new ChargedVertex(program, engine, best);
        var swift = new Swift(vertex, context, reporter.Named, context.SteepestDescent) { MostExamined = SwiftEdges };
        var points = new PointSearch(program, vertex, capacities.Upper, swift, context.Budget);
        points.Start();
        for (var round = 0; round < FirstRounds && !IsOver && points.Work < FirstWork * vertex.Count; round++)
            points.Wander();
        if (IsOver)
            return Conclude(context.Budget.Interruption);

        capacities.Tighten(best.Cost, context.Budget, other => Watch(other));
        var planes = new CuttingPlanes(program, capacities.Upper, context.Budget, other => Watch(other));
        for (var round = 1; !IsOver && planes.Round(best.Cost) is { } tighter; round++)
        {
            search.Announce(-(bound = Math.Max(bound, Math.Min(best.Cost, tighter.Value))));
            best.Offer(tighter.Engine);
            if (!IsOver && round % RoundsForEachImitation == 0)
                points.Imitate(tighter);
        }

        return IsOver ? Conclude(context.Budget.Interruption) : BranchAndBound(planes.Finish(), points);
    }

    /// <summary>The search for points gets about half the time while it bears fruit, and a tenth after that.</summary>
    private Claim BranchAndBound(ChargeRelaxation relaxation, PointSearch points)
    {
        var (tree, rounds, credit) = (new ChargeTree(program, relaxation, search, best), 0, 0L);
        var (record, recordRound) = (best.Cost, 0);
        search.Add(new(new Decision[program.Charged.Length]), -bound);
        return search.Run(Explore, tree.BytesOfNode, Incumbent);

        void Explore(ChargeTree.Node node, double highest)
        {
            var (before, work) = ((2 * tree.Programs) + context.Pivots, points.Work);
            tree.Explore(node, highest);
            (record, recordRound) = (best.Cost, best.Cost < record ? rounds : recordRound);

            // A pivot in the tree takes about as long as a look at an eighth of the edges, and starting a program twice that.
            credit += ((2 * tree.Programs) + context.Pivots - before) * program.ColumnCount / (rounds - recordRound < Patience ? 8 : 80);
            for (; credit > 0 && !IsOver && tree.Programs > FewPrograms; (credit, work) = (credit - 1 - (points.Work - work), points.Work))
            {
                if (rounds++ % 2 == 0)
                    points.Imitate(relaxation);
                else
                    points.Wander();
            }
        }
    }

    private Claim Incumbent() => new(SolveStatus.Feasible, analysis.Region) { Point = best.Point ?? best.Rough };

    private Claim Conclude(Caveat caveat)
    {
        search.Discard(-bound);
        return search.Conclude(caveat, Incumbent);
    }

    /// <summary>Charges are bounded, so they change neither whether there is a point nor whether the cost has a bound.</summary>
    private Claim WithoutOptimum(SimplexOutcome outcome, SimplexEngine engine)
    {
        var (region, count) = (analysis.Region, analysis.Problem.VariableCount);
        if (outcome == SimplexOutcome.Infeasible)
        {
            // The conflict must be among the user's own constraints and bounds.
            var plain = new SimplexEngine(region.Polyhedron, context.Budget);
            if (plain.FindVertex() == SimplexOutcome.Infeasible)
                return new(SolveStatus.Infeasible, region) { Farkas = plain.InfeasibilityProof(), Units = plain.Scaling };
        }

        if (outcome != SimplexOutcome.Unbounded)
            return new(SolveStatus.Feasible, region) { Point = engine.KeptPoint?[..count], Caveat = context.Budget.Interruption };
        var approach = new Approach(engine.Ray()[..count], Ends: false, (int)analysis.Problem.Sense * double.NegativeInfinity);
        return InsideDomain(new(SolveStatus.Unbounded, region) { Point = engine.Point()[..count], Approach = approach }, engine.Scaling);
    }

    /// <summary>The search covers the points where a constraint's denominator is zero, which are outside the model. It steps in from one.</summary>
    private Claim InsideDomain(Claim claim, Scaling units)
    {
        var (region, point) = (analysis.Region, claim.Point!);
        var domain = new Domain(region.Guards, units, context.Budget);
        if (domain.VanishingAt(point) is null)
            return claim;
        var (inside, obstacle) = domain.Enter(region.Polyhedron, point);
        if (inside is null)
            return Domain.Undefined(region, obstacle!, context.Budget);
        return claim.Status == SolveStatus.Unbounded
            ? claim with
            {
                Point = inside,
            }
            : claim with
            {
                Status = SolveStatus.Feasible,
                Point = Dense.Between(point, inside, Nudge),
                Caveat = Caveat.BestIsUndefined,
            };
    }
}
