using Plm.Dsl.Syntax;

namespace Plm.Dsl.Binding;

/// <summary>Finds the inner products in a chain of factors, and refuses a chain that has two readings.</summary>
internal sealed class ProductBinder(BindingContext context, ExpressionBinder expressions)
{
    private const int DeepestPlan = 200;

    /// <summary>A product that is totalled has all its cells added up at once.</summary>
    public Operand Bind(ProductSyntax syntax, Scope scope, bool isTotalled)
    {
        var written = BindingContext.BindAll(
            syntax.Factors,
            factor => new Factor(factor.Inverts, expressions.Bind(factor.Operand, scope), factor.Operand)
        );
        var factors = new List<Factor>();
        foreach (var factor in written)
        {
            if (
                factors is [.., { Syntax: not null } left]
                && !factor.Divides
                && IsInnerProduct(left, factor, isTotalled && written.Count(HasVariables) == 1)
            )
            {
                factors[^1] = new(left.Divides, InnerProduct(left.Operand, factor.Operand), null);
            }
            else
            {
                factors.Add(factor);
            }
        }

        RequireOneReading(factors);
        var frame = expressions.Frames.Multiplied([.. factors.Select(factor => new Chained<Operand>(factor.Divides, factor.Operand))]);
        return new(Multiply(factors, syntax.Negated, syntax.Span), frame, syntax.Span)
        {
            SummedOver = [.. factors.SelectMany(factor => factor.Operand.SummedOver)],
        };
    }

    private static bool HasVariables(Factor factor) => !factor.Operand.Plan.IsConstant;

    /// <summary>The last index of a bare array variable, or of <c>used</c> of one.</summary>
    private static SetSymbol? LastSet(Factor factor) =>
        factor switch
        {
            { Syntax: NameSyntax, Operand.Plan: Cell { Array: { Kind: ArrayKind.Variable, Axes: [.., var last] } } } => last,
            {
                Syntax: CallSyntax { Arguments: [NameSyntax] },
                Operand.Plan: Call { Function: Function.Used, Parts: [Cell { Array: { Kind: ArrayKind.Variable, Axes: [.., var last] } }] }
            } => last,
            _ => null,
        };

    private static bool Weighs(Factor weights, SetSymbol? set) =>
        set is not null && !HasVariables(weights) && weights.Operand.Frame.CountOf(set) > 0;

    private bool IsInnerProduct(Factor left, Factor right, bool isLinearTotal)
    {
        var (span, first, second) = (
            left.Operand.Span.To(right.Operand.Span),
            context.Excerpt(left.Operand.Span),
            context.Excerpt(right.Operand.Span)
        );
        if (LastSet(left) is { } reversed && Weighs(right, reversed) && right.Syntax is NameSyntax or BracketSyntax)
        {
            throw context.Fail(
                Rule.AmbiguousProduct,
                span,
                $"{context.Quote(span)} has two readings. Write `{second}*{first}` for the inner product over "
                    + $"{Text.Code(reversed.Name)}, or `({first})*{second}` to multiply cell by cell."
            );
        }

        if (LastSet(right) is not { } set || !Weighs(left, set))
            return false;
        if (left.Syntax is NameSyntax or BracketSyntax)
            return true;

        // In a linear total the two readings agree.
        return isLinearTotal && !left.Divides
            ? false
            : throw context.Fail(
                Rule.AmbiguousProduct,
                span,
                $"{context.Quote(span)} has two readings. "
                    + $"Write `({first})*{second}` for the inner product over {Text.Code(set.Name)}, or `{first}*({second})` to multiply cell by cell."
            );
    }

    private Operand InnerProduct(Operand weights, Operand variable)
    {
        var (span, set) = (weights.Span.To(variable.Span), variable.Frame.Axes[^1].Set);
        var axis = weights.Frame.Axes.Last(candidate => candidate.Set == set);
        if (variable.Frame.CountOf(set) == 1)
            variable = WithLastAxis(variable, axis);
        foreach (
            var shared in variable
                .Frame.Axes.Where(other => other.Set != set || variable.Frame.CountOf(set) > 1)
                .Where(other => weights.Frame.CountOf(other.Set) > 0)
        )
        {
            if (weights.Frame.CountOf(shared.Set) != variable.Frame.CountOf(shared.Set))
            {
                throw context.Fail(
                    Rule.IndexMismatch,
                    span,
                    $"{Text.Code(shared.Set.Name)} is an index more than once in {context.Quote(span)}, so write subscripts."
                );
            }
        }

        var (wide, narrow) =
            weights.Frame.Axes.Length >= variable.Frame.Axes.Length ? (weights.Frame, variable.Frame) : (variable.Frame, weights.Frame);
        var (loops, remaining) = expressions.Frames.Contract(
            new([.. wide.Axes.Union(narrow.Axes)], [.. wide.Tuples.Union(narrow.Tuples)]),
            axis,
            span
        );
        return new(new Reduction(null, loops, new Scaled(weights.Plan, variable.Plan), context.Place(span)), remaining, span)
        {
            SummedOver = remaining.CountOf(set) == 0 ? [set] : [],
        };
    }

