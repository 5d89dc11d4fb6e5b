using System.Globalization;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>The efficiency of each of 958 Japanese hospitals, from <c>dea/japan-hospitals.csv</c> of the public data.</summary>
internal static class EfficiencyBenchmarks
{
    private const string Model = """
        model Efficiency;
        set Unit; set Input = {labor, capital}; set Output = {inpatients, outpatients};
        param uses[Unit, Input] >= 0; param makes[Unit, Output] >= 0; param target in Unit;
        data "units.csv" (Unit = "firm_id");
        var u[Output] >= 0; var v[Input] >= 0;
        let gain = makes*u; let cost = uses*v;
        maximize gain[target] / cost[target]
        subject to nobody_beats_one: gain / cost <= 1;
        """;

    public static void AgainstPeers(string data)
    {
        var path = Path.Combine(data, "dea", "japan-hospitals.csv");
        var input = new ModelInput("efficiency.plm", Model) { Data = [new("units.csv", File.ReadAllBytes(path))] };
        var (scores, ours) = Median(() => Scores(new Compilation(input)));
        var peers = Array.ConvertAll(LinearPeer.Names, name => Median(() => Scores(name, File.ReadAllLines(path))));
        Require(
            peers.All(peer => scores.Zip(peer.Result).All(pair => NetlibBenchmarks.Agree(pair.First, pair.Second))),
            "The scores differ."
        );
        Table($"The efficiency of {scores.Count} hospitals, on one thread", "Plm", "GLOP", "HiGHS", "Faster peer / Plm");
        Row([Time(ours), .. peers.Select(peer => Time(peer.Seconds)), $"{peers.Min(peer => peer.Seconds) / ours:0.0}"]);
    }

    /// <summary>Reading, lowering and checking are all in Plm's time.</summary>
    private static List<double?> Scores(Compilation compilation)
    {
        var options = new SolveOptions();
        return compilation
            .MembersOf("target")
            .ConvertAll(member =>
            {
                var solution = new SolveRun(compilation.Build(("target", member)), options, CancellationToken.None).Solve(null);
                options = options with { Basis = solution.Outcome.Basis };
                return solution.Status == SolveStatus.Optimal ? solution.Objective : null;
            });
    }

    /// <summary>One linear program in the weights, in units of each column's mean. Each hospital changes the objective and the row that fixes its cost at one.</summary>
    private static (List<double> Scores, double Seconds) Scores(string name, string[] lines)
    {
        var table = Array.ConvertAll(lines, line => line.Replace("\"", "", StringComparison.Ordinal).Split(','));
        var columns = "inpatients,outpatients,labor,capital"
            .Split(',')
            .Select(heading =>
                table[1..].Select(row => double.Parse(row[Array.IndexOf(table[0], heading)], CultureInfo.InvariantCulture)).ToArray()
            )
            .Select(column => column.Average() is var mean ? Array.ConvertAll(column, value => value / mean) : [])
            .ToArray();
        var units = Enumerable
            .Range(0, lines.Length - 1)
            .Select(i =>
                (
                    Gain: new LinearForm([0, 1], [columns[0][i], columns[1][i]], 0),
                    Cost: new LinearForm([2, 3], [columns[2][i], columns[3][i]], 0)
                )
            )
            .ToList();
        var polyhedron = Polyhedron
            .Box(new double[4], [.. Enumerable.Repeat(double.PositiveInfinity, 4)])
            .With([new(units[0].Cost, 1, 1), .. units.Select(unit => LinearRow.AtMost(unit.Gain.Plus(-1, unit.Cost), 0))]);
        using var peer = LinearPeer.Create(name, polyhedron, resolves: true);
        var scores = units.ConvertAll(unit =>
        {
            peer.SetRow(0, unit.Cost);
            return -peer.Minimize(unit.Gain.Times(-1));
        });
        return (scores, peer.Seconds);
    }
}
