using System.Text.RegularExpressions;

namespace Plm.Tests.Solvers;

public enum Goal
{
    Linear,
    Ratio,

    /// <summary>A monotone function of a ratio.</summary>
    Curve,
    Ratios,

    /// <summary>Ratios of yes-or-no choices alone, some of which are alike.</summary>
    Choices,
    Charges,
    ChargedRatio,
    Allocation,
}

/// <summary>
/// A few whole variables, and at most three continuous ones. Its optimum comes from trying every whole point, and every choice of what is
/// used. What is left each time is a continuous model, which a method for those solves.
/// </summary>
internal sealed partial class SmallWholeProblem
{
    private readonly Random random;
    private readonly (int Lower, int Upper)[] whole;
    private readonly double[] units;
    private readonly string header;
    private readonly string continuous = "";
    private readonly string body;

    /// <summary>If the whole variables' upper bounds are rows: what stands in their place.</summary>
    private readonly string? open;

    public SmallWholeProblem(int seed, Goal goal)
    {
        random = new(seed);
        var hasCharges = goal is Goal.Charges or Goal.ChargedRatio;
        var loose =
            goal == Goal.Choices ? 0
            : hasCharges ? random.Next(1, 4)
            : random.Next(2) * random.Next(1, 4);
        var isBinary = goal == Goal.Choices || random.Next(3) == 0;
        var count =
            loose > 0 ? random.Next(hasCharges ? 0 : 1, 3)
            : isBinary ? random.Next(4, 11)
            : random.Next(2, 6);
        whole =
        [
            .. Enumerable.Range(0, count).Select(_ => isBinary ? (0, 1) : (-random.Next(goal == Goal.Linear ? 3 : 1), random.Next(1, 5))),
        ];
        units =
        [
            .. whole.Select(_ => 1.0),
            .. Enumerable.Range(0, loose).Select(_ => seed % 4 == 0 ? Math.Pow(10, random.Next(-3, 5)) : 1),
        ];
        var isFar = loose > 0 && random.Next(3) == 0;
        for (var j = count; j < units.Length; j++)
            continuous += $"var x{j} >= 0, <= {(isFar ? "1e9" : Run.Number(random.Next(1, 7) * units[j]))}; ";
        Sense = random.Next(2) == 0 && goal != Goal.Allocation && goal != Goal.Charges ? -1 : 1;
        (header, var objective) = goal switch
        {
            Goal.Linear => ("pseudolinear", Form(-9, 9)),
            Goal.Ratio => (
                "pseudolinear",
                $"{Form(-9, 9, random.Next(2) * random.Next(-9, 9))} / {Form(0, 6, loose > 0 ? 1 : random.Next(2))}"
            ),
            Goal.Curve => ("pseudolinear", $"{(seed % 2 == 0 ? "log" : "-sqrt")}({Form(0, 9, 1)} / {Form(0, 6, 2)})"),
            Goal.Ratios => (
                "ratio_sum",
                Form(-1, 1)
                    + Several(() => $" + {(random.Next(5) == 0 ? "9" : Form(-9, 9, 2))} / {Form(0, 6, random.Next(loose > 0 ? 1 : 0, 4))}")
            ),
            Goal.Choices => ("ratio_sum", Choices(seed % 2 == 0 ? 3 : count)),
            Goal.Charges => ("fixed_charge", $"{Form(-9, 4)} + {Charges()}"),
            Goal.ChargedRatio => (
                "fixed_charge",
                $"({Form(-3, 9, random.Next(-3, 6))} + {Sense}*{Charges()}) / ({Form(0, 3, Sense > 0 ? 40 : 1)} - {Sense}*{Charges()})"
            ),
            _ => (
                "allocation",
                Form(0, 1)
                    + Several(() =>
                        random.Next(2) == 0
                            ? $" + {random.Next(1, 90)}*exp(-0.4*{Form(-1, 4)})"
                            : $" + {random.Next(1, 90)}/{Form(0, 3, 1)}"
                    )
            ),
        };
        body = $"{(Sense > 0 ? "minimize" : "maximize")} {objective} subject to all: {Form(1, 3)} <= {random.Next(4, 14)}.5; ";
        for (var k = random.Next(4); k > 0; k--)
        {
            body +=
                $"{Form(-4, 6)} {(random.Next(6) == 0 ? "=" : random.Next(2) == 0 ? ">=" : "<=")} {Run.Number(random.Next(20) / 2.0)}; ";
        }

        open =
            seed % 5 == 1 ? "1e9"
            : seed % 5 == 2 ? "inf"
            : null;
        body += open is null ? "" : string.Concat(whole.Select((range, j) => $"2*x{j} <= {(2 * range.Upper) + 1}; "));
        if (loose > 0 && (count == 0 || random.Next(2) == 0) && (goal != Goal.ChargedRatio || random.Next(2) == 0))
            body += $"few: {Charges()} <= {random.Next(3, 14)}; ";
    }

