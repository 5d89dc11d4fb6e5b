using Plm.Solvers.Model;

namespace Plm.Benchmarks.Peers;

/// <summary>Judges a peer's point by the problem as written, so that a mistake in the peer's own form of it shows.</summary>
internal static class PeerPoint
{
    /// <summary>The objective at a point, which must be feasible. Entries beyond the problem's variables do not count.</summary>
    public static double Objective(string peer, Problem problem, double[] point)
    {
        var rows = problem.Constraints.Select(row => Excess(row.Body.At(point), row.Lower, row.Upper, row.Body.MagnitudeAt(point)));
        var bounds = problem.Lower.Select((lower, j) => Excess(point[j], lower, problem.Upper[j], Math.Abs(point[j])));
        var worst = rows.Concat(bounds).Max();
        Measure.Require(worst <= 1e-6, $"{peer}'s point breaks a row or a bound by {worst:0e0}.");
        return new Tape(problem.Objective).At(point);
    }

    private static double Excess(double value, double lower, double upper, double size) =>
        Math.Max(lower - value, value - upper) / Math.Max(1, size);
}
