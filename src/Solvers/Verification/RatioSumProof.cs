namespace Plm.Solvers.Verification;

/// <summary>
/// The record of a search over boxes of ratios r and denominators s. Entry <c>2k</c> of a box is the range of ratio k in the objective
/// turned into one to maximise, and <c>2k + 1</c> that of its denominator.
/// <para>
/// Multipliers come in this order: the polyhedron's rows; for each ratio one that is not read and one for <c>D - s = 0</c>; for each
/// ratio those of the four <see cref="Corners"/>; and last, one for the row that keeps the cost below a cutoff.
/// </para>
/// </summary>
internal sealed class RatioSumProof : SearchProof
{
    private readonly Combination sum;
    private readonly double[] lower;
    private readonly double[] upper;
    private readonly int firstEntry;
    private Floor linearCost = Floor.None;

    /// <param name="statement">Its shape must be a sum of ratios.</param>
    /// <param name="weights">If the sum does not depend on scale, these can pick the slice <c>Σ weight·D = 1</c> of the rows' cone.</param>
    public RatioSumProof(Statement statement, double[]? weights = null)
        : base(statement)
    {
        (Goal, Polyhedron) = (((RatioSumShape)statement.Shape!).Times(-(int)statement.Problem.Sense), statement.Region.Polyhedron);
        if (
            Goal.IsScaleFree
            && weights?.Length == Goal.Ratios.Count
            && Array.TrueForAll(weights, weight => weight is > 0 and < double.MaxValue)
        )
        {
            // Some multiple of every point of the model is in the slice, and has the same value.
            var total = new LinearFormBuilder();
            foreach (var (ratio, weight) in Goal.Ratios.Zip(weights))
                total.Add(weight, ratio.Denominator);
            Polyhedron = Polyhedron.LimitsThroughOrigin().With(new LinearRow(total.Build(), 1, 1));
        }

        (lower, upper) = ImpliedBounds.Of(Polyhedron);
        (firstEntry, sum) = (lower.Length, new(lower.Length + (2 * Goal.Ratios.Count)));
        Array.Resize(ref lower, firstEntry + (2 * Goal.Ratios.Count));
        Array.Resize(ref upper, lower.Length);
        Interval[] whole = [new(double.NegativeInfinity, double.PositiveInfinity), new(0, double.PositiveInfinity)];
        Root = Open(new Box([.. Goal.Ratios.SelectMany(_ => whole)], double.NegativeInfinity));
    }

    /// <summary>At a corner (ρ, σ) of its ranges, the product <c>(r - ρ)·(s - σ) = N - ρ·s - σ·r + ρ·σ</c> has a known sign (McCormick).</summary>
    public static IReadOnlyList<(bool HighRatio, bool HighDenominator)> Corners { get; } =
    [(false, false), (true, true), (false, true), (true, false)];

    public RatioSumShape Goal { get; }

    public Polyhedron Polyhedron { get; }

    public Part Root { get; }

    public static ReadOnlySpan<Interval> RangesOf(Part part) => ((Box)part).Ranges;

    /// <summary>Takes a proof of the least value of minus the linear term.</summary>
    public void LimitLinearTerm(LevelProof proof) =>
        linearCost = Floor.Max(linearCost, proof.Least(Polyhedron, Ratio.Of(Goal.Linear.Times(-1)), sum));

    /// <summary>Takes a proof of the least value of an entry, or of its negative, over the whole polyhedron.</summary>
    public void Limit(Part part, int entry, bool isHigh, LevelProof proof)
    {
        var ratio = entry % 2 == 0 ? Goal.Ratios[entry / 2] : Ratio.Of(Goal.Ratios[entry / 2].Denominator);
        var floor = proof.Least(Polyhedron, isHigh ? ratio.Times(-1) : ratio, sum);
        Narrow((Box)part, entry, isHigh, floor.Lenient >= 0 && !floor.IsPositive ? 0 : floor.Value, 0);
    }

    /// <summary>The same within the part, from a relaxation's multipliers. A denominator that cannot be positive leaves no point.</summary>
    public void Limit(Part part, int entry, bool isHigh, double[] multipliers, double cutoff, double slack)
    {
        sum.Clear().Add(isHigh ? -1 : 1, firstEntry + entry);
        var floor = Combine((Box)part, multipliers, cutoff);
        if (isHigh && entry % 2 == 1 && floor.Lenient >= 0)
            Drop((Box)part);
        else
            Narrow((Box)part, entry, isHigh, floor.Value, slack);
    }