    public int Sense { get; }

    public string Text =>
        $"model M : {header}; {string.Concat(whole.Select((range, j) => $"var x{j} integer >= {range.Lower}, <= {open ?? $"{range.Upper}"}; "))}{continuous}{body}";

    public bool IsWhole(IEnumerable<double> point) => point.Take(whole.Length).All(double.IsInteger);

    /// <summary>Null if there is no point.</summary>
    public double? Optimum() =>
        Sense * (units.Length == whole.Length ? OverWholePoints(Grid()) : OverContinuousModels(Grid())).Min(value => Sense * value);

    /// <summary>All the values of the whole variables, whether or not they meet the rows.</summary>
    public IEnumerable<double[]> Grid()
    {
        IEnumerable<double[]> points =
        [
            [],
        ];
        foreach (var (lower, upper) in whole)
        {
            points = points
                .SelectMany(_ => Enumerable.Range(lower, upper - lower + 1), (start, value) => start.Append(value).ToArray())
                .ToList();
        }

        return points;
    }

    [GeneratedRegex(@"used\(x(\d+)\)")]
    private static partial Regex Used();

    private IEnumerable<double?> OverWholePoints(IEnumerable<double[]> points)
    {
        var problem = Run.Build(Text).Problem;
        var tape = new Plm.Solvers.Model.Tape(problem.Objective);
        return points
            .Where(point => problem.Constraints.All(row => row.Body.At(point) >= row.Lower && row.Body.At(point) <= row.Upper))
            .Select(point => (double?)tape.At(point))
            .Where(value => double.IsFinite(value!.Value));
    }

    private IEnumerable<double?> OverContinuousModels(IEnumerable<double[]> points) =>
        from point in points
        from open in Enumerable.Range(0, body.Contains("used", StringComparison.Ordinal) ? 1 << (units.Length - whole.Length) : 1)
        let loose = Enumerable.Range(whole.Length, body.Contains("used", StringComparison.Ordinal) ? units.Length - whole.Length : 0)
        let closed = string.Concat(loose.Where(j => (open >> (j - whole.Length)) % 2 == 0).Select(j => $"x{j} = 0; "))
        let text = $"model M : {header.Replace("fixed_charge", "pseudolinear")}; {string.Concat(point.Select((value, j) => $"var x{j} = {value}; "))}"
            + continuous
            + Used().Replace(body, match => $"({(open >> (int.Parse(match.Groups[1].Value, null) - whole.Length)) % 2} + 0*x0)")
            + closed

        // Where the rows have no point, the check may find a denominator that is zero at all of them.
        where Run.Solve(Goals().Replace(text, "maximize x0 subject")).Status != SolveStatus.Infeasible
        let solution = Run.Solve(Run.Build(text), new SolveOptions { Gap = 1e-8 })
        where solution.Status != SolveStatus.Infeasible

        // A variable that counts as used must be able to be positive.
        where
            header != "fixed_charge"
            || loose.All(j =>
                (open >> (j - whole.Length)) % 2 == 0 || Run.Solve(Goals().Replace(text, $"maximize x{j} subject")).Objective > 0
            )
        select solution.Objective;

    [GeneratedRegex(@"(minimize|maximize) .* subject")]
    private static partial Regex Goals();

    private string Several(Func<string> term) => string.Concat(Enumerable.Range(0, random.Next(2, 5)).Select(_ => term()));

    private string Form(int least, int most, int constant = 0) =>
        $"({string.Concat(units.Select((unit, j) => $"{Run.Number(random.Next(least, most + 1) / unit)}*x{j} + "))}{constant})";

    private string Charges() =>
        $"({string.Join(" + ", Enumerable.Range(whole.Length, units.Length - whole.Length).Select(j => $"{random.Next(1, 10)}*used(x{j})"))})";

    /// <summary>Products of one kind appeal alike, and differ in price.</summary>
    private string Choices(int kinds)
    {
        var prices = Array.ConvertAll(whole, _ => random.Next(1, 10));
        return "0"
            + Several(() =>
            {
                double[] appeal = [.. Enumerable.Range(0, kinds).Select(_ => Math.Round(Math.Exp(random.Next(-3, 5)), 2))];
                var (top, bottom) = (
                    prices.Select((price, j) => $"{Run.Number(price * appeal[j % kinds])}*x{j}"),
                    prices.Select((_, j) => $"{Run.Number(appeal[j % kinds])}*x{j}")
                );
                return $" + {-Sense}*({string.Join(" + ", top)}) / ({string.Join(" + ", bottom)} + {random.Next(1, 5)})";
            });
    }
}
