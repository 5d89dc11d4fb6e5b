using System.Numerics;

namespace Plm.Tests.Solvers;

/// <summary>
/// A random polyhedron in small integers. A form holds its constant last, so the polyhedron is the slice <c>t = 1</c> of a cone, whose
/// extreme rays are its vertices (t > 0) and its directions (t = 0).
/// </summary>
internal sealed class SmallPolyhedron
{
    private readonly int size;
    private readonly (Int128? Lower, Int128? Upper)[] bounds;
    private readonly List<(Int128[] Form, bool IsEquation)> rows = [];

    public SmallPolyhedron(Random random, int size, bool isCone, bool isBoxed)
    {
        this.size = size;
        bounds =
        [
            .. Enumerable
                .Range(0, size)
                .Select<int, (Int128?, Int128?)>(_ =>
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
        Int128[] corner = [.. bounds.Select(bound => bound.Lower ?? bound.Upper ?? 0), 1];
        for (var count = random.Next(5); rows.Count < count;)
        {
            var form = Form(random, -3, 3, isCone ? 0 : random.Next(-3, 9));
            form[^1] -= random.Next(3) == 0 ? Dot(form, corner) : 0;
            rows.Add((form, random.Next(6) == 0));
        }
    }

    /// <summary>Writes a power of ten for each missing bound, as a bound or as a row.</summary>
    public void AddFarLimits(Random random, int digits)
    {
        for (var j = 0; j < size; j++)
        {
            var (far, isRow) = ((Int128)BigInteger.Pow(10, random.Next(4) == 0 ? random.Next(6, digits + 1) : digits), random.Next(4) == 0);
            if (isRow && bounds[j].Lower is null)
                rows.Add((Axis(j, 1, far), false));
            if (isRow && bounds[j].Upper is null)
                rows.Add((Axis(j, -1, far), false));
            bounds[j] = isRow ? bounds[j] : (bounds[j].Lower ?? -far, bounds[j].Upper ?? far);
        }
    }

    /// <summary>Whether far terms of a form cancel at a vertex, so that doubles cannot hold its value there.</summary>
    public static bool Cancels(Int128[] form, Int128[] vertex) =>
        form.Zip(vertex, (a, x) => Math.Abs((double)(a * x))).Sum()
        > 1e5 * Math.Max(Math.Abs((double)Dot(form, vertex)), (double)vertex[^1]);

    /// <summary>Its forms that are never negative: the rows, and the distances from the bounds.</summary>
    public List<(Int128[] Form, bool IsEquation)> Limits =>
        [
            .. rows,
            .. bounds
                .Index()
                .Where(bound => bound.Item.Lower is not null)
                .Select(bound => (Axis(bound.Index, 1, -bound.Item.Lower!.Value), false)),
            .. bounds
                .Index()
                .Where(bound => bound.Item.Upper is not null)
                .Select(bound => (Axis(bound.Index, -1, bound.Item.Upper!.Value), false)),
        ];

    /// <summary>A model, with each variable and row in units of up to so many powers of ten. The goal is given a way to write a form.</summary>
    public string Text(string header, Func<Func<Int128[], string>, string> goal, int unitsSeed, int digits)
    {
        var random = new Random(unitsSeed);
        double[] units = [.. bounds.Select(_ => Unit()), 1];
        return string.Join(
            '\n',
            [
                header,
                .. bounds.Select(
                    (bound, j) =>
                        $"var x{j} >= {Run.Number((double?)bound.Lower / units[j] ?? double.NegativeInfinity)}, <= {Run.Number((double?)bound.Upper / units[j] ?? double.PositiveInfinity)};"
                ),
                goal(form => Scaled(form, 1)),
                "subject to",
                .. rows.Select((row, i) => $"r{i}: {Scaled(row.Form, Unit())} {(row.IsEquation ? "=" : ">=")} 0;"),
            ]
        );

        double Unit() => Math.Pow(10, random.Next(-digits, digits + 1));

        string Scaled(Int128[] form, double factor) => Run.Affine(form.Select((entry, j) => (double)entry * units[j] * factor));
    }

    public static Int128 Dot(Int128[] a, Int128[] b) => a.Zip(b, (x, y) => x * y).Aggregate(Int128.Zero, (sum, term) => sum + term);

    private static Int128 Determinant(List<Int128[]> matrix, int row, int usedColumns)
    {
        var (sum, sign) = (row == matrix.Count ? Int128.One : 0, 1);
        for (var column = 0; row < matrix.Count && column < matrix[row].Length; column++)
        {
            if ((usedColumns >> column & 1) != 0)
                continue;
            sum += matrix[row][column] == 0 ? 0 : sign * matrix[row][column] * Determinant(matrix, row + 1, usedColumns | (1 << column));
            sign = -sign;
        }

        return sum;
    }

    public Int128[] Form(Random random, int least, int most, Int128 constant) =>
        [.. Enumerable.Range(0, size).Select(_ => (Int128)random.Next(least, most + 1)), constant];

    private Int128[] Axis(int j, Int128 sign, Int128 constant) => [.. Enumerable.Range(0, size).Select(k => k == j ? sign : 0), constant];

    /// <summary>Cutting the cone where each free variable is zero leaves pieces that have extreme rays.</summary>
    public List<Int128[]> Generators()
    {
        List<(Int128[] Form, bool IsEquation)> limits = [.. Limits, (Axis(-1, 0, 1), false)];
        Int128[][] planes =
        [
            .. limits.Select(limit => limit.Form),
            .. bounds.Index().Where(bound => bound.Item is (null, null)).Select(bound => Axis(bound.Index, 1, 0)),
        ];
        var found = new List<Int128[]>();
        foreach (var choice in Enumerable.Range(0, 1 << planes.Length).Where(choice => int.PopCount(choice) == size))
        {
            var tight = planes.Where((_, k) => (choice >> k & 1) != 0).ToList();
            Int128[] line = [.. Enumerable.Range(0, size + 1).Select(j => (j % 2 == 0 ? 1 : -1) * Determinant(tight, 0, 1 << j))];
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
