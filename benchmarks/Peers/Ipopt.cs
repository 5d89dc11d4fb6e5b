using System.Runtime.InteropServices;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

/// <summary>Ipopt's C interface, for a smooth objective to minimise under linear equations and bounds, with exact sparse second derivatives.</summary>
internal abstract unsafe partial class Ipopt
{
    private const string Library = "ipopt";

    private delegate int Evaluation(int n, double* x, int isNew, double* result, nint data);

    private delegate int Residuals(int n, double* x, int isNew, int m, double* result, nint data);

    private delegate int Jacobian(int n, double* x, int isNew, int m, int count, int* rows, int* columns, double* values, nint data);

    private delegate int Hessian(
        int n,
        double* x,
        int isNew,
        double factor,
        int m,
        double* multipliers,
        int areNew,
        int count,
        int* rows,
        int* columns,
        double* values,
        nint data
    );

    /// <summary>The rules for the barrier parameter. A benchmark takes the faster.</summary>
    public static string[] Strategies { get; } = ["adaptive", "monotone"];

    protected abstract double Value(ReadOnlySpan<double> x);

    protected abstract void Gradient(ReadOnlySpan<double> x, Span<double> gradient);

    /// <summary>The second derivatives, in the order of their pattern.</summary>
    protected abstract void Curvature(ReadOnlySpan<double> x, Span<double> values);

    /// <summary>Moves the point to a local minimum, at which each equation's form is zero. Returns the seconds that Ipopt took.</summary>
    protected double Minimize(
        double[] point,
        double[] lower,
        double[] upper,
        LinearForm[] equations,
        (int Row, int Column)[] pattern,
        string strategy
    )
    {
        var entries = equations.SelectMany((form, i) => form.Columns.Select(j => (Row: i, Column: j))).ToArray();
        double[] coefficients = [.. equations.SelectMany(form => form.Coefficients)],
            zeros = new double[equations.Length];
        Delegate[] callbacks =
        [
            new Evaluation((n, x, _, result, _) => Done(() => *result = Value(new(x, n)))),
            new Residuals(
                (n, x, _, m, result, _) =>
                    Done(() => equations.Select(form => form.At(new(x, n))).ToArray().CopyTo(new Span<double>(result, m)))
            ),
            new Evaluation((n, x, _, result, _) => Done(() => Gradient(new(x, n), new(result, n)))),
            new Jacobian(
                (_, _, _, _, count, rows, columns, values, _) =>
                    values is null ? Describe(entries, rows, columns) : Done(() => coefficients.CopyTo(new Span<double>(values, count)))
            ),
            new Hessian(
                (n, x, _, factor, _, _, _, count, rows, columns, values, _) =>
                    values is null
                        ? Describe(pattern, rows, columns)
                        : Done(() =>
                        {
                            Curvature(new(x, n), new(values, count));
                            for (var k = 0; k < count; k++)
                                values[k] *= factor;
                        })
            ),
        ];
        var pointers = Array.ConvertAll(callbacks, Marshal.GetFunctionPointerForDelegate);
        var problem = CreateIpoptProblem(
            point.Length,
            lower,
            upper,
            equations.Length,
            zeros,
            zeros,
            entries.Length,
            pattern.Length,
            0,
            pointers[0],
            pointers[1],
            pointers[2],
            pointers[3],
            pointers[4]
        );
        var accepted =
            AddIpoptIntOption(problem, "print_level", 0)
            & AddIpoptStrOption(problem, "sb", "yes")
            & AddIpoptStrOption(problem, "jac_c_constant", "yes")
            & AddIpoptStrOption(problem, "mu_strategy", strategy);
        var (status, seconds) = Measure.Once(() => IpoptSolve(problem, point, 0, 0, 0, 0, 0, 0));
        FreeIpoptProblem(problem);
        GC.KeepAlive(callbacks);
        Measure.Require(accepted != 0 && status is 0 or 1, $"Ipopt ended with status {status}.");
        return seconds;
    }

    private static int Done(Action work)
    {
        work();
        return 1;
    }

    private static int Describe((int Row, int Column)[] pattern, int* rows, int* columns)
    {
        for (var k = 0; k < pattern.Length; k++)
            (rows[k], columns[k]) = pattern[k];
        return 1;
    }

    [LibraryImport(Library)]
    private static partial nint CreateIpoptProblem(
        int n,
        double[] lower,
        double[] upper,
        int m,
        double[] rowLower,
        double[] rowUpper,
        int entries,
        int curvatures,
        int firstIndex,
        nint value,
        nint residuals,
        nint gradient,
        nint jacobian,
        nint hessian
    );

    [LibraryImport(Library)]
    private static partial void FreeIpoptProblem(nint problem);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial byte AddIpoptIntOption(nint problem, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial byte AddIpoptStrOption(nint problem, string name, string value);

    [LibraryImport(Library)]
    private static partial int IpoptSolve(
        nint problem,
        [In, Out] double[] point,
        nint residuals,
        nint value,
        nint multipliers,
        nint lowerMultipliers,
        nint upperMultipliers,
        nint data
    );
}
