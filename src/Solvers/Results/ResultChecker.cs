using Plm.Solvers.Allocations;
using Plm.Solvers.Checking;

namespace Plm.Solvers.Results;

/// <summary>
/// Gives a claim its status. It evaluates the objective and the constraints as the user wrote them, and not as a method
/// has rewritten them. A claim whose evidence fails is cut down to what does hold.
/// </summary>
internal sealed class ResultChecker(Analysis analysis, Claim claim, double gap = SolveContext.DefaultGap)
{
    /// <summary>In the method's own units: what a constraint or a reduced cost may be off by when all its terms are near zero.</summary>
    private const double Floor = 1e-9;

    /// <summary>Smaller numbers are so near underflow that they have lost their digits.</summary>
    private const double Underflow = 1e-290;

    /// <summary>A rate or a gain is passed over only where it is this many times below the scale that the method's units give.</summary>
    private const double Trifle = 1000;

    private readonly Problem problem = analysis.Problem;
    private readonly Polyhedron polyhedron = claim.Region.Polyhedron;
    private readonly Tape tape = new(analysis.Problem.Objective);
    private readonly int sense = (int)analysis.Problem.Sense;

    /// <summary>The sum of the objective's absolute terms at the claim's point.</summary>
    private double magnitude;
    private Gradient? gradient;

    public SolveResult Check()
    {
        if (claim.Status == SolveStatus.Infeasible)
        {
            return Conflict() is { } conflict
                ? new(SolveStatus.Infeasible, claim.Caveat) { Conflict = conflict }
                : new(SolveStatus.Stopped, Caveat.RoundingError);
        }

        var value = claim.Point is null ? double.NaN : tape.At(claim.Point);
        if (!double.IsFinite(value) || !IsFeasible(claim.Point!) || claim.Region.Guards.Any(guard => guard.At(claim.Point) <= 0))
        {
            return new(
                SolveStatus.Stopped,
                claim.Status is SolveStatus.Stopped or SolveStatus.Feasible && claim.Caveat != Caveat.None
                    ? claim.Caveat
                    : Caveat.RoundingError
            );
        }

        magnitude = Magnitude(claim.Point!);

        // A bound that a checked point or limit beats is off by rounding error, or it is wrong.
        var reached = claim.Approach?.Limit ?? value;
        var bound = claim.Bound is not { } given
            ? null
            : (sense * (reached - given) / magnitude) switch
            {
                > 10 * Tolerances.Rounding => claim.Bound,
                >= -Tolerances.ExactGap => reached,
                _ => null,
            };
        var feasible = new SolveResult(SolveStatus.Feasible, claim.Caveat)
        {
            Objective = value + 0.0,
            Point = claim.Point,
            Bound = bound,
            Culprit = claim.Culprit,
        };
        return claim.Status switch
        {
            SolveStatus.Optimal when IsProven(value, bound) => feasible with
            {
                Status = SolveStatus.Optimal,
                Bound = bound ?? value + 0.0,
                Duals = claim.Certificate is { Cost: null } certificate ? Duals(certificate) : null,
                ReducedCosts = claim.Certificate is { Cost: null } ? ReducedCosts(claim.Certificate) : null,
                Ranges = claim.Ranges,
                Basis = claim.Basis,
            },
            SolveStatus.Unbounded when Approaches(value) => feasible with
            {
                Status = claim.Status,
                Objective = null,
                Ray = claim.Approach!.Direction,
            },
            SolveStatus.NotAttained when Approaches(value) && IsProven(reached, bound) => feasible with
            {
                Status = claim.Status,
                Objective = claim.Approach!.Limit,
                Bound = bound ?? claim.Approach.Limit,
                Ray = claim.Approach.Direction,
            },
            SolveStatus.Feasible or SolveStatus.Stopped => feasible,
            _ => feasible with { Caveat = Caveat.RoundingError },
        };
    }

    private bool IsClosed(double value, double? bound) =>
        bound is { } known
        && Math.Abs(value - known) is var distance
        && (distance <= gap * Math.Max(Math.Abs(value), Math.Abs(known)) || distance <= Tolerances.ExactGap * magnitude);

    /// <summary>A search gives a bound, and the simplex multipliers. An allocation gives both, and both must hold.</summary>
    private bool IsProven(double value, double? bound) =>
        analysis.Shape is AllocationShape ? IsClosed(value, bound) && IsCertified()
        : claim.Bound is not null ? IsClosed(value, bound)
        : analysis.Shape is PseudolinearShape && IsCertified();

    private bool IsCertified() => claim.Certificate is { } certificate && IsStationary(certificate);

