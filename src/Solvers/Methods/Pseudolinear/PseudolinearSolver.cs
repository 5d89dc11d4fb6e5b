using Plm.Solvers.Checking;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Pseudolinear;

/// <summary>Solves a problem whose objective is a monotone function of one ratio, by minimising that ratio or its negative.</summary>
internal sealed class PseudolinearSolver
{
    private readonly Analysis analysis;
    private readonly PseudolinearShape shape;
    private readonly SolveContext context;
    private readonly Region region;
    private readonly SimplexEngine engine;
    private readonly Ratio minimized;
    private readonly bool isNormalized;

    /// <summary>What the simplex minimises: that ratio or, with its denominator fixed, its numerator.</summary>
    private readonly Ratio ratio;

    /// <summary>In a relaxation no point is known to be feasible, so all its pivots count as phase 1.</summary>
    public PseudolinearSolver(Analysis analysis, PseudolinearShape shape, SolveContext context, bool isRelaxation = false)
    {
        (this.analysis, this.shape, this.context, region) = (analysis, shape, context, analysis.Region);
        minimized = shape.Minimized(analysis.Problem.Sense);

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
        engine.Listener = new PivotReporter(engine, analysis.Problem, region, context)
        {
            LastPhase = isRelaxation ? 1 : 2,
            OfRatio = ValueAt,
        };
    }

    public static IEnumerable<Method> Methods =>
        from name in new[] { SolveMethod.Simplex, SolveMethod.Ujvari, SolveMethod.ConvexSimplex }
        select new Method(name, "an objective that is proven pseudolinear", analysis => Fit(analysis, name), name == SolveMethod.Simplex);

    public Claim Solve(SolveMethod method, byte[]? start)
    {
        var isWarm = method != SolveMethod.Simplex || (start is not null && engine.Restart(start));
        if (method != SolveMethod.Simplex)
        {
            var walk = new VertexWalk(engine, ratio, t => (int)analysis.Problem.Sense * ValueAt(t), context.Budget);
            walk.Run(testsNeighbours: method == SolveMethod.Ujvari);
        }

        var optimum = isWarm ? RatioSimplex.Minimize(engine, ratio) : RatioSimplex.MinimizeCold(engine, ratio, context.Budget);
        return optimum.Ending switch
        {
            RatioEnding.Infeasible when isNormalized => UndefinedAt(new double[engine.VariableCount]),
            RatioEnding.Infeasible => new(SolveStatus.Infeasible) { Farkas = engine.InfeasibilityProof() },
            RatioEnding.Undefined => UndefinedAt(engine.Point()),
            RatioEnding.Stopped or RatioEnding.Stuck => new(SolveStatus.Feasible)
            {
                Point = optimum.Point,
                Caveat = optimum.Ending == RatioEnding.Stuck ? Caveat.RoundingError : context.Budget.Caveat,
            },
            _ => Finish(optimum),
        };
    }

    private static Solver? Fit(Analysis analysis, SolveMethod method) =>
        analysis.Shape is PseudolinearShape shape
            ? (context, start) =>
                (method == SolveMethod.Simplex && start is not null ? WorkingRows.Solve(analysis, shape, context, start) : null)
                ?? new PseudolinearSolver(analysis, shape, context).Solve(method, start)
            : null;

    private double ValueAt(double level) => shape.ValueAt(analysis.Problem.Sense, level);

