namespace Plm.Solvers.Checking;

/// <summary>The signs of the objective's denominators, each found once. One that has no sign ends the check.</summary>
internal sealed class Denominators(Ranges ranges)
{
    private readonly Dictionary<LinearForm, DenominatorSign> signs = new(ReferenceEqualityComparer.Instance);

    /// <summary>Those that may touch zero, signed so that they are never negative.</summary>
    public List<LinearForm> Guards { get; } = [];

    public Budget Budget => ranges.Budget;

    public void CheckAll(Tape tape)
    {
        foreach (var node in tape.Nodes)
        {
            var divisor = node switch
            {
                { Operation: Operation.Quotient } => node.Arguments[1],
                { Operation: Operation.Power, Arguments: [_, { IsConstant: true, Linear.Constant: < 0 }] } => node.Arguments[0],
                _ => null,
            };
            if (divisor is { IsAffine: true })
                SignOf(divisor.Linear, node.Origin);
        }
    }

    public DenominatorSign SignOf(LinearForm form, int origin)
    {
        if (signs.TryGetValue(form, out var sign))
            return sign;
        sign = signs[form] = ranges.SignOf(new(form, origin), out var failure) ?? throw new FindingException(failure!);
        if (sign.MayVanish)
            Guards.Add(form.Times(sign.Sign));
        return sign;
    }
}
