namespace Plm.Solvers.Evaluation;

/// <summary>A formula in the one variable <c>t</c>, which is column 0.</summary>
internal sealed class Curve(Formula formula)
{
    private const int MostWork = 400_000;
    private const int DeepestSplit = 60;

    /// <summary>A range is wide if one end is this many times the other.</summary>
    private const double Wide = 1e4;

    /// <summary>An unbounded range is not split beyond this.</summary>
    private const double Far = 1e100;

    /// <summary>The share of the way from a finite end to the inside at which the sign of a pole is read.</summary>
    private const double JustInside = 1e-9;

    /// <summary>A limit at infinity is read from the values here and at <see cref="Remote"/>. It is infinite if they grow by <see cref="Diverging"/>.</summary>
    private const double Distant = 1e30;
    private const double Remote = 1e60;
    private const double Diverging = 1e10;

    private readonly Tape tape = new(formula);

    public static Formula Variable { get; } = new(LinearForm.Variable(0));

    public double At(double t) => tape.At([t]);

    public bool IsUndefinedAt(double t) => !double.IsFinite(At(t)) && !tape.HasOverflowed;

    /// <summary>The limit as t tends to an end of the range, which may be infinite. NaN if it cannot be told.</summary>
    public double LimitAt(double end, double inside)
    {
        // A denominator that vanishes at the end has lost its sign there, so the sign comes from inside.
        var (value, nearer) = (At(end), At(double.IsFinite(end) ? end + (JustInside * (inside - end)) : Math.CopySign(Remote, end)));
        if (double.IsInfinity(value))
            return Math.CopySign(value, nearer - At(inside));
        if (!double.IsNaN(value) || double.IsFinite(end))
            return value;
        var near = At(Math.CopySign(Distant, end));
        return Math.Abs(nearer - near) <= Tolerances.Rounding * Math.Abs(near) ? nearer
            : Math.Abs(nearer) > Diverging * Math.Abs(near) ? nearer * double.PositiveInfinity
            : double.NaN;
    }

    /// <summary>
    /// 1 or -1 if the curve is defined on the range and its slope has that sign throughout, else 0. The range is split until
    /// interval arithmetic shows the sign on each piece.
    /// </summary>
    public int SlopeSignOn(Interval range)
    {
        var (sign, work, pieces) = (0, 0, new Stack<(Interval Range, int Depth)>([(range, 0)]));
        while (pieces.TryPop(out var piece))
        {
            var (low, high) = piece.Range;
            var slope = Enclose(piece.Range).Slope;
            var fadesOut = double.IsInfinity(high - low) && SlopeSignAt(double.IsFinite(low) ? low : high) != 0 && IsSmooth;
            var found =
                slope.Low > 0 || (slope.Low == 0 && (fadesOut || slope.AvoidsZero)) ? 1
                : slope.High < 0 || (slope.High == 0 && (fadesOut || slope.AvoidsZero)) ? -1
                : 0;
            if (found != 0 && found == -sign)
                return 0;
            if (found != 0)
            {
                sign = found;
                continue;
            }

            var middle =
                low < 0 && high > 0 && high - low > Wide ? 0
                : double.IsFinite(high - low) ? Middle(low, high)
                : low >= 0 ? (4 * low) + 1
                : (4 * high) - 1;
            if (piece.Depth == DeepestSplit || (work += tape.Entries.Length) > MostWork || Math.Abs(middle) > Far)
                return 0;
            pieces.Push((new(low, middle), piece.Depth + 1));
            pieces.Push((new(middle, high), piece.Depth + 1));
        }

        return sign;
    }

    /// <summary>A wide range on one side of zero is halved in its digits, since halving 1e30 would take a hundred splits to come near one.</summary>
    private static double Middle(double low, double high) =>
        high > Wide * (low + 1) && low >= 0 ? Math.Sqrt(high * (low + 1))
        : low < Wide * (high - 1) && high <= 0 ? -Math.Sqrt(low * (high - 1))
        : low + ((high - low) / 2);

