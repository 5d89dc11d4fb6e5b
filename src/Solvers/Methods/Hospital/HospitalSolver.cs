using Plm.Solvers.Checking;
using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Search;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Hospital;

/// <summary>
/// Pivots to a good vertex, and then proves or improves it. Pricing the budget gives a bound and a plan, which differ only because one
/// department is torn between two values of s. Splitting its interval there and pricing again closes the gap.
/// </summary>
internal sealed class HospitalSolver(Analysis analysis, HospitalStructure hospital, HospitalProof proof, SolveContext context)
{
    /// <summary>Relative to the objective's terms: what the closed forms can resolve.</summary>
    private const double Noise = 1e-13;

    /// <summary>A split keeps this share of the torn interval on each side.</summary>
    private const double SmallestShare = 0.05;

    private readonly Department[] departments = hospital.Departments;
    private readonly PricedBudget priced = new(hospital);
    private readonly Tree tree = new(proof, context, Tolerances.ExactGap / 10, Noise);

    public static Method Method { get; } =
        new(
            SolveMethod.Hospital,
            "a sum of ratios over separate variables, with bounds and one budget that adds up their denominators",
            analysis => HospitalStructure.Recognize(analysis) is { } hospital ? (context, _) => Solve(analysis, hospital, context) : null
        );

    /// <summary>A claim with no point hands the problem to the general method, which finds the conflict if there is one.</summary>
    private static Claim Solve(Analysis analysis, HospitalStructure hospital, SolveContext context)
    {
        var (terms, hints) = (
            Array.ConvertAll(hospital.Departments, one => one.Terms),
            Array.ConvertAll(hospital.Departments, one => (one.Places, one.Greatest))
        );
        return !hospital.Box.IsEmpty && HospitalProof.Of(analysis.Statement, terms, hints, hospital.RowSign) is { } proof
            ? new HospitalSolver(analysis, hospital, proof, context).Solve()
            : new(SolveStatus.Stopped);
    }

    private Claim Solve()
    {
        if (Array.TrueForAll(departments, department => department.Weight > 0 && !department.ReachesZero))
        {
            var pivots = new FrontierPivots(hospital, analysis.Problem.Sense, analysis.Problem.VariableCount + BudgetConstraint(), context);
            pivots.Run();
            Offer([.. pivots.Sizes.Zip(departments, (s, department) => department.At(s))]);
        }

        var claim = tree.Run(Explore, () => 100 + (32L * departments.Length));
        return claim is { Status: SolveStatus.Optimal, Point: { } point } ? claim with { Multipliers = MultipliersAt(point) } : claim;
    }

    private int BudgetConstraint()
    {
        var rows = analysis.Region.Polyhedron.Rows;
        return Enumerable
            .Range(0, rows.LineCount)
            .Where(i => rows.Indices(i).Length > 1)
            .Select(i => analysis.Region.Rows[i].Constraint)
            .FirstOrDefault(analysis.Problem.Constraints.Count);
    }

    private void Offer(Choice[] plan)
    {
        var (value, magnitude) = (hospital.Constant, Math.Abs(hospital.Constant));
        for (var b = 0; b < plan.Length; b++)
        {
            var term = departments[b].ValueOf(plan[b]);
            (value, magnitude) = (value + term, magnitude + Math.Abs(term) + Math.Abs(departments[b].Terms.Value.P * plan[b].S));
        }

        tree.Best.Take(-value, magnitude, () => Point(Array.ConvertAll(plan, choice => choice.S)));
    }

    private void Explore(TreeNode node)
    {
        var (part, from, to) = (node.Part, new Choice[departments.Length], new Choice[departments.Length]);
        proof.Enter(part);
        for (var b = 0; b < departments.Length; b++)
            (from[b], to[b]) = (departments[b].At(proof.Lower[b]), departments[b].At(proof.Upper[b]));

        // The row's own value keeps its wider range, so that a limit that cannot be reached never takes a price.
        (from[^1], to[^1]) = (departments[^1].At(double.NegativeInfinity), departments[^1].At(double.PositiveInfinity));
        if (!priced.Solve(from, to))
        {
            proof.Refute();
            proof.Close(part);
            return;
        }

        Offer([.. priced.Plan]);
        proof.Bound(priced.Price, tree.Best.Cutoff);
        var (torn, left, right) = priced.Torn;
        var split =
            torn < 0
                ? 0
                : Math.Min(Math.Max(priced.Plan[torn].S, double.Lerp(left, right, SmallestShare)), double.Lerp(right, left, SmallestShare));
        if (!tree.IsWorthExploring(part) || torn < 0 || torn == departments.Length - 1 || split <= left || split >= right)
            proof.Close(part);
        else
            proof.Split(torn, split).ForEach(piece => tree.Add(new(piece)));
    }

    /// <summary>A department at 0/0 gets a sliver of the budget from the one that has most to spare.</summary>
    private double[]? Point(double[] best)
    {
        var (point, taken) = (new double[hospital.Box.Count], 0.0);
        for (var b = 0; b < departments.Length; b++)
        {
            taken += departments[b].Weight * Math.Max(0, departments[b].Smallest - best[b]);
            best[b] = Math.Max(best[b], departments[b].Smallest);
        }

        if (taken != 0)
        {
            var donor = Enumerable.Range(0, departments.Length).MaxBy(b => SpareOf(departments[b], best[b], Math.Sign(taken)));
            if (SpareOf(departments[donor], best[donor], Math.Sign(taken)) < Math.Abs(taken))
                return null;
            best[donor] -= taken / departments[donor].Weight;
        }

        for (var b = 0; b < departments.Length; b++)
            departments[b].Fill(best[b], point);
        return Dense.Clamp(point[..^1], hospital.Box.Lower, hospital.Box.Upper);

        static double SpareOf(Department department, double s, int sign) =>
            sign * department.Weight * (s - (sign * department.Weight > 0 ? department.Smallest : department.Greatest));
    }

    /// <summary>The budget's multiplier is the rate of any variable that is held at no bound. Without one it takes a linear program.</summary>
    private double[]? MultipliersAt(double[] point)
    {
        var (problem, box) = (analysis.Problem, hospital.Box);
        var free = 0;
        while (free < point.Length && !(box.Weight[free] != 0 && point[free] > box.Lower[free] && point[free] < box.Upper[free]))
            free++;
        if (!hospital.IsOwnRow || free == point.Length)
            return problem.Constraints.Count == 0 ? null : Multipliers.At(point, problem, new(analysis.Region.Polyhedron, context.Budget));
        var gradient = GC.AllocateUninitializedArray<double>(point.Length);
        new Tape(problem.Objective).Gradient(point, gradient);
        return [(int)problem.Sense * gradient[free] / (hospital.RowSign * box.Weight[free])];
    }
}
