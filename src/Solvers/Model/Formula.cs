using Plm.Solvers.Numerics;

namespace Plm.Solvers.Model;

/// <summary>
/// A function of the variables as the user wrote it: an affine part plus weighted nonlinear nodes. Formulas and nodes are
/// shared by reference, so they form an acyclic graph whose size is that of the model.
/// </summary>
internal sealed class Formula(LinearForm linear, Term[] terms)
{
    public Formula(LinearForm linear)
        : this(linear, []) { }

    public LinearForm Linear { get; } = linear;

    public Term[] Terms { get; } = terms;

    /// <summary>The longest chain of nodes beneath this formula.</summary>
    public int Depth { get; } = terms.Length == 0 ? 0 : 1 + terms.Max(term => term.Node.Arguments.Max(argument => argument.Depth));

    /// <summary>Whether its own constant, coefficients and weights are all finite.</summary>
    public bool IsFinite { get; } =
        double.IsFinite(linear.Constant)
        && Array.TrueForAll(linear.Coefficients, double.IsFinite)
        && Array.TrueForAll(terms, term => double.IsFinite(term.Weight));

    public bool IsAffine => Terms.Length == 0;

    public bool IsConstant => IsAffine && Linear.IsConstant;

    public static Formula Of(Node node) => new(LinearForm.Zero, [new(1, node)]);
}

internal readonly record struct Term(double Weight, Node Node);

/// <summary>One nonlinear operation.</summary>
internal sealed class Node(Operation operation, Formula[] arguments, int origin)
{
    public Operation Operation { get; } = operation;

    public Formula[] Arguments { get; } = arguments;

    /// <summary>The caller's handle on where the node came from. Findings hand it back.</summary>
    public int Origin { get; } = origin;
}

internal enum Operation
{
    Product,
    Quotient,
    Power,
    Exp,
    Log,
    Sqrt,
    Abs,
    Min,
    Max,
    Used,
}