    /// <summary>Without kinks a slope cannot be zero on a stretch and nonzero elsewhere.</summary>
    private bool IsSmooth =>
        tape.Nodes.All(node => node.Operation is not (Operation.Min or Operation.Max or Operation.Abs or Operation.Used));

    private int SlopeSignAt(double t) =>
        !double.IsFinite(t)
            ? 0
            : Enclose(t).Slope switch
            {
                { Low: > 0 } => 1,
                { High: < 0 } => -1,
                _ => 0,
            };

    private Jet Enclose(Interval t)
    {
        var jets = new Jet[tape.Entries.Length];
        for (var k = 0; k < jets.Length; k++)
        {
            var (part, node, operands) = tape.Entries[k];
            if (part is null)
            {
                jets[k] = Apply(node!, jets[operands[0]], jets[operands[Math.Min(1, operands.Length - 1)]]);
                foreach (var operand in operands.Skip(2))
                    jets[k] = Apply(node!, jets[k], jets[operand]);
                continue;
            }

            var slope = part.Linear.IsConstant ? 0 : part.Linear.Coefficients[0];
            jets[k] = new(Affine(slope, part.Linear.Constant, t), slope);
            for (var i = 0; i < operands.Length; i++)
            {
                var (weight, term) = (part.Terms[i].Weight, jets[operands[i]]);
                jets[k] = new(jets[k].Value + (weight * term.Value), jets[k].Slope + (weight * term.Slope));
            }
        }

        return jets[^1].Value.IsDefined ? jets[^1] : new(Interval.Undefined, Interval.Undefined);
    }

    /// <summary>An end that cancels to rounding error is zero, so that a form that just touches zero keeps its sign.</summary>
    private static Interval Affine(double slope, double constant, Interval t)
    {
        if (slope == 0)
            return constant;
        var (a, b) = (End(t.Low), End(t.High));
        return new(Math.Min(a, b), Math.Max(a, b));

        double End(double at) => Tolerances.Snap((slope * at) + constant, Math.Abs(constant), Tolerances.Vanishing);
    }

    private static Jet Apply(Node node, Jet a, Jet b) =>
        node.Operation switch
        {
            Operation.Product => new(a.Value * b.Value, (a.Slope * b.Value) + (a.Value * b.Slope)),
            Operation.Quotient => new(a.Value / b.Value, (a.Slope / b.Value) - (a.Value * b.Slope / b.Value.Power(2))),
            Operation.Power when node.Arguments[1].IsConstant => Power(a, b.Value.Low),
            Operation.Power => Exp(new(b.Value * a.Value.Log(), (b.Slope * a.Value.Log()) + (b.Value * a.Slope / a.Value))),
            Operation.Exp => Exp(a),
            Operation.Log => new(a.Value.Log(), a.Slope / a.Value),
            Operation.Sqrt => Power(a, 0.5),
            Operation.Abs => Smooth(
                a.Value.Abs(),
                a.Value.Low > 0 ? a.Slope
                    : a.Value.High < 0 ? -a.Slope
                    : null
            ),
            Operation.Min => Least(a, b),
            Operation.Max => -Least(-a, -b),
            _ => Smooth(1, a.Value.Low > 0 ? 0 : null),
        };

    private static Jet Exp(Jet a) => new(a.Value.Exp(), a.Value.Exp() * a.Slope);

    private static Jet Power(Jet a, double exponent) => new(a.Value.Power(exponent), exponent * a.Value.Power(exponent - 1) * a.Slope);

    private static Jet Least(Jet a, Jet b) =>
        a.Value.High < b.Value.Low ? a
        : b.Value.High < a.Value.Low ? b
        : new(new(Math.Min(a.Value.Low, b.Value.Low), Math.Min(a.Value.High, b.Value.High)), Interval.Undefined);

    /// <summary>A pseudolinear function is differentiable, so a piece that may hold a kink has no slope.</summary>
    private static Jet Smooth(Interval value, Interval? slope) => new(value, slope ?? Interval.Undefined);

    private readonly record struct Jet(Interval Value, Interval Slope)
    {
        public static Jet operator -(Jet a) => new(-a.Value, -a.Slope);
    }
}
