using Plm.Solvers.Simplex;
using Plm.Solvers.Verification;

namespace Plm.Solvers.RatioSums;

/// <summary>
/// The linear relaxation of a sum of ratios over a box of denominators and ratios. Each ratio has three more variables, with
/// <c>n = r·s</c> replaced by McCormick's four planes, one for each corner of its ranges. A last row asks for an objective above the
/// cutoff. In a box, entry <c>2k</c> is the range of ratio k, and <c>2k + 1</c> that of its denominator. The rows are in the
/// order in which <see cref="RatioSumProof"/> takes their multipliers.
/// </summary>
internal sealed class Relaxation
{
    /// <summary>A range far from zero has its planes again once one end is at most this many times the other.</summary>
    private const double Narrow = 1024;

    private readonly int firstColumn;
    private readonly int firstPlane;
    private readonly int count;
    private readonly LinearForm cost;

    /// <summary>Takes a scale for each entry of a box.</summary>
    public Relaxation(Polyhedron polyhedron, RatioSumShape goal, Scale[] scales, Budget budget)
    {
        Scales = scales;
        (firstColumn, count, firstPlane) = (polyhedron.VariableCount, goal.Ratios.Count, polyhedron.RowCount + (2 * goal.Ratios.Count));
        var rows = goal
            .Ratios.SelectMany(
                (ratio, k) =>
                    new[]
                    {
                        ratio.Numerator.Plus(-1, LinearForm.Variable(Numerator(k))),
                        ratio.Denominator.Plus(-1, LinearForm.Variable(Column((2 * k) + 1))),
                    }
            )
            .Select(form => new LinearRow(form, 0, 0))
            .ToList();
        for (var k = 0; k < count; k++)
        {
            var plane = new LinearForm(
                [Column(2 * k), Column((2 * k) + 1), Numerator(k)],
                [scales[(2 * k) + 1].Size, scales[2 * k].Size, 1],
                0
            );
            rows.AddRange(RatioSumProof.Corners.Select(_ => LinearRow.AtLeast(plane, double.NegativeInfinity)));
        }

        cost = goal.Linear.Plus(1, new([.. Enumerable.Range(0, count).Select(k => Column(2 * k))], Dense.Filled(count, 1), 0)).Times(-1);
        rows.Add(LinearRow.AtLeast(cost.WithConstant(0), double.NegativeInfinity));
        Engine = new(
            polyhedron
                .WithVariables(Dense.Filled(3 * count, double.NegativeInfinity), Dense.Filled(3 * count, double.PositiveInfinity))
                .With(rows),
            budget,
            cost
        );
    }

    public SimplexEngine Engine { get; }

    public Scale[] Scales { get; }

    /// <summary>The relaxation's objective at its present point.</summary>
    public double Value => -cost.At(Engine.Point());

    /// <summary>The model's own variables.</summary>
    public double[] Point => Engine.Point()[..firstColumn];

    public double ValueOf(int entry) => Engine.ValueOf(Column(entry));

    public double NumeratorOf(int ratio) => Engine.ValueOf(Numerator(ratio));

    /// <summary>Whether an end of an entry's range is too far off for a plane, whose other terms it would swamp.</summary>
    public bool IsFar(int entry, Interval range, double end) =>
        !(Math.Abs(end) <= Math.Max(SimplexTolerances.Far * Scales[entry].Size, Narrow * Math.Abs(Math.Clamp(0, range.Low, range.High))));

    /// <summary>Holds a denominator down without the planes that such an end would bring.</summary>
    public void Cap(int entry) => Engine.SetBounds(Column(entry), 0, Scales[entry].Size);

    public void Load(ReadOnlySpan<Interval> box, double cutoff)
    {
        for (var k = 0; k < count; k++)
        {
            var (ratio, denominator) = (box[2 * k], box[(2 * k) + 1]);
            Engine.SetBounds(Column(2 * k), ratio.Low, ratio.High);
            Engine.SetBounds(Column((2 * k) + 1), denominator.Low, denominator.High);
            for (var corner = 0; corner < RatioSumProof.Corners.Count; corner++)
            {
                // At a corner (ρ, σ) the product (r - ρ)·(s - σ) = n - ρ·s - σ·r + ρ·σ has a known sign.
                var (row, (highRatio, highDenominator)) = (firstPlane + (4 * k) + corner, RatioSumProof.Corners[corner]);
                var (rho, sigma) = (highRatio ? ratio.High : ratio.Low, highDenominator ? denominator.High : denominator.Low);
                var (exists, isPositive) = (
                    !IsFar(2 * k, ratio, rho) && !IsFar((2 * k) + 1, denominator, sigma),
                    highRatio == highDenominator
                );
                Engine.SetRowLimits(
                    row,
                    exists && isPositive ? -rho * sigma : double.NegativeInfinity,
                    exists && !isPositive ? -rho * sigma : double.PositiveInfinity
                );
                Engine.SetEntry(row, Column(2 * k), exists ? -sigma : 0);
                Engine.SetEntry(row, Column((2 * k) + 1), exists ? -rho : 0);
            }
        }

        Engine.SetRowLimits(firstPlane + (4 * count), double.NegativeInfinity, -cutoff - cost.Constant);
    }

    public SimplexOutcome Maximize() => Engine.Minimize(cost);

    /// <summary>Takes an entry as low or as high as the relaxation lets it go.</summary>
    public SimplexOutcome Push(int entry, bool upwards) => Engine.Minimize(LinearForm.Variable(Column(entry)).Times(upwards ? -1 : 1));

    private int Column(int entry) => firstColumn + entry;

    private int Numerator(int ratio) => firstColumn + (2 * count) + ratio;
}

/// <summary>What is ordinary for a ratio or a denominator. Neither number is zero or infinite.</summary>
/// <param name="Size">The largest end of its range that is not far.</param>
/// <param name="Usual">Its values at known points, which may be much smaller.</param>
internal readonly record struct Scale(double Size, double Usual);
