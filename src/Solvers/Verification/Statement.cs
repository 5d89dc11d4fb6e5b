using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Verification;

/// <summary>What a claim is about: the user's problem, and what its verdict has proven. No method has a part in it.</summary>
internal sealed class Statement(Problem problem, Region region, Shape? shape)
{
    /// <summary>A bound that is nearer than this may well be meant.</summary>
    private const double FarBound = 1e8;

    /// <summary>Relative: a curve that turns within so short a stretch does so by no more than its square.</summary>
    private const double ShortStretch = 2e-6;

    private Statement? whole;
    private Statement? source;
    private Lazy<Separation?>? separation;

    /// <summary>If the user's objective is a monotone function of this one: that function.</summary>
    private Func<double, double>? curve;

    /// <summary>Whether that function keeps its direction from one cost to another. The verdict shows it only for those that points have.</summary>
    private Func<double, double, bool>? isMonotone;

    public Problem Problem => problem;

    public Region Region => region;

    public Shape? Shape => shape;

    /// <summary>Whether only a search over whole numbers and indicators can solve it.</summary>
    public bool IsDiscrete { get; } = problem.IsDiscrete || shape is SumShape { Divisor: not null };

    /// <summary>The objective as a sum. An affine one counts, since data can leave a model without any of its terms.</summary>
    public SumShape Sum =>
        field ??= shape switch
        {
            _ when problem.Objective.IsAffine => new(problem.Objective.Linear.Times((int)problem.Sense), []),
            PseudolinearShape { Curve: null } one when one.Minimized(problem.Sense) is var (top, bottom) => bottom.IsConstant
                ? new(top.Times(1 / bottom.Constant), [])
                : new(top, []) { Divisor = new(bottom, 1, []) },
            ConvexShape convex => convex.AsSum(problem),
            _ => (SumShape)shape!,
        };

    /// <summary>If it is what a search has left of a user's problem: how the two are related.</summary>
    public Restriction? Restriction { get; private init; }

    /// <summary>Its blocks, if it is a sum of ratios that has them.</summary>
    public Separation? Separation => (separation ??= new(() => Separation.Of(this))).Value;

    /// <summary>Whether every point of the other has one here that is as good.</summary>
    public bool Covers(Statement other) => other == this || whole?.Covers(other) is true;

    /// <summary>The user's objective where the cost is so much.</summary>
    public double Reported(double cost) => (curve?.Invoke(cost) ?? (int)problem.Sense * cost) + 0.0;

    /// <summary>Whether a bound on the cost, below that of a known point, is one on the user's objective too.</summary>
    public bool Carries(double bound, double cost) =>
        isMonotone is null
        || (
            double.IsFinite(cost)
            && double.IsFinite(Reported(bound))
            && (cost - bound <= ShortStretch * Math.Abs(cost) || isMonotone(bound, cost))
        );

    /// <summary>
    /// A bound on this cost as one on the cost of a statement that this covers. A curve can magnify the rounding of its ratio without limit,
    /// so a point whose ratio is at the bound is the best.
    /// </summary>
    public Floor BoundOn(Statement other, Floor floor, double[]? point)
    {
        if (curve is null || other == this || !double.IsFinite(floor.Value))
            return floor;
        var tape = new Tape(problem.Objective);
        var isReached = point is not null && Math.Abs(tape.At(point) - floor.Value) <= Tolerances.Resolution * MagnitudeAt(tape, point);
        if (!isReached && !Carries(floor.Value, point is null ? double.PositiveInfinity : tape.At(point)))
            return Floor.None;
        var value = (int)other.Problem.Sense * (isReached ? new Tape(other.Problem.Objective).At(point) : curve(floor.Value));
        return Floor.Of(value, Math.Abs(value));
    }

    /// <summary>The same points, all equally good.</summary>
    public Statement WithoutObjective() =>
        new(problem with { Objective = new(LinearForm.Zero) }, region, new PseudolinearShape(Ratio.Of(LinearForm.Zero))) { source = this };

