using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Fixed charges on the search tree. The relaxation pays an undecided charge in the share <c>y ≥ z/U</c>. That is a row only while some
/// cut has y. Otherwise <c>y = z/U</c>, so the charge is just a slope on z, and the program stays as small as it can be.
/// Searches for points take turns with the tree by counts of work and never by the clock, so a run that ends at a pivot limit repeats exactly.
/// </summary>
internal sealed class ChargeHandler(RelaxationProof proof, Tree tree) : TermHandler
{
    /// <summary>A share this near to zero or one is not split.</summary>
    private const double Whole = 1e-9;

    private readonly ChargedProgram program = new(proof.Lifting);

    /// <summary>The ties that the relaxation always has, by their indicators: those of the indicators in conditions.</summary>
    private readonly Dictionary<int, Tie> standing = proof
        .Conditions.SelectMany(condition => condition.Form.Columns)
        .Where(y => y >= proof.Lifting.ColumnCount)
        .Distinct()
        .ToDictionary(y => y, _ => new Tie());
    private PointSearch? points;
    private bool isTightened;

    private ChargeCuts Cuts => field ??= new(proof, program, tree.Budget);

    public static TermHandler? Of(RelaxationProof proof, Tree tree) =>
        proof.Lifting is { Charged: [], Conditions: [] } ? null : new ChargeHandler(proof, tree);

    public override Claim? Prepare()
    {
        // Its searches for points go from vertex to vertex, and know nothing of wholeness or of conditions.
        if (proof.Statement.IsDiscrete)
            return null;
        var (reader, engine) = (new PointReader(tree), program.NewEngine(proof, tree.Budget));
        var reporter = reader.Watch(engine, program.Region);
        if (program.Open(proof, tree, engine) is { } ending)
            return ending;
        reader.Offer(engine);
        engine.KeepsPoints = false;
        points = tree.IsDone ? null : new(program, new(program, engine, reader), program.NearPartOf(proof.Upper), tree, reporter);
        points?.Start();
        return null;
    }

    public override IEnumerable<FurtherRow> Rows() =>
        proof
            .Conditions.Select(condition => new FurtherRow(LinearRow.AtMost(condition.Form, 0), condition))
            .Concat(standing.Select(pair => new FurtherRow(TieOf(new(pair.Key)), pair.Value)));

    public override FurtherRow? RowFor(Column indicator) =>
        !standing.ContainsKey(indicator) && TieOf(indicator) is { Upper: 0 } tie ? new(tie, null, Partner: indicator) : null;

    public override void Relax(Relaxation relaxation)
    {
        foreach (var (y, tie) in standing)
        {
            var (row, (reach, limit)) = (relaxation.RowOf(tie), ReachOf(new(y)));
            relaxation.Engine.SetEntry(row, new(y), -reach);
            relaxation.Engine.SetLimits(row, double.NegativeInfinity, limit);
        }

        foreach (var z in program.Charged)
        {
            var y = program.IndicatorOf(z);
            if (relaxation.IsInCut(y) || relaxation.Slopes[y] < 0)
                continue;
            (var charge, relaxation.Slopes[y]) = (relaxation.Slopes[y], 0);
            if (relaxation.Lower[y] == 1)
                relaxation.Constant += charge;
            else if (relaxation.Upper[z] > 0)
                relaxation.Slopes[z] += charge / program.ReachOf(z, relaxation.Upper[z]);
        }
    }

    public override void Complete(Relaxation relaxation, double[] point)
    {
        foreach (var z in program.Charged)
        {
            if (program.IndicatorOf(z) is var y && !relaxation.IsInCut(y) && relaxation.Slopes[y] == 0)
                point[y] = relaxation.Lower[y] == 1 ? 1 : Math.Min(1, point[z] / program.ReachOf(z, relaxation.Upper[z]));
        }
    }

    public override void Notice(Relaxation relaxation, double[] point) => points?.Notice(point, isRoot: proof.Focus == proof.Root);

    public override bool Tighten(Relaxation relaxation, double[] point)
    {
        if (isTightened)
            return false;
        Capacities.Tighten(proof, program, relaxation, point, tree.Best.Cost, tree.Budget);
        return isTightened = true;
    }

    public override IEnumerable<Cut> Separate(Relaxation relaxation, double[] point) => Cuts.BrokenAt(point);

    public override IEnumerable<Branch> Propose(double[] point)
    {
        foreach (var z in program.Charged)
        {
            var (y, isUsed) = (program.IndicatorOf(z), point[z] > SimplexTolerances.Residual * program.Units.ColumnUnit[z]);
            var isIdle =
                !isUsed && program.Divisor is not null && proof.Cost.CoefficientOf(y) <= 0 && program.Divisor.CoefficientOf(y) != 0;
            if (proof.Lower[y] < proof.Upper[y] && (point[y] < 1 - Whole || isIdle) && (point[y] > Whole || isUsed))
                yield return new(y, 0.5, point[y], 1 - point[y]);
        }
    }

    public override IEnumerable<Branch> ProposeWayIn(double[] point, double[] inside) =>
        program
            .Charged.Where(z => inside[z] > 0 && point[z] <= 0 && proof.RangeOf(program.IndicatorOf(z)).Width > 0)
            .Select(z => new Branch(program.IndicatorOf(z), 0.5, 0, 1))
            .Take(1);

    public override void Improve(long effort) => points?.TakeTurn(effort);

    private LinearRow TieOf(Column indicator) =>
        ReachOf(indicator) is var (reach, limit)
            ? LinearRow.AtMost(new([program.ChargedBy(indicator), indicator], [1, -reach], 0), limit)
            : default;

    /// <summary>The row <c>z - Reach·y ≤ Limit</c>. It has no limit while the column's bound is far, or zero.</summary>
    private (double Reach, double Limit) ReachOf(Column indicator)
    {
        var z = program.ChargedBy(indicator);
        var most = proof.RootRangeOf(z).High;
        return most > 0 && !program.IsFar(z, most) ? (program.ReachOf(z, most), 0) : (program.Units.ColumnUnit[z], double.PositiveInfinity);
    }

    /// <summary>The proof knows for itself what a tie says.</summary>
    private sealed class Tie : Inequality;
}
