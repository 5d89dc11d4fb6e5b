using Plm.Cli.Output;
using Plm.Runtime.Solving;

namespace Plm.Tests.Solvers;

/// <summary>Rules that cannot all hold, on a hospital with thousands of procedures.</summary>
public class ConflictTests
{
    private const string Hospital = """
        model Hospital : ratio_sum; set D = 1..20; set P = 1..150; set Step = 1..30;
        param m[d in D, p in P] = 100 + 7*abs(p - 3*d); param o[d in D, p in P] = 50 + 90*sqrt(p) + 13*log(d + 1); param c = m + o;
        var x[D, P] >= 0.9, <= 1.2;
        maximize sum(d in D) (sum(p in P) o[d,p]*x[d,p] + 9000*(sum(p in P) m[d,p]*x[d,p])/(sum(p in P) c[d,p]*x[d,p]))
        subject to budget: sum(d in D, p in P) c[d,p]*x[d,p] = 1.05*sum(d in D, p in P) c[d,p];
        order[d in D, k in Step]: x[d, 100 + k] <= 1.02*x[d, 101 + k];

        """;

    private const string Payer = "payer: sum(d in D, p in P) o[d,p]*x[d,p] <= 0.95*sum(d in D, p in P) o[d,p];";
    private const string Chain = "ladder[k in Step]: x[2, k] <= 0.9904*x[2, k + 1];";

    /// <summary>Each count is that of the smallest conflict. With two rows, one variable's bounds cancel out.</summary>
    [Theory]
    [InlineData(Payer, "1 budget, 1 payer, 2999 x")]
    [InlineData("cap[d in D]: sum(p in P) c[d,p]*x[d,p] <= 1.0499*sum(p in P) c[d,p];", "1 budget, 20 cap")]
    [InlineData("basket: sum(d in D, k in Step) c[d,k]*x[d,k] <= 0.89*sum(d in D, k in Step) c[d,k];", "1 basket, 600 x")]
    [InlineData("ladder[k in Step]: x[1, k] <= 0.999*x[1, k + 1]; back: x[1, 31] <= x[1, 1];", "30 ladder, 1 back, 1 x")]
    [InlineData("same: x[1, 1] = x[7, 5]; ladder: x[1, 1] <= 0.95*x[7, 5];", "1 same, 1 ladder, 1 x")]
    [InlineData(Chain, "30 ladder, 2 x")]
    public void The_conflict_has_the_rules_to_blame_and_no_others(string rules, string expected) =>
        Assert.Equal(
            expected,
            string.Join(", ", Conflict(rules).CountBy(member => member.Name.Split('[')[0]).Select(family => $"{family.Value} {family.Key}"))
        );

    [Fact]
    public void Phase_one_runs_once_so_its_pivots_are_enough_for_the_conflict()
    {
        var model = Run.Build(Hospital + Chain);
        var pivots = Run.Solve(model).Pivots;
        Assert.Equal(SolveStatus.Infeasible, Within(model, pivots + 1));
        Assert.Equal(SolveStatus.Stopped, Within(model, pivots / 2));

        static SolveStatus Within(BuiltModel model, long limit) => Run.Solve(model, new SolveOptions { PivotLimit = limit }).Status;
    }

    [Fact]
    public void The_terminal_names_the_rules_and_counts_the_bounds()
    {
        var lines = ConflictSummary.Lines(Conflict(Payer), most: 40);
        Assert.Equal(["line 5: budget", "line 7: payer"], lines[..2]);
        Assert.All(lines[2..^1], line =>
            Assert.Matches(@"^line 3: [\d,]+ (low|upp)er bounds of x: (x\[\d+,\d+\],? ){3}and [\d,]+ more$", line)
        );
        Assert.Equal((5, "--json prints all 3,001."), (lines.Count, lines[^1]));
    }

    [Fact]
    public void A_chain_that_is_folded_still_names_every_row() =>
        Assert.EndsWith(
            "ladder[28], ladder[29] and ladder[30]",
            ConflictSummary.Lines(Conflict(Chain), most: 10)[0],
            StringComparison.Ordinal
        );

    [Fact]
    public void Only_the_largest_families_are_folded_and_the_rest_is_counted()
    {
        ConflictMember[] conflict =
        [
            .. Enumerable.Range(1, 3).Select(k => new ConflictMember($"r[{k}]", ConflictKind.Constraint, 2)),
            .. Enumerable.Range(1, 4).Select(k => new ConflictMember($"x[\e{k}]", ConflictKind.UpperBound, 1)),
        ];
        const string Bounds = @"line 1: 4 upper bounds of x: x[\u001B1], x[\u001B2], x[\u001B3] and x[\u001B4]";
        Assert.Equal(
            ["line 2: r[1]", "line 2: r[2]", "line 2: r[3]", Bounds, "--json prints all 7."],
            ConflictSummary.Lines(conflict, most: 4)
        );
        Assert.Equal(
            ["line 2: 3 rows of r: r[1], r[2] and r[3]", "... and 4 more. --json prints them all."],
            ConflictSummary.Lines(conflict, most: 1)
        );
    }

    private static IReadOnlyList<ConflictMember> Conflict(string rules) => Run.Solve(Hospital + rules).Conflict;
}
