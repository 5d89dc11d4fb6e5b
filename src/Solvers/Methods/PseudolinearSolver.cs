using Plm.Solvers.Checking;
using Plm.Solvers.Presolve;
using Plm.Solvers.Results;
using Plm.Solvers.Simplex;

namespace Plm.Solvers.Methods;

/// <summary>Solves a problem whose objective is a monotone function of one ratio, by minimising that ratio or its negative.</summary>
internal sealed class PseudolinearSolver
{
    private readonly Analysis analysis;
    private readonly PseudolinearShape shape;
    private readonly SolveContext context;
    private readonly Region region;
    private readonly SimplexEngine engine;

    /// <summary>The index times this is what is minimised.</summary>
    private readonly int direction;
    private readonly Ratio minimized;
    private readonly bool isNormalized;

    /// <summary>What the simplex minimises: that ratio or, with its denominator fixed, its numerator.</summary>
    private readonly Ratio ratio;

    /// <summary>In a relaxation no point is known to be feasible, so all its pivots count as phase 1.</summary>
    public PseudolinearSolver(Analysis analysis, PseudolinearShape shape, SolveContext context, bool isRelaxation = false)
    {
        (this.analysis, this.shape, this.context, region) = (analysis, shape, context, analysis.Region);
        direction = (int)analysis.Problem.Sense * shape.Slope;
        minimized = shape.Index.Times(direction);

        // On a cone such a ratio depends only on the direction, and the one vertex is 0/0. Fixing the denominator picks a scale.
        isNormalized =
            minimized is { IsAffine: false, Numerator.Constant: 0, Denominator.Constant: 0 }
            && region.Polyhedron.IsCone
            && region.Guards.All(guard => guard.Constant == 0);
        if (isNormalized)
        {
            var scaleRow = new RowSource(analysis.Problem.Constraints.Count, null);
            region = new(region.Polyhedron.With(new LinearRow(minimized.Denominator, 1, 1)), [.. region.Rows, scaleRow], region.Guards);
        }

        ratio = isNormalized ? Ratio.Of(minimized.Numerator) : minimized;
        engine = new(region.Polyhedron, context.Budget, minimized.Guide);
        engine.Listener = new PivotReporter(engine, analysis.Problem, region, context) { LastPhase = isRelaxation ? 1 : 2 };
    }

    public Claim Solve(SolveMethod method, byte[]? start)
    {
        RatioOptimum? presolved = null;
        if (method == SolveMethod.Simplex && start is not null && engine.Basis.Fits(start))
            engine.Restart(start);
        else if (method == SolveMethod.Simplex && Presolver.Reduce(region.Polyhedron, ratio, context.Budget) is { } reduced)
            presolved = StartFrom(reduced);
        if (method != SolveMethod.Simplex)
        {
            new VertexWalk(engine, ratio, t => (int)analysis.Problem.Sense * ValueAt(t), context.Budget).Run(
                testsNeighbours: method == SolveMethod.Ujvari
            );
        }

        var optimum = RatioSimplex.Minimize(engine, ratio, presolved is { Ending: RatioEnding.NotAttained } ? presolved.Direction : null);
        optimum = optimum is { Ending: RatioEnding.Stopped, Point: null } ? optimum with { Point = presolved?.Point } : optimum;
        var claim = optimum.Ending switch
        {
            RatioEnding.Infeasible when isNormalized => Undefined(minimized.Denominator),
            RatioEnding.Infeasible => new(SolveStatus.Infeasible, region) { Farkas = engine.InfeasibilityProof() },
            RatioEnding.Undefined => Undefined(minimized.Denominator),
            RatioEnding.Stopped or RatioEnding.Stuck => new(SolveStatus.Feasible, region)
            {
                Point = optimum.Point,
                Caveat = optimum.Ending == RatioEnding.Stuck ? Caveat.RoundingError : context.Budget.Caveat,
            },
            _ => Finish(optimum),
        };
        return claim with { Units = claim.Units ?? engine.Scaling };
    }

