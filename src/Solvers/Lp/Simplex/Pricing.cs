using System.Numerics;
using System.Runtime.CompilerServices;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Simplex;

/// <summary>Finds the greatest <c>violation² / weight</c>, in vector registers.</summary>
internal static class Pricing
{
    /// <summary>The variable whose edge descends most steeply, or -1 if none descends by more than the tolerance.</summary>
    public static int ChooseEntering(Basis basis, double[] weight)
    {
        var reduced = Dense.Lanes(basis.Reduced.AsSpan());
        var rise = Dense.Lanes(basis.CanRise.AsSpan())[..reduced.Length];
        var fall = Dense.Lanes(basis.CanFall.AsSpan())[..reduced.Length];
        var weights = Dense.Lanes(weight.AsSpan())[..reduced.Length];
        var best = new Best(basis.Tolerance);
        for (var k = 0; k < reduced.Length; k++)
            best.Offer(k, Vector.MaxNative(-reduced[k] * rise[k], reduced[k] * fall[k]), weights[k]);
        return best.Index;
    }

    /// <summary>The row whose basic variable is furthest outside its bounds for its norm, or -1 if all are within the tolerance.</summary>
    public static int ChooseLeaving(Basis basis)
    {
        var value = Dense.Lanes(basis.BasicValue.AsSpan());
        var lower = Dense.Lanes(basis.BasicLower.AsSpan())[..value.Length];
        var upper = Dense.Lanes(basis.BasicUpper.AsSpan())[..value.Length];
        var weights = Dense.Lanes(basis.RowWeight.AsSpan())[..value.Length];
        var best = new Best(basis.Tolerance);
        for (var k = 0; k < value.Length; k++)
            best.Offer(k, Vector.MaxNative(lower[k] - value[k], value[k] - upper[k]), weights[k]);
        return best.Index;
    }

    private struct Best(double tolerance)
    {
        private double score;

        public int Index { get; private set; } = -1;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Offer(int lane, Vector<double> violation, Vector<double> weight)
        {
            var squared = (violation & Vector.GreaterThan<double>(violation, new(tolerance))) * violation;
            if (!Vector.GreaterThanAny(squared, weight * score))
                return;
            var scores = squared / weight;
            for (var i = 0; i < Vector<double>.Count; i++)
            {
                if (scores[i] > score)
                    (score, Index) = (scores[i], (lane * Vector<double>.Count) + i);
            }
        }
    }
}
