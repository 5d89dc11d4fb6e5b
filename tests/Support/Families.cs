using System.Text;

namespace Plm.Tests.Support;

/// <summary>Seeded models of any size, for the tests and the benchmarks. All their numbers are made up.</summary>
internal static class Families
{
    public static ModelInput Hospital(
        int seed,
        int departments,
        int procedures,
        bool declared = true,
        double low = 0.9,
        double high = 1.2,
        Rules rules = Rules.None
    )
    {
        var (random, charges, costs) = (new Random(seed), new StringBuilder("Dept,Proc,m,o\n"), new StringBuilder("Dept,C\n"));
        var counts = new List<int>();
        for (var d = 0; d < departments; d++)
        {
            var (count, share, total) = (
                random.Next(Math.Max(2, procedures / 2), (procedures * 3 / 2) + 1),
                0.2 + (0.4 * random.NextDouble()),
                0.0
            );
            for (var p = 0; p < count; p++)
            {
                var charge = Math.Round(Math.Exp(9 + Normal(random)), 2);
                var medicare = Math.Round(charge * Math.Clamp(share + (0.18 * Normal(random)), 0.02, 0.98), 2);
                charges.Append(FormattableString.Invariant($"d{d},p{p},{medicare},{Math.Round(charge - medicare, 2)}\n"));
                total += charge;
            }

            counts.Add(count);
            costs.Append(FormattableString.Invariant($"d{d},{Math.Round(total * (0.3 + (0.5 * random.NextDouble())), 2)}\n"));
        }

        var added = rules == Rules.None ? null : new PricingRules(rules, seed, counts);
        var model = FormattableString.Invariant(
            $"""
            model Hospital{(declared ? " : ratio_sum" : "")};
            set Dept; set Proc; set Item within (Dept, Proc);
            param m[Item] >= 0; param o[Item] >= 0; param c = m + o; param C[Dept] > 0; param q default 0.05;
            data "charges.csv"; data "departments.csv";{added?.Declarations}
            var x[Item] >= {low}, <= {high};
            maximize sum o*x + C*m*x/c*x
            subject to budget: sum c*x = (1 + q) * sum c;{added?.Rows}
            """
        );
        return Input(model, [("charges.csv", charges.ToString()), ("departments.csv", costs.ToString()), .. added?.Tables ?? []]);
    }

    /// <summary>Ratios over a polytope with five entries in each column, in which one row in five is an equation.</summary>
    public static ModelInput Ratios(int seed, int rows, int columns, int ratios = 1)
    {
        var (random, level) = (new Random(seed), new int[rows]);
        var (matrix, limits, terms) = (
            new StringBuilder("Row,Col,A\n"),
            new StringBuilder("Row,lo,hi\n"),
            new StringBuilder("Ratio,Col,c,d\n")
        );
        for (var j = 0; j < columns; j++)
        {
            var (x, chosen) = (random.Next(5), new HashSet<int>());
            while (chosen.Count < Math.Min(5, rows))
                chosen.Add(random.Next(rows));
            foreach (var i in chosen)
            {
                var entry = random.Next(1, 21) * (random.Next(4) == 0 ? -1 : 1);
                level[i] += entry * x;
                matrix.Append(FormattableString.Invariant($"r{i},x{j},{entry}\n"));
            }

            for (var k = 0; k < ratios; k++)
                terms.Append(FormattableString.Invariant($"k{k},x{j},{random.Next(-10, 31)},{random.Next(1, 21)}\n"));
        }

        for (var i = 0; i < rows; i++)
        {
            limits.Append(
                i % 5 == 0
                    ? FormattableString.Invariant($"r{i},{level[i]},{level[i]}\n")
                    : FormattableString.Invariant($"r{i},,{level[i] + random.Next(31)}\n")
            );
        }

        var model = $"""
            model Ratios{(ratios > 1 ? " : ratio_sum" : "")};
            set Row; set Col; set Ratio; set Entry within (Row, Col);
            param A[Entry]; param lo[Row] default -inf; param hi[Row]; param c[Ratio, Col]; param d[Ratio, Col];
            data "rows.csv"; data "terms.csv"; data "matrix.csv";
            var x[Col] >= 0, <= 10;
            maximize sum((c*x + 5) / (d*x + 10))
            subject to rows: lo <= A*x <= hi;
            """;
        return Input(model, ("rows.csv", limits.ToString()), ("terms.csv", terms.ToString()), ("matrix.csv", matrix.ToString()));
    }

    /// <summary>Ratios of four variables each. Each of four resources has a tenth of what the variables could use.</summary>
    public static ModelInput ManyRatios(int seed, int count)
    {
        var (random, terms) = (new Random(seed), new StringBuilder("K,R,gain,load,need\n"));
        for (var k = 0; k < count; k++)
        {
            for (var r = 0; r < 4; r++)
                terms.Append(FormattableString.Invariant($"k{k},r{r},{random.Next(1, 31)},{random.Next(1, 10)},{random.Next(1, 10)}\n"));
        }

        const string Model = """
            model ManyRatios : ratio_sum;
            set K; set R; param gain[K, R]; param load[K, R]; param need[K, R];
            data "terms.csv";
            var x[K, R] >= 0, <= 1;
            maximize sum((1 + gain*x) / (2 + load*x))
            subject to resource[r in R]: sum(k in K) need[k, r]*x[k, r] <= 0.1 * sum(k in K) need[k, r];
            """;
        return Input(Model, ("terms.csv", terms.ToString()));
    }

