using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Ratios;

/// <summary>
/// Ratios on the search tree. In a box of a ratio r and its denominator s, McCormick's four planes stand in for <c>n = r·s</c>. Their error
/// is the product of the two widths, so it falls quickly as the boxes shrink, whatever the number of variables.
/// </summary>
internal sealed class RatioHandler(RelaxationProof proof, Tree tree) : TermHandler
{
    /// <summary>A split lies this share of the way from the relaxation's point to the middle of the range.</summary>
    private const double TowardsMiddle = 0.25;

    /// <summary>The root is narrowed by linear programs while a round takes this share off its ranges. Later boxes do not repay that.</summary>
    private const double WorthAnotherRound = 0.2;

    /// <summary>Relative to its usual values: a narrowed range keeps this much slack for rounding error.</summary>
    private const double Narrowest = 1e-9;

    /// <summary>As a share of that slack: a narrower range is not split.</summary>
    private const double FinestSplit = 1.0 / 16;

    /// <summary>Relative to its size: a denominator this small may owe its ratio to the tolerances.</summary>
    private const double NearZero = 1e-6;

    /// <summary>A range far from zero has its planes again once one end is at most this many times the other.</summary>
    private const double Narrow = 1024;

    /// <summary>As a share of the gap: all the ratios together may be underrated by this much without a cut.</summary>
    private const double Harmless = 0.1;

    /// <summary>As shares of the gap: a round of cuts that closes this much is followed by another, and a ratio underrated by this much is split.</summary>
    private const double WorthCutting = 0.03;
    private const double WorthSplitting = 0.15;

    /// <summary>The cuts under a ratio of choices are weak while one end of its denominator's range is this many times the other.</summary>
    private const double Wide = 2;
    private const int MostSplits = 3;

    private readonly Product[] products = proof.Lifting.Products;
    private readonly Plane[] planes =
    [
        .. proof.Lifting.Products.SelectMany(
            (_, k) => new Plane[] { new(k, false, false), new(k, true, true), new(k, false, true), new(k, true, false) }
        ),
    ];

    private readonly RatioRanges ranges = new(proof, tree);

    /// <summary>By column: the largest end of its range that is not far, and the width of that range before the first split.</summary>
    private readonly double[] sizes = new double[proof.Lifting.ColumnCount];
    private readonly double[] firstWidths = new double[proof.Lifting.ColumnCount];

    private double lastValue = double.NegativeInfinity;

    private IEnumerable<Column> Columns => products.SelectMany(product => new[] { product.Value, product.Denominator });

    public static TermHandler? Of(RelaxationProof proof, Tree tree) =>
        proof.Lifting.Products.Length == 0 ? null : new RatioHandler(proof, tree);

    public override Claim? Prepare()
    {
        if (ranges.Find() is { } ending)
            return ending;
        foreach (var (column, size, usual) in ranges.Scales())
            (sizes[column], proof.Slack[column]) = (size, Narrowest * usual);
        return null;
    }

    public override IEnumerable<FurtherRow> Rows() =>
        from plane in planes
        let product = products[plane.Product]
        let form = new LinearForm(
            [product.Value, product.Denominator, product.Numerator],
            [sizes[product.Denominator], sizes[product.Value], 1],
            0
        )
        select new FurtherRow(LinearRow.AtLeast(form, double.NegativeInfinity), plane);

    /// <summary>To beat the cutoff, each ratio must make up what the linear term and the other ratios cannot.</summary>
    public override void Propagate() => proof.Bound(ranges.OfLinearTerm, tree.Best.Cutoff);

    public override void Relax(Relaxation relaxation)
    {
        foreach (var plane in planes)
        {
            var ((_, r, s, _), row) = (products[plane.Product], relaxation.RowOf(plane));
            var (values, denominators) = (relaxation.RangeOf(r), relaxation.RangeOf(s));
            var (rho, sigma) = plane.CornerOf(values, denominators);
            var exists = !IsFar(r, values, rho) && !IsFar(s, denominators, sigma);
            relaxation.Engine.SetLimits(
                row,
                exists && plane.IsPositive ? -rho * sigma : double.NegativeInfinity,
                exists && !plane.IsPositive ? -rho * sigma : double.PositiveInfinity
            );
            relaxation.Engine.SetEntry(row, r, exists ? -sigma : 0);
            relaxation.Engine.SetEntry(row, s, exists ? -rho : 0);
        }
    }

