using System.Runtime.InteropServices;
using Plm.Solvers.Model;

namespace Plm.Benchmarks.Peers;

/// <summary>Ipopt's C interface, for a smooth objective to minimise under linear rows and bounds, with exact sparse second derivatives.</summary>
internal abstract unsafe partial class Ipopt(Problem problem, LiftedProblem lifted)
{
    private const string Library = "ipopt";

    /// <summary>
    /// The AMD ordering is four times faster on a hospital than MUMPS's own choice. The data is scaled already, so MUMPS need not scale
    /// it, nor Ipopt refine its steps.
    /// </summary>
    private const string Always =
        "print_level=0 sb=yes jac_c_constant=yes jac_d_constant=yes "
        + "mumps_pivot_order=0 mumps_permuting_scaling=0 mumps_scaling=0 fast_step_computation=yes";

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

    public static string Threads => $"Ipopt 1 and {Measure.PeerThreads} in its BLAS";

    /// <summary>The options that suit the problem, the likeliest first. Each is a list of <c>name=value</c>, between spaces.</summary>
    protected abstract string[] Strategies { get; }

    /// <summary>A point of the problem itself.</summary>
    protected abstract double[] Start { get; }

    /// <summary>The entries of the Hessian's lower triangle.</summary>
    protected abstract (int Row, int Column)[] Pattern { get; }

    /// <summary>Finds a local optimum with each strategy, and gives the fastest. A strategy stops once it has lost.</summary>
    public (double Objective, double Seconds) Fastest(double tolerance = 1e-8)
    {
        GetIpoptVersion(out var major, out var minor, out _);
        Measure.Require((major, minor) == (3, 14), $"The benchmarks need Ipopt 3.14, and this is {major}.{minor}.");
        var (best, winner, least) = (Array.Empty<double>(), "", 1e6);
        foreach (var options in Strategies.Select(strategy => $"{strategy} tol={tolerance:e}"))
        {
            if (Solve($"{options} max_wall_time={least:e}") is ({ } point, var seconds) && seconds < least)
                (best, winner, least) = (point, options, seconds);
        }

        Measure.Require(best.Length > 0, "Ipopt converged with none of its strategies.");
        return (PeerPoint.Objective("Ipopt", problem, best), least < 1 ? Measure.Median(() => Solve(winner), seconds: 1).Seconds : least);
    }

    protected abstract double Value(ReadOnlySpan<double> x);

    protected abstract void Gradient(ReadOnlySpan<double> x, Span<double> gradient);

    /// <summary>The second derivatives, in the order of their pattern.</summary>
    protected abstract void Curvature(ReadOnlySpan<double> x, Span<double> values);

    /// <summary>A local minimum, if Ipopt converges, and the seconds that it took.</summary>
    private (double[]? Point, double Seconds) Solve(string options)
    {
        var (point, pattern, bodies) = (lifted.Lift(Start), Pattern, lifted.Rows.ConvertAll(row => row.Body));
        var entries = bodies.SelectMany((form, i) => form.Columns.Select(j => (Row: i, Column: j))).ToArray();
        double[] coefficients = [.. bodies.SelectMany(form => form.Coefficients)];
        Delegate[] callbacks =
        [
            new Evaluation((n, x, _, result, _) => Done(() => *result = Value(new(x, n)))),
            new Residuals(
                (n, x, _, m, result, _) =>
                    Done(() =>
                    {
                        for (var i = 0; i < m; i++)
                            result[i] = bodies[i].At(new(x, n));
                    })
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
        var handle = CreateIpoptProblem(
            point.Length,
            lifted.Lower,
            lifted.Upper,
            bodies.Count,
            [.. lifted.Rows.Select(row => row.Lower)],
            [.. lifted.Rows.Select(row => row.Upper)],
            entries.Length,
            pattern.Length,
            0,
            pointers[0],
            pointers[1],
            pointers[2],
            pointers[3],
            pointers[4]
        );
        foreach (var option in $"{Always} {options}".Split(' '))
            Measure.Require(Set(handle, option.Split('=')[0], option.Split('=')[1]), $"Ipopt refuses {option}.");
        var (status, seconds) = Measure.Once(() => IpoptSolve(handle, point, 0, 0, 0, 0, 0, 0));
        FreeIpoptProblem(handle);
        GC.KeepAlive(callbacks);
        return (status is 0 or 1 ? point : null, seconds);
    }

    /// <summary>The value's spelling gives the option's type, so a real one needs a point or an exponent.</summary>
    private static bool Set(nint handle, string name, string value) =>
        (
            int.TryParse(value, out var whole) ? AddIpoptIntOption(handle, name, whole)
            : double.TryParse(value, out var real) ? AddIpoptNumOption(handle, name, real)
            : AddIpoptStrOption(handle, name, value)
        ) != 0;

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

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial byte AddIpoptNumOption(nint problem, string name, double value);

    [LibraryImport(Library)]
    private static partial void GetIpoptVersion(out int major, out int minor, out int release);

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
