using System.Text;

namespace Plm.Tests.Support;

/// <summary>What a price list must obey besides its budget.</summary>
[Flags]
internal enum Rules
{
    None = 0,

    /// <summary>No department's charges rise by more than 10%.</summary>
    Cap = 1,

    /// <summary>The other payers' charges rise by at most 6% in all.</summary>
    Payer = 2,

    /// <summary>Five baskets, each with a fortieth of all procedures, rise by at most 2%.</summary>
    Basket = 4,

    /// <summary>For every twenty procedures of a department, one may outrun another there by a margin of up to 10%.</summary>
    Ladder = 8,

    /// <summary>One procedure in twenty has a twin, in any department, that rises alike.</summary>
    Parity = 16,

    All = Cap | Payer | Basket | Ladder | Parity,
}

/// <summary>The declarations, rows and tables that add <see cref="Rules"/> to the hospital model.</summary>
internal sealed class PricingRules
{
    private readonly Random random;
    private readonly (int Department, int Procedure)[] items;

    /// <summary>Takes the number of procedures in each department. A seed gives the same rows of one kind whatever the other kinds are.</summary>
    public PricingRules(Rules rules, int seed, IReadOnlyList<int> counts)
    {
        random = new(~seed);
        items = [.. counts.SelectMany((count, d) => Enumerable.Range(0, count).Select(p => (d, p)))];
        if (rules.HasFlag(Rules.Cap))
            Rows += "\n  cap[d in Dept]: sum((d, p) in Item) c[d, p]*x[d, p] <= 1.1 * sum((d, p) in Item) c[d, p];";
        if (rules.HasFlag(Rules.Payer))
            Rows += "\n  payer: sum o*x <= 1.06 * sum o;";
        var (baskets, ladders, twins) = (Baskets(), Ladders(counts), Twins());
        if (rules.HasFlag(Rules.Basket))
            Add("Basket", baskets, "{0}*c[d, p]*x[d, p] <= 1.02 * {0}*c[d, p]");
        if (rules.HasFlag(Rules.Ladder))
            Add("Ladder", ladders, "{0}*x[d, p] <= 0");
        if (rules.HasFlag(Rules.Parity))
            Add("Parity", twins, "{0}*x[d, p] = 0");
    }

    public string Declarations { get; private set; } = "";

    public string Rows { get; private set; } = "";

    public List<(string Name, string Text)> Tables { get; } = [];

    private List<(int Item, double Weight)[]> Baskets() =>
        [.. Enumerable.Range(0, 5).Select(_ => Array.ConvertAll(Draw(Math.Max(2, items.Length / 40), items.Length), item => (item, 1.0)))];

    private List<(int Item, double Weight)[]> Ladders(IReadOnlyList<int> counts)
    {
        var (ladders, first) = (new List<(int, double)[]>(), 0);
        foreach (var count in counts)
        {
            for (var left = count < 4 ? 0 : 1 + (count / 20); left > 0; left--)
            {
                var pair = Draw(2, count);
                ladders.Add([(first + pair[0], 1), (first + pair[1], -Math.Round(1 + (0.1 * random.NextDouble()), 2))]);
            }

            first += count;
        }

        return ladders;
    }

    private List<(int Item, double Weight)[]> Twins() =>
        [.. Draw(2 * Math.Max(1, items.Length / 40), items.Length).Chunk(2).Select(pair => new[] { (pair[0], 1.0), (pair[1], -1.0) })];

    /// <summary>Different numbers below a limit, in the order drawn.</summary>
    private int[] Draw(int count, int limit)
    {
        var seen = new HashSet<int>();
        return [.. Enumerable.Range(0, int.MaxValue).Select(_ => random.Next(limit)).Where(seen.Add).Take(count)];
    }

    /// <summary>Adds a table of weights, and a row for each rule in it. In the row, <c>{0}</c> starts a sum over those weights.</summary>
    private void Add(string kind, List<(int Item, double Weight)[]> rules, string row)
    {
        if (rules.Count == 0)
            return;
        var name = kind.ToLowerInvariant();
        var table = new StringBuilder($"{kind},Dept,Proc,{name}Weight\n");
        foreach (var (k, rule) in rules.Index())
        {
            foreach (var (item, weight) in rule)
                table.Append(FormattableString.Invariant($"k{k},d{items[item].Department},p{items[item].Procedure},{weight}\n"));
        }

        Tables.Add(($"{name}.csv", table.ToString()));
        Declarations += $" set {kind}; set In{kind} within ({kind}, Dept, Proc); param {name}Weight[In{kind}]; data \"{name}.csv\";";
        Rows += $"\n  {name}[k in {kind}]: {string.Format(null, row, $"sum((k, d, p) in In{kind}) {name}Weight[k, d, p]")};";
    }
}
