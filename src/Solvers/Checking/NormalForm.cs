using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Checking;

/// <summary>A formula with its ratios merged and everything that divides out taken out.</summary>
/// <param name="Linear">The affine part.</param>
/// <param name="Fractions">Affine over affine, with distinct denominators. A numerator is constant or not parallel to its denominator.</param>
/// <param name="Rest">Products and quotients of higher degree.</param>
/// <param name="Opaque">Terms that are not rational.</param>
internal sealed record NormalForm(LinearForm Linear, List<Fraction> Fractions, List<Monomial> Rest, List<Term> Opaque)
{
    public bool IsRatioSum => Rest.Count == 0 && Opaque.Count == 0;

    /// <summary>The origin of a term that keeps this from being a sum of ratios, or else of the last ratio.</summary>
    public int Culprit =>
        Opaque is [var term, ..] ? term.Node.Origin
        : Rest is [var first, ..] ? first.Origin
        : Fractions[^1].Origin;

    public static NormalForm Collect(List<Monomial> monomials, List<Term> opaque, Budget budget)
    {
        var (fractions, rest, linear) = (new List<Fraction>(), new List<Monomial>(), new LinearFormBuilder());

        // What cancels in a group falls to a group with fewer denominators, so those come later.
        for (var depth = monomials.Count == 0 ? 0 : monomials.Max(part => part.Down.Length); depth >= 0; depth--)
        {
            foreach (
                var group in monomials
                    .Where(part => part.Down.Length == depth && part.Weight != 0)
                    .GroupBy(part => part.Down, SameDivisors.Instance)
                    .ToList()
            )
            {
                budget.Poll();
                rest.AddRange(MergeEqual(group.Where(part => part.Up.Length > 2)));
                var (down, origin, numerator) = (group.Key, group.Last().Origin, Sum(group, budget));
                if (depth == 0)
                    AddPolynomial(numerator.Products.Count > 1 ? numerator.AsSquare(budget) ?? numerator : numerator, group);
                else if (!(depth == 1 ? AddFraction(numerator, down[0], origin) : Cancel(numerator, down, origin)))
                    rest.AddRange(Monomials(numerator, down, origin));
            }
        }

        return new(linear.Build(Tolerances.Proportional), fractions, rest, opaque);

        void AddPolynomial(Quadratic polynomial, IEnumerable<Monomial> parts)
        {
            linear.Add(1, polynomial.Linear);
            if (polynomial.Products.Count > 0)
                rest.AddRange(Monomials(polynomial with { Linear = LinearForm.Zero }, [], parts.First(part => part.Up.Length == 2).Origin));
        }

        bool AddFraction(Quadratic numerator, Divisor divisor, int origin)
        {
            var isDivisible = numerator.Products.Count > 0 || numerator.Linear.MultipleOf(divisor.Form) is not (null or 0);
            var (quotient, remainder) = isDivisible ? numerator.DivideBy(divisor.Form, budget) : (LinearForm.Zero, numerator);
            if (remainder.Products.Count > 0)
                return false;
            monomials.Add(Monomial.Of(quotient, origin));
            if (!remainder.IsZero)
                fractions.Add(new(remainder.Linear, divisor, origin));
            return true;
        }

        bool Cancel(Quadratic numerator, Divisor[] down, int origin)
        {
            for (var k = 0; k < down.Length; k++)
            {
                if (numerator.DivideBy(down[k].Form, budget) is not (var quotient, { IsZero: true }))
                    continue;
                monomials.Add(Monomial.Of(quotient, origin).Times(new(1, [], [.. down[..k], .. down[(k + 1)..]], origin)));
                return true;
            }

            return false;
        }
    }

    /// <summary>The whole as one ratio, if it is affine or a constant plus one fraction.</summary>
    public Ratio? AsRatio() =>
        !IsRatioSum
            ? null
            : Fractions switch
            {
                [] => Ratio.Of(Linear),
                [var only] when Linear.IsConstant => new(
                    only.Numerator.Plus(Linear.Constant, only.Divisor.Form, Tolerances.Proportional),
                    only.Divisor.Form
                ),
                _ => null,
            };

