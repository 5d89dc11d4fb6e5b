using System.Numerics;

namespace Plm.Tests.Support;

/// <summary>Made-up fixed-charge problems in Walker's form, <c>A·x = b</c> and <c>x ≥ 0</c> with A of full rank, and their optima by enumeration.</summary>
internal sealed record StandardCharges(int[][] Rows, int[] Levels, int[] Costs, int[] Charges)
{
    /// <summary>Blocks of 5 by 10, half dense, with entries up to 20, costs up to 20 and charges up to 999.</summary>
    public static StandardCharges[] CooperDrebes(int seed, int blocks)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, blocks).Select(_ => Block())];

        StandardCharges Block()
        {
            var (point, rows) = (Draw(random, 10, 9), new int[5][]);
            for (var i = 0; i < rows.Length; i++)
            {
                rows[i] =
                [
                    .. Draw(random, 10, 20).Select((size, j) => j % 5 == i || random.Next(8) < 3 ? size * ((2 * random.Next(2)) - 1) : 0),
                ];
            }

            return new(rows, [.. rows.Select(row => row.Zip(point, (a, x) => a * x).Sum())], Draw(random, 10, 20), Draw(random, 10, 999));
        }
    }

    /// <summary>Small whole amounts make most vertices degenerate. The last sink's row follows from the others.</summary>
    public static StandardCharges Transport(int seed, int sources, int sinks)
    {
        var (random, arcs) = (new Random(seed), Enumerable.Range(0, sources * sinks).ToList());
        var flows = Draw(random, arcs.Count, 4);
        int[][] rows =
        [
            .. Enumerable.Range(0, sources).Select(i => arcs.Select(arc => arc / sinks == i ? 1 : 0).ToArray()),
            .. Enumerable.Range(0, sinks - 1).Select(j => arcs.Select(arc => arc % sinks == j ? 1 : 0).ToArray()),
        ];
        return new(
            rows,
            [.. rows.Select(row => row.Zip(flows, (a, x) => a * (x - 1)).Sum())],
            Draw(random, arcs.Count, 9),
            Draw(random, arcs.Count, 99)
        );
    }

    /// <summary>One model, in which the blocks share nothing.</summary>
    public static string Text(params StandardCharges[] blocks)
    {
        var variables = blocks.SelectMany((block, b) => block.Costs.Select((_, j) => $"var x{b}_{j} >= 0;"));
        var costs = blocks.SelectMany(
            (block, b) => block.Costs.Select((cost, j) => $"{cost}*x{b}_{j} + {block.Charges[j]}*used(x{b}_{j})")
        );
        var rows = blocks.SelectMany(
            (block, b) =>
                block.Rows.Zip(block.Levels, (row, level) => $"{string.Join(" + ", row.Select((a, j) => $"{a}*x{b}_{j}"))} = {level};")
        );
        return $"model M : fixed_charge;\n{string.Join(' ', variables)}\nminimize {string.Join(" + ", costs)}\nsubject to\n{string.Join('\n', rows)}";
    }

    public double Least() => Vertices().Min(CostAt);

    public double CostAt(double[] point) => point.Select((x, j) => x > 0 ? (Costs[j] * x) + Charges[j] : 0).Sum();

    /// <summary>Solves every basis by Bareiss's elimination, in which all numbers stay whole, so a zero is exact.</summary>
    public IEnumerable<double[]> Vertices()
    {
        var size = Rows.Length;
        foreach (var choice in Enumerable.Range(0, 1 << Costs.Length).Where(choice => BitOperations.PopCount((uint)choice) == size))
        {
            var columns = Enumerable.Range(0, Costs.Length).Where(j => ((choice >> j) & 1) != 0).ToList();
            var matrix = Rows.Zip(Levels, (row, level) => columns.Select(j => (Int128)row[j]).Append(level).ToArray()).ToArray();
            var (divisor, k) = (Int128.One, 0);
            for (; k < size && Array.FindIndex(matrix, k, row => row[k] != 0) is >= 0 and var pivot; divisor = matrix[k][k++])
            {
                (matrix[k], matrix[pivot]) = (matrix[pivot], matrix[k]);
                foreach (var row in matrix.Where(row => row != matrix[k]))
                {
                    var factor = row[k];
                    for (var j = 0; j <= size; j++)
                        row[j] = ((row[j] * matrix[k][k]) - (factor * matrix[k][j])) / divisor;
                }
            }

            if (k < size || matrix.Any(row => row[size] * divisor < 0))
                continue;
            var point = new double[Costs.Length];
            for (var i = 0; i < size; i++)
                point[columns[i]] = (double)matrix[i][size] / (double)divisor;
            yield return point;
        }
    }

    private static int[] Draw(Random random, int count, int most) => [.. Enumerable.Range(0, count).Select(_ => random.Next(1, most + 1))];
}
