using Plm.Solvers.Lp.Simplex;
using Plm.Solvers.Numerics;

namespace Plm.Solvers.Lp.Smooth;

/// <summary>The cost along one direction from a position: how it bends, which basic variable stops the way, and where it is least.</summary>
internal sealed class Line(Position position)
{
    /// <summary>In the simplex's units: a line on which the cost still falls this far out is taken to be endless.</summary>
    private const double Endless = 1e12;

    /// <summary>Relative to the step: the search ends once Newton's correction is this small.</summary>
    private const double NearEnough = 0.01;

    /// <summary>A solved entry is uncertain by about this much of a unit, in the terms that a rate is judged by.</summary>
    private const double EntryNoise = 0.01;

    /// <summary>Relative: how far a basic variable may pass its bound for the sake of a larger pivot (Harris).</summary>
    private const double Leeway = 1e-13;

    private const int MostTrials = 200;

    private readonly Basis basis = position.Basis;
    private readonly List<int> terms = [];
    private readonly (double U, double V)[] rates = new (double, double)[position.Smooth.TermCount];
    private double linearRate;

    /// <summary>The terms whose forms move.</summary>
    public List<int> Terms => terms;

    /// <summary>The cost's derivative at the start, and the sum of its absolute terms.</summary>
    public (double Value, double Terms) Rate { get; private set; }

    public (double U, double V) RatesOf(int term) => rates[term];

    /// <summary>Takes how fast the basic variables fall, and the rate at which the nonbasic ones that move add to the cost.</summary>
    public void Set(SparseVector fall, double ownRate)
    {
        foreach (var term in terms)
            rates[term] = default;
        terms.Clear();
        var (width, ofForms, size) = (position.Smooth.Width, 0.0, Math.Abs(ownRate));
        linearRate = ownRate;
        foreach (var row in fall.Nonzeros)
        {
            var (j, rate) = (basis.Basic[row], -fall.Values[row]);
            size += Math.Abs(basis.Cost[j]) * (Math.Abs(rate) + EntryNoise);
            if (j < position.FirstForm)
            {
                linearRate += basis.Cost[j] * rate;
                continue;
            }

            if (Math.Abs(rate) <= SparseVector.Negligible)
                continue;
            var (term, second) = Math.DivRem(j - position.FirstForm, width);
            if (rates[term] == default)
                terms.Add(term);
            (second == 0 ? ref rates[term].U : ref rates[term].V) = rate * position.FormUnit[j - position.FirstForm];
            ofForms += basis.Cost[j] * rate;
        }

        Rate = (linearRate + ofForms, size);
    }

    /// <summary>The second derivative at the start.</summary>
    public double Curvature()
    {
        var sum = 0.0;
        foreach (var term in terms)
            sum += Bend(position.JetOf(term), rates[term]);
        return sum;
    }

    /// <summary>The row whose variable first reaches a bound on the way that the sign gives, or -1 if none does within the range, and the length.</summary>
    public (int Row, double Length) Block(SparseVector fall, double sign, double range)
    {
        var (reach, row, largest) = (range, -1, 0.0);
        foreach (var i in fall.Nonzeros)
        {
            if (Math.Abs(fall.Values[i]) is > SimplexTolerances.Pivot and var size)
                reach = double.MinNative(reach, (Room(i) + (Leeway * (1 + Math.Abs(basis.BasicValue[i])))) / size);
        }

        foreach (var i in reach < range ? fall.Nonzeros : [])
        {
            if (Math.Abs(fall.Values[i]) is > SimplexTolerances.Pivot and var size && size > largest && Room(i) / size <= reach)
                (row, largest) = (i, size);
        }

        return row < 0 ? (-1, range) : (row, Room(row) / largest);

        double Room(int i) =>
            double.MaxNative(
                0,
                sign * fall.Values[i] > 0 ? basis.BasicValue[i] - basis.BasicLower[i] : basis.BasicUpper[i] - basis.BasicValue[i]
            );
    }

    /// <summary>The length at which the falling cost first turns, by Newton's steps within a bracket. It is the furthest if it does not.</summary>
    public double Search(double sign, double furthest)
    {
        if (furthest == 0 || terms.Count == 0)
            return furthest;
        var (low, high, curvature) = (0.0, double.PositiveInfinity, Curvature());
        var t = Math.Min(furthest, curvature > 0 ? -sign * Rate.Value / curvature : Math.Min(furthest, SimplexTolerances.Far));
        for (var trial = 0; trial < MostTrials; trial++)
        {
            (var rises, var slope, curvature) = At(sign * t);
            var correction = curvature > 0 ? -sign * slope / curvature : double.NaN;
            if (!rises && ((t == furthest && sign * slope <= 0) || Math.Abs(correction) <= NearEnough * t))
                return t + correction >= furthest ? furthest : t;
            (low, high) = !rises && sign * slope <= 0 ? (t, high) : (low, t);
            if (low > Endless && double.IsInfinity(furthest))
                return furthest;
            if (double.IsInfinity(high))
            {
                t = Math.Min(
                    furthest,
                    trial == 0 && correction < t / 2 ? t + correction : Math.Max(2 * t, double.IsNaN(correction) ? 0 : t + correction)
                );
            }
            else if (high - low <= NearEnough * low)
            {
                break;
            }
            else
            {
                t = !rises && trial % 2 == 0 && t + correction > low && t + correction < high ? t + correction : (low + high) / 2;
            }
        }

        return low;
    }

    private static double Bend(in Model.Jet jet, (double U, double V) rate) =>
        (jet.UU * rate.U * rate.U) + (((2 * jet.UV * rate.U) + (jet.VV * rate.V)) * rate.V);

    /// <summary>Whether the cost is higher than at the start or has no value, and its two derivatives.</summary>
    private (bool Rises, double Slope, double Curvature) At(double t)
    {
        var (change, size, slope, curvature) = (t * linearRate, 0.0, linearRate, 0.0);
        foreach (var term in terms)
        {
            var ((u, v), rate, before) = (position.FormsOf(term), rates[term], position.JetOf(term));
            var jet = position.Smooth.Term(term, u + (t * rate.U), v + (t * rate.V));
            (change, size) = (change + jet.Value - before.Value, size + Math.Abs(before.Value) + Math.Abs(before.U * u));
            (slope, curvature) = (slope + (jet.U * rate.U) + (jet.V * rate.V), curvature + Bend(jet, rate));
        }

        return (!(change <= Tolerances.FewRoundings * size), slope, curvature);
    }
}