    /// <summary>A square matrix meets a vector at its second index.</summary>
    private static Operand WithLastAxis(Operand variable, Index axis)
    {
        var (old, frame) = (variable.Frame.Axes[^1], variable.Frame);
        return new(
            Moved(variable.Plan),
            new(Renamed(frame.Axes), [.. frame.Tuples.Select(extent => extent with { Indices = Renamed(extent.Indices) })]),
            variable.Span
        );

        Index[] Renamed(Index[] indices) => Array.ConvertAll(indices, index => index == old ? axis : index);

        Plan Moved(Plan plan) =>
            plan is Call call
                ? new Call(call.Function, [Moved(call.Parts[0])], call.At)
                : Cell.Of(((Cell)plan).Array, Renamed(frame.Axes), ((Cell)plan).At);
    }

    private void RequireOneReading(List<Factor> factors)
    {
        // A sum that ends the product cannot be mistaken for one that covers more.
        var closing = factors[^1].Syntax is TotalSyntax or CallSyntax ? factors[^1] : null;
        var arrays = factors.FindAll(factor => !factor.Operand.Frame.IsScalar);
        foreach (var summed in factors.Where(factor => !ReferenceEquals(factor, closing)))
        {
            foreach (var set in summed.Operand.SummedOver)
            {
                if (arrays.Find(other => other.Operand.Frame.CountOf(set) > 0) is { } free)
                    throw TwoReadings(summed, free, set);
            }
        }
    }

    private AbandonedException TwoReadings(Factor summed, Factor free, SetSymbol set)
    {
        var (sum, other) = (context.Excerpt(summed.Operand.Span), context.Excerpt(free.Operand.Span));
        var inside =
            summed is { Syntax: null, Divides: false } && sum.LastIndexOf('*') is > 0 and var star
                ? $"`({(free.Divides ? $"{sum[..star]}/{other}" : $"{other}*{sum[..star]}")}){sum[star..]}` for one inner product"
                : "`sum(...)` with the whole product in its brackets for one sum";
        return context.Fail(
            Rule.AmbiguousProduct,
            summed.Operand.Span,
            $"This product has two readings: `{sum}` sums over {Text.Code(set.Name)}, which is still "
                + $"free in `{other}`. Write {inside}, or `({sum})` to combine that one number with each cell of `{other}`."
        );
    }

    /// <summary>Gathers the constants in front, so that a constant times a ratio is still a ratio.</summary>
    private Plan Multiply(List<Factor> factors, bool negated, TextSpan span)
    {
        var at = context.Place(span);
        var constants = factors
            .Where(factor => !HasVariables(factor))
            .Select(factor => new Chained<Plan>(factor.Divides, factor.Operand.Plan))
            .ToList();
        if (constants is [] or [(true, _), ..])
            constants.Insert(0, new(false, new Number(1)));
        var constant = constants is [var only] ? only.Operand : new Product([.. constants], at);
        if (negated)
            constant = constant is Number number ? new Number(-number.Value) : new Addition([new(true, constant)]);

        Plan? body = null;
        var varying = factors.FindAll(HasVariables);
        foreach (var factor in varying.Where(factor => !factor.Divides).Concat(varying.Where(factor => factor.Divides)))
        {
            var plan = factor.Operand.Plan;
            body =
                factor.Divides ? new Call(Function.Quotient, [body ?? new Number(1), plan], at)
                : body is null ? plan
                : new Call(Function.Product, [body, plan], at);
            if (body.Depth > DeepestPlan)
                throw context.Fail(Rule.TooLarge, span, $"The factors with variables are nested more than {DeepestPlan} deep here.");
        }

        return body is null ? constant
            : constant is Number { Value: 1 } ? body
            : new Scaled(constant, body);
    }

    /// <summary>An inner product has no syntax of its own.</summary>
    private sealed record Factor(bool Divides, Operand Operand, ExpressionSyntax? Syntax);
}
