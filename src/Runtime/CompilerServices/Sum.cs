using System.ComponentModel;
using Plm.Solvers;
using Plm.Solvers.Problems;

namespace Plm.CompilerServices;

/// <summary>A function of the variables.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Expression
{
    internal Expression(Formula formula) => Formula = formula;

    internal Formula Formula { get; }

    public static Expression Of(double constant) => new(new(LinearForm.Of(constant)));
}

/// <summary>Adds up terms. An expression that is added many times is written out once.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Sum(Arithmetic math)
{
    /// <summary>A shorter affine expression is copied at once.</summary>
    private const int Long = 16;

    private readonly LinearFormBuilder linear = new();
    private OrderedDictionary<Formula, double>? parts;

    public void Add(double constant) => linear.Add(constant);

    public void Add(double coefficient, int column)
    {
        math.Infinities.NoteCoefficient(coefficient);
        linear.Add(coefficient, column);
        math.Work++;
    }

    public void Add(double factor, Expression expression)
    {
        math.Infinities.NoteCoefficient(factor);
        var formula = expression.Formula;
        if (formula.IsAffine && formula.Linear.Count < Long)
        {
            linear.Add(factor, formula.Linear);
            math.Work += formula.Linear.Count;
        }
        else if (!(parts ??= []).TryAdd(formula, factor, out var index))
        {
            parts.SetAt(index, Tolerances.Add(parts.GetAt(index).Value, factor));
        }
    }

    public Expression Total()
    {
        if (parts is null)
            return new(new(linear.Build()));
        if (parts.Count == 1 && parts.GetAt(0) is (var only, 1) && linear.Build() is { IsConstant: true, Constant: 0 })
            return new(only);
        var weights = new OrderedDictionary<Node, double>();
        foreach (var (formula, factor) in parts)
        {
            linear.Add(factor, formula.Linear);
            math.Work += formula.Linear.Count + formula.Terms.Length;
            foreach (var (weight, node) in formula.Terms)
                weights[node] = Tolerances.Add(weights.GetValueOrDefault(node), factor * weight);
        }

        var terms = new List<Term>(weights.Count);
        foreach (var (node, weight) in weights)
        {
            if (weight != 0)
                terms.Add(new(weight, node));
        }

        return new(new(linear.Build(), terms.ToArray()));
    }
}
