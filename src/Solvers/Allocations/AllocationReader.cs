using Plm.Solvers.Checking;

namespace Plm.Solvers.Allocations;

/// <summary>
/// Washburn's problem: minimise <c>Constant + Σ exp(LogValues[j])·Left(y[j])</c>. Each constraint is one supply, and each variable spends some of it,
/// from its lower bound up, on at most one task.
/// </summary>
/// <param name="Loss">The function of every task.</param>
/// <param name="Constant">For the objective turned into one to minimise.</param>
/// <param name="LogValues">For each task. A lower bound or a constant can make the value itself underflow.</param>
/// <param name="Supplies">For each constraint, what the lower bounds leave of it.</param>
/// <param name="TaskOf">For each variable, or -1 if it achieves nothing.</param>
/// <param name="Effect">For each variable, the potential that one unit of its supply brings.</param>
internal sealed record AllocationShape(Loss Loss, double Constant, double[] LogValues, double[] Supplies, int[] TaskOf, double[] Effect)
    : ConvexShape;

/// <summary>Reads a problem as an allocation, from its numbers, or throws the finding that names what is to blame.</summary>
internal sealed class AllocationReader
{
    private const int Unclaimed = -1;

    private readonly Problem problem;
    private readonly int[] taskOf;

    /// <summary>First the variable's units for one unit of its supply, which is zero if it has no supply.</summary>
    private readonly double[] effect;
    private readonly List<LossTerm> tasks = [];
    private readonly List<double> logValues = [];
    private Loss? loss;
    private double constant;

    private AllocationReader(Problem problem)
    {
        (this.problem, taskOf, effect) = (
            problem,
            GC.AllocateUninitializedArray<int>(problem.VariableCount),
            new double[problem.VariableCount]
        );
        Array.Fill(taskOf, Unclaimed);
        constant = (int)problem.Sense * problem.Objective.Linear.Constant;
    }

    public static AllocationShape Read(Problem problem, IReadOnlyList<Loss>? losses = null)
    {
        if (Array.IndexOf(problem.Lower, double.NegativeInfinity) is >= 0 and var free)
            throw Fault(AllocationFault.NoLowerBound, variable: free);
        var reader = new AllocationReader(problem);
        var terms = Array.ConvertAll(problem.Objective.Terms, term => reader.ReadTerm(term, losses ?? Loss.All));
        if (problem.Objective.Linear.Columns.FirstOrDefault(j => problem.Lower[j] < problem.Upper[j], -1) is >= 0 and var priced)
            throw Fault(AllocationFault.LinearTerm, variable: priced);
        reader.constant += (int)problem.Sense * problem.Objective.Linear.Along(problem.Lower);
        double[] supplies = [.. problem.Constraints.Select(reader.ReadSupply)];
        for (var k = 0; k < terms.Length; k++)
            reader.AddTask(terms[k], problem.Objective.Terms[k].Node.Origin);
        return new(reader.loss ?? Loss.All[0], reader.constant, [.. reader.logValues], supplies, reader.taskOf, reader.effect);
    }

    /// <summary>1 if the row counts what is spent, and -1 if it counts minus that.</summary>
    public static int SignOf(Constraint supply) =>
        supply.Body.IsConstant ? (supply.Upper == double.PositiveInfinity ? -1 : 1) : Math.Sign(supply.Body.Coefficients[0]);

    private static FindingException Fault(AllocationFault fault, int origin = -1, int constraint = -1, int variable = -1, int other = -1) =>
        new(new BadAllocation(fault, origin, constraint, variable, other));

    private LossTerm ReadTerm(Term term, IReadOnlyList<Loss> losses)
    {
        foreach (var candidate in losses)
        {
            if (candidate.Read(term.Node, problem.Lower) is not { } found)
                continue;
            var weight = (int)problem.Sense * term.Weight;
            constant += weight * found.Constant;
            if (weight * found.Value is not (>= 0 and var value) || !double.IsFinite(value * Math.Exp(found.LogScale)))
                throw Fault(AllocationFault.NegativeValue, term.Node.Origin);
            if (value > 0 && (loss ??= candidate) != candidate)
                throw Fault(AllocationFault.MixedFunctions, term.Node.Origin);
            for (var k = 0; k < found.Form.Count && value > 0; k++)
            {
                if (found.Factor * found.Form.Coefficients[k] < 0 && found.Form.Columns[k] is var j && problem.Lower[j] < problem.Upper[j])
                    throw Fault(AllocationFault.NegativeEffect, term.Node.Origin, variable: j);
            }

            return found with
            {
                Value = value,
            };
        }

        throw new FindingException(new OutsideClass(term.Node.Origin, null));
    }

    private double ReadSupply(Constraint constraint, int index)
    {
        var (body, sign, lower, upper) = (constraint.Body, SignOf(constraint), problem.Lower, problem.Upper);
        var limit = sign > 0 ? constraint.Upper : -constraint.Lower;
        if (constraint.Denominator is not null || (limit == double.PositiveInfinity && !body.IsConstant))
            throw Fault(AllocationFault.NotASupply, constraint: index);
        var supply = Tolerances.Add(limit, -sign * body.At(lower));
        for (var k = 0; k < body.Count; k++)
        {
            var (j, use) = (body.Columns[k], sign * body.Coefficients[k]);
            if (lower[j] >= upper[j])
                continue;
            if (use < 0)
                throw Fault(AllocationFault.NotASupply, constraint: index);
            if (effect[j] != 0)
            {
                var first = Enumerable.Range(0, index).First(i => problem.Constraints[i].Body.CoefficientOf(j) != 0);
                throw Fault(AllocationFault.TwoSupplies, constraint: index, variable: j, other: first);
            }

            if (use * (upper[j] - lower[j]) < (1 - Tolerances.Rounding) * supply)
                throw Fault(AllocationFault.UpperBound, constraint: index, variable: j);
            effect[j] = 1 / use;
        }

        return supply;
    }

    private void AddTask(LossTerm term, int origin)
    {
        var (form, task, logValue) = (term.Form, tasks.Count, Math.Log(term.Value) + term.LogScale);
        for (var k = 0; k < form.Count && term.Value > 0; k++)
        {
            var (j, rate) = (form.Columns[k], term.Factor * form.Coefficients[k]);
            if (problem.Lower[j] >= problem.Upper[j] || rate == 0)
                continue;
            if (taskOf[j] is not Unclaimed and var other)
            {
                // Two terms of the same potential are one task.
                var earlier = tasks[other];
                logValues[other] =
                    Math.Abs(form.MultipleOf(earlier.Form) * term.Factor / earlier.Factor - 1 ?? 1) <= Tolerances.Proportional
                        ? Math.Max(logValues[other], logValue) + Math.Log(1 + Math.Exp(-Math.Abs(logValues[other] - logValue)))
                        : throw Fault(AllocationFault.TwoTasks, origin, variable: j);
                return;
            }

            if (effect[j] == 0)
                throw Fault(AllocationFault.NoSupply, origin, variable: j);
            (taskOf[j], effect[j]) = (task, effect[j] * rate);
        }

        if (term.Value == 0)
            return;
        tasks.Add(term);
        logValues.Add(logValue);
    }
}
