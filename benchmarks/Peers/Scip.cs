using System.Runtime.InteropServices;
using System.Text;
using Plm.Solvers.Model;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>SCIP's global solver, from the library inside Google.OrTools. Each numerator, denominator and ratio is a variable, scaled to about one.</summary>
internal static partial class Scip
{
    public const double TimeLimit = 20;

    private const string Library = "libscip.so.10.0";
    private const int Aggressive = 1;

    /// <summary>Reading the file is not timed.</summary>
    public static ((double Objective, double Bound, bool IsClosed) Result, double Seconds) Maximize(
        Problem problem,
        bool asProduct,
        double timeLimit
    )
    {
        var path = Path.Combine(Path.GetTempPath(), $"plm-{Guid.NewGuid():N}.cip");
        File.WriteAllText(path, Write(problem, asProduct));
        try
        {
            return Solve(path, timeLimit, scip => SCIPsetRealParam(scip, "limits/gap", 1e-6));
        }
        finally
        {
            File.Delete(path);
        }
    }

    /// <summary>The best value of a mixed-integer file, and the time to reach it. The search stops at the target.</summary>
    public static (double Objective, double Seconds) Reach(string path, double target, double timeLimit, bool eager)
    {
        var (result, seconds) = Solve(
            path,
            timeLimit,
            scip =>
                eager && SCIPsetHeuristics(scip, Aggressive, 1) is not 1 and var code
                    ? code
                    : SCIPsetRealParam(scip, "limits/primal", target)
        );
        return (result.Objective, seconds);
    }

    private static ((double Objective, double Bound, bool IsClosed) Result, double Seconds) Solve(
        string path,
        double timeLimit,
        Func<nint, int> configure
    )
    {
        Succeed(SCIPcreate(out var scip));
        try
        {
            Succeed(SCIPincludeDefaultPlugins(scip));
            SCIPsetMessagehdlrQuiet(scip, 1);
            Succeed(SCIPreadProb(scip, path, 0));
            Succeed(configure(scip));
            Succeed(SCIPsetRealParam(scip, "limits/time", timeLimit));
            var (code, seconds) = Measure.Once(() => SCIPsolve(scip));
            Succeed(code);
            return ((SCIPgetPrimalbound(scip), SCIPgetDualbound(scip), SCIPgetGap(scip) <= 1.001e-6), seconds);
        }
        finally
        {
            Succeed(SCIPfree(ref scip));
        }
    }

    private static void Succeed(int code) => Measure.Require(code == 1, $"SCIP failed with code {code}.");

    private static string Terms(LinearForm form) =>
        string.Concat(form.Columns.Select((j, k) => $" {(form.Coefficients[k] < 0 ? "" : "+")}{form.Coefficients[k]:R}<x{j}>[C]"));

    private static string Write(Problem problem, bool asProduct)
    {
        var (variables, constraints) = (new StringBuilder(), new StringBuilder());
        for (var j = 0; j < problem.VariableCount; j++)
            Declare($"x{j}", problem.Objective.Linear.CoefficientOf(j), problem.Lower[j], problem.Upper[j]);
        foreach (var (i, (body, lower, upper, _)) in problem.Constraints.Index().Where(row => !row.Item.Body.IsConstant))
            constraints.AppendLine(null, $"  [linear] <row{i}>:{Terms(body)} {(lower == upper ? "==" : "<=")} {upper - body.Constant:R};");
        foreach (var (k, (weight, node)) in problem.Objective.Terms.Index())
        {
            var scale = 4 / node.Arguments[1].Linear.RangeOver(problem.Lower, problem.Upper).Greatest;
            var (top, bottom) = (node.Arguments[0].Linear.Times(scale), node.Arguments[1].Linear.Times(scale));
            var ((leastTop, mostTop), (leastBottom, mostBottom)) = (
                top.RangeOver(problem.Lower, problem.Upper),
                bottom.RangeOver(problem.Lower, problem.Upper)
            );
            Declare($"n{k}", 0, leastTop, mostTop);
            Declare($"s{k}", 0, leastBottom, mostBottom);
            Declare($"r{k}", weight, Math.Min(0, leastTop / leastBottom), Math.Max(0, mostTop / leastBottom));
            constraints.AppendLine(null, $"  [linear] <top{k}>:{Terms(top)} -1<n{k}>[C] == {-top.Constant:R};");
            constraints.AppendLine(null, $"  [linear] <bottom{k}>:{Terms(bottom)} -1<s{k}>[C] == {-bottom.Constant:R};");
            constraints.AppendLine(
                null,
                $"  [nonlinear] <ratio{k}>: {(asProduct ? $"<r{k}>*<s{k}>-<n{k}>" : $"<r{k}>-<n{k}>/<s{k}>")} <= 0;"
            );
        }

        return $"STATISTICS\n  Problem name     : ratios\nOBJECTIVE\n  Sense            : maximize\nVARIABLES\n{variables}CONSTRAINTS\n{constraints}END\n";

        void Declare(string name, double cost, double lower, double upper) =>
            variables.AppendLine(null, $"  [continuous] <{name}>: obj={cost:R}, original bounds=[{lower:R},{upper:R}]");
    }

    [LibraryImport(Library)]
    private static partial int SCIPcreate(out nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPfree(ref nint scip);

    [LibraryImport(Library)]
    private static partial int SCIPincludeDefaultPlugins(nint scip);

    [LibraryImport(Library)]
    private static partial void SCIPsetMessagehdlrQuiet(nint scip, uint quiet);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPreadProb(nint scip, string path, nint extension);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SCIPsetRealParam(nint scip, string name, double value);

    [LibraryImport(Library)]
    private static partial int SCIPsetHeuristics(nint scip, int setting, uint quiet);

    [LibraryImport(Library)]
    private static partial int SCIPsolve(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetPrimalbound(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetDualbound(nint scip);

    [LibraryImport(Library)]
    private static partial double SCIPgetGap(nint scip);
}
