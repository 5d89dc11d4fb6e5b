namespace Plm.Tests.Solvers;

public class VertexEnumerationTests
{
    [Theory]
    [InlineData(SolveMethod.Simplex, 0, 6000)]
    [InlineData(SolveMethod.Ujvari, 0, 2000)]
    [InlineData(SolveMethod.ConvexSimplex, 0, 2000)]
    [InlineData(SolveMethod.Simplex, 9, 3000)]
    public void Small_ratio_problems_agree_with_exact_enumeration(SolveMethod method, int digitsOfUnits, int count)
    {
        var (failures, seen) = (new List<string>(), new List<SolveStatus?>());
        for (var seed = 0; seed < count; seed++)
        {
            var problem = new SmallRatioProblem(seed + (100_000 * ((int)method + digitsOfUnits)));
            var (text, (status, value)) = (problem.Text(seed, digitsOfUnits), problem.Answer());
            seen.Add(status);
            if (Disagreement(text, method, status, value) is { } wrong)
                failures.Add($"{wrong}, but it is {status} {value}:\n{text}");
        }

        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed.\n{string.Join("\n\n", failures.OrderBy(failure => failure.Length).Take(4))}"
        );
        SolveStatus?[] kinds = [SolveStatus.Optimal, SolveStatus.Infeasible, SolveStatus.Unbounded, SolveStatus.NotAttained, null];
        Assert.All(kinds, kind => Assert.True(seen.Count(status => status == kind) > count / 50, $"Too few of the kind {kind}."));
    }

    [Theory]
    [InlineData(SolveMethod.KrukWolkowicz)]
    [InlineData(SolveMethod.Mathis)]
    public void The_methods_for_one_row_agree_wherever_they_fit(SolveMethod method)
    {
        var tried = 0;
        for (var seed = 0; seed < 8000; seed++)
        {
            var problem = new SmallRatioProblem(seed);
            if (
                problem.Text() is var text
                && (
                    text.Contains("inf", StringComparison.Ordinal)
                    || !text.Contains("r0:", StringComparison.Ordinal)
                    || text.Contains("r1:", StringComparison.Ordinal)
                )
            )
            {
                continue;
            }

            var (status, value) = problem.Answer();
            var wrong = Disagreement(text, method, status, value);
            tried += wrong is null ? 1 : 0;
            Assert.True(wrong is null or "PLM4007", $"{wrong}, but it is {status} {value}:\n{text}");
        }

        Assert.True(tried > 400, $"Only {tried} fitted.");
    }

    private static string? Disagreement(string text, SolveMethod method, SolveStatus? status, double value)
    {
        try
        {
            var solution = Run.Solve(text, method);
            var hasValue = status is SolveStatus.Optimal or SolveStatus.NotAttained;

            // A denominator that is zero wherever the constraints hold leaves the model without a point.
            var agrees =
                (status is null && value == 0 && solution.Status == SolveStatus.Infeasible)
                || (
                    solution.Status == status && (!hasValue || Math.Abs(solution.Objective!.Value - value) <= 1e-9 * (1 + Math.Abs(value)))
                );
            return agrees ? null : $"{solution} ({solution.Message})";
        }
        catch (ModelException refusal)
        {
            var code = refusal.Report.Diagnostics[^1].Code;
            return (status, code) is (null, "PLM4003" or "PLM4004") && code == (value == 0 ? "PLM4004" : "PLM4003") ? null : code;
        }
    }
}
