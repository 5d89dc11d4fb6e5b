using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers;

/// <summary>Holds a problem to the class that it declares, on its feasible set. The build, the command and the server all call this.</summary>
internal static class Checker
{
    public static Analysis Analyze(Problem problem, Budget budget, KnownRegion? known = null)
    {
        problem = problem.WithoutRoundingInWholeBounds();
        try
        {
            var region = (known ?? new()).Of(problem, budget);
            var ranges = new Ranges(region.Polyhedron, budget);
            var subject = new Subject(problem, region, ranges, new(ranges));
            subject.Denominators.CheckAll(new(problem.Objective));
            CheckCounts(problem, ranges);
            var (finding, shape) = Decide(subject);
            finding = finding is Misfit misfit ? misfit with { FittingClass = FittingClass(subject) } : finding;
            return new(problem, finding, region with { Guards = (LinearForm[])[.. region.Guards, .. subject.Denominators.Guards] }, shape);
        }
        catch (Exception error) when (error is FindingException or UnfinishedException or ArithmeticException)
        {
            // Numbers near 1e308 overflow on the way, and what is left of them has no sign.
            var finding = (error as FindingException)?.Finding ?? new Unfinished(error is UnfinishedException { RanOutOfTime: true });
            return new(problem, finding, Region.OfLinearConstraints(problem), null);
        }
    }

    /// <summary>What a constraint counts as used must not be negative.</summary>
    private static void CheckCounts(Problem problem, Ranges ranges)
    {
        foreach (
            var (_, node) in problem.Constraints.Where(constraint => constraint.Terms.Length > 0).SelectMany(constraint => constraint.Terms)
        )
        {
            var quantity = node.Arguments[0].Linear;
            if (quantity.RangeOver(problem.Lower, problem.Upper).Least >= 0 || ranges.Least(Ratio.Of(quantity)) is not { Value: < 0 } least)
                continue;
            var point = least.PointBelowZero(quantity);
            throw new FindingException(new BadCost(CostFault.NegativeQuantity, node.Origin, quantity, quantity.At(point), point));
        }
    }

    private static (Finding, Shape?) Decide(Subject subject)
    {
        var (objective, declared) = (subject.Problem.Objective, Catalog.Of(subject.Problem.Class));
        if (objective.IsAffine && !(objective.IsConstant && declared.TakesConstant))
            return (new AffineProof(objective.Linear, IsLiteral: true), new PseudolinearShape(Ratio.Of(objective.Linear)));
        try
        {
            return declared.Decide(subject);
        }
        catch (FindingException stop) when (stop.Finding is Misfit)
        {
            return (stop.Finding, null);
        }
    }

    private static ModelClass? FittingClass(Subject subject)
    {
        subject.Ranges.Budget.Poll();
        var (name, fit) = Catalog.Classes.Select(other => (other.Name, Fit: other.FitOf(subject))).MaxBy(other => other.Fit);
        return fit == Fit.None ? null : name;
    }
}
