using Plm.Solvers.Numerics;

namespace Plm.Solvers.Methods.Decomposition;

/// <summary>Something that a mixture can take an amount of. Those of one group add up to one, and one in no group has no limit.</summary>
internal class Ingredient(int group, double[] use)
{
    public const int NoGroup = -1;

    public int Group => group;

    /// <summary>What a unit adds to each row.</summary>
    public double[] Use { get; set; } = use;

    public double Cost { get; set; }

    public double Amount { get; set; }

    public bool IsBasic { get; set; }
}

/// <summary>
/// The cheapest mixture whose rows all add up to zero. There may be thousands of groups, but the rows are few. So each group has one key
/// ingredient that takes up what the others leave, and the basis has only the size of the rows (Dantzig and Van Slyke). Each row can
/// be mended at a cost, both ways, which keeps its price within limits and gives the first basis. Uses and costs must be scaled near one.
/// </summary>
internal sealed class Mixture
{
    /// <summary>Smaller gains and pivots count as none.</summary>
    private const double LeastGain = 1e-14;
    private const double LeastPivot = 1e-9;

    /// <summary>How far an amount may fall below zero, and a few times that is the random shift of each row that breaks ties.</summary>
    private const double Leeway = 1e-13;

    /// <summary>An amount this far below zero shows a basis that is too near singular.</summary>
    private const double Spoilt = 1e-7;

    private const int PivotsForEachInversion = 200;
    private const int MostRestarts = 2;

    private readonly int size;
    private readonly List<Ingredient>[] groups;
    private readonly Ingredient[] keys;
    private readonly Ingredient[] basic;
    private readonly double[][] inverse;
    private readonly double[] shifts;
    private readonly double[] column;
    private readonly double[] difference;

    /// <summary>By group, during a pivot: how fast its key falls.</summary>
    private readonly double[] keyRates;
    private int cursor;

    /// <param name="size">The number of rows.</param>
    /// <param name="groups">The caller may add to these lists, and remove what is not basic. The last is of those in no group.</param>
    /// <param name="prices">Each group starts with what is cheapest at these.</param>
    public Mixture(int size, List<Ingredient>[] groups, double[] prices)
    {
        var random = new SeededRandom(4);
        (this.size, this.groups, Prices, column, difference) = (size, groups, [.. prices], new double[size], new double[size]);
        (inverse, shifts) = (
            [.. column.Select(_ => new double[size])],
            [.. column.Select(_ => Leeway * (10 + (10 * random.NextDouble())))]
        );
        (Raisers, Lowerers) = (Menders(1), Menders(-1));
        (keys, keyRates, basic) = (new Ingredient[groups.Length - 1], new double[groups.Length - 1], new Ingredient[size]);
        Restart();

        Ingredient[] Menders(int sign) =>
            [
                .. Enumerable
                    .Range(0, size)
                    .Select(i => new Ingredient(Ingredient.NoGroup, [.. column.Select((_, k) => k == i ? sign : 0.0)])),
            ];
    }

    /// <summary>For each row, what adds to it. Its cost is the highest price that the row may have.</summary>
    public Ingredient[] Raisers { get; }

    /// <summary>What takes from it. Its cost is minus the lowest price.</summary>
    public Ingredient[] Lowerers { get; }

    public double[] Prices { get; }

    /// <summary>The ingredients that may have an amount.</summary>
    public IEnumerable<Ingredient> Basis => keys.Concat(basic);

    public double Cost => Basis.Sum(ingredient => ingredient.Amount * ingredient.Cost);

    /// <summary>Returns false if the cost has no least value. After very many pivots it settles for the mixture that it has.</summary>
    public bool Solve(Budget budget)
    {
        var (restarts, isFresh) = (0, false);
        for (var (pivots, most) = (0, 1000 + (100L * (keys.Length + size))); ; pivots++)
        {
            var choice = pivots % PivotsForEachInversion == 0 ? null : Choose();
            if (choice is var (entering, gain))
            {
                if (!Pivot(entering, gain))
                    return false;
                isFresh = false;
                continue;
            }

            if (isFresh)
                return true;
            for (; !Refresh(); restarts++)
                Restart();
            if (restarts > MostRestarts || pivots > most || budget.IsSpent)
                return true;
            isFresh = true;
        }
    }

    private double Priced(Ingredient ingredient) => ingredient.Cost - Dense.Dot(Prices, ingredient.Use);

    private void Restart()
    {
        foreach (var ingredient in groups.SelectMany(group => group).Concat(Raisers).Concat(Lowerers))
            (ingredient.IsBasic, ingredient.Amount) = (false, 0);
        double[] total = [.. shifts];
        for (var g = 0; g < keys.Length; g++)
        {
            (keys[g] = groups[g].MinBy(Priced)!).IsBasic = true;
            Dense.AddScaled(total, keys[g].Amount = 1, keys[g].Use);
        }

        for (var i = 0; i < size; i++)
            ((basic[i] = total[i] > 0 ? Lowerers[i] : Raisers[i]).IsBasic, basic[i].Amount) = (true, Math.Abs(total[i]));
    }

    /// <summary>An ingredient's use beyond that of its key.</summary>
    private double[] Difference(Ingredient ingredient)
    {
        ingredient.Use.CopyTo(difference, 0);
        if (ingredient.Group != Ingredient.NoGroup)
            Dense.AddScaled(difference, -1, keys[ingredient.Group].Use);
        return difference;
    }

