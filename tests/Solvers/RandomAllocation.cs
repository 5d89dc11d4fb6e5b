namespace Plm.Tests.Solvers;

/// <summary>An allocation problem, and the Kuhn-Tucker conditions worked out from its own numbers.</summary>
internal sealed record RandomAllocation(double[][] Effects, double[] Supplies, double[] Values)
{
    public bool IsReciprocal { get; init; }

    public bool IsGain { get; init; }

    public bool HasEquations { get; init; } = true;

    /// <summary>Lopsided, sparse, full of ties or of zeros, or with effects of very different sizes, as the seed has it.</summary>
    public static RandomAllocation Draw(int seed, double supplyScale)
    {
        var random = new Random(seed);
        var (supplies, tasks) = (random.Next(1, random.Next(5) == 0 ? 40 : 9), random.Next(1, random.Next(5) == 0 ? 40 : 9));
        var (style, zeros) = (random.Next(4), random.Next(3) == 0 ? 0.2 : 0);
        var gaps = random.Next(2) == 0 ? 0.9 * random.NextDouble() : 0;
        return new(
            [.. Enumerable.Range(0, supplies).Select(_ => Numbers(tasks, 1, gaps))],
            Numbers(supplies, 10 * supplyScale, zeros),
            Numbers(tasks, 100, zeros)
        )
        {
            IsReciprocal = random.Next(2) == 0,
            IsGain = random.Next(4) == 0,
            HasEquations = random.Next(2) == 0,
        };

        double[] Numbers(int count, double most, double shareOfZeros) =>
            [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() < shareOfZeros ? 0 : most * Share())];

        double Share() =>
            style switch
            {
                0 => random.Next(1, 3) / 2.0,
                1 => Math.Pow(10, -5 * random.NextDouble()),
                _ => random.NextDouble(),
            };
    }

    public string Text()
    {
        var left = IsReciprocal ? "1/(1 + y)" : "exp(-y)";
        return $"""
            model M : allocation;
            set I = 1..{Supplies.Length}; set J = 1..{Values.Length};
            param E[I, J] = [{string.Join(", ", Effects.Select(List))}]; param b[I] = {List(Supplies)}; param V[J] = {List(Values)};
            var x[I, J] >= 0;
            let y[j in J] = sum(i in I) E[i, j]*x[i, j];
            {(IsGain ? $"maximize sum(V*(1 - {left}))" : $"minimize sum(V*({left}))")}
            subject to supply[i in I]: sum(j in J) x[i, j] {(HasEquations ? "=" : "<=")} b[i];
            """;

        static string List(double[] numbers) => $"[{string.Join(", ", numbers.Select(Run.Number))}]";
    }

    public double[] Potentials(Solution solution)
    {
        var x = solution.Variables.Values.Chunk(Values.Length).ToList();
        return [.. Values.Select((value, j) => value == 0 ? 0 : x.Select((row, i) => Effects[i][j] * row[j]).Sum())];
    }

    /// <summary>In logarithms, so that the conditions still say something where the slopes underflow.</summary>
    public void AssertOptimal(Solution solution)
    {
        Assert.True(
            solution is { Status: SolveStatus.Optimal, Gap: <= 1e-9 } || (IsGain && solution.Status == SolveStatus.Optimal),
            $"{solution.Message} {solution.Gap}\n{Text()}"
        );
        var slopes = Potentials(solution).Zip(Values, (y, value) => Math.Log(value) - (IsReciprocal ? 2 * Math.Log(1 + y) : y)).ToList();
        foreach (var (i, x) in solution.Variables.Values.Chunk(Values.Length).Index())
        {
            var earnings = slopes.Select((slope, j) => slope + Math.Log(Effects[i][j])).ToList();
            var price = earnings.Max();
            Assert.True(
                x.Min() >= 0
                    && (
                        Math.Abs(x.Sum() - Supplies[i]) <= 1e-12 * Supplies[i]
                        || (!HasEquations && x.Sum() == 0 && double.IsInfinity(price))
                    ),
                Text()
            );
            Assert.True(x.Zip(earnings).All(edge => edge.First == 0 || edge.Second >= price - (1e-10 * (1 + Math.Abs(price)))), Text());
            Run.AssertClose((IsGain ? 1 : -1) * Math.Exp(price), solution.Duals[$"supply[{i + 1}]"], 1e-9, Text());
        }
    }
}
