using Plm.Runtime.Solving;
using Problem = Plm.Solvers.Problems.Problem;

namespace Plm.Dsl.Formats;

/// <summary>
/// Plm reads a limit below 1e30 as finite, but HiGHS and SCIP read one from 1e20 up as infinite. Many files write 1e20 for no limit and
/// never come near it, so a trial without such limits shows whether they matter.
/// </summary>
internal static class FarLimits
{
    private const double Least = 1e20;

    public static bool IsFar(double limit) => double.IsFinite(limit) && Math.Abs(limit) >= Least;

    public static Diagnostic? Doubt(BuiltModel model, CancellationToken cancellation)
    {
        var problem = model.Problem;
        var columns = Enumerable.Range(0, problem.VariableCount).Where(j => IsFar(problem.Lower[j]) || IsFar(problem.Upper[j]));
        var rows = problem.Constraints.Index().Where(row => IsFar(row.Item.Lower) || IsFar(row.Item.Upper));
        List<Limit> limits =
        [
            .. columns.SelectMany(j => Sides(model.Variables.BlockOf(j), point => point[j], problem.Lower[j], problem.Upper[j])),
            .. rows.SelectMany(row =>
                Sides(model.Constraints.BlockOf(row.Index), point => row.Item.Body.Along(point), row.Item.Lower, row.Item.Upper)
            ),
        ];
        if (limits.Count == 0)
            return null;

        // A lower limit of 1e20, or an upper one of -1e20, leaves those solvers no point at all.
        if (limits.Find(limit => limit.Side * limit.Value < 0) is { } impossible)
            return Warning(model, impossible, "decides");
        var trial = Trial.Of(model with { Problem = WithoutFarLimits(problem) }, cancellation);
        var decisive = trial.Status switch
        {
            SolveStatus.Optimal => limits.Find(limit => limit.Side * (limit.At(trial.Variables.Vector) - limit.Value) > 0),
            SolveStatus.Unbounded when trial.Ray.Count > 0 => limits.Find(limit => limit.Side * limit.At(trial.Ray.Vector) > 0),
            SolveStatus.Infeasible => null,
            _ => limits[0],
        };
        return decisive is null
            ? null
            : Warning(model, decisive, trial.Status is SolveStatus.Optimal or SolveStatus.Unbounded ? "decides" : "may decide");
    }

    private static IEnumerable<Limit> Sides(Block owner, Func<double[], double> at, double lower, double upper) =>
        new Limit[] { new(owner, at, -1, lower), new(owner, at, 1, upper) }.Where(limit => IsFar(limit.Value));

    private static Problem WithoutFarLimits(Problem problem)
    {
        return problem with
        {
            Lower = Array.ConvertAll(problem.Lower, Widened),
            Upper = Array.ConvertAll(problem.Upper, Widened),
            Constraints = [.. problem.Constraints.Select(row => row with { Lower = Widened(row.Lower), Upper = Widened(row.Upper) })],
        };

        static double Widened(double limit) => IsFar(limit) ? limit * double.PositiveInfinity : limit;
    }

    private static Diagnostic Warning(BuiltModel model, Limit limit, string verb) =>
        Rule.DoubtfulData.At(
            model.Source.Locate(limit.Owner.Place),
            $"The limit {Text.Exact(limit.Value)} on {Text.Code(limit.Owner.Name)} {verb} the answer. Plm reads it as "
                + "finite, but HiGHS and SCIP read 1e20 and more as infinite. If it stands for no limit, write 1e30."
        );

    /// <summary>The side is 1 for an upper limit, and -1 for a lower one.</summary>
    private sealed record Limit(Block Owner, Func<double[], double> At, int Side, double Value);
}
