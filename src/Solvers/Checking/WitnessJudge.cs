using Plm.Solvers.Lp;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Checking;

/// <summary>Moves a likely witness to round numbers, and accepts it only once exact arithmetic has confirmed the inequality.</summary>
internal sealed class WitnessJudge(Formula objective, Polyhedron polyhedron, AffineHull hull, IReadOnlyList<LinearForm> guards)
{
    /// <summary>Relative to the objective's terms: a lower bump could come from the rounding of the points themselves.</summary>
    public const double Faintest = 1e-12;

    /// <summary>Relative to a row's terms: how far rounding may leave a witness point off the row.</summary>
    private const double OnRow = 1e-14;

    private const int MostDigits = 6;

    /// <summary>With more variables than this, only those that differ between the ends are rounded, and only once.</summary>
    private const int Few = 1000;

    private readonly Tape tape = new(objective);

    /// <param name="a">One end.</param>
    /// <param name="b">The other end.</param>
    /// <param name="share">How far from <paramref name="a"/> to <paramref name="b"/> the bump is.</param>
    public Counterexample? Confirm(double[] a, double[] b, double share)
    {
        foreach (var digits in a.Length > Few ? [2] : Enumerable.Range(0, MostDigits))
        {
            var (roundA, roundB) = (Rounded(a, b, digits), Rounded(b, a, digits));
            if (Judge(roundA, roundB, [0.5, Math.Round(share, 1), Math.Round(share, digits + 1)]) is { } witness)
                return witness;
        }

        return Judge(Settled([.. a]), Settled([.. b]), [share]);
    }

    private double[] Rounded(double[] point, double[] other, int digits)
    {
        double[] rounded = [.. point];
        for (var j = 0; j < point.Length; j++)
        {
            var size =
                point[j] != other[j] ? Math.Abs(point[j] - other[j])
                : point.Length > Few ? 0
                : Math.Abs(point[j]);
            if (size == 0 || !hull.IsFree(j))
                continue;
            var exponent = digits - (int)Math.Floor(Math.Log10(size));
            var scale = Math.Pow(10, Math.Abs(exponent));
            var value = exponent >= 0 ? Math.Round(point[j] * scale) / scale : Math.Round(point[j] / scale) * scale;
            rounded[j] = double.IsFinite(value) ? value + 0.0 : point[j];
        }

        return Settled(rounded);
    }

    /// <summary>Puts the point within its bounds and on the equations.</summary>
    private double[] Settled(double[] point)
    {
        Dense.Clamp(point, polyhedron.Lower, polyhedron.Upper);
        hull.Complete(point, isDirection: false);
        Dense.Clamp(point, polyhedron.Lower, polyhedron.Upper);
        return point;
    }

    private bool IsFeasible(double[] point) =>
        guards.All(guard => guard.SnappedAt(point) > 0)
        && Enumerable
            .Range(0, polyhedron.RowCount)
            .All(i =>
            {
                var (value, slack) = (polyhedron.Rows.Dot(i, point), OnRow * polyhedron.Rows.Magnitude(i, point));
                return value >= polyhedron.RowLower[i] - slack && value <= polyhedron.RowUpper[i] + slack;
            });

    private Counterexample? Judge(double[] a, double[] b, double[] shares)
    {
        if (!IsFeasible(a) || !IsFeasible(b))
            return null;
        var (atA, atB, step) = (tape.At(a), tape.At(b), Dense.Difference(b, a));
        foreach (var share in shares.Distinct().Where(share => share is > 0 and < 1))
        {
            var between = Dense.Moved(a, share, step);
            var value = tape.At(between);
            var height = Math.Max(value - Math.Max(atA, atB), Math.Min(atA, atB) - value);
            if (
                double.IsFinite(atA + atB + value)
                && height > 0
                && height > Faintest * Magnitude(between)
                && HoldsExactly(a, b, step, share)
            )
            {
                return new(a, between, b, share, atA, value, atB);
            }
        }

        return null;
    }

    private double Magnitude(double[] point)
    {
        var (gradient, magnitudes) = (new double[point.Length], new double[point.Length]);
        var sum = Math.Abs(tape.Gradient(point, gradient, magnitudes)) + Math.Abs(objective.Linear.Constant);
        for (var j = 0; j < point.Length; j++)
            sum += point[j] == 0 ? 0 : magnitudes[j] * Math.Abs(point[j]);
        return sum;
    }

    /// <summary>
    /// Compares the values at <c>a</c>, <c>a + share·(b - a)</c> and <c>b</c>, reading each double as the rational that it is.
    /// Terms whose variables do not move are the same at all three points, and are left out.
    /// </summary>
    private bool HoldsExactly(double[] a, double[] b, double[] step, double share)
    {
        var moves = new bool[tape.Entries.Length];
        for (var k = 0; k < moves.Length; k++)
        {
            var (formula, _, operands) = tape.Entries[k];
            moves[k] =
                Array.Exists(operands, operand => moves[operand]) || (formula is not null && formula.Linear.MagnitudeAlong(step) > 0);
        }

        var known = new Enclosure?[]?[moves.Length];
        if (Evaluate(moves.Length - 1) is not [{ } atA, { } between, { } atB])
            return false;
        return ((between.Low - atA.High).Sign > 0 && (between.Low - atB.High).Sign > 0)
            || ((between.High - atA.Low).Sign < 0 && (between.High - atB.Low).Sign < 0);

        Enclosure?[] Evaluate(int entry) =>
            known[entry] ??= tape.Entries[entry] switch
            {
                (null, var node, [var only]) => [.. Evaluate(only).Select(value => Enclosure.Apply(node!.Operation, value, value))],
                (null, var node, var operands) => operands
                    .Select(Evaluate)
                    .Aggregate((left, right) => [.. left.Zip(right, (x, y) => Enclosure.Apply(node!.Operation, x, y))]),
                var (formula, _, operands) => Sum(formula, operands, isWhole: entry == moves.Length - 1),
            };

        Enclosure?[] Sum(Formula formula, int[] operands, bool isWhole)
        {
            var (start, rise, form) = ((Rational)formula.Linear.Constant, (Rational)0.0, formula.Linear);
            for (var k = 0; k < form.Count; k++)
            {
                var j = form.Columns[k];
                if (!isWhole)
                    start += (Rational)form.Coefficients[k] * a[j];
                if (a[j] != b[j])
                    rise += form.Coefficients[k] * ((Rational)b[j] - a[j]);
            }

            Enclosure?[] sums = [Enclosure.Of(start), Enclosure.Of(start + (share * rise)), Enclosure.Of(start + rise)];
            foreach (var i in Enumerable.Range(0, operands.Length).Where(i => !isWhole || moves[operands[i]]))
            {
                var weight = Enclosure.Of(formula.Terms[i].Weight);
                sums = [.. sums.Zip(Evaluate(operands[i]), (sum, term) => sum is null || term is null ? null : sum + (weight * term))];
            }

            return sums;
        }
    }
}
