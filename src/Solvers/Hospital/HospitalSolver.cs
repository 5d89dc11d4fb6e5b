using Plm.Solvers.Checking;
using Plm.Solvers.Methods;
using Plm.Solvers.Results;

namespace Plm.Solvers.Hospital;

/// <summary>
/// Pivots to a good vertex, and then proves or improves it. Pricing the budget gives a bound and a plan, which differ only because one
/// department is torn between two values of s. Splitting its interval there and pricing again closes the gap.
/// </summary>
internal sealed class HospitalSolver(Analysis analysis, HospitalStructure hospital, SolveContext context)
{
    /// <summary>Relative to the objective's terms: what the closed forms can resolve.</summary>
    private const double Noise = 1e-13;

    /// <summary>A split keeps this share of the torn interval on each side.</summary>
    private const double SmallestShare = 0.05;

    private readonly Department[] departments = hospital.Departments;
    private readonly PricedBudget priced = new(hospital);
    private readonly BestFirstSearch<Limits> search = new(context, analysis.Problem.Sense, Tolerances.ExactGap / 10, Noise);
    private double[]? best;

    public Claim Solve()
    {
        if (Array.TrueForAll(departments, department => department.Weight > 0 && !department.ReachesZero))
        {
            var pivots = new FrontierPivots(hospital, analysis.Problem.Sense, analysis.Problem.VariableCount + BudgetConstraint(), context);
            pivots.Run();
            Offer([.. pivots.Sizes.Zip(departments, (s, department) => new Choice(s, department.PieceAt(s)))]);
        }

        search.Add(
            new(
                Array.ConvertAll(departments, department => new Choice(department.Least, 0)),
                Array.ConvertAll(departments, department => new Choice(department.Greatest, department.PieceCount - 1))
            ),
            double.PositiveInfinity
        );
        var claim = search.Run(Explore, 32L * departments.Length, () => new(SolveStatus.Feasible, analysis.Region) { Point = Point() });
        return claim is { Status: SolveStatus.Optimal, Point: { } point } ? claim with { Certificate = Certify(point) } : claim;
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

        if (search.Improve(value, magnitude))
            best = Array.ConvertAll(plan, choice => choice.S);
    }

    private void Explore(Limits limits, double parentBound)
    {
        var (from, to) = limits;
        if (!priced.Solve(from, to))
            return;
        Offer(priced.Plan);
        var bound = Math.Min(parentBound, priced.Bound);
        var (torn, left, right) = priced.Torn;
        var split =
            torn < 0
                ? 0
                : Math.Min(Math.Max(priced.Plan[torn].S, double.Lerp(left, right, SmallestShare)), double.Lerp(right, left, SmallestShare));
        if (bound <= search.Cutoff || torn < 0 || split <= left || split >= right)
        {
            search.Discard(bound);
            return;
        }

        // A choice that alone loses more than the whole gap cannot be part of a better plan.
        for (var b = 0; b < departments.Length; b++)
        {
            (from[b], to[b]) = departments[b]
                .Trim(priced.Price * departments[b].Weight, priced.Surpluses[b] - (priced.Bound - search.Best), from[b], to[b]);
        }

        var middle = new Choice(split, departments[torn].PieceAt(split));
        Branch(new([.. from], [.. to]), torn, middle, isBelow: true, bound);
        Branch(limits, torn, middle, isBelow: false, bound);
    }

    /// <summary>Departments with the same values can swap their choices, so it is enough to search with those in falling order of s.</summary>
    private void Branch(Limits limits, int torn, Choice middle, bool isBelow, double bound)
    {
        var (from, to) = limits;
        for (var b = torn; b >= 0 && b < departments.Length; b += isBelow ? 1 : -1)
        {
            if (b != torn && !departments[b].HasSameValuesAs(departments[torn]))
                continue;
            if (isBelow ? from[b].S > middle.S : to[b].S < middle.S)
                return;
            (from[b], to[b]) = isBelow ? (from[b], to[b].S > middle.S ? middle : to[b]) : (from[b].S < middle.S ? middle : from[b], to[b]);
        }

        search.Add(limits, bound);
    }

    private double[]? Point()
    {
        if (best is null)
            return null;
        var point = new double[hospital.Box.Count];
        for (var b = 0; b < departments.Length; b++)
            departments[b].Fill(best[b], point);
        return point[..^1];
    }

    /// <summary>The budget's multiplier is the rate of any variable that is held at no bound. Without one it takes a linear program.</summary>
    private Certificate? Certify(double[] point)
    {
        var (problem, box) = (analysis.Problem, hospital.Box);
        var free = 0;
        while (free < point.Length && !(box.Weight[free] != 0 && point[free] > box.Lower[free] && point[free] < box.Upper[free]))
            free++;
        if (hospital.RowSign == 0 || free == point.Length)
            return problem.Constraints.Count == 0 ? null : Multipliers.At(point, problem, new(analysis.Region.Polyhedron, context.Budget));
        var gradient = new double[point.Length];
        new Tape(problem.Objective).Gradient(point, gradient);
        var (usage, margin) = (
            analysis.Region.Polyhedron.Rows.Dot(0, point),
            Tolerances.Vanishing * analysis.Region.Polyhedron.Rows.Magnitude(0, point)
        );
        var isSlack = usage > box.Lower[^1] + margin && usage < box.Upper[^1] - margin;
        return new(point, [isSlack ? 0 : (int)problem.Sense * gradient[free] / (hospital.RowSign * box.Weight[free])]);
    }

    /// <summary>The interval of each department's s.</summary>
    private sealed record Limits(Choice[] From, Choice[] To);
}
