using Xunit.Abstractions;

namespace Plm.Tests.Checking;

public class VerdictPropertyTests(ITestOutputHelper output)
{
    [Fact]
    public void Disguised_pseudolinear_functions_are_proven_and_solved()
    {
        var failures = Enumerable
            .Range(0, 2000)
            .Select(seed => new DisguisedFunction(seed))
            .Select(function =>
            {
                var report = Run.Check(function.Text);
                var results = report.IsAccepted
                    ? new[] { SolveMethod.Auto, SolveMethod.Ujvari, SolveMethod.ConvexSimplex }
                        .Select(method => Run.Solve(function.Text, method))
                        .ToList()
                    : [];
                var agree = results.TrueForAll(result =>
                    result.Status == SolveStatus.Optimal
                    && Math.Abs(result.Objective!.Value - results[0].Objective!.Value) <= 1e-8 * (1 + Math.Abs(result.Objective.Value))
                );
                return report.Verdict == Verdict.Proven && agree ? null : $"{report.Reason} {string.Join(", ", results)}\n{function.Text}";
            })
            .OfType<string>()
            .ToList();
        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed.\n{string.Join("\n\n", failures.OrderBy(failure => failure.Length).Take(4))}"
        );
    }

    [Fact]
    public void The_independent_check_accepts_the_unperturbed_functions() =>
        Assert.All(Enumerable.Range(0, 200), seed => Assert.True(new DisguisedFunction(seed).SeemsPseudolinear()));

    [Fact]
    public void Perturbed_functions_get_a_witness_unless_they_are_still_pseudolinear()
    {
        var (proven, refuted, unproven) = (0, 0, new List<string>());
        for (var seed = 0; seed < 2000; seed++)
        {
            var function = new DisguisedFunction(seed);
            function.Perturb();
            var report = Run.Check(function.Text);
            if (report.Verdict == Verdict.Proven)
            {
                Assert.True(function.SeemsPseudolinear(), $"{report.Reason}\n{function.Text}");
                proven++;
            }
            else if (report.Witness is { } witness)
            {
                Assert.Equal("PLM4001", report.Diagnostics[0].Code);
                Verify(function, witness);
                refuted++;
            }
            else
            {
                unproven.Add($"{report.Reason}\n{function.Text}");
            }
        }

        output.WriteLine($"{proven} proven, {refuted} refuted, {unproven.Count} unproven");
        Assert.True(
            refuted > 1000 && unproven.Count <= (refuted + unproven.Count) / 100,
            $"{refuted} refuted, {unproven.Count} unproven.\n{string.Join("\n\n", unproven.Take(3))}"
        );
    }

    private static void Verify(DisguisedFunction function, Witness witness)
    {
        var (a, between, b) = (
            witness.A.Variables.Values.ToArray(),
            witness.Between.Variables.Values.ToArray(),
            witness.B.Variables.Values.ToArray()
        );
        Assert.True(function.Contains(a) && function.Contains(between) && function.Contains(b), function.Text);
        var widest = Enumerable.Range(0, a.Length).MaxBy(j => Math.Abs(b[j] - a[j]));
        var share = (between[widest] - a[widest]) / (b[widest] - a[widest]);
        Assert.InRange(share, 1e-9, 1 - 1e-9);
        Assert.All(Enumerable.Range(0, a.Length), j => Run.AssertClose(a[j] + (share * (b[j] - a[j])), between[j], 1e-12));
        var middle = function.ValueAt(between);
        Assert.True((middle - function.ValueAt(a)).Sign * (middle - function.ValueAt(b)).Sign > 0, function.Text);
    }
}
