using System.Text;

namespace Plm.Benchmarks;

/// <summary>Mittelmann's transport problems and Beasley's warehouse problems, with their published values.</summary>
internal static class PublicFixedCharges
{
    private const string Transport = """
        model Transport : fixed_charge;
        set source; set sink; set Arc within (source, sink);
        param supply[source]; param demand[sink]; param unit_cost[Arc]; param fixed_cost[Arc];
        data "data.csv";
        var x[Arc] >= 0;
        minimize sum unit_cost*x + fixed_cost*used(x)
        subject to
          out[i in source]: sum((i, j) in Arc) x[i, j] = supply[i];
          into[j in sink]: sum((i, j) in Arc) x[i, j] = demand[j];
        """;

    private const string Warehouses = """
        model Warehouses : fixed_charge;
        set Customer; set Site;
        param demand[Customer]; param capacity[Site]; param opening[Site]; param cost[Customer, Site];
        data "data.csv";
        var x[Customer, Site] >= 0;
        let load[s in Site] = sum(c in Customer) demand[c]*x[c, s];
        minimize sum cost*x + opening*used(load)
        subject to
          whole[c in Customer]: sum(s in Site) x[c, s] = 1;
          fits: load <= capacity;
        """;

    public static IEnumerable<(string Name, BuiltModel Model, double Published)> Transports(string data) =>
        Read(Path.Combine(data, "fctp"), Transport, path => File.ReadAllText(path + ".csv"));

    public static IEnumerable<(string Name, BuiltModel Model, double Published)> WarehouseSites(string data) =>
        Read(Path.Combine(data, "orlib-cap"), Warehouses, path => AsTable(File.ReadAllText(path + ".txt")));

    private static IEnumerable<(string, BuiltModel, double)> Read(string folder, string model, Func<string, string> table) =>
        from line in File.ReadLines(Path.Combine(folder, "optima.csv")).Skip(1)
        let fields = line.Split(',')
        let input = new ModelInput("model.plm", model)
        {
            Data = [new("data.csv", Encoding.UTF8.GetBytes(table(Path.Combine(folder, fields[0]))))],
        }
        select (fields[0], new Compilation(input).Build(), double.Parse(fields[3], null));

    /// <summary>The counts of sites and customers; each site's capacity and charge; each customer's demand, and its cost from each site.</summary>
    private static string AsTable(string text)
    {
        var numbers = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var (sites, table) = (int.Parse(numbers[0], null), new StringBuilder("Customer,Site,demand,capacity,opening,cost\n"));
        foreach (var (c, customer) in numbers.Skip(2 + (2 * sites)).Chunk(1 + sites).Index())
        {
            for (var s = 0; s < sites; s++)
                table.AppendLine(null, $"c{c},s{s},{customer[0]},{numbers[2 + (2 * s)]},{numbers[3 + (2 * s)]},{customer[1 + s]}");
        }

        return table.ToString();
    }
}
