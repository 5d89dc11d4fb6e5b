namespace Plm.Solvers.Hospital;

/// <summary>
/// The Lagrangian relaxation of one part of the search. At a price λ for the budget each department takes its own best s, and the
/// surpluses add up to a bound. Demand falls as the price rises, so bisection finds the least bound. A department's response at any
/// price in the bracket lies between its responses at the two ends, so each step looks at half as many pieces as the last.
/// </summary>
internal sealed class PricedBudget(HospitalStructure hospital)
{
    private const int MostSteps = 200;

    /// <summary>Relative to the objective's terms: the bound is this close to the least one.</summary>
    private const double Settled = 1e-14;

    /// <summary>Relative to the budget's terms: a plan that misses it by less meets it.</summary>
    private const double Met = 100 * Tolerances.Rounding;

    private readonly Department[] departments = hospital.Departments;
    private readonly (double Least, double Greatest) prices = PriceRange(hospital.Departments);

    /// <summary>The responses to the price at each end of the bracket, and to the one being tried.</summary>
    private Choice[] cheap = new Choice[hospital.Departments.Length];
    private Choice[] dear = new Choice[hospital.Departments.Length];
    private Choice[] trial = new Choice[hospital.Departments.Length];
    private double bound;

    /// <summary>The price that gave the least bound.</summary>
    public double Price { get; private set; }

    /// <summary>A choice for each department that meets the budget.</summary>
    public Choice[] Plan => dear;

    /// <summary>The department that the plan leaves furthest below its greatest surplus, and its two best choices.</summary>
    public (int Department, double From, double To) Torn { get; private set; }

    /// <summary>Returns false if no choices within the limits meet the budget.</summary>
    public bool Solve(Choice[] from, Choice[] to)
    {
        for (var b = 0; b < departments.Length; b++)
            (cheap[b], dear[b]) = departments[b].Weight >= 0 ? (to[b], from[b]) : (from[b], to[b]);
        var (most, least) = (Excess(cheap), Excess(dear));
        var noise =
            Met
            * departments.Select((department, b) => Math.Abs(department.Weight) * Math.Max(Math.Abs(from[b].S), Math.Abs(to[b].S))).Sum();
        if (most < -noise || least > noise)
            return false;
        var (low, high) = prices;
        bound = double.PositiveInfinity;
        for (var step = 0; step < MostSteps; step++)
        {
            var price = (low + high) / 2;
            var (excess, magnitude) = Try(price);
            if (price == low || price == high)
                break;
            if (excess > 0)
                (low, most, cheap, trial) = (price, excess, trial, cheap);
            else
                (high, least, dear, trial) = (price, excess, trial, dear);
            if ((high - low) * (most - least) <= Settled * magnitude)
                break;
        }

        MeetBudget(-least);
        return true;
    }

    /// <summary>Beyond these prices every department takes all that it can, or nothing.</summary>
    private static (double Least, double Greatest) PriceRange(Department[] departments)
    {
        var (least, greatest) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach (var department in Array.FindAll(departments, department => department.Weight != 0))
        {
            var (first, second) = (department.Rates.Least / department.Weight, department.Rates.Greatest / department.Weight);
            (least, greatest) = (Math.Min(least, Math.Min(first, second)), Math.Max(greatest, Math.Max(first, second)));
        }

        var margin = (greatest - least + Math.Abs(greatest)) / 64;
        return least > greatest ? (0, 0) : (least - margin, greatest + margin);
    }

    private double Excess(Choice[] choices)
    {
        var demand = -hospital.Total;
        for (var b = 0; b < choices.Length; b++)
            demand += departments[b].Weight * choices[b].S;
        return demand;
    }

    private (double Excess, double Magnitude) Try(double price)
    {
        var (sum, magnitude) = (hospital.Constant + (price * hospital.Total), 0.0);
        for (var b = 0; b < departments.Length; b++)
        {
            var (department, charge) = (departments[b], price * departments[b].Weight);
            (trial[b], var surplus) =
                dear[b].S <= cheap[b].S ? department.Respond(charge, dear[b], cheap[b]) : department.Respond(charge, cheap[b], dear[b]);
            if (department.Weight == 0)
                cheap[b] = dear[b] = trial[b];
            (sum, magnitude) = (sum + surplus, magnitude + Math.Abs(surplus) + Math.Abs(charge * trial[b].S));
        }

        if (sum <= bound + (Settled * magnitude))
            (bound, Price) = (sum, price);
        return (Excess(trial), magnitude);
    }

    /// <summary>Moves one department after another to its response to the lower price, and the last only part of the way.</summary>
    private void MeetBudget(double left)
    {
        Torn = (-1, 0, 0);
        for (var b = 0; b < departments.Length && left > 0; b++)
        {
            var more = departments[b].Weight * (cheap[b].S - dear[b].S);
            if (more > left)
            {
                var s = dear[b].S + (left / departments[b].Weight);
                Torn = (b, Math.Min(dear[b].S, cheap[b].S), Math.Max(dear[b].S, cheap[b].S));
                cheap[b] = new(s, departments[b].PieceAt(s));
            }

            (dear[b], left) = (cheap[b], left - more);
        }
    }
}