    /// <summary>Inverts the basis by Gauss and Jordan's method, and works out the amounts and the prices. Returns false if rounding has spoilt it.</summary>
    private bool Refresh()
    {
        Ingredient[] members = [.. basic];
        var isTaken = new bool[size];
        for (var i = 0; i < size; i++)
        {
            Array.Clear(inverse[i]);
            inverse[i][i] = 1;
        }

        foreach (var member in members.OrderBy(member => member.Group != Ingredient.NoGroup))
        {
            SolveColumn(member);
            var row = Enumerable.Range(0, size).MaxBy(i => isTaken[i] ? -1 : Math.Abs(column[i]));
            if (!(Math.Abs(column[row]) > LeastGain))
                return false;
            Eliminate(row);
            (basic[row], isTaken[row]) = (member, true);
        }

        double[] total = [.. shifts];
        foreach (var key in keys)
            Dense.AddScaled(total, key.Amount = 1, key.Use);
        Array.Clear(Prices);
        var worst = 0.0;
        for (var i = 0; i < size; i++)
        {
            var key = basic[i].Group == Ingredient.NoGroup ? null : keys[basic[i].Group];
            var amount = -Dense.Dot(inverse[i], total);
            worst = Math.Min(worst, Math.Min(amount, key?.Amount - amount ?? 0));
            basic[i].Amount = Math.Max(0, amount);
            key?.Amount = Math.Max(0, key.Amount - basic[i].Amount);
            Dense.AddScaled(Prices, basic[i].Cost - (key?.Cost ?? 0), inverse[i]);
        }

        return !(worst < -Spoilt);
    }

    /// <summary>The best ingredient of the next few groups that have one that gains, and of those in no group.</summary>
    private (Ingredient Entering, double Gain)? Choose()
    {
        var (best, most) = ((Ingredient?)null, LeastGain * (1 + Dense.MaxAbs(Prices)));
        for (var i = 0; i < size; i++)
        {
            Offer(Raisers[i], Prices[i] - Raisers[i].Cost);
            Offer(Lowerers[i], -Prices[i] - Lowerers[i].Cost);
        }

        foreach (var ingredient in groups[^1])
            Offer(ingredient, -Priced(ingredient));
        for (var seen = 0; seen < keys.Length && (best is null || seen < 8 + (size / 2)); seen++)
        {
            var group = groups[cursor = (cursor + 1) % keys.Length];
            var own = group.Count > 1 ? Priced(keys[cursor]) : 0;
            foreach (var ingredient in group)
            {
                if (!ingredient.IsBasic)
                    Offer(ingredient, own - Priced(ingredient));
            }
        }

        return best is null ? null : (best, most);

        void Offer(Ingredient ingredient, double gain)
        {
            if (gain > most && !ingredient.IsBasic)
                (best, most) = (ingredient, gain);
        }
    }

    private bool Pivot(Ingredient entering, double gain)
    {
        SolveColumn(entering);
        var falling = new List<(Ingredient Ingredient, double Rate)>((2 * size) + 1);
        for (var i = 0; i <= size; i++)
        {
            var (member, rate) = i < size ? (basic[i], column[i]) : (entering, -1);
            if (i < size)
                falling.Add((member, rate));
            if (member.Group != Ingredient.NoGroup)
                keyRates[member.Group] -= rate;
        }

        for (var i = 0; i <= size; i++)
        {
            if ((i < size ? basic[i] : entering).Group is var g && (g == Ingredient.NoGroup || keyRates[g] == 0))
                continue;
            falling.Add((keys[g], keyRates[g]));
            keyRates[g] = 0;
        }

        var (reach, leaving, pivot) = (double.PositiveInfinity, (Ingredient?)null, 0.0);
        foreach (var (member, rate) in falling)
            reach = rate > LeastPivot ? Math.Min(reach, (member.Amount + Leeway) / rate) : reach;
        foreach (var (member, rate) in falling)
            (leaving, pivot) = rate > Math.Max(pivot, LeastPivot) && member.Amount / rate <= reach ? (member, rate) : (leaving, pivot);
        if (leaving is null)
            return false;
        entering.Amount = leaving.Amount / pivot;
        foreach (var (member, rate) in falling)
            member.Amount = Math.Max(0, member.Amount - (entering.Amount * rate));
        (entering.IsBasic, leaving.IsBasic, leaving.Amount) = (true, false, 0);
        var row = Array.IndexOf(basic, leaving) is >= 0 and var place ? place : HandOverKey(leaving.Group);
        if (row < 0)
        {
            keys[entering.Group] = entering;
            return true;
        }

        (basic[row], column[row]) = (entering, pivot);
        Eliminate(row);
        Dense.AddScaled(Prices, -gain, inverse[row]);
        return true;
    }

    /// <summary>Makes another basic member of a group its key. Returns the row that this frees for the old key, or -1 if there is no other.</summary>
    private int HandOverKey(int group)
    {
        var row = Array.FindIndex(basic, member => member.Group == group);
        if (row < 0)
            return row;
        for (var i = row + 1; i < size; i++)
        {
            if (basic[i].Group == group)
                Dense.AddScaled(inverse[row], 1, inverse[i]);
        }

        Dense.AddScaled(inverse[row], -2, inverse[row]);
        keys[group] = basic[row];
        return row;
    }

    private void SolveColumn(Ingredient ingredient)
    {
        var use = Difference(ingredient);
        for (var i = 0; i < size; i++)
            column[i] = Dense.Dot(inverse[i], use);
    }

    private void Eliminate(int row)
    {
        foreach (ref var entry in inverse[row].AsSpan())
            entry /= column[row];
        for (var i = 0; i < size; i++)
        {
            if (i != row && column[i] != 0)
                Dense.AddScaled(inverse[i], -column[i], inverse[row]);
        }
    }
}