    public override bool Stem(Relaxation relaxation, double[] ray) =>
        products.Where(product => double.IsInfinity(proof.Lower[product.Value])).Select(ranges.LimitInPart).ToList().Contains(true);

    public override void Notice(Relaxation relaxation, double[] point)
    {
        ranges.Points.Offer(point[..proof.Statement.Problem.VariableCount]);
        LeaveZero(relaxation, point);
    }

    public override bool Tighten(Relaxation relaxation, double[] point)
    {
        // A round of cuts costs far less than narrowing does, so those go first while they pay.
        var value = proof.Cost.At(point);
        (var gain, lastValue) = (value - lastValue, value);
        if (gain > WorthCutting * (tree.Best.Cost - value) && Array.Exists(products, IsCut))
            return false;
        using var narrowing = new Narrowing(proof, relaxation, Columns, point, tree.Best.Cutoff, tree.Budget);
        var taken = 0.0;
        foreach (var upwards in new[] { false, true })
        {
            foreach (var column in Columns.Where(column => !narrowing.IsOver && !narrowing.IsReached(column, upwards)))
                taken += narrowing.Push(column, upwards);
        }

        return tree.IsDone || taken > WorthAnotherRound * 2 * products.Length;
    }

    public override IEnumerable<Cut> Refine(double[] point)
    {
        var slack = double.IsFinite(tree.Best.Cutoff) ? Harmless * (tree.Best.Cost - tree.Best.Cutoff) / products.Length : 0;
        foreach (var product in proof.Statement.IsDiscrete ? products : [])
        {
            var cut = product.AsBend is { } bend
                ? proof.Support(product, bend.Term.Form.At(point), point)
                : proof.Support(product, point, ratio => ChoiceCuts.Recipe(ratio, point[product.Denominator], point));
            if (cut?.Form.Measure(point) is var (miss, terms) && miss > Math.Max(slack, Tolerances.Resolution * terms))
                yield return cut;
        }
    }

    /// <summary>Splits the ratio that the relaxation underrates most, in whichever of its two ranges has shrunk less.</summary>
    public override IEnumerable<Branch> Propose(double[] point)
    {
        foreach (var column in proof.Focus == proof.Root ? Columns : [])
            firstWidths[column] = proof.RangeOf(column).Width;
        if (proof.Statement.IsDiscrete && SplitOffZero(point) is { } first)
            return [first];
        if (Array.TrueForAll(products, IsCut))
        {
            var least = WorthSplitting * (tree.Best.Cost - proof.Focus.Least);
            var wide = products.Where(one =>
                one.AsBend is null && proof.Upper[one.Denominator] > Wide * proof.Lower[one.Denominator] && Shortfall(one) > least
            );
            return wide.OrderByDescending(Shortfall).Take(MostSplits).Select(one => SplitNear(one.Denominator, point[one.Denominator]));
        }

        if (products.Where(one => !IsCut(one) && double.IsFinite(proof.Lower[one.Value])).MaxBy(Shortfall) is not { } product)
            return [];
        var (_, r, s, n) = product;
        var isAtZero = IsAtZero(product, point);
        var chosen = !isAtZero && !IsFar(s, proof.RangeOf(s), proof.Upper[s]) && Shrinkage(s) > Shrinkage(r) ? s : r;
        if (proof.RangeOf(chosen).Width <= FinestSplit * proof.Slack[chosen] || Shortfall(product) <= 0)
            return [];
        var (low, high) = NearPart(chosen, point[chosen]);
        var at = Math.Clamp(chosen == r ? (point[r] + (point[n] / point[s])) / 2 : point[s], low, high);
        return [new(chosen, isAtZero ? (low + high) / 2 : double.Lerp(at, (low + high) / 2, TowardsMiddle), 1, 1)];

        double Shortfall(Product one) =>
            IsAtZero(one, point) ? proof.RangeOf(one.Value).Width : (point[one.Numerator] / point[one.Denominator]) - point[one.Value];

        double Shrinkage(Column column) =>
            proof.RangeOf(column).Width / Math.Max(Narrowest * sizes[column], Math.Min(firstWidths[column], 2 * sizes[column]));
    }

    public override Claim Finish(Claim claim) =>
        claim is { Status: SolveStatus.Optimal, Point: { } point } && proof.Statement is { IsDiscrete: false, Sum.HasOnlyRatios: true }
            ? claim with
            {
                Multipliers = ranges.MultipliersAt(point),
            }
        : claim is { Status: SolveStatus.Optimal } && double.IsNegativeInfinity(proof.Least.Value) && ranges.PoleCulprit is { } culprit
            ? claim with
            {
                Status = SolveStatus.Feasible,
                Caveat = Caveat.NeedsClearance,
                Culprit = culprit,
            }
        : claim;

