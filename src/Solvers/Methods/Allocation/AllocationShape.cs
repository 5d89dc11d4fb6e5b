using Plm.Solvers.Checking;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>The objective, turned into one to minimise: an affine cost plus what is left of each task's value.</summary>
/// <param name="Linear">The affine cost, with the constants of all the terms.</param>
/// <param name="Terms">One for each term of the objective, in its order. Those with a value are the tasks.</param>
internal sealed record AllocationShape(LinearForm Linear, LossTerm[] Terms) : ConvexShape
{
    /// <summary>The part of the problem that Washburn's methods can take, if it has one.</summary>
    public Network? Network { get; init; }

    public IEnumerable<LossTerm> Tasks => Terms.Where(term => term.Value > 0);

    /// <summary>Reads the objective from its numbers, or throws the finding that names the term to blame.</summary>
    public static AllocationShape Read(Problem problem, Denominators denominators, IReadOnlyList<Loss>? losses = null)
    {
        var sense = (int)problem.Sense;
        var terms = Array.ConvertAll(problem.Objective.Terms, ReadTerm);
        var linear = problem.Objective.Linear.Times(sense);
        return new(linear.WithConstant(linear.Constant + terms.Sum(term => term.Constant)), terms);

        LossTerm ReadTerm(Term term)
        {
            foreach (var loss in losses ?? Loss.All)
            {
                if (loss.Read(term.Node, denominators) is not { } found)
                    continue;
                var weight = sense * term.Weight;
                return weight * found.Value is >= 0 and < double.PositiveInfinity and var value
                    ? found with
                    {
                        Constant = weight * found.Constant,
                        Value = value,
                    }
                    : throw new FindingException(new NotDiminishing(term.Node.Origin));
            }

            throw new FindingException(new OutsideClass(term.Node.Origin, null));
        }
    }

    /// <summary>A task whose potential rises along the ray loses all its value, and one whose potential falls has no limit.</summary>
    public override Formula? Beyond(Problem problem, Approach ray)
    {
        var rates = Array.ConvertAll(Terms, term => term.Value > 0 ? term.Sign * ray.Outlook(term.Form) : 0);
        var (objective, gone) = (problem.Objective, Terms.Where((_, k) => rates[k] > 0).Sum(term => term.Constant));
        return Array.Exists(rates, rate => !(rate >= 0))
            ? null
            : new(
                objective.Linear.WithConstant(objective.Linear.Constant + ((int)problem.Sense * gone)),
                [.. objective.Terms.Where((_, k) => rates[k] == 0)]
            );
    }

    public override SumShape AsSum(Problem problem) =>
        new(
            Linear,
            [
                .. from k in Enumerable.Range(0, Terms.Length)
                let task = Terms[k] with
                {
                    Sign = 1,
                }
                where task.Value > 0
                select new ConvexTerm(task.Form.Times(Terms[k].Sign), task.At, problem.Objective.Terms[k].Node.Origin),
            ]
        );

    public SmoothCost CostOf(LossTerm[] tasks) =>
        new(Linear, Array.ConvertAll(tasks, task => task.Form), 1, (k, form, _) => tasks[k].At(form));
}
