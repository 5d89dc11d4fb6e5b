namespace Plm.Solvers.Checking;

/// <summary>Multiplies a formula out into products and quotients of affine forms, each reduced by the hull's equations.</summary>
internal sealed class Expander(Denominators denominators, AffineHull? hull)
{
    private const int MostMonomials = 1_000_000;
    private const int MostFactors = 12;

    private readonly FactorTable table = new();
    private readonly Dictionary<object, List<Monomial>?> expansions = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Formula, List<Monomial>?> inverses = [];
    private readonly Dictionary<LinearForm, LinearForm> reduced = new(ReferenceEqualityComparer.Instance);
    private long made;

    public LinearForm Reduce(LinearForm form) =>
        hull is null || form.IsConstant ? form
        : reduced.TryGetValue(form, out var known) ? known
        : reduced[form] = hull.Reduce(form);

    public NormalForm Normalize(Formula formula)
    {
        var (monomials, opaque) = (new List<Monomial> { Monomial.Of(Reduce(formula.Linear), -1) }, new List<Term>());
        foreach (var term in formula.Terms)
        {
            denominators.Budget.Poll();
            if (Expand(term.Node) is { } parts)
                monomials.AddRange(parts.Select(part => part with { Weight = term.Weight * part.Weight, Origin = term.Node.Origin }));
            else
                opaque.Add(term);
        }

        return NormalForm.Collect(monomials, opaque, denominators.Budget);
    }

    private List<Monomial>? Expand(Formula formula)
    {
        if (expansions.TryGetValue(formula, out var known))
            return known;
        List<Monomial>? sum = Monomial.Of(Reduce(formula.Linear), -1) is { Weight: not 0 } linear ? [linear] : [];
        foreach (var term in formula.Terms)
        {
            denominators.Budget.Poll();
            if (Expand(term.Node) is not { } parts || (made += parts.Count) > MostMonomials)
                return expansions[formula] = null;
            sum.AddRange(parts.Select(part => part with { Weight = term.Weight * part.Weight }));
        }

        return expansions[formula] = sum;
    }

    private List<Monomial>? Expand(Node node) =>
        expansions.TryGetValue(node, out var known)
            ? known
            : expansions[node] = node switch
            {
                { Operation: Operation.Product } => Multiply(Expand(node.Arguments[0]), Expand(node.Arguments[1])),
                { Operation: Operation.Quotient } => Multiply(Expand(node.Arguments[0]), Invert(node.Arguments[1], node.Origin)),
                { Operation: Operation.Power, Arguments: [var root, { IsConstant: true, Linear.Constant: var exponent }] }
                    when double.IsInteger(exponent) && Math.Abs(exponent) <= MostFactors => Enumerable
                    .Repeat(exponent < 0 ? Invert(root, node.Origin) : Expand(root), (int)Math.Abs(exponent))
                    .Aggregate((List<Monomial>?)[Monomial.Of(LinearForm.One, -1)], Multiply),
                _ => AsConstant(node),
            };

    /// <summary>A node whose arguments the equations fix.</summary>
    private List<Monomial>? AsConstant(Node node)
    {
        if (hull is null || !Array.TrueForAll(node.Arguments, argument => argument.IsAffine && Reduce(argument.Linear).IsConstant))
            return null;
        var arguments = Array.ConvertAll(node.Arguments, argument => new Formula(Reduce(argument.Linear)));
        var value = new Tape(Formula.Of(new(node.Operation, arguments, node.Origin))).At([]);
        return double.IsFinite(value) ? [Monomial.Of(LinearForm.Of(value), -1)] : null;
    }

    private List<Monomial>? Invert(Formula formula, int origin) =>
        inverses.TryGetValue(formula, out var known) ? known : inverses[formula] = InvertAnew(formula, origin);

    private List<Monomial>? InvertAnew(Formula formula, int origin)
    {
        if (formula.IsAffine)
            return [Reciprocal(formula.Linear, origin)];
        var single = Expand(formula) switch
        {
            null => null,
            [var only] => only,
            var sum => NormalForm.Collect(sum, [], denominators.Budget).AsMonomial(),
        };
        return single is null ? null
            : single.Weight == 0 ? throw new FindingException(new ZeroDenominator(origin))
            : single.Up.Aggregate(
                (List<Monomial>?)[new(1 / single.Weight, [.. single.Down.Select(divisor => divisor.Form)], [], -1)],
                (product, factor) => Multiply(product, [Reciprocal(factor, origin)])
            );
    }

    private Monomial Reciprocal(LinearForm form, int origin)
    {
        var sign = denominators.SignOf(form, origin);
        form = Reduce(form);
        if (form.IsConstant)
            return form.Constant != 0 ? new(1 / form.Constant, [], [], -1) : throw new FindingException(new ZeroDenominator(origin));
        var (divisor, factor) = table.Intern(form, sign, origin);
        return new(1 / factor, [], [divisor], -1);
    }

    private List<Monomial>? Multiply(List<Monomial>? left, List<Monomial>? right)
    {
        if (
            left is null
            || right is null
            || (Math.Min(left.Count, right.Count) > 1 && (made += (long)left.Count * right.Count) > MostMonomials)
        )
        {
            return null;
        }

        List<Monomial> product = [.. left.SelectMany(a => right.Select(a.Times))];
        return product.Exists(part => part.Up.Length + part.Down.Length > MostFactors) ? null : product;
    }
}

/// <summary><c>Weight·∏Up / ∏Down</c>, with no constant factor and none that cancels. <c>Down</c> is in order of id.</summary>
internal sealed record Monomial(double Weight, LinearForm[] Up, Divisor[] Down, int Origin)
{
    public static Monomial Of(LinearForm form, int origin) =>
        form.IsConstant ? new(form.Constant, [], [], origin) : new(1, [form], [], origin);

    public Monomial Times(Monomial other)
    {
        var (weight, up, down) = (Weight * other.Weight, new List<LinearForm>(), new List<Divisor>([.. Down, .. other.Down]));
        foreach (var factor in Up.Concat(other.Up))
        {
            var at = down.FindIndex(divisor => factor.ProportionTo(divisor.Form) is not null);
            if (at < 0)
            {
                up.Add(factor);
                continue;
            }

            weight *= factor.Coefficients[0] / down[at].Form.Coefficients[0];
            down.RemoveAt(at);
        }

        return new(weight, [.. up], [.. down.OrderBy(divisor => divisor.Id)], Origin);
    }
}
