using System.Runtime.InteropServices;

namespace Plm.Benchmarks.Peers;

/// <summary>HiGHS, from the library inside Google.OrTools. Its C interface keeps the basis between solves, which the OR-Tools wrapper does not.</summary>
internal sealed partial class Highs : LinearPeer
{
    private const string Library = "libhighs.so.1";
    private const int Optimal = 7;
    private const int RowWise = 2;

    private readonly nint highs = Highs_create();
    private readonly int columnCount;

    public Highs(Polyhedron polyhedron, double timeLimit)
    {
        var rows = polyhedron.Rows;
        columnCount = polyhedron.VariableCount;
        Succeed(Highs_setBoolOptionValue(highs, "output_flag", 0));
        Succeed(Highs_setIntOptionValue(highs, "threads", 1));
        Succeed(Highs_setDoubleOptionValue(highs, "time_limit", timeLimit));
        Succeed(
            Highs_passLp(
                highs,
                columnCount,
                polyhedron.RowCount,
                rows.EntryCount,
                RowWise,
                1,
                0,
                new double[columnCount],
                polyhedron.Lower,
                polyhedron.Upper,
                polyhedron.RowLower,
                polyhedron.RowUpper,
                rows.Start,
                rows.Index,
                rows.Value
            )
        );
    }

    /// <summary>The best value of a mixed-integer file, and the time to reach it. The search stops at the target. Reading is not timed.</summary>
    public static (double Objective, double Seconds) Reach(string path, double target, double timeLimit)
    {
        using var peer = new Highs(Polyhedron.Box([], []), timeLimit);
        Succeed(Highs_readModel(peer.highs, path));
        Succeed(Highs_setDoubleOptionValue(peer.highs, "objective_target", target));
        var (code, seconds) = Measure.Once(() => Highs_run(peer.highs));
        Succeed(code);
        return (Highs_getObjectiveValue(peer.highs), seconds);
    }

    public override double Minimize(LinearForm cost)
    {
        var dense = new double[columnCount];
        cost.AddTo(dense, 1);
        Succeed(Highs_changeColsCostByRange(highs, 0, columnCount - 1, dense));
        Seconds += Measure.Timed(() => Highs_run(highs)).Seconds;
        return Highs_getModelStatus(highs) == Optimal ? Highs_getObjectiveValue(highs) + cost.Constant : double.NaN;
    }

    public override double[] Point()
    {
        var point = new double[columnCount];
        Succeed(Highs_getSolution(highs, point, 0, 0, 0));
        return point;
    }

    public override void SetRow(int row, LinearForm form)
    {
        for (var k = 0; k < form.Count; k++)
            Succeed(Highs_changeCoeff(highs, row, form.Columns[k], form.Coefficients[k]));
    }

    public override void Dispose() => Highs_destroy(highs);

    private static void Succeed(int code) => Measure.Require(code >= 0, "HiGHS refused a call.");

    [LibraryImport(Library)]
    private static partial nint Highs_create();

    [LibraryImport(Library)]
    private static partial void Highs_destroy(nint highs);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setBoolOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setIntOptionValue(nint highs, string name, int value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_setDoubleOptionValue(nint highs, string name, double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_readModel(nint highs, string path);

    [LibraryImport(Library)]
    private static partial int Highs_passLp(
        nint highs,
        int columns,
        int rows,
        int entries,
        int format,
        int sense,
        double offset,
        double[] cost,
        double[] lower,
        double[] upper,
        double[] rowLower,
        double[] rowUpper,
        int[] start,
        int[] index,
        double[] value
    );

    [LibraryImport(Library)]
    private static partial int Highs_changeColsCostByRange(nint highs, int first, int last, double[] cost);

    [LibraryImport(Library)]
    private static partial int Highs_changeCoeff(nint highs, int row, int column, double value);

    [LibraryImport(Library)]
    private static partial int Highs_run(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Library)]
    private static partial double Highs_getObjectiveValue(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_getSolution(nint highs, [Out] double[] point, nint reducedCosts, nint rowValues, nint duals);
}