    private Claim Finish(RatioOptimum optimum)
    {
        var (point, level, problem) = (optimum.Point!, optimum.Value, analysis.Problem);

        // The row that fixes the scale has the level as its multiplier.
        var proof = isNormalized && optimum.Proof is { Multipliers: [.. var own, var last] } ? new(last, own) : optimum.Proof;
        var excess = double.IsFinite(level) ? minimized.Numerator.Plus(-level, minimized.Denominator, Tolerances.Vanishing) : null;
        var isDefined = excess is null || !shape.IsUndefinedAt(problem.Sense, level);
        var domain = new DefinedPoints(isDefined ? region.Guards : [.. region.Guards, excess!], engine.Scaling, context.Budget);
        var hasBest = optimum.Ending == RatioEnding.Optimal && isDefined;
        if (hasBest && domain.VanishingAt(point) is null)
            return Optimal(point, proof!, isVertex: true);
        if (hasBest && domain.Enter(region.Polyhedron.With(LinearRow.AtMost(excess!, 0)), point).Point is { } onFace && IsInModel(onFace))
            return Optimal(onFace, proof!, isVertex: false);
        var (inside, obstacle) = domain.Enter(region.Polyhedron, point);
        if (inside is null)
            return Undefined(obstacle!) with { Level = proof };
        var limit = shape.LimitAt(problem.Sense, level, inside);
        if (
            hasBest
            && DefinedPoints.StepIn(problem, analysis.Region, point, inside, limit) is var (near, loss)
            && loss <= context.Gap * Math.Abs(limit) / 2
        )
        {
            return new(SolveStatus.Optimal)
            {
                Point = near,
                Level = proof,
                Basis = engine.SaveBasis(),
            };
        }

        return new(double.IsInfinity(limit) ? SolveStatus.Unbounded : SolveStatus.NotAttained)
        {
            Point = inside,
            Approach = optimum.Ending is RatioEnding.Optimal or RatioEnding.Pole
                ? Approach.Between(inside, optimum.Pole ?? point)
                : new(optimum.Direction!),
            Level = proof,
        };
    }

    private bool IsInModel(double[] point) => Feasibility.Holds(analysis.Problem, analysis.Region, point);

    private Claim Optimal(double[] point, LevelProof proof, bool isVertex)
    {
        var hasRanges = context.WantsRanges && isVertex && shape.Curve is null && analysis.Finding is Proof { UsesEquations: false };
        var ranges = hasRanges ? new Sensitivity(engine, ratio).Ranges(analysis.Problem, region, context.Budget) : null;
        var basis = engine.SaveBasis();
        engine.Listener = null;
        return new(SolveStatus.Optimal)
        {
            Point = point,
            Level = proof,
            Ranges = ranges,
            Basis = basis,
            Multipliers = HasRates(proof) ? MultipliersAt(point, proof) : null,
        };
    }

    /// <summary>
    /// Where the ratio can be 0/0, a linear limit that moves at all lets the points near there take other values, so the optimum jumps and
    /// has no rate. The limit of a ratio constraint scales with the point, and keeps its rate.
    /// </summary>
    private bool HasRates(LevelProof proof)
    {
        var holdsLinearRow = proof.Multipliers.Where((y, i) => y != 0 && region.Rows[i].Multiplier is null).Any();
        if (!holdsLinearRow || minimized.IsAffine || !region.IsGuard(minimized.Denominator))
            return true;

        // Neither N - λ·D nor D is negative anywhere, so a mixture of them is zero only at 0/0.
        var sizes = (
            minimized.Numerator.MagnitudeAt(engine.Scaling.ColumnUnit),
            minimized.Denominator.MagnitudeAt(engine.Scaling.ColumnUnit)
        );
        var mixture = minimized.Numerator.Plus((sizes.Item1 / sizes.Item2) + Math.Abs(proof.Level) - proof.Level, minimized.Denominator);
        return !isNormalized && engine.MinimizeExactly(mixture) == SimplexOutcome.Optimal && mixture.SnappedAt(engine.Point()) > 0;
    }

    /// <summary>The multipliers for the objective's own gradient, which are the user's duals.</summary>
    private double[]? MultipliersAt(double[] point, LevelProof proof)
    {
        // The gradient of N/D is (N - λ·D)/D. Any other shape may differ from the objective by multiples of the equations.
        var denominator = minimized.Denominator.At(point);
        return analysis.Finding is AffineProof { IsLiteral: true } or RatioProof { IsLiteral: true }
            ? Array.ConvertAll(proof.Multipliers, y => y / denominator)
            : Multipliers.At(point, analysis.Problem, engine)?[..proof.Multipliers.Length];
    }

    /// <summary>Equations may have rewritten the denominator, and the proof must be about one that the user wrote.</summary>
    private Claim UndefinedAt(double[] point) =>
        Undefined(
            new DefinedPoints(region.Guards, engine.Scaling, context.Budget).Enter(analysis.Region.Polyhedron, point).Obstacle
                ?? minimized.Denominator
        );

    private Claim Undefined(LinearForm guard) => DefinedPoints.Undefined(analysis.Region.Polyhedron, guard, context.Budget);
}
