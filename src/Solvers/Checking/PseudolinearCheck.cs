using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Checking;

internal sealed class PseudolinearClass() : ProblemClass(ModelClass.Pseudolinear, "pseudolinear on the feasible set")
{
    public override bool MayFit(Sketch sketch) => sketch.Degree <= Degree.OneRatio;

    /// <summary>Every other class takes what is pseudolinear, or says which terms it lacks.</summary>
    public override Fit FitOf(Subject subject) => Fit.None;

    public override (Finding, Shape?) Decide(Subject subject)
    {
        var check = new PseudolinearCheck(subject);
        return check.Prove() ?? check.ProveInside() ?? (check.Refute(), null);
    }
}

/// <summary>Tries to prove an objective pseudolinear, with ever more help from the constraints, and then to refute that. The steps go in order.</summary>
internal sealed class PseudolinearCheck(Subject subject)
{
    private readonly Formula objective = subject.Problem.Objective;
    private readonly Ranges ranges = subject.Ranges;
    private AffineHull? hull;
    private Interior? interior;
    private Half half;

    private static (Finding, Shape?) Empty => (new EmptySetProof(), new PseudolinearShape(Ratio.Of(LinearForm.Zero)));

    /// <summary>From the formula, and then with the equations that are written.</summary>
    public (Finding, Shape?)? Prove()
    {
        if (ranges.IsKnownEmpty)
            return Empty;
        if (AsLiteralRatio() is { } literal)
            return literal;
        var plain = new Prover(objective, ranges, subject.Denominators, null);
        if (plain.Prove() is { } proof)
            return proof;
        hull = new(subject.Region.Polyhedron, ranges.Budget);
        var isIdle = hull.IsEverything || plain.Normal.Withstands(hull, subject.Problem.VariableCount);
        var reduced = isIdle ? plain : new Prover(objective, ranges, subject.Denominators, hull);
        (subject.Normal, half) = (plain.Normal.IsRatioSum ? plain.Normal : reduced.Normal, reduced.Half);
        return isIdle ? null : reduced.Prove();
    }

    /// <summary>Inequalities can force equations that nobody wrote. Looking for a point inside the set finds them.</summary>
    public (Finding, Shape?)? ProveInside()
    {
        if (ranges.IsKnownEmpty || (interior = Interior.Find(subject.Region.Polyhedron, ranges.Budget)) is null)
            return Empty;
        if (interior.Polyhedron == subject.Region.Polyhedron)
            return null;
        hull = new(interior.Polyhedron, ranges.Budget);
        return new Prover(objective, ranges, subject.Denominators, hull).Prove();
    }

    public NotPseudolinear Refute()
    {
        var witness = new WitnessSearch(
            objective,
            interior!,
            hull!,
            ranges,
            [.. subject.Region.Guards, .. subject.Denominators.Guards]
        ).Run();
        return new(witness, witness is null ? subject.Normal.Culprit : Blame(witness), null, half);
    }

    private (Finding, Shape?)? AsLiteralRatio()
    {
        if (
            objective is not { Linear.IsConstant: true, Terms: [var (weight, node)] }
            || node is not { Operation: Operation.Quotient, Arguments: [{ IsAffine: true } top, { IsAffine: true } bottom] }
        )
        {
            return null;
        }

        var sign = subject.Denominators.SignOf(bottom.Linear, node.Origin);
        var positive = bottom.Linear.Times(sign.Sign);
        var ratio = new Ratio(top.Linear.Times(weight * sign.Sign).Plus(objective.Linear.Constant, positive), positive);
        return (new RatioProof(ratio, sign, IsLiteral: true), new PseudolinearShape(ratio));
    }

    /// <summary>The term that bends most the way that the objective does along the witness.</summary>
    private int Blame(Counterexample witness)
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
