using Plm.Solvers.Allocations;
using Plm.Solvers.FixedCharges;

namespace Plm.Solvers.Checking;

/// <summary>Holds a problem to the class that it declares, on its feasible set. The build, the command and the server all call this.</summary>
internal static class Checker
{
    /// <summary>Each takes a linear program, and is only for a warning.</summary>
    private const int MostForcingRatios = 20;

    public static Analysis Analyze(Problem problem, Budget budget, KnownRegion? known = null)
    {
        try
        {
            var region = (known ?? new()).Of(problem, budget);
            var (ranges, tape) = (new Ranges(region.Polyhedron, budget), new Tape(problem.Objective));
            var denominators = new Denominators(ranges);
            denominators.CheckAll(tape);
            var (finding, shape) = Decide(problem, region, ranges, denominators);
            return new(problem, finding, region with { Guards = (LinearForm[])[.. region.Guards, .. denominators.Guards] }, shape)
            {
                ForcingRatios = shape is FixedChargeShape charges ? ForcingRatios(charges, region, ranges) : [],
            };
        }
        catch (Exception error) when (error is FindingException or OverdueException or ArithmeticException)
        {
            // Numbers near 1e308 overflow on the way, and what is left of them has no sign.
            return new(
                problem,
                (error as FindingException)?.Finding ?? new Unfinished(RanOutOfTime: error is OverdueException),
                Region.OfLinearConstraints(problem),
                null
            );
        }
    }

    private static (Finding, Shape?) Decide(Problem problem, Region region, Ranges ranges, Denominators denominators)
    {
        var objective = problem.Objective;
        if (objective.IsAffine && !(objective.IsConstant && problem.Class == ModelClass.Allocation))
            return (new AffineProof(objective.Linear, IsLiteral: true), new PseudolinearShape(Ratio.Of(objective.Linear)));
        if (problem.Class is ModelClass.FixedCharge or ModelClass.Allocation)
            return DecideByShape(problem, ranges, denominators);
        if (ranges.IsKnownEmpty)
            return Empty;
        if (
            objective is { Linear.IsConstant: true, Terms: [var (weight, node)] }
            && node is { Operation: Operation.Quotient, Arguments: [{ IsAffine: true } top, { IsAffine: true } bottom] }
        )
        {
            var sign = denominators.SignOf(bottom.Linear, node.Origin);
            var positive = bottom.Linear.Times(sign.Sign);
            var ratio = new Ratio(top.Linear.Times(weight * sign.Sign).Plus(objective.Linear.Constant, positive), positive);
            return (new RatioProof(ratio, sign, IsLiteral: true), new PseudolinearShape(ratio));
        }

        var plain = new Prover(objective, ranges, denominators, null);
        if (plain.Prove() is { } proof)
            return proof;
        var hull = new AffineHull(region.Polyhedron, ranges.Budget);
        var reduced =
            hull.IsEverything || plain.Normal.Withstands(hull, problem.VariableCount)
                ? plain
                : new Prover(objective, ranges, denominators, hull);
        if (reduced != plain && reduced.Prove() is { } byEquations)
            return byEquations;
        var normal = plain.Normal.IsRatioSum ? plain.Normal : reduced.Normal;
        if (problem.Class == ModelClass.RatioSum && normal.IsRatioSum)
            return (new ShapeProof(normal.Fractions.Count), normal.AsRatioSum());

        // Inequalities can force equations that nobody wrote. Looking for a point inside the set finds them.
        if (ranges.IsKnownEmpty || Interior.Find(region.Polyhedron, ranges.Budget) is not { } interior)
            return Empty;
        if (interior.Polyhedron != region.Polyhedron)
        {
            hull = new(interior.Polyhedron, ranges.Budget);
            if (new Prover(objective, ranges, denominators, hull).Prove() is { } byImpliedEquations)
                return byImpliedEquations;
        }

        ranges.Budget.Poll();
        var fitting = FittingClass(problem, normal);
        ranges.Budget.Poll();
        if (problem.Class == ModelClass.RatioSum)
            return (new OutsideClass(normal.Culprit, fitting), null);
        var witness = new WitnessSearch(objective, interior, hull, ranges, [.. region.Guards, .. denominators.Guards]).Run();
        return (new NotPseudolinear(witness, witness is null ? normal.Culprit : Blame(objective, witness), fitting, reduced.Half), null);
    }

    private static (Finding, Shape?) DecideByShape(Problem problem, Ranges ranges, Denominators denominators)
    {
        try
        {
            if (problem.Class == ModelClass.Allocation && AllocationReader.Read(problem) is var allocation)
                return (new AllocationProof(allocation.Supplies.Length, allocation.LogValues.Length), allocation);
            var shape = new CostReader(problem.Objective, problem.Sense).Shape(ranges);
            return (new ShapeProof(shape.Costs.Count), shape);
        }
        catch (FindingException stop) when (stop.Finding is OutsideClass outside)
        {
            var normal = new Expander(denominators, null).Normalize(problem.Objective);
            return (outside with { FittingClass = FittingClass(problem, normal) }, null);
        }
    }

    private static List<int> ForcingRatios(FixedChargeShape shape, Region region, Ranges ranges)
    {
        if (region.Guards.Count == 0)
            return [];
        var charged = shape
            .Costs.Where(cost => cost is { Quantity.Constant: 0, Segments: [{ Charge: > 0 }, ..] })
            .SelectMany(cost => cost.Quantity.Columns)
            .ToHashSet();
        return
        [
            .. region
                .Rows.Where(row => row.Multiplier is { Constant: 0 } form && form.Columns.All(charged.Contains) && region.IsGuard(form))
                .Take(MostForcingRatios)
                .Where(row => ranges.Least(Ratio.Of(row.Multiplier!)) is { Value: <= 0 })
                .Select(row => row.Constraint),
        ];
    }

    /// <summary>An objective that only its constraints keep from being an allocation still has that shape, and declaring it names them.</summary>
    private static ModelClass? FittingClass(Problem problem, NormalForm normal) =>
        ObstacleTo(() => AllocationReader.Read(problem)) switch
        {
            null => ModelClass.Allocation,
            _ when normal.IsRatioSum => ModelClass.RatioSum,
            BadAllocation { Constraint: >= 0 } or BadAllocation { Fault: AllocationFault.NoSupply } => ModelClass.Allocation,
            _ => ObstacleTo(() => new CostReader(problem.Objective, problem.Sense)) is null ? ModelClass.FixedCharge : null,
        };

    private static Finding? ObstacleTo(Func<object> read)
    {
        try
        {
            read();
            return null;
        }
        catch (FindingException stop)
        {
            return stop.Finding;
        }
    }

    private static (Finding, Shape?) Empty => (new EmptySetProof(), new PseudolinearShape(Ratio.Of(LinearForm.Zero)));

    /// <summary>The term that bends most the way that the objective does along the witness.</summary>
    private static int Blame(Formula objective, Counterexample witness)
    {
        var (share, tape, bends) = (witness.Share, new Tape(objective), new double[objective.Terms.Length]);
        foreach (var (point, factor) in new[] { (witness.Between, 1), (witness.A, share - 1), (witness.B, -share) })
        {
            tape.At(point);
            for (var k = 0; k < bends.Length; k++)
                bends[k] += factor * objective.Terms[k].Weight * tape.Values[tape.Entries[^1].Operands[k]];
        }

        var sign = Math.Sign(witness.ValueBetween - witness.ValueAtA);
        return objective.Terms[Enumerable.Range(0, bends.Length).MaxBy(k => sign * bends[k])].Node.Origin;
    }
}
