using System.Numerics;
using static Plm.Tests.Solvers.SmallPolyhedron;

namespace Plm.Tests.Solvers;

/// <summary>A random ratio over a <see cref="SmallPolyhedron"/>, with its exact answer.</summary>
internal sealed class SmallRatioProblem
{
    private readonly SmallPolyhedron polyhedron;
    private readonly Int128[] numerator;
    private readonly Int128[] denominator;
    private readonly bool maximizes;

    public SmallRatioProblem(int seed, int farDigits = 0)
    {
        var random = new Random(seed);
        (var size, maximizes) = (random.Next(1, 5), random.Next(2) == 0);
        var (isCone, isBoxed) = (random.Next(10) == 0, random.Next(3) == 0);
        polyhedron = new(random, size, isCone, isBoxed);
        numerator = polyhedron.Form(random, -4, 4, isCone ? 0 : random.Next(-4, 5));
        denominator =
            random.Next(8) == 0
                ? polyhedron.Form(random, 0, 0, 1)
                : polyhedron.Form(random, random.Next(4) == 0 ? -1 : 0, 3, isCone ? 0 : random.Next(0, 8));
        denominator[^1] += denominator.All(entry => entry == 0) ? 1 : 0;
        denominator = random.Next(5) == 0 ? [.. denominator.Select(entry => -entry)] : denominator;
        if (farDigits > 0)
            polyhedron.AddFarLimits(random, farDigits);
    }

    /// <summary>After <see cref="Answer"/>: whether that rests on vertices at which far terms cancel.</summary>
    public bool IsIllConditioned { get; private set; }

    public string Text(int unitsSeed = 0, int digits = 0) =>
        polyhedron.Text(
            "model Small;",
            write => $"{(maximizes ? "maximize" : "minimize")} {write(numerator)} / {write(denominator)}",
            unitsSeed,
            digits
        );

    /// <summary>The status, or null if the denominator changes sign or is always zero, and the optimum or limit.</summary>
    public (SolveStatus? Status, double Value) Answer()
    {
        var generators = polyhedron.Generators();
        if (!generators.Exists(point => point[^1] > 0))
            return (SolveStatus.Infeasible, 0);
        var signs = generators.Select(point => Int128.Sign(Dot(denominator, point))).Where(sign => sign != 0).Distinct().ToList();
        if (signs is not [var side])
            return (null, signs.Count);
        var sense = maximizes ? 1 : -1;
        var values = generators.ConvertAll(point =>
            (
                IsVertex: point[^1] > 0,
                Top: (BigInteger)(sense * side * Dot(numerator, point)),
                Bottom: (BigInteger)(side * Dot(denominator, point)),
                Cancels: Cancels(numerator, point) || Cancels(denominator, point)
            )
        );
        var poles = values.FindAll(value => value is { Bottom.Sign: 0, Top.Sign: > 0 });
        IsIllConditioned = poles.TrueForAll(pole => pole.Cancels);
        if (poles.Count > 0)
            return (SolveStatus.Unbounded, 0);
        var best = values.Where(value => value.Bottom > 0).Aggregate((a, b) => a.Top * b.Bottom >= b.Top * a.Bottom ? a : b);
        var isAttained = values.Exists(value => value.IsVertex && value.Top * best.Bottom == best.Top * value.Bottom);
        IsIllConditioned = values
            .Where(value => value.Bottom > 0 && value.Top * best.Bottom == best.Top * value.Bottom)
            .All(value => value.Cancels);
        return (isAttained ? SolveStatus.Optimal : SolveStatus.NotAttained, sense * (double)best.Top / (double)best.Bottom);
    }
}
