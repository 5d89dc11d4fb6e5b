namespace Plm.Solvers.Allocations;

/// <summary>
/// A function that is good in Washburn's sense: what is left of a task's value at the potential y. Its slope is <c>-Steepness·exp(-Drop(y))</c>.
/// When every multiplier of a tree is scaled alike, each potential moves to <c>y + t·(1 + Growth·y)</c> for one t, and the logarithms of
/// the multipliers fall by <c>Drop(t)</c>. That is all that the methods use. It holds for the exponential and for any power of 1 + y.
/// </summary>
internal abstract class Loss
{
    public static IReadOnlyList<Loss> All { get; } = [new ExponentialLoss(), new ReciprocalLoss()];

    public abstract double Growth { get; }

    public virtual double Steepness => 1;

    /// <summary>The logarithms and exponentials that one <see cref="Drop"/> or <see cref="StepFor"/> takes.</summary>
    public abstract int Transcendentals { get; }

    public abstract double Left(double potential);

    public abstract double Drop(double step);

    /// <summary>The inverse of <see cref="Drop"/>.</summary>
    public abstract double StepFor(double drop);

    /// <summary>The node in terms of this function, if it is one. Potentials are measured from the given values of the variables.</summary>
    public abstract LossTerm? Read(Node node, double[] start);
}

/// <summary><c>Constant + Value·Left(y)</c>, where y is <c>Factor</c> times the change in <c>Form</c>.</summary>
internal readonly record struct LossTerm(double Constant, double Value, LinearForm Form, double Factor);

/// <summary><c>exp(-y)</c>, which may also be written as a number to the power y.</summary>
internal sealed class ExponentialLoss : Loss
{
    public override double Growth => 0;

    public override int Transcendentals => 0;

    public override double Left(double potential) => Math.Exp(-potential);

    public override double Drop(double step) => step;

    public override double StepFor(double drop) => drop;

    public override LossTerm? Read(Node node, double[] start) =>
        node switch
        {
            { Operation: Operation.Exp, Arguments: [{ IsAffine: true, Linear: var form }] } => new(0, Math.Exp(form.At(start)), form, -1),
            {
                Operation: Operation.Power,
                Arguments: [{ IsConstant: true, Linear.Constant: > 0 and var root }, { IsAffine: true, Linear: var form }]
            } => new(0, Math.Pow(root, form.At(start)), form, -Math.Log(root)),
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

    public override LossTerm? Read(Node node, double[] start) =>
        node switch
        {
            { Operation: Operation.Quotient, Arguments: [{ IsAffine: true } top, { IsAffine: true } bottom] } => Read(
                top.Linear,
                bottom.Linear,
                start
            ),
            { Operation: Operation.Power, Arguments: [{ IsAffine: true } root, { IsConstant: true, Linear.Constant: -1 }] } => Read(
                LinearForm.One,
                root.Linear,
                start
            ),
            _ => null,
        };

    private static LossTerm? Read(LinearForm top, LinearForm bottom, double[] start) =>
        top.MultipleOf(bottom) is { } multiple && bottom.At(start) is not 0 and var first
            ? new(multiple, Tolerances.Add(top.Constant, -multiple * bottom.Constant) / first, bottom, 1 / first)
            : null;
}