    /// <summary>The same without its far bounds, or null if it has none.</summary>
    public Statement? WithoutFarBounds()
    {
        var (lower, upper) = (problem.Lower, problem.Upper);
        double[] low =
        [
            .. lower.Select(
                (bound, j) => bound <= -FarBound && Polyhedron.MayStandForInfinity(-upper[j], -bound) ? double.NegativeInfinity : bound
            ),
        ];
        double[] high =
        [
            .. upper.Select(
                (bound, j) => bound >= FarBound && Polyhedron.MayStandForInfinity(lower[j], bound) ? double.PositiveInfinity : bound
            ),
        ];
        if (low.SequenceEqual(lower) && high.SequenceEqual(upper))
            return null;
        return new(
            problem with
            {
                Lower = low,
                Upper = high,
            },
            region with
            {
                Polyhedron = region.Polyhedron with { Lower = low, Upper = high },
            },
            shape
        )
        {
            whole = this,
        };
    }

    /// <summary>Whether it has a point wherever the other has one.</summary>
    public bool HasPointsOf(Statement other) => Covers(other) || whole?.source == other;

    /// <summary>
    /// The same optimum, with what wholeness implies at once: whole bounds, tighter rows, and a distance from zero for each denominator of
    /// whole variables. An objective that is a monotone function of a ratio gives way to that ratio.
    /// </summary>
    public Statement Rounded()
    {
        var (lower, upper, isWhole) = (problem.Lower.ToArray(), problem.Upper.ToArray(), new bool[problem.VariableCount]);
        foreach (var j in problem.Whole)
            (lower[j], upper[j], isWhole[j]) = (Math.Ceiling(lower[j]) + 0.0, Math.Floor(upper[j]), true);
        var gaps = region.Guards.Select(guard => (Guard: guard, Least: WholeForms.LeastPositive(guard, isWhole, lower, upper))).ToList();
        var rows = gaps.FindAll(gap => gap.Least is not null).ConvertAll(gap => LinearRow.AtLeast(gap.Guard, gap.Least!.Value));
        var polyhedron = WholeRows.Tightened(region.Polyhedron with { Lower = lower, Upper = upper }, isWhole);
        if (shape is SumShape { HasOnlyRatios: true } ratios && problem.Constraints.All(row => row is { Terms: [], Denominator: null }))
            rows.AddRange(WholeRows.Orders(problem, polyhedron, ratios));
        var inner = new Region(
            polyhedron.With(rows),
            [.. region.Rows, .. rows.Select(_ => new RowSource(problem.Constraints.Count, null))],
            [.. gaps.Where(gap => gap.Least is null).Select(gap => gap.Guard)]
        );
        var rounded = problem with { Lower = lower, Upper = upper };
        if (shape is not PseudolinearShape { Curve: not null } bent)
            return new(rounded, inner, shape) { whole = this };
        var index = bent.Minimized(problem.Sense);
        return new(rounded with { Sense = Sense.Minimize, Objective = FormulaOf(index) }, inner, new PseudolinearShape(index))
        {
            whole = this,
            curve = level => bent.ValueAt(problem.Sense, level),
            isMonotone = (low, high) =>
                bent.Curve.SlopeSignOn((int)problem.Sense * bent.Slope > 0 ? new(low, high) : new(-high, -low)) == bent.Slope,
        };
    }

