using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using Plm.Solvers.Verification;

namespace Plm.Solvers.Methods.Hospital;

/// <summary>
/// Kruk and Wolkowicz's pivots at a logarithmic cost each. Within a department the gradient for each unit of budget follows the order of
/// the slopes, forwards or backwards. So only the best empty procedure and the worst full one can enter, and tournaments choose among
/// the departments. It stops before the first step that would not improve the objective, so it cannot cycle.
/// </summary>
internal sealed class FrontierPivots
{
    private const int MostDegenerateSteps = 3;

    /// <summary>The pivots only find a start for the search, so they may end early.</summary>
    private const int PivotsForEachVariable = 8;

    private readonly HospitalStructure hospital;
    private readonly SolveContext context;
    private readonly int sign;
    private readonly int slackName;
    private readonly State[] states;
    private readonly Tournament risers;
    private readonly Tournament fallers;

    /// <summary>The paper's k: the procedure that is held at no bound, and how much it adds to its department's s.</summary>
    private (State? State, int Item, double Filled) inactive;

    /// <summary>Every weight must be positive. The row's own value goes by the given number in events.</summary>
    public FrontierPivots(HospitalStructure hospital, Sense sense, int slackName, SolveContext context)
    {
        (this.hospital, this.context, sign, this.slackName) = (hospital, context, -(int)sense, slackName);
        states = [.. hospital.Departments.Select((department, index) => new State(department, index))];
        (risers, fallers, Value) = (new(states.Length), new(states.Length), hospital.Constant);

        // Algorithm 3: fill the procedures in the model's order until the budget is spent.
        var left = hospital.Total - hospital.Departments.Sum(department => department.Weight * department.Least);
        foreach (var state in states)
        {
            var (department, itemAt) = (state.Department, new int[state.Department.Terms.Numerator.Length]);
            for (var item = 0; item < department.Places.Length; item++)
                itemAt[department.Places[item]] = item + 1;
            for (var k = 0; context.Point is not null && k < itemAt.Length; k++)
                context.Point.Set(department.Terms.Denominator.Columns[k], department.ValueAt(k, 0));
            foreach (var next in itemAt)
            {
                if (next == 0)
                    continue;
                var (item, filled) = (next - 1, Math.Clamp(left / department.Weight, 0, department.Capacities[next - 1]));
                if (inactive.State is null && filled < department.Capacities[item])
                    (inactive, left) = ((state, item, filled), 0);
                else
                    (filled > 0 ? state.Full : state.Empty).Add(item);
                state.Move(item, filled);
                Place(state, item, filled);
                left -= left == 0 ? 0 : filled * department.Weight;
            }

            Refresh(state);
        }
    }

    /// <summary>The objective, turned into one to maximise.</summary>
    public double Value { get; private set; }

    /// <summary>Each department's s at the last vertex.</summary>
    public double[] Sizes => Array.ConvertAll(states, state => state.S);

    public void Run()
    {
        for (int pivots = 0, stalls = 0; stalls < MostDegenerateSteps && pivots < PivotsForEachVariable * hospital.Box.Count; pivots++)
        {
            if (context.Budget.IsSpent)
                return;
            if (Pivot() is not { } moved)
                return;
            stalls = moved ? 0 : stalls + 1;
        }
    }

