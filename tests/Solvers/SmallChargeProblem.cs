using static Plm.Tests.Solvers.SmallPolyhedron;

namespace Plm.Tests.Solvers;

/// <summary>Random charges and piecewise-linear costs over a <see cref="SmallPolyhedron"/>. A concave cost is least at a vertex, if anywhere.</summary>
internal sealed class SmallChargeProblem
{
    private readonly SmallPolyhedron polyhedron;
    private readonly Int128[] linear;
    private readonly List<(Int128[] Quantity, (int Constant, int Charge, int Slope)[] Lines)> costs = [];
    private readonly bool maximizes;

    public SmallChargeProblem(int seed, int farDigits = 0)
    {
        var random = new Random(seed);
        (polyhedron, maximizes) = (new(random, random.Next(2, 6), isCone: false, isBoxed: random.Next(2) == 0), random.Next(3) == 0);
        linear = polyhedron.Form(random, -6, 4, random.Next(-3, 4));
        var limits = polyhedron.Limits.ConvertAll(limit => limit.Form);
        for (var count = random.Next(1, 6); costs.Count < count;)
        {
            var quantity =
                limits.Count == 0 || random.Next(15) == 0 ? polyhedron.Form(random, -2, 2, random.Next(3))
                : random.Next(3) == 0 ? [.. Limit().Zip(Limit(), (a, b) => a + (2 * b))]
                : Limit();
            var (isPlain, isCharged) = (random.Next(2) == 0, random.Next(3) > 0);
            costs.Add(
                (
                    quantity,
                    isPlain
                        ? [(0, random.Next(1, 20), 0)]
                        :
                        [
                            .. Enumerable
                                .Range(0, random.Next(2, 5))
                                .Select(_ => (random.Next(8), isCharged ? random.Next(12) : 0, random.Next(-1, 6))),
                        ]
                )
            );
        }

        if (farDigits > 0)
            polyhedron.AddFarLimits(random, farDigits);

        Int128[] Limit() => limits[random.Next(limits.Count)];
    }

    public string Text(int unitsSeed = 0, int digits = 0) => polyhedron.Text("model Small : fixed_charge;", Goal, unitsSeed, digits);

    /// <summary>The status, or null if the argument of a <c>used</c> can be negative, and the optimum.</summary>
    public (SolveStatus? Status, double Value) Answer()
    {
        var generators = polyhedron.Generators();
        var (vertices, rays) = (generators.FindAll(point => point[^1] > 0), generators.FindAll(point => point[^1] == 0));
        if (vertices.Count == 0)
            return (SolveStatus.Infeasible, 0);
        if (costs.Exists(cost => cost.Lines.Any(line => line.Charge > 0) && generators.Exists(point => Dot(cost.Quantity, point) < 0)))
            return (null, 0);
        return rays.Exists(ray => CostTimesScale(ray) < 0)
            ? (SolveStatus.Unbounded, 0)
            : (SolveStatus.Optimal, (maximizes ? -1 : 1) * vertices.Min(point => (double)CostTimesScale(point) / (double)point[^1]));
    }

    /// <summary>Whether far terms of a cost cancel at every best vertex, or a quantity has only far ends.</summary>
    public bool IsIllConditioned()
    {
        var vertices = polyhedron.Generators().FindAll(point => point[^1] > 0);
        var least = vertices.Select(point => (double)CostTimesScale(point) / (double)point[^1]).DefaultIfEmpty().Min();
        return vertices
            .Where(point => (double)CostTimesScale(point) / (double)point[^1] == least)
            .All(point =>
                costs.Exists(cost => Cancels(cost.Quantity, point))
                || (Math.Abs(least) < 1e4 && point.Any(x => Int128.Abs(x) > 10_000 * point[^1]))
            );
    }

    /// <summary>Whether some quantity can fall and rise without limit, which is a reason to refuse the model.</summary>
    public bool HasEndlessQuantity() =>
        polyhedron.Generators().FindAll(point => point[^1] == 0) is var rays
        && costs.Exists(cost => rays.Exists(ray => Dot(cost.Quantity, ray) < 0) && rays.Exists(ray => Dot(cost.Quantity, ray) > 0));

    private Int128 CostTimesScale(Int128[] point) =>
        costs.Aggregate(
            Dot(linear, point),
            (sum, cost) =>
                Dot(cost.Quantity, point) is var amount
                    ? sum + cost.Lines.Min(line => ((line.Constant + (amount > 0 ? line.Charge : 0)) * point[^1]) + (line.Slope * amount))
                    : 0
        );

    private string Goal(Func<Int128[], string> write)
    {
        var cost = string.Join(" + ", costs.Select(cost => Term(write(cost.Quantity), cost.Lines)).Prepend(write(linear)));
        return maximizes ? $"maximize -({cost})" : $"minimize {cost}";

        static string Term(string quantity, (int Constant, int Charge, int Slope)[] lines) =>
            $"{(lines.Length > 1 ? "min" : "")}({string.Join(", ", lines.Select(line => Line(quantity, line.Constant, line.Charge, line.Slope)))})";

        static string Line(string quantity, int constant, int charge, int slope) =>
            $"{constant} + {slope}*{quantity}{(charge > 0 ? $" + {charge}*used{quantity}" : "")}";
    }
}
