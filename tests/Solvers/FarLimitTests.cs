namespace Plm.Tests.Solvers;

/// <summary>People write 1e9 or 1e30 for "no limit". An answer may be given up only where doubles cannot hold it, and is never false.</summary>
public class FarLimitTests
{
    [Theory]
    [InlineData(SolveMethod.Simplex, 6, 0)]
    [InlineData(SolveMethod.Simplex, 9, 0)]
    [InlineData(SolveMethod.Simplex, 12, 0)]
    [InlineData(SolveMethod.Simplex, 20, 0)]
    [InlineData(SolveMethod.Simplex, 30, 0)]
    [InlineData(SolveMethod.Simplex, 20, 4)]
    [InlineData(SolveMethod.Ujvari, 12, 0)]
    [InlineData(SolveMethod.ConvexSimplex, 20, 0)]
    [InlineData(SolveMethod.KrukWolkowicz, 12, 0)]
    [InlineData(SolveMethod.Mathis, 20, 0)]
    public void A_ratio_agrees_with_exact_enumeration_cold_and_warm(SolveMethod method, int farDigits, int digitsOfUnits)
    {
        var (failures, solved, options) = (new List<string>(), 0, new SolveOptions { Method = method });
        for (var seed = 0; seed < 500; seed++)
        {
            var problem = new SmallRatioProblem(seed + (100_000 * (farDigits + digitsOfUnits + (int)method)), farDigits);
            var (text, (status, value)) = (problem.Text(seed, digitsOfUnits), problem.Answer());
            var model = Run.Build(text);
            var report = model.Check(Plm.Solvers.Numerics.Budget.Unlimited).Report;
            if (status is null || !report.IsAccepted)
            {
                if (report.IsAccepted ? value != 0 : status is not null)
                    failures.Add($"{report.Reason}, but it is {status} {value}:\n{text}");
                continue;
            }

            try
            {
                var cold = Run.Solve(model, options);
                var basis = cold.Outcome.Basis?.Reverse().ToArray();
                foreach (
                    var solution in method == SolveMethod.Simplex
                        ? [cold, Run.Solve(model, options with { Basis = basis })]
                        : new[] { cold }
                )
                {
                    Judge(solution, status.Value, value, problem.IsIllConditioned, 1e-9, text, failures);
                }

                solved += cold.Status == SolveStatus.Optimal ? 1 : 0;
            }
            catch (ModelException refusal) when (refusal.Report.Diagnostics[^1].Code == "PLM4007") { }
        }

        AssertNone(failures);
        Assert.True(solved > 20, $"{solved}");
    }

    [Theory]
    [InlineData(9, 0)]
    [InlineData(12, 3)]
    [InlineData(20, 0)]
    [InlineData(30, 0)]
    public void Charges_agree_with_exact_enumeration(int farDigits, int digitsOfUnits)
    {
        var (failures, solved) = (new List<string>(), 0);
        for (var seed = 0; seed < 250; seed++)
        {
            var problem = new SmallChargeProblem(seed + (100_000 * farDigits), farDigits);
            var (text, (status, value)) = (problem.Text(seed, digitsOfUnits), problem.Answer());
            if (status is null || Run.Check(text).Diagnostics is [{ Code: "PLM3008" }])
                continue;
            try
            {
                var solution = Run.Solve(Run.Build(text), new SolveOptions { TimeLimit = TimeSpan.FromSeconds(5) });
                Judge(solution, status.Value, value, problem.IsIllConditioned(), 1e-6, text, failures);
                solved += solution.Status == SolveStatus.Optimal ? 1 : 0;
            }
            catch (ModelException refusal)
            {
                failures.Add($"{refusal.Message}\n{text}");
            }
        }

        AssertNone(failures);
        Assert.True(solved > 100, $"{solved}");
    }