    /// <summary>Half way from a value to the middle of its range, on a scale of logarithms.</summary>
    private Branch SplitNear(Column column, double value) =>
        new(column, Math.Sqrt(value * Math.Sqrt(proof.Lower[column] * proof.Upper[column])), 1, 1) { IsUrgent = true };

    /// <summary>A ratio of choices, or a convex one, is exact at each whole point once it has been cut there, so its ranges need no fine splits.</summary>
    private bool IsCut(Product product) =>
        proof.Statement.IsDiscrete
        && (
            (product.AsBend is not null && proof.Lower[product.Denominator] > 0)
            || ChoiceRatio.Of(product, proof.Lifting.IsWhole, proof.Lower, proof.Upper) is not null
        );

    /// <summary>No split of a ratio's range gets away from a zero denominator, and one of its whole variables may. A pole needs them all settled.</summary>
    private Branch? SplitOffZero(double[] point) =>
        (
            from product in products
            let isEndless = double.IsInfinity(proof.Lower[product.Value])
            where isEndless || IsAtZero(product, point)
            from j in product.Ratio.Denominator.Columns.Concat(isEndless ? proof.Statement.Problem.Whole : product.Ratio.Numerator.Columns)
            where proof.Lifting.IsWhole[j] && proof.Lower[j] < proof.Upper[j]
            select (Branch?)new Branch(new(j), Math.Clamp(Math.Floor(point[j]) + 0.5, proof.Lower[j] + 0.5, proof.Upper[j] - 0.5), 0.5, 0.5)
        ).FirstOrDefault();

    /// <summary>Whether an end of a range is too far off for a plane, whose other terms it would swamp.</summary>
    private bool IsFar(Column column, Interval range, double end) =>
        !(Math.Abs(end) <= Math.Max(SimplexTolerances.Far * sizes[column], Narrow * Math.Abs(Math.Clamp(0, range.Low, range.High))));

    /// <summary>A column's range, in which a far end gives way to one that is only some way beyond the point.</summary>
    private Interval NearPart(Column column, double value)
    {
        var (range, reach) = (proof.RangeOf(column), 4 * Math.Max(sizes[column], Math.Abs(value)));
        return new(
            IsFar(column, range, range.Low) ? Math.Max(range.Low, Math.Min(range.High, value) - reach) : range.Low,
            IsFar(column, range, range.High) ? Math.Min(range.High, Math.Max(range.Low, value) + reach) : range.High
        );
    }

    private bool IsAtZero(Product product, double[] point) =>
        proof.Lower[product.Denominator] == 0 && point[product.Denominator] <= NearZero * sizes[product.Denominator];

    /// <summary>
    /// At 0/0 the relaxation gives a ratio any value in its range. The box counts only if some direction from there has those ratios in
    /// their ranges, and the way along it then has true values. The test lifts the box's other limits, so it holds at any scale.
    /// </summary>
    private void LeaveZero(Relaxation relaxation, double[] point)
    {
        var (engine, count) = (relaxation.Engine, proof.Statement.Problem.VariableCount);
        var vanishing = Array.FindAll(products, product => IsAtZero(product, point));
        foreach (var s in vanishing.Select(product => product.Denominator).TakeWhile(_ => !tree.IsDone))
        {
            relaxation.Load();
            foreach (var product in products)
                relaxation.SetRange(product.Denominator, new(0, double.PositiveInfinity));
            foreach (var product in products.Except(vanishing))
                relaxation.SetRange(product.Value, new(double.NegativeInfinity, double.PositiveInfinity));

            // This holds the denominator down without the planes that such an end would bring.
            relaxation.Fit();
            engine.SetBounds(s, 0, sizes[s]);
            if (engine.MinimizeExactly(LinearForm.Variable(s).Times(-1)) != SimplexOutcome.Optimal)
                continue;
            if (engine.ValueOf(s) <= proof.Slack[s])
                proof.Limit(s, isUpper: true, relaxation.EvidenceOf(SimplexOutcome.Optimal), double.PositiveInfinity);
            else
                ranges.Points.Offer(point[..count], side: engine.Point()[..count]);
        }
    }
}