    /// <summary>
    /// Washburn's recipe: effectiveness up to 1, supplies up to 10 and values up to 100, all uniform. The loss is <c>exp(-y)</c>, or the
    /// reciprocal <c>1/(1 + y)</c>. Limits hold each region's effort to 10% above an even share, and give it a least cover that is higher
    /// where its value is low. With only a few searchers they may be infeasible.
    /// </summary>
    public static ModelInput Search(int seed, int searchers, int regions, bool limits = false, bool reciprocal = false)
    {
        var (random, supplies, values, effects) = (
            new Random(seed),
            new StringBuilder("I,b\n"),
            new StringBuilder("J,V\n"),
            new StringBuilder("I,J,E\n")
        );
        for (var j = 0; j < regions; j++)
            values.Append(FormattableString.Invariant($"{j},{100 * random.NextDouble():0.######}\n"));
        for (var i = 0; i < searchers; i++)
        {
            supplies.Append(FormattableString.Invariant($"{i},{10 * random.NextDouble():0.######}\n"));
            for (var j = 0; j < regions; j++)
                effects.Append(FormattableString.Invariant($"{i},{j},{random.NextDouble():0.######}\n"));
        }

        const string Potential = "sum(i in I) E[i, j]*x[i, j]";
        const string Limits = $"""

              crowding[j in J]: sum(i in I) x[i, j] <= 1.1 * sum(b) / (sum(k in J) 1);
              cover[j in J]: {Potential} >= 0.08 * sqrt(100 - V[j]) * sum(b) / (sum(k in J) 1);
            """;
        var model = $"""
            model Search : allocation;
            set I; set J; param b[I]; param V[J]; param E[I, J];
            data "supplies.csv"; data "values.csv"; data "effects.csv";
            var x[I, J] >= 0;
            minimize sum(j in J) {(reciprocal ? $"V[j]/(1 + {Potential})" : $"V[j]*exp(-{Potential})")}
            subject to effort[i in I]: sum(j in J) x[i, j] = b[i];{(limits ? Limits : "")}
            """;
        return Input(model, ("supplies.csv", supplies.ToString()), ("values.csv", values.ToString()), ("effects.csv", effects.ToString()));
    }

    /// <summary>The same in whole units, which need not all be spent.</summary>
    public static ModelInput WholeSearch(int seed, int searchers, int regions)
    {
        var search = Search(seed, searchers, regions);
        return search with
        {
            Text = search
                .Text.Replace("J] >= 0", "J] integer >= 0", StringComparison.Ordinal)
                .Replace("= b[i]", "<= b[i]", StringComparison.Ordinal),
        };
    }

    /// <summary>Return on investment in up to three lots of each project. Two resources are scarce, and two must be kept busy.</summary>
    public static ModelInput Projects(int seed, int count)
    {
        var (random, table) = (new Random(seed), new StringBuilder("Project,gain,cost,money,staff,space,plant\n"));
        for (var j = 0; j < count; j++)
        {
            int[] needs = [.. Enumerable.Range(0, 4).Select(_ => random.Next(1, 51))];
            var cost = (needs.Sum() / 4) + random.Next(5, 41);
            table.Append(FormattableString.Invariant($"p{j},{cost + random.Next(41)},{cost},{string.Join(',', needs)}\n"));
        }

        const string Model = """
            model Projects;
            set Project; param gain[Project]; param cost[Project];
            param money[Project]; param staff[Project]; param space[Project]; param plant[Project];
            data "projects.csv";
            var lots[Project] integer >= 0, <= 3;
            maximize gain*lots / (500 + cost*lots)
            subject to
              funded: money*lots <= 2*sum(money)/3;
              housed: space*lots <= 2*sum(space)/3;
              staffed: 0.75*sum(staff) <= staff*lots <= sum(staff);
              running: 0.75*sum(plant) <= plant*lots <= sum(plant);
            """;
        return Input(Model, ("projects.csv", table.ToString()));
    }

    /// <summary>Prices from 1 to 3, appeal up to 1, equal segments, and an appeal of 5 for buying nothing.</summary>
    public static ModelInput Assortment(int seed, int products, int segments, int shelf)
    {
        var random = new Random(seed);
        double[] Draw(double least, double width) =>
            [.. Enumerable.Range(0, products).Select(_ => Math.Round(least + (width * random.NextDouble()), 3))];
        return Assortment(Draw(1, 2), [.. Enumerable.Range(0, segments).Select(_ => (1.0 / segments, 5.0, Draw(0, 1)))], shelf);
    }

    /// <summary>The revenue from a choice of products, when each segment of customers chooses by a logit model.</summary>
    public static ModelInput Assortment(double[] prices, (double Share, double Leave, double[] Appeal)[] segments, int shelf)
    {
        var table = new StringBuilder("Segment,Product,share,leave,price,appeal\n");
        foreach (var (k, (share, leave, appeal)) in segments.Index())
        {
            for (var j = 0; j < prices.Length; j++)
                table.Append(FormattableString.Invariant($"s{k},p{j},{share},{leave},{prices[j]},{appeal[j]}\n"));
        }

        var model = $"""
            model Assortment : ratio_sum;
            set Segment; set Product; param share[Segment]; param leave[Segment]; param price[Product]; param appeal[Segment, Product];
            param revenue = price*appeal;
            data "choices.csv";
            var offer[Product] binary;
            maximize sum(share * (revenue*offer) / (leave + appeal*offer))
            subject to shelf: sum offer <= {shelf};
            """;
        return Input(model, ("choices.csv", table.ToString()));
    }

    public static ModelInput Input(string model, params (string Name, string Text)[] files) =>
        new("model.plm", model) { Data = [.. files.Select(file => new DataFile(file.Name, Encoding.UTF8.GetBytes(file.Text)))] };

    private static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
