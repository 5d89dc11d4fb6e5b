using System.ComponentModel;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.CompilerServices;

/// <summary>The rows of one constraint, which must be added before those of the next.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Rows
{
    internal const string UsedAdvice =
        "A constraint can limit `used` only from above, because any amount above zero would meet a limit from below. "
        + "To require a least amount, declare `var on binary;` and write `x >= least*on`.";

    private readonly ProblemBuilder model;
    private readonly Block block;
    private readonly TupleSet keys;

    internal Rows(ProblemBuilder model, Block block, TupleSet keys) => (this.model, this.block, this.keys) = (model, block, keys);

    public void AddEquation(Expression body, double value, params ReadOnlySpan<int> members) => Add(value, body, value, members);

    /// <summary>Adds <c>lower ≤ body ≤ upper</c>, where the body is a constant plus one ratio, or affine plus multiples of <c>used</c>.</summary>
    public void Add(double lower, Expression body, double upper, params ReadOnlySpan<int> members)
    {
        var (cell, formula) = (keys.Add(members), body.Formula);
        var (form, denominator) = formula.Terms is [(var weight, { Operation: Operation.Quotient } node)]
            ? (node.Arguments[0].Linear.Times(weight), new Denominator(node.Arguments[1].Linear, node.Origin))
            : (formula.Linear, null);

        // An infinite constant, such as a capacity of `inf` beside a variable, can only be part of the limits.
        if (denominator is not null || double.IsInfinity(formula.Linear.Constant))
        {
            (lower, upper) = (Shifted(lower, double.NegativeInfinity), Shifted(upper, double.PositiveInfinity));
            form = denominator is null ? form.WithConstant(0) : form;
        }

        var terms = denominator is null ? formula.Terms : [];
        model.CountNonzeros(form.Count + (denominator?.Form.Count ?? 0) + terms.Length, block.Place);
        if (model.Math.HasFailed || double.IsNaN(lower) || double.IsNaN(upper) || !new Formula(form, terms).IsFinite)
            throw model.Math.Failure(Text.Code(block.Domain.NameOf(block.Name, cell)), block.Place);
        model.Math.Infinities.Take();
        var (hasLower, hasUpper) = (lower != double.NegativeInfinity, upper != double.PositiveInfinity);
        foreach (var term in terms)
        {
            if (term.Weight > 0 ? hasLower : hasUpper)
                throw WrongWay(term.Node, cell);
        }

        // A row without limits holds whatever its terms are, and their signs may differ.
        model.Constraints.Add(new(form, lower, upper, denominator) { Terms = hasLower || hasUpper ? terms : [] });

        double Shifted(double limit, double absent) => limit == absent ? limit : Tolerances.Add(limit, -formula.Linear.Constant);
    }

    private ModelException WrongWay(Node term, int cell) =>
        Rule.WrongWay.Fail(
            model.Locate(term.Origin),
            $"`{model.Excerpt(term.Origin)}` is on the larger side of {Text.Code(block.Domain.NameOf(block.Name, cell))}, or has a negative weight on the smaller. "
                + UsedAdvice
        );
}
