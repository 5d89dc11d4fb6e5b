using Plm.Solvers.Model;
using static Plm.Benchmarks.Measure;

namespace Plm.Benchmarks;

/// <summary>Whole numbers, to a relative gap of 1e-6.</summary>
internal static class WholeNumberBenchmarks
{
    private const double HardLimit = 30;
    private const double AssignmentLimit = 10;

    /// <summary>Two answers may each be a gap from the optimum, and a peer's may also use its feasibility tolerance.</summary>
    private const double Agreement = 3e-6;

    private delegate (double? Objective, double Seconds) PeerForm(string name, Problem problem);

    public static void Projects() =>
        Growing(
            "One ratio over whole numbers, against Dinkelbach's loop",
            "Projects",
            MixedForms.Dinkelbach,
            ((int[])[30, 60, 120, 250, 500]).Select(count => ($"{count}", Families.Projects(seed: count, count)))
        );

    public static void Assortments()
    {
        (int Products, int Segments, int Shelf)[] sizes = [(40, 5, 8), (60, 5, 10), (100, 10, 10)];
        Growing(
            "Assortments, against the linearised program",
            "Products x segments, shelf",
            MixedForms.Linearised,
            sizes.Select(size =>
                ($"{size.Products} x {size.Segments}, {size.Shelf}", Families.Assortment(1, size.Products, size.Segments, size.Shelf))
            )
        );
    }

    /// <summary>The peers would take up to 36 minutes on all of these, so they get only the first, which is of the smallest size.</summary>
    public static void HardAssortments(string data)
    {
        Table($"Published hard assortments, with {MixedPeer.Versions}", ["Problem", "Nodes", "Plm", "Below published", .. MixedPeer.Names]);
        foreach (var (k, (name, model, published)) in PublicWholeNumbers.Assortments(data).Index())
        {
            var (solution, seconds) = Ours(model, HardLimit);

            // Some published values are only the best known.
            Require(!(solution.Bound < published * (1 - Agreement)), $"{name}: the bound is {solution.Bound}, published {published}.");
            var peers = MixedPeer.Names.Select(peer => k == 0 ? Cell(Theirs(peer, MixedForms.Linearised, model), published) : "not run");
            Row([name, $"{solution.Nodes:N0}", Cell(solution, seconds), $"{1 - (solution.Objective / published):0.0000%}", .. peers]);
        }
    }

    /// <summary>A solver that is over the limit counts with the limit.</summary>
    public static void Miplib(string data)
    {
        Table($"MIPLIB 3, with {MixedPeer.Versions}", ["Program", "Nodes", "Plm", .. MixedPeer.Names]);
        var (runs, proven) = (new List<double[]>(), 0);
        foreach (var (name, model, published) in PublicWholeNumbers.Miplib(data))
        {
            var (solution, seconds) = Ours(model, MixedPeer.TimeLimit);
            var peers = Array.ConvertAll(MixedPeer.Names, peer => Theirs(peer, MixedForms.Linear, model));
            Require(
                solution.Status != SolveStatus.Optimal || Agree(solution.Objective, published),
                $"{name}: {solution}, published {published}."
            );
            Row([name, $"{solution.Nodes:N0}", Cell(solution, seconds), .. peers.Select(peer => Cell(peer, published))]);
            proven += solution.Status == SolveStatus.Optimal ? 1 : 0;
            runs.Add([solution.Status == SolveStatus.Optimal ? seconds : MixedPeer.TimeLimit, .. peers.Select(peer => peer.Seconds)]);
        }

        var means = runs[0].Select((_, k) => GeometricMean(runs.Select(run => run[k]), NetlibBenchmarks.Shift)).ToList();
        Table("MIPLIB 3, geometric means shifted by 10 ms", ["Proven by Plm", "Plm", .. MixedPeer.Names, "Plm / HiGHS"]);
        Row([$"{proven} of {runs.Count}", .. means.Select(Time), $"{means[0] / means[1]:0.00}"]);
    }

    /// <summary>The objective is not linear, so the published values stand in for the peers.</summary>
    public static void Assignments(string data)
    {
        Table($"Weapon-target assignment after {AssignmentLimit} s", "Problem", "Published", "Plm", "Above published", "Bound", "Time");
        foreach (var (name, model, published) in PublicWholeNumbers.Assignments(data))
        {
            var (solution, seconds) = Ours(model, AssignmentLimit);
            Require(!(solution.Bound > published * (1 + Agreement)), $"{name}: the bound is {solution.Bound}, published {published}.");
            Row(
                name,
                $"{published:G7}",
                $"{solution.Objective:G7}",
                $"{(solution.Objective / published) - 1:0.000%}",
                $"{solution.Bound:G7}",
                Cell(solution, seconds)
            );
        }
    }

    /// <summary>A peer that is over the limit on one problem is not run on the larger ones.</summary>
    private static void Growing(string title, string heading, PeerForm form, IEnumerable<(string Name, ModelInput Input)> problems)
    {
        Table($"{title} on {MixedPeer.Versions}", [heading, "Nodes", "Plm", .. MixedPeer.Names, "Faster peer / Plm"]);
        var over = new HashSet<string>();

        // The first solve of a process is mostly compilation.
        Solve(new Compilation(problems.First().Input).Build());
        foreach (var (name, input) in problems)
        {
            var model = new Compilation(input).Build();
            var (solution, seconds) = Ours(model, MixedPeer.TimeLimit);
            var peers = MixedPeer.Names.Except(over).ToDictionary(peer => peer, peer => Theirs(peer, form, model));
            var finished = peers.Values.Where(peer => peer.Objective is not null).ToList();
            var isProven = solution.Status == SolveStatus.Optimal;
            Require(
                !isProven || finished is [] || Agree(solution.Objective, finished.Max(peer => peer.Objective)),
                $"{name}: Plm gives {solution}, and the peers {string.Join(" and ", finished)}."
            );
            over.UnionWith(peers.Keys.Where(peer => peers[peer].Objective is null));
            var best = finished.Max(peer => peer.Objective);
            var factor = finished is []
                ? $"above {MixedPeer.TimeLimit / seconds:0.0}"
                : $"{finished.Min(peer => peer.Seconds) / seconds:0.0}";
            Row([
                name,
                $"{solution.Nodes:N0}",
                Cell(solution, seconds),
                .. MixedPeer.Names.Select(peer => peers.TryGetValue(peer, out var run) ? Cell(run, best) : "not run"),
                isProven && peers.Count > 0 ? factor : "",
            ]);
        }
    }

    private static (Solution Result, double Seconds) Ours(BuiltModel model, double limit) =>
        Median(() => Solve(model, new SolveOptions { TimeLimit = TimeSpan.FromSeconds(limit) }), seconds: 0.3);

    private static (double? Objective, double Seconds) Theirs(string peer, PeerForm form, BuiltModel model) =>
        Median<double?>(() => form(peer, model.Problem), seconds: 0.3);

    private static bool Agree(double? found, double? known) =>
        found - known is { } miss && Math.Abs(miss) <= Agreement * Math.Abs(known!.Value);

    private static string Cell(Solution solution, double seconds) =>
        solution.Status == SolveStatus.Optimal ? Time(seconds)
        : solution.Gap is { } gap ? $"unproven, gap {gap:0.00##%}"
        : "unproven";

    private static string Cell((double? Objective, double Seconds) peer, double? optimum) =>
        peer.Objective is null ? "over" : Time(peer.Seconds) + (Agree(peer.Objective, optimum) ? "" : " (wrong)");
}
