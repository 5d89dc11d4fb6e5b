using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Allocation;

/// <summary>
/// Washburn's problem: minimise <c>Constant + Σ exp(LogValues[j])·Left(y[j])</c>. Each constraint is one supply, and each variable spends some of it,
/// from its lower bound up, on at most one task.
/// </summary>
/// <param name="Problem">The problem, with only those constraints that are supplies.</param>
/// <param name="Loss">The function of every task.</param>
/// <param name="Constant">For the objective turned into one to minimise.</param>
/// <param name="LogValues">For each task. A lower bound or a constant can make the value itself underflow.</param>
/// <param name="Supplies">For each constraint, what the lower bounds leave of it.</param>
/// <param name="TaskOf">For each variable, or -1 if it achieves nothing.</param>
/// <param name="Effect">For each variable, the potential that one unit of its supply brings.</param>
/// <param name="IsWhole">Whether this is the whole problem. If not it is only like it, and its answer is a start.</param>
internal sealed record Network(
    Problem Problem,
    Loss Loss,
    double Constant,
    double[] LogValues,
    double[] Supplies,
    int[] TaskOf,
    double[] Effect,
    bool IsWhole
)
{
    /// <summary>Null if the lower bounds give no place to start from.</summary>
    public static Network? Of(Problem problem, AllocationShape shape) =>
        Array.IndexOf(problem.Lower, double.NegativeInfinity) >= 0 ? null : new Reader(problem).Read(shape);

    /// <summary>1 if the row counts what is spent, and -1 if it counts minus that.</summary>
    public static int SignOf(Constraint supply) =>
        supply.Body.IsConstant ? (supply.Upper == double.PositiveInfinity ? -1 : 1) : Math.Sign(supply.Body.Coefficients[0]);

    /// <summary>Takes what fits, and leaves out what does not.</summary>
    private sealed class Reader(Problem problem)
    {
        private const int Unclaimed = -1;

        private readonly int[] taskOf = GC.AllocateUninitializedArray<int>(problem.VariableCount);

        /// <summary>First the variable's units for one unit of its supply, which is zero if it has no supply.</summary>
        private readonly double[] effect = new double[problem.VariableCount];
        private readonly List<(LinearForm Form, double Factor)> potentials = [];
        private readonly List<double> logValues = [];
        private bool isWhole = true;

        public Network? Read(AllocationShape shape)
        {
            Array.Fill(taskOf, Unclaimed);
            var (rows, supplies, loss) = (new List<Constraint>(), new List<double>(), (Loss?)null);
            foreach (var constraint in problem.Constraints)
            {
                if (ReadSupply(constraint) is not { } supply)
                    continue;
                rows.Add(constraint);
                supplies.Add(supply);
            }

            foreach (var task in shape.Tasks)
            {
                var (logScale, factor) = task.Loss.From(task.Sign * task.Form.At(problem.Lower));
                if (!double.IsFinite(logScale) || !double.IsFinite(task.Value * Math.Exp(logScale)))
                    return null;
                isWhole &= task.Loss == (loss ??= task.Loss);
                AddTask(task.Form, task.Sign * factor, Math.Log(task.Value) + logScale);
            }

            isWhole &= rows.Count == problem.Constraints.Count && !Array.Exists(shape.Linear.Columns, CanMove);
            var constant = shape.Linear.At(problem.Lower);
            return new(
                problem with
                {
                    Constraints = rows,
                },
                loss ?? Loss.All[0],
                constant,
                [.. logValues],
                [.. supplies],
                taskOf,
                effect,
                isWhole
            );
        }

        private bool CanMove(int variable) => problem.Lower[variable] < problem.Upper[variable];

        private double? ReadSupply(Constraint constraint)
        {
            var (body, sign, lower, upper) = (constraint.Body, SignOf(constraint), problem.Lower, problem.Upper);
            var limit = sign > 0 ? constraint.Upper : -constraint.Lower;
            if (constraint.Denominator is not null || (limit == double.PositiveInfinity && !body.IsConstant))
                return null;
            var supply = Tolerances.Add(limit, -sign * body.At(lower));
            for (var k = 0; k < body.Count; k++)
            {
                var (j, use) = (body.Columns[k], sign * body.Coefficients[k]);
                if (lower[j] >= upper[j])
                    continue;
                if (use < 0 || effect[j] != 0)
                {
                    foreach (var taken in body.Columns.AsSpan(0, k))
                        effect[taken] = 0;
                    return null;
                }

                isWhole &= use * (upper[j] - lower[j]) >= (1 - Tolerances.Rounding) * supply;
                effect[j] = 1 / use;
            }

            return supply;
        }

        private void AddTask(LinearForm form, double factor, double logValue)
        {
            var (lower, upper) = (problem.Lower, problem.Upper);
            for (var k = 0; k < form.Count; k++)
            {
                var (j, rate) = (form.Columns[k], factor * form.Coefficients[k]);
                if (lower[j] >= upper[j] || rate == 0)
                    continue;
                if (taskOf[j] is not Unclaimed and var other && IsSame(potentials[other]))
                {
                    // Two terms of the same potential are one task.
                    logValues[other] =
                        Math.Max(logValues[other], logValue) + Math.Log(1 + Math.Exp(-Math.Abs(logValues[other] - logValue)));
                    return;
                }

                if (taskOf[j] == Unclaimed && effect[j] * rate > 0)
                    (taskOf[j], effect[j]) = (potentials.Count, effect[j] * rate);
                else
                    isWhole = false;
            }

            potentials.Add((form, factor));
            logValues.Add(logValue);

            bool IsSame((LinearForm Form, double Factor) earlier) =>
                isWhole && Math.Abs(form.MultipleOf(earlier.Form) * factor / earlier.Factor - 1 ?? 1) <= Tolerances.Proportional;
        }
    }
}