    /// <summary>Whether the point moved, or null if there was no pivot to make.</summary>
    private bool? Pivot()
    {
        if (inactive is not ({ } home, var k, var filled))
            return null;
        var price = home.Rate(k);
        var (roomToRise, roomToFall) = (filled * home.Weight, (home.Department.Capacities[k] - filled) * home.Weight);
        var (gainUp, gainDown) = (risers.Best - price, fallers.Best + price);

        // Section 4.4: where one way is blocked, take the other if it gains anything.
        var rises = gainUp > 0 && gainDown > 0 && (roomToRise == 0 || roomToFall == 0) ? roomToRise > 0 : gainUp >= gainDown;
        if ((rises ? gainUp : gainDown) <= Tolerances.Vanishing * Math.Abs(price))
            return null;
        var state = states[(rises ? risers : fallers).Winner];
        var (entering, direction, room) = rises ? (state.BestEmpty, 1, roomToRise) : (state.WorstFull, -1, roomToFall);
        var capacity = state.Department.Capacities[entering];
        var budget = Math.Min(capacity * state.Weight, room);
        var (change, before) = (direction * budget * state.InverseWeight, state == home ? home.Value : state.Value + home.Value);
        state.Move(entering, change);
        home.Move(k, -direction * budget * home.InverseWeight);
        if (budget > 0 && !((state == home ? home.Evaluate() : state.Evaluate() + home.Evaluate()) > before))
        {
            state.Move(entering, -change);
            home.Move(k, direction * budget * home.InverseWeight);
            return null;
        }

        (rises ? state.Empty : state.Full).Remove(entering);
        var flips = capacity * state.Weight <= room;
        if (flips)
            (rises ? state.Full : state.Empty).Add(entering);
        else
            (rises ? home.Empty : home.Full).Add(k);
        inactive = flips
            ? (home, k, Math.Clamp(filled - (direction * budget * home.InverseWeight), 0, home.Department.Capacities[k]))
            : (state, entering, rises ? change : capacity + change);
        Refresh(state);
        if (state != home)
            Refresh(home);
        Place(flips ? state : home, flips ? entering : k, rises == flips ? double.PositiveInfinity : 0);
        Place(inactive.State!, inactive.Item, inactive.Filled);
        Report(state, entering, flips ? state : home, flips ? entering : k, change);
        return budget > 0;
    }

    private void Report(State state, int entering, State other, int leaving, double change)
    {
        if (!context.IsWatched)
        {
            context.Pivot(2, 0, 0, 0, 0);
            return;
        }

        var step = change / state.Department.Terms.Denominator.Coefficients[state.Department.Places[entering]];
        context.Pivot(
            2,
            Name(state, entering),
            Name(other, leaving),
            step,
            sign * Value,
            !hospital.IsOwnRow ? double.NaN : -hospital.RowSign * inactive.State!.Rate(inactive.Item)
        );
    }

    private void Place(State state, int item, double filled)
    {
        if (context.Point is not null && state.Department is var department && department.Places[item] is var place)
            context.Point.Set(department.Terms.Denominator.Columns[place], department.ValueAt(place, filled / department.Capacities[item]));
    }

    private int Name(State state, int item) =>
        state.Department.Terms.Denominator.Columns[state.Department.Places[item]] is var column && column == hospital.Box.Count - 1
            ? slackName
            : column;

    private void Refresh(State state)
    {
        Value -= state.Value;
        state.Refresh();
        Value += state.Value;
        risers.Set(state.Index, state.BestEmpty < 0 ? double.NegativeInfinity : state.Rate(state.BestEmpty));
        fallers.Set(state.Index, state.WorstFull < 0 ? double.NegativeInfinity : -state.Rate(state.WorstFull));
    }

    /// <summary>A department at the present vertex. Its procedures go by their rank in the order of slopes.</summary>
    private sealed class State(Department department, int index)
    {
        private readonly DepartmentValue value = department.Terms.Value;
        private double m = department.EmptyM;
        private (double InS, double InM) rates;

        public Department Department => department;

        public int Index => index;

        public double Weight { get; } = department.Weight;

        public double InverseWeight { get; } = 1 / department.Weight;

        public BitTree Empty { get; } = new(department.Slopes.Length);

        public BitTree Full { get; } = new(department.Slopes.Length);

        public double S { get; private set; } = department.Least;

        public double Value { get; private set; }

        public int BestEmpty { get; private set; }

        public int WorstFull { get; private set; }

        /// <summary>The objective's gain for each unit of budget that goes to a procedure.</summary>
        public double Rate(int item) => rates.InS + (rates.InM * department.Slopes[item]);

        public void Move(int item, double change) => (S, m) = (S + change, m + (change * department.Slopes[item]));

        public double Evaluate() => value.At(S, m);

        public void Refresh()
        {
            (Value, rates) = (Evaluate(), (value.RateInS(S, m) * InverseWeight, value.RateInM(S) * InverseWeight));
            (BestEmpty, WorstFull) = rates.InM >= 0 ? (Empty.Greatest, Full.Least) : (Empty.Least, Full.Greatest);
        }
    }
}
