using System.Runtime.InteropServices;
using Plm.Solvers.Numerics;

namespace Plm.Benchmarks.Peers;

internal sealed partial class MixedHighs : MixedPeer
{
    private const string Library = "libhighs.so";
    private const int Optimal = 7;

    private readonly nint highs = Highs_create();
    private readonly int columnCount;
    private double[]? latest;

    public MixedHighs(string path, int columnCount)
    {
        this.columnCount = columnCount;
        Succeed(Highs_setBoolOptionValue(highs, "output_flag", 0));
        Succeed(Highs_setIntOptionValue(highs, "threads", 1));
        Succeed(Highs_readModel(highs, path));
    }

    public static string Version => $"{Highs_versionMajor()}.{Highs_versionMinor()}";

    public override void Dispose() => Highs_destroy(highs);

    protected override void Prepare(LinearForm cost, double relativeGap, double absoluteGap, double timeLimit)
    {
        var dense = new double[columnCount];
        cost.AddTo(dense, 1);
        Succeed(Highs_changeColsCostByRange(highs, 0, columnCount - 1, dense));
        Succeed(Highs_changeObjectiveOffset(highs, cost.Constant));
        Succeed(Highs_setDoubleOptionValue(highs, "mip_rel_gap", relativeGap));
        Succeed(Highs_setDoubleOptionValue(highs, "mip_abs_gap", absoluteGap));
        Succeed(Highs_setDoubleOptionValue(highs, "time_limit", timeLimit));
        Succeed(Highs_zeroAllClocks(highs));
        if (latest is not null)
            Succeed(Highs_setSolution(highs, latest, 0, 0, 0));
    }

    protected override bool Run() => Highs_run(highs) >= 0 && Highs_getModelStatus(highs) == Optimal;

    protected override (double[] Point, double Bound) Result()
    {
        Succeed(Highs_getSolution(highs, latest = new double[columnCount], 0, 0, 0));
        Succeed(Highs_getDoubleInfoValue(highs, "mip_dual_bound", out var bound));
        return (latest, bound);
    }

    private static void Succeed(int code) => Measure.Require(code >= 0, "HiGHS refused a call.");

    [LibraryImport(Library)]
    private static partial int Highs_versionMajor();

    [LibraryImport(Library)]
    private static partial int Highs_versionMinor();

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
    private static partial int Highs_getDoubleInfoValue(nint highs, string name, out double value);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Highs_readModel(nint highs, string path);

    [LibraryImport(Library)]
    private static partial int Highs_changeColsCostByRange(nint highs, int first, int last, double[] cost);

    [LibraryImport(Library)]
    private static partial int Highs_changeObjectiveOffset(nint highs, double offset);

    [LibraryImport(Library)]
    private static partial int Highs_zeroAllClocks(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_setSolution(nint highs, double[] point, nint rowValues, nint reducedCosts, nint duals);

    [LibraryImport(Library)]
    private static partial int Highs_run(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_getModelStatus(nint highs);

    [LibraryImport(Library)]
    private static partial int Highs_getSolution(nint highs, [Out] double[] point, nint reducedCosts, nint rowValues, nint duals);
}
