using System.ComponentModel;
using Plm.Solvers;
using Plm.Solvers.Problems;

namespace Plm.CompilerServices;

/// <summary>The rows of one constraint, which must be added before those of the next.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Rows
{
    private readonly ProblemBuilder model;
    private readonly Block block;
    private readonly TupleSet keys;

    internal Rows(ProblemBuilder model, Block block, TupleSet keys) => (this.model, this.block, this.keys) = (model, block, keys);

    public void AddEquation(Expression body, double value, params ReadOnlySpan<int> members) => Add(value, body, value, members);

    /// <summary>Adds <c>lower ≤ body ≤ upper</c>, where the body is affine or a constant plus one ratio.</summary>
    public void Add(double lower, Expression body, double upper, params ReadOnlySpan<int> members)
    {
        var (cell, formula) = (keys.Add(members), body.Formula);
        var (form, denominator) = formula.Terms is [var (weight, node)]
            ? (node.Arguments[0].Linear.Times(weight), new Denominator(node.Arguments[1].Linear, node.Origin))
            : (formula.Linear, null);

        // An infinite constant, such as a capacity of `inf` beside a variable, can only be part of the limits.
        if (denominator is not null || double.IsInfinity(formula.Linear.Constant))
        {
            (lower, upper) = (Shifted(lower, double.NegativeInfinity), Shifted(upper, double.PositiveInfinity));
            form = denominator is null ? form.WithConstant(0) : form;
        }

        model.CountNonzeros(form.Count + (denominator?.Form.Count ?? 0), block.Place);
        if (model.Math.HasFailed || double.IsNaN(lower) || double.IsNaN(upper) || !new Formula(form).IsFinite)
            throw model.Math.Failure(Text.Code(block.Domain.NameOf(block.Name, cell)), block.Place);
        model.Math.Infinities.Take();
        model.Constraints.Add(new(form, lower, upper, denominator));

        double Shifted(double limit, double absent) => limit == absent ? limit : Tolerances.Add(limit, -formula.Linear.Constant);
    }
}
