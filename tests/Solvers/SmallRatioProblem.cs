namespace Plm.Tests.Solvers;

/// <summary>
/// A random ratio over a polyhedron, in small integers, with its exact answer. A form holds its constant last, so the polyhedron is
/// the slice <c>t = 1</c> of a cone, whose extreme rays are its vertices (t > 0) and its directions (t = 0).
/// </summary>
internal sealed class SmallRatioProblem
{
    private readonly int size;
    private readonly (long? Lower, long? Upper)[] bounds;
    private readonly List<(long[] Form, bool IsEquation)> rows = [];
    private readonly long[] numerator;
    private readonly long[] denominator;
    private readonly bool maximizes;

    public SmallRatioProblem(int seed)
    {
        var random = new Random(seed);
        (size, maximizes) = (random.Next(1, 5), random.Next(2) == 0);
        var (isCone, isBoxed) = (random.Next(10) == 0, random.Next(3) == 0);
        bounds =
        [
            .. Enumerable
                .Range(0, size)
                .Select<int, (long?, long?)>(_ =>
                    (
                        isCone ? 0
                        : isBoxed ? random.Next(4, 6)
                        : random.Next(8)
                    ) switch
                    {
                        <= 3 => (0, null),
                        4 => (0, random.Next(4)),
                        5 => (random.Next(-2, 2), random.Next(2, 5)),
                        6 => (null, random.Next(3)),
                        _ => (null, null),
                    }
                ),
        ];

        // Rows through one point make it a degenerate vertex.
        long[] corner = [.. bounds.Select(bound => bound.Lower ?? bound.Upper ?? 0), 1];
        for (var count = random.Next(5); rows.Count < count;)
        {
            var form = Form(random, -3, 3, isCone ? 0 : random.Next(-3, 9));
            form[^1] -= random.Next(3) == 0 ? Dot(form, corner) : 0;
            rows.Add((form, random.Next(6) == 0));
        }

        numerator = Form(random, -4, 4, isCone ? 0 : random.Next(-4, 5));
        denominator =
            random.Next(8) == 0 ? Form(random, 0, 0, 1) : Form(random, random.Next(4) == 0 ? -1 : 0, 3, isCone ? 0 : random.Next(0, 8));
        denominator[^1] += denominator.All(entry => entry == 0) ? 1 : 0;
        denominator = random.Next(5) == 0 ? [.. denominator.Select(entry => -entry)] : denominator;
    }

    /// <summary>The model, with each variable and row in units of up to so many powers of ten.</summary>
    public string Text(int unitsSeed = 0, int digits = 0)
    {
        var random = new Random(unitsSeed);
        double[] units = [.. bounds.Select(_ => Unit()), 1];
        return string.Join(
            '\n',
            [
                "model Small;",
                .. bounds.Select(
                    (bound, j) =>
                        $"var x{j} >= {Run.Number(bound.Lower / units[j] ?? double.NegativeInfinity)}, <= {Run.Number(bound.Upper / units[j] ?? double.PositiveInfinity)};"
                ),
                $"{(maximizes ? "maximize" : "minimize")} {Scaled(numerator, 1)} / {Scaled(denominator, 1)}",
                "subject to",
                .. rows.Select((row, i) => $"r{i}: {Scaled(row.Form, Unit())} {(row.IsEquation ? "=" : ">=")} 0;"),
            ]
        );

        double Unit() => Math.Pow(10, random.Next(-digits, digits + 1));

        string Scaled(long[] form, double factor) => Run.Affine(form.Select((entry, j) => entry * units[j] * factor));
    }

    /// <summary>The status, or null if the denominator changes sign or is always zero, and the optimum or limit.</summary>
    public (SolveStatus? Status, double Value) Answer()
    {
        var generators = Generators();
        if (!generators.Exists(point => point[^1] > 0))
            return (SolveStatus.Infeasible, 0);
        var signs = generators.Select(point => Math.Sign(Dot(denominator, point))).Where(sign => sign != 0).Distinct().ToList();
        if (signs is not [var side])
            return (null, signs.Count);
        var sense = maximizes ? 1 : -1;
        var values = generators.ConvertAll(point =>
            (IsVertex: point[^1] > 0, Top: sense * side * Dot(numerator, point), Bottom: side * Dot(denominator, point))
        );
        if (values.Exists(value => value is { Bottom: 0, Top: > 0 }))
            return (SolveStatus.Unbounded, 0);
        var best = values.Where(value => value.Bottom > 0).Aggregate((a, b) => a.Top * b.Bottom >= b.Top * a.Bottom ? a : b);
        var isAttained = values.Exists(value => value.IsVertex && value.Top * best.Bottom == best.Top * value.Bottom);
        return (isAttained ? SolveStatus.Optimal : SolveStatus.NotAttained, (double)sense * best.Top / best.Bottom);
    }

    private static long Dot(long[] a, long[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private static long Determinant(List<long[]> matrix, int row, int usedColumns)
    {
        var (sum, sign) = (row == matrix.Count ? 1L : 0, 1);
        for (var column = 0; row < matrix.Count && column < matrix[row].Length; column++)
        {
            if ((usedColumns >> column & 1) != 0)
                continue;
            sum += matrix[row][column] == 0 ? 0 : sign * matrix[row][column] * Determinant(matrix, row + 1, usedColumns | (1 << column));
            sign = -sign;
        }

        return sum;
    }

    private long[] Form(Random random, int least, int most, long constant) =>
        [.. Enumerable.Range(0, size).Select(_ => (long)random.Next(least, most + 1)), constant];

    private long[] Axis(int j, long sign, long constant) => [.. Enumerable.Range(0, size).Select(k => k == j ? sign : 0), constant];

    /// <summary>Cutting the cone where each free variable is zero leaves pieces that have extreme rays.</summary>
    private List<long[]> Generators()
    {
        List<(long[] Form, bool IsEquation)> limits = [.. rows, (Axis(-1, 0, 1), false)];
        limits.AddRange(
            bounds
                .Index()
                .Where(bound => bound.Item.Lower is not null)
                .Select(bound => (Axis(bound.Index, 1, -bound.Item.Lower!.Value), false))
        );
        limits.AddRange(
            bounds
                .Index()
                .Where(bound => bound.Item.Upper is not null)
                .Select(bound => (Axis(bound.Index, -1, bound.Item.Upper!.Value), false))
        );
        long[][] planes =
        [
            .. limits.Select(limit => limit.Form),
            .. bounds.Index().Where(bound => bound.Item is (null, null)).Select(bound => Axis(bound.Index, 1, 0)),
        ];
        var found = new List<long[]>();
        foreach (var choice in Enumerable.Range(0, 1 << planes.Length).Where(choice => int.PopCount(choice) == size))
        {
            var tight = planes.Where((_, k) => (choice >> k & 1) != 0).ToList();
            long[] line = [.. Enumerable.Range(0, size + 1).Select(j => (j % 2 == 0 ? 1 : -1) * Determinant(tight, 0, 1 << j))];
            found.AddRange(
                new[] { line, [.. line.Select(entry => -entry)] }.Where(ray =>
                    ray.Any(entry => entry != 0)
                    && limits.TrueForAll(limit => limit.IsEquation ? Dot(limit.Form, ray) == 0 : Dot(limit.Form, ray) >= 0)
                )
            );
        }

        return found;
    }
}