    /// <summary>Bounds a part by the ends of its ratios. To beat the cutoff, each ratio must make up what the others cannot.</summary>
    public void Propagate(Part part, double cutoff, double[] slacks)
    {
        var (box, floor) = ((Box)part, linearCost);
        for (var entry = 0; entry < box.Ranges.Length; entry += 2)
            floor += new Floor(-box.Ranges[entry].High, Math.Abs(box.Ranges[entry].High));
        Raise(box, floor);
        var spare = cutoff - floor.Value + (Tolerances.FewRoundings * floor.Terms);
        for (var entry = 0; entry < box.Ranges.Length && spare is > 0 and < double.PositiveInfinity; entry += 2)
        {
            if (Narrow(box, entry, isHigh: false, box.Ranges[entry].High - spare, slacks[entry]))
                GiveUp(cutoff);
        }
    }

    /// <summary>Bounds a part. An entry can leave the end of its range only as far as that bound has to spare.</summary>
    public void Bound(Part part, double[] multipliers, double cutoff, double[] slacks)
    {
        AddCost(sum.Clear(), 1);
        var (box, floor) = ((Box)part, Combine((Box)part, multipliers, cutoff));
        Raise(box, floor);
        var spare = cutoff - floor.Value + (Tolerances.FewRoundings * floor.Terms);
        for (var entry = 0; entry < box.Ranges.Length && floor.Value < cutoff && double.IsFinite(spare); entry++)
        {
            var (j, rate) = (firstEntry + entry, sum.RateOf(firstEntry + entry));
            var reach = sum.WorstValueOf(j, lower[j], upper[j]) + (spare / rate);
            if (
                Math.Abs(rate) > Tolerances.Vanishing * sum.TermsOf(j)
                && Narrow(box, entry, rate > 0, rate > 0 ? -reach : reach, slacks[entry])
            )
            {
                GiveUp(cutoff);
            }
        }
    }

    /// <summary>Drops a part if the multipliers show that no point of it beats the cutoff, and returns whether they do.</summary>
    public bool Refute(Part part, double[] multipliers, double cutoff)
    {
        sum.Clear();
        if (!Combine((Box)part, multipliers, cutoff).IsPositive)
            return false;
        Drop((Box)part);
        return true;
    }

    public (Part Below, Part Above) Split(Part part, int entry, double at)
    {
        var box = (Box)part;
        var (below, above) = (Open(new Box([.. box.Ranges], box.Least)), Open(new Box([.. box.Ranges], box.Least)));
        Narrow(below, entry, isHigh: true, -at, 0);
        Narrow(above, entry, isHigh: false, at, 0);
        Drop(box);
        return (below, above);
    }

    /// <summary>Takes a least value of the entry, or of its negative, and returns whether that was news.</summary>
    private static bool Narrow(Box box, int entry, bool isHigh, double least, double slack)
    {
        var ((low, high), end) = (box.Ranges[entry], least - Math.Abs(slack));
        if (isHigh ? !(-end < high) : !(end > low))
            return false;
        box.Ranges[entry] = isHigh ? new(low, Math.Max(low, -end)) : new(Math.Min(end, high), high);
        return true;
    }

    private void AddCost(Combination to, double factor)
    {
        to.Add(-factor, Goal.Linear);
        for (var k = 0; k < Goal.Ratios.Count; k++)
            to.Add(-factor, firstEntry + (2 * k));
    }

    private Floor Combine(Box box, double[] multipliers, double cutoff)
    {
        var (count, first) = (Goal.Ratios.Count, Polyhedron.RowCount);
        if (multipliers.Length != first + (6 * count) + 1)
            return Floor.None;
        sum.SubtractRows(Polyhedron, multipliers);
        for (var k = 0; k < count; k++)
        {
            var (r, s, ratio) = (firstEntry + (2 * k), firstEntry + (2 * k) + 1, Goal.Ratios[k]);
            ((lower[r], upper[r]), (lower[s], upper[s])) = (box.Ranges[2 * k], box.Ranges[(2 * k) + 1]);
            sum.Add(-multipliers[first + (2 * k) + 1], ratio.Denominator).Add(multipliers[first + (2 * k) + 1], s);
            for (var corner = 0; corner < Corners.Count; corner++)
            {
                var (y, (highRatio, highDenominator)) = (multipliers[first + (2 * count) + (4 * k) + corner], Corners[corner]);
                var (rho, sigma) = ((highRatio ? upper : lower)[r], (highDenominator ? upper : lower)[s]);
                if (y == 0 || y > 0 != (highRatio == highDenominator) || !double.IsFinite(rho) || !double.IsFinite(sigma))
                    continue;
                sum.Add(-y, ratio.Numerator).Add(y * rho, s);
                sum.Add(y * sigma, r);
                sum.AddConstant(-y * rho, sigma);
            }
        }

        if (multipliers[^1] < 0 && double.IsFinite(cutoff))
        {
            AddCost(sum, -multipliers[^1]);
            sum.AddConstant(multipliers[^1], cutoff);
            GiveUp(cutoff);
        }

        return sum.Over(lower, upper);
    }

    private sealed class Box(Interval[] ranges, double least) : Known(least)
    {
        public Interval[] Ranges => ranges;
    }
}