    /// <summary>The tape must have been evaluated at the point.</summary>
    private double Magnitude(double[] point)
    {
        var operands = tape.Entries[^1].Operands;
        return Underflow
            + problem.Objective.Linear.MagnitudeAt(point)
            + problem.Objective.Terms.Select((term, k) => Math.Abs(term.Weight * tape.Values[operands[k]])).Sum();
    }

    private bool IsFeasible(double[] point)
    {
        for (var j = 0; j < point.Length; j++)
        {
            if (!(point[j] >= problem.Lower[j] && point[j] <= problem.Upper[j]))
                return false;
        }

        double[]? floors = null;
        for (var (i, count) = (0, problem.Constraints.Count); i < count; i++)
        {
            var (body, lower, upper, denominator) = problem.Constraints[i];
            var bottom = denominator?.Form.At(point) ?? 1;
            var value = bottom < 0 ? -body.At(point) : body.At(point);
            var (below, above) = ((lower * Math.Abs(bottom)) - value, value - (upper * Math.Abs(bottom)));
            if (
                (below > 0 || above > 0)
                && (below > 0 ? below : above) - (Tolerances.Feasibility * body.MagnitudeAt(point)) is > 0 and var excess
                && excess > (floors ??= Floors())[i]
            )
            {
                return false;
            }
        }

        return true;
    }

    private double[] Floors()
    {
        var floors = new double[problem.Constraints.Count + 1];
        for (var i = 0; i < polyhedron.RowCount && claim.Units is not null; i++)
            floors[claim.Region.Rows[i].Constraint] = Floor * claim.Units.RowUnit[i];
        return floors;
    }

    /// <summary>
    /// The reduced gradient may point only at bounds and rows that the point has reached, and what it could still gain
    /// elsewhere must be within the gap.
    /// </summary>
    private bool IsStationary(Certificate certificate)
    {
        var (point, multipliers, _) = certificate;
        var (reduced, magnitudes, scale, typical) = ReducedGradient(certificate);
        var (gain, lower, upper) = (0.0, polyhedron.Lower, polyhedron.Upper);
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            if (multipliers[i] is not (not 0 and var y))
                continue;
            gain += Math.Abs(y * (polyhedron.Rows.Dot(i, point) - (y > 0 ? polyhedron.RowLower[i] : polyhedron.RowUpper[i])));
            scale += Math.Abs(y) * polyhedron.Rows.Magnitude(i, point);
        }

        for (var j = 0; j < point.Length; j++)
        {
            var (rate, room) = (Math.Abs(reduced[j]), reduced[j] > 0 ? point[j] - lower[j] : upper[j] - point[j]);
            var floor = claim.Units is null ? 0 : Floor * typical / claim.Units.ColumnUnit[j];
            if (room == 0 || rate <= (Tolerances.ExactGap * (magnitudes[j] + Underflow)) + (floor / Trifle))
                continue;
            gain += double.IsFinite(room) || !(rate <= (Tolerances.Optimality * magnitudes[j]) + floor) ? rate * room : 0;
        }

