using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// A function that is good in Washburn's sense: what is left of a task's value at the potential y. Its slope is <c>-exp(LogSteepness - Drop(y))</c>.
/// When every multiplier of a tree is scaled alike, each potential moves to <c>y + t·(1 + Growth·y)</c> for one t, and the logarithms of
/// the multipliers fall by <c>Drop(t)</c>. That is all that the methods use. It holds for the exponential and for any power of 1 + y.
/// </summary>
internal abstract class Loss
{
    public static IReadOnlyList<Loss> All { get; } = [new ExponentialLoss(), new ReciprocalLoss()];

    public abstract double Growth { get; }

    public virtual double LogSteepness => 0;

    /// <summary>The logarithms and exponentials that one <see cref="Drop"/> or <see cref="StepFor"/> takes.</summary>
    public abstract int Transcendentals { get; }

    public abstract double Left(double potential);

    public abstract double Drop(double step);

    /// <summary>The inverse of <see cref="Drop"/>.</summary>
    public abstract double StepFor(double drop);

    /// <summary>The function as a term has it: of u, which is the potential before that is measured from any start.</summary>
    public abstract Jet At(double u);

    /// <summary>The numbers for which <c>At(u) = exp(LogScale)·Left(Factor·(u - start))</c>.</summary>
    public abstract (double LogScale, double Factor) From(double start);

    /// <summary>The node in terms of this function, if it is one.</summary>
    public abstract LossTerm? Read(Node node, Denominators denominators);
}

/// <summary><c>Constant + Value·Loss.At(Sign·Form)</c>.</summary>
internal readonly record struct LossTerm(Loss Loss, double Constant, double Value, LinearForm Form, int Sign)
{
    /// <summary>The term without its constant, as a function of the form's value.</summary>
    public Jet At(double form)
    {
        var jet = Loss.At(Sign * form);
        return new(Value * jet.Value, Sign * Value * jet.U, Value * jet.UU);
    }
}

/// <summary><c>exp(-y)</c>, which may also be written with powers of a number, and as products and quotients of such.</summary>
internal sealed class ExponentialLoss : Loss
{
    /// <summary>Beyond this power the function goes on as a parabola, so that a descent can start where it would overflow.</summary>
    private const double LargestPower = 300;

    public override double Growth => 0;

    public override int Transcendentals => 0;

    public override double Left(double potential) => Math.Exp(-potential);

    public override double Drop(double step) => step;

    public override double StepFor(double drop) => drop;

    public override Jet At(double u)
    {
        var (value, beyond) = (Math.Exp(Math.Min(-u, LargestPower)), Math.Max(0, -u - LargestPower));
        return new(value * (1 + beyond + (beyond * beyond / 2)), -value * (1 + beyond), value);
    }

    public override (double LogScale, double Factor) From(double start) => (-start, 1);

    public override LossTerm? Read(Node node, Denominators denominators) =>
        PowerOf(node, []) is var (factor, exponent) ? new(this, 0, factor, exponent, -1) : null;

    /// <summary>The node as <c>Factor·exp(Exponent)</c>. Products can share their parts, so each is read once.</summary>
    private static (double Factor, LinearForm Exponent)? PowerOf(Node node, Dictionary<Node, (double, LinearForm)?> known) =>
        known.TryGetValue(node, out var power)
            ? power
            : known[node] = node switch
            {
                { Operation: Operation.Exp, Arguments: [{ IsAffine: true } exponent] } => (1, exponent.Linear),
                {
                    Operation: Operation.Power,
                    Arguments: [{ IsConstant: true, Linear.Constant: > 0 and var root }, { IsAffine: true } exponent]
                } => (1, exponent.Linear.Times(Math.Log(root))),
                { Operation: Operation.Product or Operation.Quotient, Arguments: [var left, var right] }
                    when PowerOf(left, known) is var (a, first) && PowerOf(right, known) is var (b, second) => node.Operation
                == Operation.Product
                    ? (a * b, first.Plus(1, second))
                    : (a / b, first.Plus(-1, second)),
                _ => null,
            };

    private static (double Factor, LinearForm Exponent)? PowerOf(Formula formula, Dictionary<Node, (double, LinearForm)?> known) =>
        formula switch
        {
            { IsConstant: true } => (formula.Linear.Constant, LinearForm.Zero),
            { Linear: { IsConstant: true, Constant: 0 }, Terms: [var (weight, node)] }
                when PowerOf(node, known) is var (factor, exponent) => (weight * factor, exponent),
            _ => null,
        };
}

/// <summary><c>1/(1 + y)</c>, which may also be written as the gain <c>y/(1 + y)</c>.</summary>
internal sealed class ReciprocalLoss : Loss
{
    /// <summary>A step from a huge potential back to nothing can round to -1, or past it.</summary>
    private const double LeastFactor = 1e-17;

    public override double Growth => 1;

    public override int Transcendentals => 1;

    public override double Left(double potential) => 1 / (1 + potential);

    public override double Drop(double step) => 2 * Math.Log(Math.Max(1 + step, LeastFactor));

    public override double StepFor(double drop) => Math.Exp(drop / 2) - 1;

    public override Jet At(double u) => u > 0 ? new(1 / u, -1 / (u * u), 2 / (u * u * u)) : new(double.NaN, 0, 0);

    public override (double LogScale, double Factor) From(double start) => (-Math.Log(start), 1 / start);

    public override LossTerm? Read(Node node, Denominators denominators)
    {
        var (top, bottom) = node switch
        {
            { Operation: Operation.Quotient, Arguments: [{ IsAffine: true } first, { IsAffine: true } second] } => (
                first.Linear,
                second.Linear
            ),
            { Operation: Operation.Power, Arguments: [{ IsAffine: true } root, { IsConstant: true, Linear.Constant: -1 }] } => (
                LinearForm.One,
                root.Linear
            ),
            _ => ((LinearForm?)null, LinearForm.One),
        };
        if (top?.MultipleOf(bottom) is not { } multiple)
            return null;
        var sign = denominators.SignOf(bottom, node.Origin).Sign;
        return new(this, multiple, sign * Tolerances.Add(top.Constant, -multiple * bottom.Constant), bottom, sign);
    }
}