    /// <summary>
    /// The part of an affine cost or one ratio that lies in a box, without the variables that are fixed there and the rows that always
    /// hold. It is to be minimised, and its rows keep the user's constraints as their sources.
    /// </summary>
    public Statement Within(double[] lower, double[] upper)
    {
        var (polyhedron, whole) = (region.Polyhedron, problem.Whole.ToHashSet());
        int[] kept = [.. Enumerable.Range(0, lower.Length).Where(j => lower[j] < upper[j])];
        var (isWhole, places) = (Array.ConvertAll(kept, whole.Contains), new int[lower.Length]);
        for (var k = 0; k < kept.Length; k++)
            places[kept[k]] = k;

        // A bound that rows imply for a continuous variable may be off by a rounding.
        var box = Polyhedron.Box(
            [.. kept.Select(j => (whole.Contains(j) ? lower : problem.Lower)[j])],
            [.. kept.Select(j => (whole.Contains(j) ? upper : problem.Upper)[j])]
        );
        var rows = (
            from i in Enumerable.Range(0, polyhedron.RowCount)
            let row = new LinearRow(Reduced(polyhedron.Rows.Form(i)), polyhedron.RowLower[i], polyhedron.RowUpper[i])
            let range = row.Form.RangeOver(box.Lower, box.Upper)
            where !row.Form.IsConstant && (range.Least < row.Lower || range.Greatest > row.Upper)
            select (Row: row, Source: region.Rows[i])
        ).ToList();
        var bottom = Reduced(Sum.Divisor?.Linear ?? LinearForm.One);
        var ratio = new Ratio(Reduced(Sum.Linear).Plus(Sum.Divisor?.Offset ?? 0, bottom), bottom);
        var smaller = new Problem(
            problem.Class,
            Sense.Minimize,
            FormulaOf(ratio),
            box.Lower,
            box.Upper,
            rows.ConvertAll(one => new Constraint(one.Row.Form, one.Row.Lower, one.Row.Upper))
        )
        {
            Whole = [.. Enumerable.Range(0, kept.Length).Where(k => isWhole[k])],
        };
        var inner = new Region(
            WholeRows.Tightened(box.With(rows.ConvertAll(one => one.Row)), isWhole),
            rows.ConvertAll(one => one.Source),
            []
        );
        return new(smaller, inner, new PseudolinearShape(ratio))
        {
            curve = Reported,
            isMonotone = isMonotone,
            Restriction = new(
                Restriction?.Problem ?? problem,
                Array.ConvertAll(kept, j => Restriction?.Columns[j] ?? j),
                Restriction?.Expanded(lower) ?? lower
            ),
        };

        LinearForm Reduced(LinearForm form)
        {
            var (left, constant) = (new LinearFormBuilder(), new Tally());
            constant.Add(form.Constant);
            foreach (var (j, coefficient) in form.Columns.Zip(form.Coefficients))
            {
                if (lower[j] < upper[j])
                    left.Add(coefficient, places[j]);
                else
                    constant.Add(coefficient, lower[j]);
            }

            return left.Build().WithConstant(constant.Value);
        }
    }

    /// <summary>
    /// The slice <c>Σ weight·D = 1</c> of the cone of the limits that are zero. If the objective does not depend on scale, some multiple
    /// of every point of the model is in it, and has the same value. Any other objective keeps its statement.
    /// </summary>
    public Statement Sliced(double[] weights)
    {
        if (shape is not SumShape { IsScaleFree: true, Ratios: var ratios } || weights.Length != ratios.Count || !weights.All(IsWeight))
            return this;
        var total = new LinearFormBuilder();
        foreach (var (term, weight) in ratios.Zip(weights))
            total.Add(weight, term.Ratio.Denominator);
        var slice = region.Polyhedron.LimitsThroughOrigin().With(new LinearRow(total.Build(), 1, 1));
        var lifted = new Constraint(LinearForm.Zero, 0, 0);
        return new(
            problem with
            {
                Lower = slice.Lower,
                Upper = slice.Upper,
                Constraints = [.. problem.Constraints.Select(_ => lifted)],
            },
            new(slice, [.. region.Rows, new(problem.Constraints.Count, null)], [.. region.Guards.Where(guard => guard.Constant == 0)]),
            shape
        )
        {
            whole = this,
        };

        static bool IsWeight(double weight) => weight is > 0 and < double.MaxValue;
    }

    /// <summary>The sum of the objective's absolute terms, as it was written or as a sum of ratios, whichever is more.</summary>
    public double MagnitudeAt(Tape objective, double[] point)
    {
        var (operands, terms, sum) = (objective.Entries[^1].Operands, problem.Objective.Terms, problem.Objective.Linear.MagnitudeAt(point));
        objective.At(point);
        for (var k = 0; k < terms.Length; k++)
            sum += Math.Abs(terms[k].Weight * objective.Values[operands[k]]);
        return shape switch
        {
            SumShape { HasOnlyRatios: true } ratios => Math.Max(sum, ratios.MagnitudeAt(point)),
            PseudolinearShape { Curve: null, Index: var (top, bottom) } => Math.Max(sum, top.MagnitudeAt(point) / bottom.At(point)),
            _ => sum,
        };
    }

    private static Formula FormulaOf(Ratio ratio) =>
        Formula.Of(new(Operation.Quotient, [new(ratio.Numerator), new(ratio.Denominator)], origin: 0));
}