    /// <summary>
    /// Whether several ratios must remain whatever the hull's equations say. Ratios over separate variables are independent, so each
    /// equation can cancel at most one, or merge one with another.
    /// </summary>
    public bool Withstands(AffineHull hull, int variableCount)
    {
        if (!IsRatioSum || hull.HasFixedVariables || Fractions.Count <= (2 * hull.EquationCount) + 2)
            return false;
        var owner = new int[variableCount];
        for (var k = 1; k <= Fractions.Count; k++)
        {
            foreach (var form in (ReadOnlySpan<LinearForm>)[Fractions[k - 1].Numerator, Fractions[k - 1].Divisor.Form])
            {
                foreach (var j in form.Columns)
                {
                    if (owner[j] != 0 && owner[j] != k)
                        return false;
                    owner[j] = k;
                }
            }
        }

        return true;
    }

    public SumShape AsSum(Sense sense) =>
        new(
            Linear.Times((int)sense),
            [.. Fractions.Select(one => new RatioTerm(new(one.Numerator.Times((int)sense), one.Divisor.Form), one.Origin))]
        );

    public Monomial? AsMonomial() =>
        AsRatio() is { } ratio
            ? Monomial.Of(ratio.Numerator, -1) with
            {
                Down = [.. Fractions.Select(fraction => fraction.Divisor)],
            }
            : null;

    public Formula ToFormula()
    {
        var parts = Fractions
            .Select(fraction => Monomial.Of(fraction.Numerator, fraction.Origin) with { Down = [fraction.Divisor] })
            .Concat(Rest);
        return new(Linear, [.. parts.Select(ToTerm), .. Opaque]);

        static Term ToTerm(Monomial part)
        {
            var product = part
                .Up.Select(form => new Formula(form))
                .DefaultIfEmpty(new(LinearForm.One))
                .Aggregate((left, right) => Formula.Of(new(Operation.Product, [left, right], part.Origin)));
            var quotient = part.Down.Aggregate(
                product,
                (top, bottom) => Formula.Of(new(Operation.Quotient, [top, new(bottom.Form)], part.Origin))
            );
            return new(part.Weight, quotient.Terms[0].Node);
        }
    }

    private static Quadratic Sum(IEnumerable<Monomial> parts, Budget budget)
    {
        if (parts.ToList() is [{ Up: [var only], Weight: var weight }])
            return new(only.Times(weight), []);
        var linear = new LinearFormBuilder();
        foreach (var part in parts.Where(part => part.Up.Length < 2))
            linear.Add(part.Weight, part.Up is [var form] ? form : LinearForm.One);
        var products = MergeEqual(parts.Where(part => part.Up.Length == 2))
            .Select(part => new Quadratic.Product(part.Weight, part.Up[0], part.Up[1]));
        return new Quadratic(linear.Build(Tolerances.Proportional), [.. products]).Simplified(budget);
    }

    /// <summary>Adds up monomials whose factors are the same objects, as those of a <c>let</c> are.</summary>
    private static IEnumerable<Monomial> MergeEqual(IEnumerable<Monomial> parts) =>
        parts
            .GroupBy(
                part => part.Up,
                EqualityComparer<LinearForm[]>.Create((a, b) => a.SequenceEqual(b), factors => HashCode.Combine(factors[0], factors[^1]))
            )
            .Select(equal =>
                equal.First() with
                {
                    Weight = equal.Aggregate(0.0, (sum, part) => Tolerances.Add(sum, part.Weight, Tolerances.Proportional)),
                }
            )
            .Where(part => part.Weight != 0);

    private static IEnumerable<Monomial> Monomials(Quadratic numerator, Divisor[] down, int origin) =>
        numerator
            .Products.Select(product => new Monomial(product.Weight, [product.Left, product.Right], down, origin))
            .Append(Monomial.Of(numerator.Linear, origin) with { Down = down })
            .Where(part => part.Weight != 0);

    private sealed class SameDivisors : IEqualityComparer<Divisor[]>
    {
        public static SameDivisors Instance { get; } = new();

        public bool Equals(Divisor[]? x, Divisor[]? y) => x.AsSpan().SequenceEqual(y, ReferenceEqualityComparer.Instance);

        public int GetHashCode(Divisor[] obj) => obj.Aggregate(0, (hash, divisor) => (31 * hash) + divisor.Id);
    }
}

internal sealed record Fraction(LinearForm Numerator, Divisor Divisor, int Origin);
