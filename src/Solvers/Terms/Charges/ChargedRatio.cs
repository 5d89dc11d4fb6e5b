using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Terms.Charges;

/// <summary>
/// Reads one ratio over fixed charges. To maximise it, charges take from the numerator and add to the denominator, and to minimise it
/// they do the reverse. So each makes a positive ratio worse.
/// </summary>
internal sealed class ChargedRatio
{
    private readonly Subject subject;
    private readonly Node ratio;
    private readonly CostReader top;
    private readonly CostReader bottom;

    /// <summary>1 if the denominator's charges add to it, and -1 if they take from it.</summary>
    private readonly int way;

    private ChargedRatio(Subject subject, double weight, Node ratio)
    {
        var (problem, below) = (subject.Problem, ratio.Arguments[1]);
        var sign =
            below.IsAffine ? subject.Denominators.SignOf(below.Linear, ratio.Origin).Sign
            : below.Linear.RangeOver(problem.Lower, problem.Upper) is ( < 0, <= 0) ? -1
            : 1;
        (this.subject, this.ratio, way) = (subject, ratio, -Math.Sign((int)problem.Sense * weight));
        (top, bottom) = (new(ratio.Arguments[0], (int)problem.Sense * weight * sign), new(below, way * sign));
    }

    /// <summary>Null unless the objective is a constant plus one quotient. It throws the finding if the parts of that are not costs.</summary>
    public static ChargedRatio? Of(Subject subject) =>
        subject.Problem.Objective is { Linear.IsConstant: true, Terms: [(var weight, { Operation: Operation.Quotient } ratio)] }
            ? new(subject, weight, ratio)
            : null;

    public bool HasCharges => !Array.TrueForAll(ratio.Arguments, part => part.IsAffine);

    public SumShape Shape()
    {
        var (problem, ranges) = (subject.Problem, subject.Ranges);
        var (above, below) = (top.Shape(ranges), bottom.Shape(ranges));
        var divisor = new Model.Divisor(below.Linear.Times(way), way, below.Terms, (int)problem.Sense * problem.Objective.Linear.Constant);

        // A cost's slopes fall to zero, so it is at most its last charge.
        var least = divisor.Linear.Plus(way > 0 ? 0 : -below.Terms.Sum(cost => ((ConcaveCost)cost).Segments[^1].Charge), LinearForm.One);
        if (
            !ratio.Arguments[1].IsAffine
            && least.RangeOver(problem.Lower, problem.Upper).Least < 0
            && ranges.Least(Ratio.Of(least)) is { Value: < 0 } low
        )
        {
            var point = low.PointBelowZero(least);
            throw new FindingException(new BadCost(CostFault.UnsureDenominator, ratio.Origin, least, least.At(point), point));
        }

        return above with
        {
            Divisor = divisor,
        };
    }
}