    /// <summary>The grid has every power of ten up to the limit, so it sees an optimum at a far vertex too.</summary>
    [Theory]
    [InlineData(1e6)]
    [InlineData(1e9)]
    [InlineData(1e12)]
    [InlineData(1e20)]
    [InlineData(1e30)]
    public void No_point_of_a_grid_beats_a_sum_of_ratios(double far)
    {
        double[] grid =
        [
            .. Enumerable.Range(0, 40).Select(k => k / 4.0),
            .. Enumerable.Range(4, 120).Select(k => Math.Pow(10, k / 4.0)).Where(x => x < far),
            far,
        ];
        var (failures, proven) = (new List<string>(), 0);
        for (var seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var (sign, linear) = ((2 * random.Next(2)) - 1, Form(-2, 1, 0).Select(a => a * random.Next(2)).ToArray());
            var ratios = Enumerable.Range(0, random.Next(2, 4)).Select(_ => (Top: Form(-6, 6, -6), Bottom: Form(0, 4, 1))).ToList();
            var rows = Enumerable.Range(0, random.Next(3)).Select(_ => Form(-3, 3, 1)).ToList();
            var text =
                $"model M : ratio_sum; var x0 >= 0, <= {Run.Number(far)}; var x1 >= 0, <= {Run.Number(far)}; {(sign > 0 ? "maximize" : "minimize")} {sign}*{Run.Affine(linear)}"
                + string.Concat(ratios.Select(ratio => $" + {Run.Affine(ratio.Top)} / {Run.Affine(ratio.Bottom)}"))
                + $" subject to {string.Concat(rows.Select(row => $"{Run.Affine(row)} >= 0; "))}";
            var best = grid.SelectMany(_ => grid, (x, y) => (x, y))
                .Where(p => rows.TrueForAll(row => At(row, p) >= 0))
                .Select(p => ratios.Select(ratio => sign * At(ratio.Top, p) / At(ratio.Bottom, p)).Append(At(linear, p)))
                .Max(terms => terms.Sum(term => term - (1e-14 * Math.Abs(term))));
            var solution = Run.Solve(Run.Build(text), new SolveOptions { TimeLimit = TimeSpan.FromSeconds(2) });
            proven += solution.Status == SolveStatus.Optimal ? 1 : 0;
            if (
                solution.Status is not (SolveStatus.Optimal or SolveStatus.Feasible)
                || sign * solution.Bound < best - (1e-8 * (1 + Math.Abs(best)))
            )
            {
                failures.Add($"FALSE {solution}, bound {solution.Bound}, grid {sign * best}. {solution.Message}\n{text}");
            }

            double[] Form(int least, int most, int leastConstant) =>
                [random.Next(least, most + 1), random.Next(least, most + 1), random.Next(leastConstant, 7)];
        }

        // A few have far terms that cancel each other, and keep a gap.
        AssertNone(failures);
        Assert.True(proven >= 90, $"{proven}");

        static double At(double[] form, (double X, double Y) p) => (form[0] * p.X) + (form[1] * p.Y) + form[2];
    }

    /// <summary>Limits that no optimum comes near change nothing, whether they are bounds or a row.</summary>
    [Theory]
    [InlineData(1e6)]
    [InlineData(1e12)]
    [InlineData(1e30)]
    public void Idle_limits_leave_a_hospital_and_an_allocation_as_they_are(double far)
    {
        for (var seed = 0; seed < 40; seed++)
        {
            var hospital = Families.Hospital(seed, 4, 6);
            var (open, limited) = (Widened(double.PositiveInfinity), Widened(far));
            Assert.Equal(SolveStatus.Optimal, open.Status);
            Assert.Equal(SolveStatus.Optimal, limited.Status);
            Run.AssertClose(open.Objective!.Value, limited.Objective, 2e-6);

            var allocation = RandomAllocation.Draw(seed, 1);
            allocation.AssertOptimal(
                Run.Solve(allocation.Text().Replace("] >= 0;", $"] >= 0, <= {Run.Number(far)};", StringComparison.Ordinal))
            );

            Solution Widened(double high)
            {
                var model = Run.Build(hospital);
                return Run.Solve(model with { Problem = model.Problem with { Upper = Array.ConvertAll(model.Problem.Upper, _ => high) } });
            }
        }
    }

    private static void Judge(
        Solution solution,
        SolveStatus status,
        double value,
        bool mayGiveUp,
        double tolerance,
        string text,
        List<string> failures
    )
    {
        var slack = (mayGiveUp ? 1e-5 : tolerance) * (1 + Math.Abs(value));
        var isRight =
            solution.Status == status
            && (status is not (SolveStatus.Optimal or SolveStatus.NotAttained) || Math.Abs(solution.Objective!.Value - value) <= slack);
        var hasGivenUp = solution.Status is SolveStatus.Feasible or SolveStatus.Stopped;
        if (!isRight && !(hasGivenUp && mayGiveUp))
        {
            failures.Add(
                $"{(hasGivenUp ? "" : "FALSE ")}{solution} ({solution.Message}), but it is {status} {value}{(mayGiveUp ? " (ill)" : "")}:\n{text}"
            );
        }
    }

    private static void AssertNone(List<string> failures) =>
        Assert.True(
            failures.Count == 0,
            $"{failures.Count} failed, {failures.Count(f => f.StartsWith("FALSE", StringComparison.Ordinal))} false.\n{string.Join("\n\n", failures.Distinct().OrderBy(failure => (!failure.StartsWith("FALSE", StringComparison.Ordinal), failure.Length)).Take(3))}"
        );
}
