namespace Plm.Solvers.Checking;

/// <summary>Tries the theorems that make an objective pseudolinear, using the equations of one hull or none.</summary>
internal sealed class Prover
{
    /// <summary>Relative: a turning point nearer than this to the range counts as inside it.</summary>
    private const double Clearance = 1e-9;

    private readonly Formula objective;
    private readonly Ranges ranges;
    private readonly Denominators denominators;
    private readonly Expander expander;
    private readonly bool usesEquations;

    public Prover(Formula objective, Ranges ranges, Denominators denominators, AffineHull? hull)
    {
        (this.objective, this.ranges, this.denominators, usesEquations) = (objective, ranges, denominators, hull is not null);
        expander = new(denominators, hull);
        Normal = expander.Normalize(objective);
    }

    public NormalForm Normal { get; }

    /// <summary>Schaible's conditions on an affine term plus one ratio, each of which gives one half.</summary>
    public Half Half
    {
        get
        {
            if (Normal is not { IsRatioSum: true, Fractions: [var (numerator, divisor, _)] })
                return Half.Neither;
            var sign = numerator.IsConstant ? numerator.Constant : Normal.Linear.MultipleOf(divisor.Form) ?? 0;
            var isBoth = numerator.IsConstant && Normal.Linear.MultipleOf(divisor.Form) * sign < 0;
            return sign == 0 || isBoth ? Half.Neither
                : sign > 0 ? Half.Pseudoconvex
                : Half.Pseudoconcave;
        }
    }

    public (Proof Proof, PseudolinearShape Shape)? Prove() =>
        (ProveRatio() ?? ProveCambiniCarosi() ?? ProveMonotone()) is var (proof, shape)
            ? (proof with { UsesEquations = usesEquations }, shape)
            : null;

    private (Proof, PseudolinearShape)? ProveRatio() =>
        Normal.AsRatio() switch
        {
            null => null,
            { IsAffine: true } affine => (new AffineProof(affine.Numerator, IsLiteral: false), new(affine)),
            var ratio => (new RatioProof(ratio, Normal.Fractions[0].Divisor.Sign, IsLiteral: false), new(ratio)),
        };

    private (Proof, PseudolinearShape)? ProveCambiniCarosi()
    {
        if (
            Normal is not { IsRatioSum: true, Fractions: [({ IsConstant: true, Constant: var kappa }, { Form: var s }, _)] }
            || Normal.Linear.MultipleOf(s) is not { } alpha
        )
        {
            return null;
        }

        var (slope, range) = (Math.Sign(alpha), (Interval?)null);
        if (alpha * kappa > 0)
        {
            var turn = Math.Sqrt(kappa / alpha);
            range = RangeOf(Ratio.Of(s), within => within.Low > turn * (1 + Clearance) || within.High < turn * (1 - Clearance));
            if (range is not { } clear)
                return null;
            slope *= clear.Low > turn ? 1 : -1;
        }

        var beta = Tolerances.Add(Normal.Linear.Constant, -alpha * s.Constant, Tolerances.Proportional);
        var curve = new Formula(new([0], [alpha], beta), [new(kappa, new(Operation.Quotient, [new(LinearForm.One), Curve.Variable], -1))]);
        var isSchaible =
            !objective.Linear.IsConstant
            && objective.Terms is [{ Node: { Operation: Operation.Quotient, Arguments: [{ IsAffine: true }, _] } }];
        return (new CambiniCarosiProof(s, alpha, beta, kappa, range, isSchaible), new(Ratio.Of(s), new(curve), slope));
    }

    private (Proof, PseudolinearShape)? ProveMonotone()
    {
        if (AsCurve(objective, Normal) is not var (index, formula))
            return null;
        var (curve, slope) = (new Curve(formula), 0);
        return RangeOf(index, within => (slope = curve.SlopeSignOn(within)) != 0) is { } range
            ? (new MonotoneProof(index, range, slope), new(index, curve, slope))
            : null;
    }

    /// <summary>A range that holds the ratio's values and passes the test: the one from the bounds, or else the true one.</summary>
    private Interval? RangeOf(Ratio ratio, Func<Interval, bool> passes)
    {
        var (least, greatest) = ratio.Numerator.RangeOver(ranges.Polyhedron.Lower, ranges.Polyhedron.Upper);
        return ratio.IsAffine && least <= greatest && passes(new(least, greatest)) ? new(least, greatest)
            : ranges.Of(ratio) is { } range && passes(range) ? range
            : null;
    }

    /// <summary>The formula as a function of one affine form or one ratio.</summary>
    private (Ratio Index, Formula Curve)? AsCurve(Formula formula, NormalForm normal)
    {
        if (normal.AsRatio() is { } ratio)
            return (ratio, Curve.Variable);
        if (normal is { IsRatioSum: true, Fractions: [var one, var other, ..] } && one.Divisor.Form.MultipleOf(other.Divisor.Form) is null)
            return null;
        ranges.Budget.Poll();
        if (OfOneForm(normal.ToFormula()) is { } direct)
            return direct;
        if (expander.Reduce(formula.Linear) is not { IsConstant: true } constant)
            return null;
        if (
            formula.Terms
                is [
                { Node: { Operation: Operation.Log, Arguments: [{ IsAffine: true } top] } } first,
                { Node: { Operation: Operation.Log, Arguments: [{ IsAffine: true } bottom] } } second,
                ]
            && first.Weight == -second.Weight
        )
        {
            return IsPositive(top.Linear) && IsPositive(bottom.Linear)
                ? (new(top.Linear, bottom.Linear), new(constant, [new(first.Weight, new(Operation.Log, [Curve.Variable], -1))]))
                : null;
        }

        if (
            formula.Terms is not [var (weight, node)]
            || node.Arguments.Where(argument => !argument.IsConstant).ToList() is not [var inner]
            || AsCurve(inner, expander.Normalize(inner)) is not var (index, curve)
        )
        {
            return null;
        }

        var outer = new Node(node.Operation, Array.ConvertAll(node.Arguments, argument => argument == inner ? curve : argument), -1);
        return (index, new(constant, [new(weight, outer)]));
    }

    private bool IsPositive(LinearForm form) =>
        ranges.SignOf(new(form, -1), out _) is { Sign: 1 } && denominators.SignOf(form, -1).Sign == 1;

    private (Ratio Index, Formula Curve)? OfOneForm(Formula formula)
    {
        var tape = new Tape(formula);
        var (index, rewritten) = (
            tape.Forms.Select(expander.Reduce).FirstOrDefault(form => !form.IsConstant),
            new object[tape.Entries.Length]
        );
        for (var k = 0; index is not null && k < rewritten.Length; k++)
        {
            ranges.Budget.Poll();
            var (part, node, operands) = tape.Entries[k];
            if (part is null)
            {
                rewritten[k] = new Node(node!.Operation, Array.ConvertAll(operands, operand => (Formula)rewritten[operand]), -1);
                continue;
            }

            var form = expander.Reduce(part.Linear);
            if (form.MultipleOf(index) is not { } factor)
                return null;
            var linear = Curve
                .Variable.Linear.Times(factor)
                .WithConstant(Tolerances.Add(form.Constant, -factor * index.Constant, Tolerances.Proportional));
            rewritten[k] = new Formula(
                linear,
                [.. operands.Select((operand, i) => new Term(part.Terms[i].Weight, (Node)rewritten[operand]))]
            );
        }

        return index is null ? null : (Ratio.Of(index), (Formula)rewritten[^1]);
    }
}
