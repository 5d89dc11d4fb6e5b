using System.Text;
using System.Text.Json;

namespace Plm.Benchmarks;

/// <summary>Public problems in whole numbers, with their published values.</summary>
internal static class PublicWholeNumbers
{
    public static IEnumerable<(string Name, BuiltModel Model, double Published)> Miplib(string data) =>
        Read(Path.Combine(data, "miplib"), path => new(path + ".mps", File.ReadAllText(path + ".mps")));

    public static IEnumerable<(string Name, BuiltModel Model, double Published)> Assortments(string data) =>
        Read(Path.Combine(data, "assortment"), path => Assortment(File.ReadAllText(path + ".json")));

    public static IEnumerable<(string Name, BuiltModel Model, double Published)> Assignments(string data) =>
        Read(Path.Combine(data, "wta"), path => Assignment(File.ReadAllLines(path + ".txt")));

    private static IEnumerable<(string, BuiltModel, double)> Read(string folder, Func<string, ModelInput> input) =>
        from line in File.ReadLines(Path.Combine(folder, "optima.csv")).Skip(1)
        let fields = line.Split(',')
        select (fields[0], IModelFile.Open(input(Path.Combine(folder, fields[0]))).Build(), double.Parse(fields[1], null));

    /// <summary>These have no limit on the shelf.</summary>
    private static ModelInput Assortment(string text)
    {
        var json = JsonElement.Parse(text);
        var (prices, appeal) = (Numbers(json.GetProperty("price")[0]), json.GetProperty("u").EnumerateArray().Select(Numbers));
        return Families.Assortment(
            prices,
            [.. Numbers(json.GetProperty("omega")).Zip(Numbers(json.GetProperty("v0")), appeal)],
            prices.Length
        );

        static double[] Numbers(JsonElement array) => [.. array.EnumerateArray().Select(number => number.GetDouble())];
    }

    /// <summary>The counts of weapons, targets and units of each weapon; each target's value; then each weapon, target and chance of a hit.</summary>
    private static ModelInput Assignment(string[] lines)
    {
        var rows = lines
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Where(row => row.Length > 0)
            .ToList();
        var table = new StringBuilder("Weapon,Target,value,hit\n");
        foreach (var row in rows.Skip(1 + int.Parse(rows[0][1], null)))
            table.AppendLine(null, $"w{row[0]},t{row[1]},{rows[1 + int.Parse(row[1], null)][0]},{row[2]}");
        var model = $"""
            model Assignment : allocation;
            set Weapon; set Target; param value[Target]; param hit[Weapon, Target];
            data "hits.csv";
            var units[Weapon, Target] integer >= 0;
            minimize sum(t in Target) value[t]*exp(sum(w in Weapon) log(1 - hit[w, t])*units[w, t])
            subject to stock[w in Weapon]: sum(t in Target) units[w, t] <= {rows[0][2]};
            """;
        return Families.Input(model, ("hits.csv", table.ToString()));
    }
}