        return double.IsFinite(gain) && gain <= Tolerances.ExactGap * (scale + (typical / Trifle) + Underflow);
    }

    /// <summary>A claim has one certificate, so this is worked out once.</summary>
    private Gradient ReducedGradient(Certificate certificate)
    {
        if (gradient is not null)
            return gradient;
        var (point, multipliers, cost) = certificate;
        var (reduced, magnitudes, units) = (new double[point.Length], new double[point.Length], claim.Units?.ColumnUnit);
        (cost is null ? tape : new(new(cost))).Gradient(point, reduced, magnitudes);
        var (scale, typical, sign) = (0.0, 0.0, cost is null ? sense : 1);
        for (var j = 0; j < point.Length; j++)
        {
            reduced[j] *= sign;
            scale += magnitudes[j] * Math.Abs(point[j]);
            typical = units is null ? 0 : Math.Max(typical, magnitudes[j] * units[j]);
        }

        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            if (multipliers[i] == 0)
                continue;
            polyhedron.Rows.AddLineTo(i, reduced, -multipliers[i]);
            polyhedron.Rows.AddMagnitudesTo(i, magnitudes, multipliers[i]);
        }

        return gradient = new(reduced, magnitudes, scale, typical);
    }

    private double[] ReducedCosts(Certificate certificate)
    {
        var (point, (reduced, magnitudes, _, _)) = (certificate.Point, ReducedGradient(certificate));
        var (costs, lower, upper) = (new double[point.Length], problem.Lower, problem.Upper);
        for (var j = 0; j < point.Length; j++)
        {
            if (point[j] == (reduced[j] > 0 ? lower[j] : upper[j]))
                costs[j] = Tolerances.Snap(sense * reduced[j], magnitudes[j], Tolerances.Vanishing);
        }

        return costs;
    }

    private double[] Duals(Certificate certificate)
    {
        var duals = new double[problem.Constraints.Count];
        for (var i = 0; i < polyhedron.RowCount; i++)
        {
            // Raising the limit of a ratio by one moves its multiplied row by the denominator.
            if (claim.Region.Rows[i] is var (constraint, multiplier) && constraint < duals.Length)
                duals[constraint] += sense * certificate.Multipliers[i] * (multiplier?.At(certificate.Point) ?? 1);
        }

        return duals;
    }

    /// <summary>The way must stay feasible, and far along it the objective must be better than at the start and short of the limit.</summary>
    private bool Approaches(double start)
    {
        var (point, (direction, ends, limit)) = (claim.Point!, claim.Approach!);
        if (ends ? !IsFeasible(Clamped(Dense.Moved(point, 1, direction))) : !IsRecession(direction))
            return false;
        if (problem.Objective.IsAffine && !ends)
            return sense * problem.Objective.Linear.SnappedAlong(direction) < 0;
        var line = tape.Along(point, direction);
        var best = (ends ? [1 - 1e-3, 1 - (double.IsFinite(limit) ? 1e-6 : 1e-9)] : new[] { 1, 1e3, 1e6, 1e9 })
            .Select(t => sense * line(t))
            .Where(value => !double.IsNaN(value))
            .DefaultIfEmpty(double.NaN)
            .Min();
        var slack = Tolerances.Feasibility * (magnitude + (double.IsFinite(limit) ? Math.Abs(limit) : 0));
        return best <= sense * start && best >= (sense * limit) - slack;
    }

    private double[] Clamped(double[] point) => Dense.Clamp(point, problem.Lower, problem.Upper);

    private bool IsRecession(double[] ray)
    {
        var size = claim.Units is null ? 0 : ray.Select((rate, j) => Math.Abs(rate) / claim.Units.ColumnUnit[j]).Max();
        return ray.Select((rate, j) => rate == 0 || double.IsInfinity(rate > 0 ? problem.Upper[j] : problem.Lower[j])).All(isFree => isFree)
            && Enumerable
                .Range(0, polyhedron.RowCount)
                .All(i =>
                {
                    var rate = polyhedron.Rows.Dot(i, ray);
                    return double.IsInfinity(rate > 0 ? polyhedron.RowUpper[i] : polyhedron.RowLower[i])
                        || Math.Abs(rate)
                            <= (Tolerances.Feasibility * polyhedron.Rows.Magnitude(i, ray))
                                + (Floor * size * (claim.Units?.RowUnit[i] ?? 0));
                });
    }

    private List<Limit>? Conflict()
    {
        var limits = claim switch
        {
            _ when Polyhedron.FirstCrossed(polyhedron.Lower, polyhedron.Upper) is >= 0 and var j =>
            [
                new(false, j, false),
                new(false, j, true),
            ],
            _ when Polyhedron.FirstCrossed(polyhedron.RowLower, polyhedron.RowUpper) is >= 0 and var i => [new(true, i, false)],
            { Farkas: { } multipliers } => FarkasProof.Of(polyhedron, multipliers) is { Shortfall: > 0 } proof ? proof.Limits : null,
            { Certificate: { Cost: { } guard } certificate } when IsStationary(certificate) => LimitsThatHold(guard, certificate),
            _ => null,
        };
        return limits
            ?.Select(limit => limit.IsRow ? new(true, claim.Region.Rows[limit.Index].Constraint, false) : limit)
            .Where(limit => !limit.IsRow || limit.Index < problem.Constraints.Count)
            .Distinct()
            .OrderBy(limit => (!limit.IsRow, limit.Index))
            .ToList();
    }

    /// <summary>The limits that keep a denominator at zero: those with a multiplier where its negative is least.</summary>
    private List<Limit> LimitsThatHold(LinearForm cost, Certificate certificate)
    {
        var rows = Enumerable.Range(0, polyhedron.RowCount).Where(i => certificate.Multipliers[i] != 0).ToList();
        var reduced = rows.Aggregate(
            cost,
            (form, i) => form.Plus(-certificate.Multipliers[i], polyhedron.Rows.Form(i), Tolerances.Vanishing)
        );
        return
        [
            .. rows.Select(i => new Limit(true, i, false)),
            .. reduced.Columns.Select((j, k) => new Limit(false, j, reduced.Coefficients[k] < 0)),
        ];
    }

    /// <param name="Reduced">The gradient of what is minimised, less the rows times their multipliers.</param>
    /// <param name="Magnitudes">The sum of the absolute terms of each entry.</param>
    /// <param name="Scale">The sum of the absolute terms of the gradient times the point.</param>
    /// <param name="Typical">The largest entry of the gradient, in the method's units.</param>
    private sealed record Gradient(double[] Reduced, double[] Magnitudes, double Scale, double Typical);
}