    /// <summary>Solves the smaller program, and gives its basis to the engine. Returns its point and ray in the original variables.</summary>
    private RatioOptimum StartFrom(ReducedProgram reduced)
    {
        var smaller = new SimplexEngine(reduced.Polyhedron, context.Budget, reduced.Ratio.Guide);
        smaller.Listener = new PivotReporter(smaller, analysis.Problem, region, context) { Presolved = (reduced, ValueAt) };
        var optimum = RatioSimplex.Minimize(smaller, reduced.Ratio);
        if (reduced.Statuses(smaller.Basis.Save()) is var statuses && engine.Basis.Fits(statuses))
            engine.Restart(statuses);
        return optimum with
        {
            Point = optimum.Point is null
                ? null
                : Dense.Clamp(reduced.Values(optimum.Point, isDirection: false), region.Polyhedron.Lower, region.Polyhedron.Upper),
            Direction = optimum.Direction is null ? null : reduced.Values(optimum.Direction, isDirection: true),
        };
    }

    private double ValueAt(double level) => shape.Curve?.At(direction * level) ?? direction * level;

    private Claim Finish(RatioOptimum optimum)
    {
        var (point, level) = (optimum.Point!, optimum.Value);
        var excess = double.IsFinite(level) ? minimized.Numerator.Plus(-level, minimized.Denominator, Tolerances.Vanishing) : null;
        var isDefined = excess is not null && double.IsFinite(ValueAt(level));
        var domain = new Domain(excess is null || isDefined ? region.Guards : [.. region.Guards, excess], engine.Scaling, context.Budget);
        if (optimum.Ending == RatioEnding.Optimal && isDefined)
        {
            var onFace = domain.VanishingAt(point) is null
                ? point
                : domain.Enter(region.Polyhedron.With(LinearRow.AtMost(excess!, 0)), point).Point;
            if (onFace is not null)
            {
                var hasRanges =
                    context.WantsRanges && onFace == point && shape.Curve is null && analysis.Finding is Proof { UsesEquations: false };
                var ranges = hasRanges ? new Sensitivity(engine, ratio).Ranges(analysis.Problem, region, context.Budget) : null;
                return new(SolveStatus.Optimal, region)
                {
                    Point = onFace,
                    Ranges = ranges,
                    Basis = engine.Basis.Save(),
                    Certificate = Certify(onFace, excess!),
                };
            }
        }

        var (inside, obstacle) = domain.Enter(region.Polyhedron, point);
        if (inside is null)
            return Undefined(obstacle!);
        var ends = optimum.Ending is RatioEnding.Optimal or RatioEnding.Pole;
        var way = !ends
            ? optimum.Direction!
            : Dense.Difference(optimum.Ending == RatioEnding.Pole ? Dense.Moved(point, 1, optimum.Direction) : point, inside);
        var limit = shape.Curve?.LimitAt(direction * level, shape.Index.At(inside)) ?? direction * level;
        return new(double.IsInfinity(limit) ? SolveStatus.Unbounded : SolveStatus.NotAttained, region)
        {
            Point = inside,
            Approach = new(way, ends, limit),
            Caveat = ends ? Caveat.AtPole : Caveat.None,
            Certificate = new(
                engine.Point(),
                excess is null ? new double[region.Polyhedron.RowCount] : engine.Duals(),
                excess ?? LinearForm.Zero
            ),
        };
    }

    /// <summary>The multipliers for the objective's own gradient, which are the user's duals.</summary>
    private Certificate Certify(double[] point, LinearForm excess)
    {
        var multipliers = engine.Duals();
        if (analysis.Finding is AffineProof { IsLiteral: true } or RatioProof { IsLiteral: true })
        {
            // The gradient of N/D is (N - λ·D)/D, and the row that fixes the scale has taken the part of λ.
            var denominator = minimized.Denominator.At(point);
            if (isNormalized)
                multipliers[^1] = 0;
            return new(point, Array.ConvertAll(multipliers, y => y / denominator));
        }

        // The shape may differ from the objective by multiples of the equations, which change the duals.
        engine.Listener = null;
        return Multipliers.At(point, analysis.Problem, engine) ?? new(point, multipliers, isNormalized ? minimized.Numerator : excess);
    }

    private Claim Undefined(LinearForm guard) => Domain.Undefined(analysis.Region, guard, context.Budget);
}
